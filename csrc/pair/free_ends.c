#include "pair/free_ends.h"

#include "pair/choice.h"
#include "pair/striped.h"

/* No alignment with this score and this end starts before the cell returned. It has at most `pairs`
 * pairs, so its gaps cost at most highest * pairs - score, and each gap letter costs an extension
 * or more. So it spans fewer than `reach` letters of either sequence. */
static pa_cell earliest_start(const pa_pair *pair, pa_cell end, int64_t score) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->gap_extend.whole)
        return (pa_cell){0, 0};
    const int64_t pairs = PA_MIN(end.i, end.j);
    const int64_t reach = pairs + (scheme->highest * pairs - score) / scheme->gap_extend.whole + 1;
    return (pa_cell){(int32_t)PA_MAX(end.i - reach, 0), (int32_t)PA_MAX(end.j - reach, 0)};
}

/* Aligns the reversed sequences. Their best ends are the starts, counted back from the last cell.
 * In local mode that needs no anchor: the last cell is the first to reach the score, so every
 * alignment that reaches it ends there. */
static pa_status find_starts(const pa_pair *region, pa_workspace *workspace, int64_t score,
                             pa_best *starts) {
    pa_pair reversed = *region;
    PA_TRY(pa_reverse(&reversed, workspace, PA_KEYS));
    if (region->ends & PA_ANY_START)
        reversed.ends = PA_ANY_START | PA_ANY_END;
    else
        reversed.ends = (region->ends & PA_FREE_QUERY_START ? PA_FREE_QUERY_END : 0) |
                        (region->ends & PA_FREE_TARGET_START ? PA_FREE_TARGET_END : 0);
    starts->count = PA_MAX_TIES + 1;
    if (!pa_striped_supports(&reversed))
        return PA_OK;
    pa_striped job;
    PA_TRY(pa_striped_run(&reversed, workspace, PA_FIND_TIES, score, &job));
    *starts = job.best;
    return PA_OK;
}

/* Whether the tie rule prefers path `one` to path `other`, which has the same end. */
static bool is_preferred(const pa_scheme *scheme, const pa_path *one, const pa_path *other) {
    int64_t k = 0;
    while (k < one->length && k < other->length && one->moves[k] == other->moves[k])
        k++;
    if (k == one->length || k == other->length)
        return one->length < other->length;
    const unsigned both = 1u << one->moves[k] | 1u << other->moves[k];
    return pa_preferred_move(scheme, k ? one->moves[k - 1] : PA_PAIR, both) == one->moves[k];
}

/* Traces the best path from each start, and keeps the one that a full table would give. */
static pa_status trace_from_starts(const pa_pair *region, pa_workspace *workspace,
                                   pa_lower_bound lower_bound, const pa_best *starts,
                                   pa_path *chosen) {
    const pa_cell end = {region->m, region->n};
    uint8_t *kept = pa_reserve(workspace, PA_KEPT_MOVES, (size_t)end.i + end.j);
    if (!kept)
        return PA_NO_MEMORY;
    for (int64_t k = 0; k < starts->count; k++) {
        const pa_cell start = {end.i - starts->cells[k].i, end.j - starts->cells[k].j};
        const pa_pair between = pa_slice(region, start, end, 0);
        pa_path path;
        pa_best again;
        PA_TRY(pa_run_best_kernel(&between, workspace, lower_bound, PA_FIND_PATH, &again, &path));
        pa_path_shift(&path, start);
        if (k == 0 || is_preferred(region->scheme, &path, chosen)) {
            *chosen = path;
            chosen->moves = memcpy(kept, path.moves, (size_t)path.length);
        }
    }
    return PA_OK;
}

pa_status pa_trace_free_ends(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_best *best, pa_path *path) {
    pa_striped job;
    pa_enter_stage(workspace, 0, 0.45);
    PA_TRY(pa_striped_run(pair, workspace, PA_FIND_END, PA_MAX(lower_bound.score, 0), &job));
    *best = job.best;
    const int64_t score = best->score.whole;
    const pa_cell end = job.best.cells[0];
    if (!end.i || !end.j) {
        PA_TRY(pa_path_begin(path, workspace, end));
        pa_path_leave_edge(path, pair->ends);
        return PA_OK;
    }
    const pa_cell corner = earliest_start(pair, end, score);
    const pa_pair region = pa_slice(pair, corner, end, pair->ends & PA_FREE_STARTS);
    pa_best starts = {.count = PA_MAX_TIES + 1};
    pa_enter_stage(workspace, 0.45, 0.9);
    if (region.ends)
        PA_TRY(find_starts(&region, workspace, score, &starts));
    pa_enter_stage(workspace, 0.9, 1);
    lower_bound = (pa_lower_bound){PA_EXACTLY, score};
    if (starts.count <= PA_MAX_TIES)
        PA_TRY(trace_from_starts(&region, workspace, lower_bound, &starts, path));
    else
        PA_TRY(pa_run_best_kernel(&region, workspace, lower_bound, PA_FIND_PATH, &job.best, path));
    pa_path_shift(path, corner);
    return PA_OK;
}
