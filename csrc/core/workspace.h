/* A workspace: memory that is reused between calls, and the state of progress reporting. */
#ifndef PA_WORKSPACE_H
#define PA_WORKSPACE_H

#include "core/compiler.h"
#include "pairalign.h"

#define PA_WIDEST_VECTOR 64
#define PA_CELLS_PER_CLOCK_CHECK (1 << 22)
#define PA_CELLS_PER_CALL 1024 /* the overhead of starting a kernel, as a number of cells */

/* One buffer for each use that can be live at the same time as another. */
typedef enum {
    PA_CODES,
    PA_KERNEL_STATE,
    PA_TABLE,
    PA_FIRST_FRONTS,
    PA_KEYS,
    PA_CLAMPED_SCORES,
    PA_ANCHORS,
    PA_KMER_INDEX,
    PA_MOVES,
    PA_KEPT_MOVES,
    PA_CIGAR,
    PA_BATCH,
    PA_BATCH_CODES,
    PA_BUFFER_COUNT
} pa_buffer;

struct pa_workspace {
    struct {
        void *block;
        char *aligned;
        size_t size;
    } buffers[PA_BUFFER_COUNT];
    size_t held; /* bytes in all the buffers */
    pa_watcher watcher;
    void *context;
    int64_t unwatched_cells; /* work done since the clock was last read */
    double watched_at;
    double stage_start, stage_share; /* the running kernel's part of the pair's progress */
    unsigned kernels;                /* the set of 1 << pa_kernel that have run */
};

/* Every allocation goes through here, so that a test can make each one fail. */
void *pa_allocate(size_t bytes);

/* Returns an array of zeros that the caller frees, or NULL if memory runs out. `count` may be 0. */
void *pa_allocate_zeroed(size_t count, size_t size);

/* Moves the `count` items of an array to a new block for `wanted` items, and sets `*capacity`. If
 * memory runs out, it returns NULL and changes nothing. */
void *pa_grow_array(void *items, size_t size, size_t count, size_t wanted, size_t *capacity);

/* Returns the array with capacity for at least one more item, or NULL if memory runs out. */
PA_INLINE void *pa_grow_if_full(void *items, size_t size, size_t count, size_t *capacity) {
    return count < *capacity ? items : pa_grow_array(items, size, count, 2 * count + 4, capacity);
}

/* The slow paths of `pa_reserve` and `pa_tick`. */
void *pa_grow_buffer(pa_workspace *workspace, pa_buffer buffer, size_t bytes);
pa_status pa_watch(pa_workspace *workspace, double stage_done);

/* Returns one of the workspace's buffers with at least this size, or NULL if memory runs out. The
 * memory is aligned for any vector, and its contents are undefined. */
PA_INLINE void *pa_reserve(pa_workspace *workspace, pa_buffer buffer, size_t bytes) {
    if (bytes < workspace->buffers[buffer].size)
        return workspace->buffers[buffer].aligned;
    return pa_grow_buffer(workspace, buffer, bytes);
}

/* Declares that the work that follows takes the pair's progress from `start` to `end`, of 0 to
 * 1. */
PA_INLINE void pa_enter_stage(pa_workspace *workspace, double start, double end) {
    workspace->stage_start = start;
    workspace->stage_share = end - start;
}

/* Stops the work that follows from adding to the progress. Returns `stage_share`, which the caller
 * restores afterwards. */
PA_INLINE double pa_pause_progress(pa_workspace *workspace) {
    const double share = workspace->stage_share;
    workspace->stage_share = 0;
    return share;
}

/* Counts `cells` of work, and calls the watcher if it is due. The current stage has finished `done`
 * of its `total` steps. */
PA_INLINE pa_status pa_tick(pa_workspace *workspace, int64_t cells, int64_t done, int64_t total) {
    workspace->unwatched_cells += cells;
    if (workspace->unwatched_cells < PA_CELLS_PER_CLOCK_CHECK)
        return PA_OK;
    return pa_watch(workspace, (double)done / (double)total);
}

/* Records that a kernel ran, for `pa_workspace_take_kernels`. */
PA_INLINE void pa_note_kernel(pa_workspace *workspace, int kernel) {
    workspace->kernels |= 1u << kernel;
}

/* Rounds a size up to a whole number of the widest vectors. */
PA_INLINE size_t pa_round_up(size_t bytes) {
    return (bytes + PA_WIDEST_VECTOR - 1) & ~(size_t)(PA_WIDEST_VECTOR - 1);
}

#endif
