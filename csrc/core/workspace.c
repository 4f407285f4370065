#include "core/workspace.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SECONDS_BETWEEN_WATCHES 0.05

#ifndef PA_CUSTOM_ALLOCATOR
void *pa_allocate(size_t bytes) { return malloc(bytes); }
#endif

void *pa_allocate_zeroed(size_t count, size_t size) {
    void *block = count < PTRDIFF_MAX / size ? pa_allocate(count * size + !count) : NULL;
    return block ? memset(block, 0, count * size) : NULL;
}

void *pa_grow_array(void *items, size_t size, size_t count, size_t wanted, size_t *capacity) {
    void *larger = pa_allocate(wanted * size);
    if (!larger)
        return NULL;
    if (count)
        memcpy(larger, items, count * size);
    free(items);
    *capacity = wanted;
    return larger;
}

pa_workspace *pa_workspace_new(void) { return pa_allocate_zeroed(1, sizeof(pa_workspace)); }

static void release(pa_workspace *workspace, int buffer) {
    free(workspace->buffers[buffer].block);
    workspace->held -= workspace->buffers[buffer].size;
    memset(&workspace->buffers[buffer], 0, sizeof workspace->buffers[buffer]);
}

void pa_workspace_trim(pa_workspace *workspace, size_t keep) {
    if (workspace->held <= keep)
        return;
    for (int buffer = 0; buffer < PA_BUFFER_COUNT; buffer++)
        release(workspace, buffer);
}

void pa_workspace_free(pa_workspace *workspace) {
    if (workspace)
        pa_workspace_trim(workspace, 0);
    free(workspace);
}

void *pa_grow_buffer(pa_workspace *workspace, pa_buffer buffer, size_t bytes) {
    release(workspace, buffer);
    const size_t size = bytes + 1;
    char *block = pa_allocate(size + PA_WIDEST_VECTOR);
    if (!block)
        return NULL;
    workspace->buffers[buffer].block = block;
    workspace->buffers[buffer].aligned = block + (pa_round_up((uintptr_t)block) - (uintptr_t)block);
    workspace->buffers[buffer].size = size;
    workspace->held += size;
    return workspace->buffers[buffer].aligned;
}

void pa_workspace_watch(pa_workspace *workspace, pa_watcher watcher, void *context) {
    workspace->watcher = watcher;
    workspace->context = context;
    workspace->unwatched_cells = 0;
    workspace->watched_at = 0;
}

pa_status pa_watch(pa_workspace *workspace, double stage_done) {
    workspace->unwatched_cells = 0;
    /* A watcher may have to wait for a lock, so calls are limited by time and not by work. */
    struct timespec clock;
    timespec_get(&clock, TIME_UTC);
    const double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    if (now >= workspace->watched_at && now < workspace->watched_at + SECONDS_BETWEEN_WATCHES)
        return PA_OK;
    workspace->watched_at = now;
    const double done = workspace->stage_start + workspace->stage_share * stage_done;
    if (workspace->watcher && !workspace->watcher(workspace->context, done))
        return PA_INTERRUPTED;
    return PA_OK;
}

unsigned pa_workspace_take_kernels(pa_workspace *workspace) {
    const unsigned kernels = workspace->kernels;
    workspace->kernels = 0;
    return kernels;
}

const char *pa_kernel_name(pa_kernel kernel) {
    static const char *const names[PA_KERNEL_COUNT] = {
        [PA_TINY] = "tiny",
        [PA_STRIPED_8] = "striped 8",
        [PA_STRIPED_16] = "striped 16",
        [PA_STRIPED_32] = "striped 32",
        [PA_GENERAL_SIMD] = "general 32",
        [PA_GENERAL_WHOLE] = "general int64",
        [PA_GENERAL_REAL] = "general float64",
        [PA_DIFFERENCE] = "difference",
        [PA_DIFFERENCE_16] = "difference 16",
        [PA_WAVEFRONT] = "wavefront",
        [PA_TARGET_LANES_7] = "target lanes 7",
        [PA_TARGET_LANES_8] = "target lanes 8",
        [PA_TARGET_LANES_16] = "target lanes 16",
        [PA_BOUND_LANES] = "bound lanes",
        [PA_DIFFERENCE_LANES] = "difference lanes",
        [PA_PAIR_LANES_8] = "pair lanes 8",
        [PA_PAIR_LANES_16] = "pair lanes 16",
        [PA_BAND_LANES] = "band lanes",
        [PA_PIECES] = "pieces",
        [PA_ONE_EDIT] = "one edit",
        [PA_EDITS] = "edits",
        [PA_EDIT_WORD] = "edit word",
        [PA_EDIT_LANES] = "edit lanes",
        [PA_STRIPED_GRID] = "striped grid",
    };
    return names[kernel];
}
