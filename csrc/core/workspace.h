/* Memory that is reused between calls, and the link to whoever watches a call. */
#ifndef PA_WORKSPACE_H
#define PA_WORKSPACE_H

#include "core/compiler.h"
#include "pairalign.h"

#define PA_WIDEST_VECTOR 64
#define PA_CELLS_PER_CLOCK_CHECK (1 << 22)
#define PA_CELLS_PER_CALL 1024 /* what starting a kernel costs, in cells */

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
    size_t held;
    pa_watcher watcher;
    void *context;
    int64_t unwatched_cells;
    double watched_at;
    double stage_start, stage_share; /* the running kernel's part of the pair's progress */
    unsigned kernels;
};

/* Every allocation goes through here, so that a test can make each one fail. */
void *pa_allocate(size_t bytes);

/* An array of zeros that the caller frees, or NULL. It may be empty. */
void *pa_allocate_zeroed(size_t count, size_t size);

/* Moves the `count` items of an array to a block with room for `wanted`, and sets `*capacity` to that.
 * Without memory it returns NULL, and changes nothing. */
void *pa_grow_array(void *items, size_t size, size_t count, size_t wanted, size_t *capacity);

/* Returns the array, enlarged if it has no room for one more item; or NULL. */
PA_INLINE void *pa_grow_if_full(void *items, size_t size, size_t count, size_t *capacity) {
    return count < *capacity ? items : pa_grow_array(items, size, count, 2 * count + 4, capacity);
}

void *pa_grow_buffer(pa_workspace *workspace, pa_buffer buffer, size_t bytes);
pa_status pa_watch(pa_workspace *workspace, double stage_done);

/* Returns aligned memory with undefined contents, or NULL. */
PA_INLINE void *pa_reserve(pa_workspace *workspace, pa_buffer buffer, size_t bytes) {
    if (bytes < workspace->buffers[buffer].size)
        return workspace->buffers[buffer].aligned;
    return pa_grow_buffer(workspace, buffer, bytes);
}

PA_INLINE void pa_enter_stage(pa_workspace *workspace, double start, double end) {
    workspace->stage_start = start;
    workspace->stage_share = end - start;
}

/* Makes the work that follows add nothing to the progress. Returns the stage's share, which the
 * caller puts back afterwards. */
PA_INLINE double pa_pause_progress(pa_workspace *workspace) {
    const double share = workspace->stage_share;
    workspace->stage_share = 0;
    return share;
}

/* Counts `cells` of work, and calls the watcher if it is due. The stage is at `done` of `total`. */
PA_INLINE pa_status pa_tick(pa_workspace *workspace, int64_t cells, int64_t done, int64_t total) {
    workspace->unwatched_cells += cells;
    if (workspace->unwatched_cells < PA_CELLS_PER_CLOCK_CHECK)
        return PA_OK;
    return pa_watch(workspace, (double)done / (double)total);
}

PA_INLINE void pa_note_kernel(pa_workspace *workspace, int kernel) {
    workspace->kernels |= 1u << kernel;
}

PA_INLINE size_t pa_round_up(size_t bytes) {
    return (bytes + PA_WIDEST_VECTOR - 1) & ~(size_t)(PA_WIDEST_VECTOR - 1);
}

#endif
