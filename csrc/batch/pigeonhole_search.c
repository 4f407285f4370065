#include "batch/pigeonhole_search.h"

#include <stdlib.h>

#include "pair/pigeonhole.h"

#define WINDOW_BUDGET_DIVISOR 16 /* with windows over 1/16 of the letters, a scan is as fast */

typedef struct {
    const pa_scheme *scheme;
    pa_workspace *workspace;
    pa_collection queries, targets;
    int64_t target_letters;
    pa_pigeonhole *finder;
    pa_windows windows;
    pa_pigeonhole_regions *regions;
} search_state;

static pa_status add_region(pa_pigeonhole_regions *regions, pa_pigeonhole_region region) {
    pa_pigeonhole_region *items =
        pa_grow_if_full(regions->items, sizeof *items, regions->count, &regions->capacity);
    if (!items)
        return PA_NO_MEMORY;
    regions->items = items;
    items[regions->count++] = region;
    return PA_OK;
}

/* Scores one query in each of its windows, and appends those that beat `*max_missed`. */
static pa_status search_query(search_state *work, size_t index, int64_t *max_missed) {
    const pa_sequence query = pa_sequence_at(work->queries, index);
    const int64_t unit = work->scheme->unit;
    const int64_t max_letters =
        work->target_letters / WINDOW_BUDGET_DIVISOR + 2 * (int64_t)query.length;
    /* The cutoff is the lowest score above `*max_missed`, in the scheme's unit. */
    int64_t cutoff = *max_missed / unit + (*max_missed >= 0 || *max_missed % unit == 0);
    work->windows.count = 0;
    PA_TRY(pa_pigeonhole_windows(work->finder, index, work->targets, max_letters, &cutoff,
                                 &work->windows));
    *max_missed = cutoff == INT64_MAX ? cutoff : PA_MAX(*max_missed, (cutoff - 1) * unit);
    for (size_t k = 0; k < work->windows.count; k++) {
        const pa_window window = work->windows.items[k];
        const uint8_t *letters = pa_sequence_at(work->targets, (size_t)window.sequence).data;
        const pa_sequence part = {letters + window.start, (size_t)(window.end - window.start),
                                  false};
        pa_value score;
        PA_TRY(pa_score(work->scheme, work->workspace, query, part, &score));
        if (score.whole > *max_missed)
            PA_TRY(add_region(work->regions,
                              (pa_pigeonhole_region){(int64_t)index, window.sequence, window.start,
                                                     window.end, score.whole}));
        PA_TRY(pa_tick(work->workspace, PA_CELLS_PER_CALL, 0, 1));
    }
    return PA_OK;
}

/* Whether both target ends are free, so that a window can be aligned without the rest of its
 * target. */
static bool has_free_targets(const pa_scheme *scheme) {
    return scheme->ends == (PA_ANY_START | PA_ANY_END) ||
           scheme->ends == (PA_FREE_TARGET_START | PA_FREE_TARGET_END);
}

pa_status pa_pigeonhole_search(const pa_scheme *scheme, pa_workspace *workspace,
                               pa_collection queries, pa_collection targets, int shortening,
                               int64_t *max_missed, pa_pigeonhole_regions *regions) {
    if (!scheme->allows_fast_kernels || scheme->positions || !has_free_targets(scheme) ||
        !queries.count || targets.count > INT32_MAX) {
        for (size_t index = 0; index < queries.count; index++)
            max_missed[index] = INT64_MAX;
        return PA_OK;
    }
    search_state work = {
        scheme, workspace, queries, targets, pa_total_length(targets), .regions = regions};
    work.finder = pa_pigeonhole_new(scheme, scheme->ends, queries, false, false,
                                    work.target_letters, shortening);
    pa_note_kernel(workspace, PA_PIECES);
    pa_status status =
        work.finder ? pa_pigeonhole_find_hits(work.finder, workspace, targets) : PA_NO_MEMORY;
    for (size_t index = 0; index < queries.count && status == PA_OK; index++)
        status = search_query(&work, index, &max_missed[index]);
    pa_pigeonhole_free(work.finder);
    free(work.windows.items);
    return status;
}
