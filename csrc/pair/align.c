#include "pair/align.h"

#include <stdlib.h>

#include "pair/choice.h"
#include "pair/free_ends.h"
#include "pair/lower_bound.h"
#include "pair/one_edit.h"
#include "pair/pigeonhole.h"

/* The processor cycles of the pigeonhole prefilter. The letters are those of the longer
 * sequence. */
#define PIGEONHOLE_CYCLES_PER_LETTER 5.0
#define PIGEONHOLE_CYCLES_PER_CALL 1500.0
/* If one sequence is far longer, the other needs this many letters for a lower bound to save
 * time. */
#define MIN_LOPSIDED_BOUND_LENGTH 1000

static pa_status solve(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                       pa_goal goal, pa_best *best, pa_path *path);

/* Returns the slice of the pair that a window of the longer sequence spans. A free end of the
 * shorter sequence lies on the table's edge, so it stays free only if the window reaches that
 * edge. */
static pa_pair window_of(const pa_pair *pair, const pa_window *window, pa_cell *offset) {
    const bool in_query = pair->m > pair->n;
    const unsigned short_start = in_query ? PA_FREE_TARGET_START : PA_FREE_QUERY_START;
    const unsigned short_end = in_query ? PA_FREE_TARGET_END : PA_FREE_QUERY_END;
    unsigned ends = pair->ends & ~(window->start ? short_start : 0);
    ends &= ~(window->end < PA_MAX(pair->m, pair->n) ? short_end : 0);
    *offset = in_query ? (pa_cell){window->start, 0} : (pa_cell){0, window->start};
    const pa_cell end =
        in_query ? (pa_cell){window->end, pair->n} : (pa_cell){pair->m, window->end};
    return pa_slice(pair, *offset, end, ends);
}

/* Solves each window, and keeps the best result that reaches `cutoff`. If none does, `best->count`
 * is 0. */
static pa_status solve_windows(const pa_pair *pair, pa_workspace *workspace, const pa_windows *all,
                               int64_t cutoff, pa_goal goal, pa_best *best, pa_path *path) {
    const bool traces_at_once = path && all->count == 1;
    const pa_window *winner = NULL;
    pa_cell offset;
    pa_best found;
    best->count = 0;
    for (const pa_window *window = all->items; window < all->items + all->count; window++) {
        const pa_pair part = window_of(pair, window, &offset);
        PA_TRY(solve(&part, workspace, PA_NO_LOWER_BOUND,
                     path && !traces_at_once ? PA_FIND_END : goal, &found,
                     traces_at_once ? path : NULL));
        const pa_cell end = goal == PA_FIND_SCORE ? offset : pa_cell_sum(found.cells[0], offset);
        if (found.score.whole >= cutoff &&
            pa_update_best_unordered(pair, best, end.i, end.j, found.score.whole))
            winner = window;
    }
    if (!path || !winner)
        return PA_OK;
    const pa_pair part = window_of(pair, winner, &offset);
    const pa_lower_bound lower_bound = {PA_EXACTLY, best->score.whole};
    if (!traces_at_once)
        PA_TRY(solve(&part, workspace, lower_bound, goal, &found, path));
    pa_path_shift(path, offset);
    return PA_OK;
}

/* Solves only the windows that pass the pigeonhole prefilter. If that does not prove an optimum,
 * `best->count` is 0. */
static pa_status solve_by_pigeonhole(const pa_pair *pair, pa_workspace *workspace,
                                     pa_lower_bound lower_bound, pa_goal goal, pa_best *best,
                                     pa_path *path) {
    pa_windows windows = {0};
    int64_t cutoff = lower_bound.kind == PA_UNKNOWN ? INT64_MIN : lower_bound.score;
    pa_status status = pa_windows_for_pair(pair, workspace, &cutoff, &windows);
    if (status == PA_OK)
        status = solve_windows(pair, workspace, &windows, cutoff, goal, best, path);
    free(windows.items);
    return status;
}

/* Returns the furthest cell where an extension from cell (0,0) can end. Beyond it, the gaps would
 * cost more than all the pairs can score, and the empty extension scores 0. */
static pa_cell furthest_end(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (pair->ends != PA_ANY_END || !pa_uses_bounds(scheme) || scheme->positions ||
        !scheme->gap_extend.whole)
        return (pa_cell){pair->m, pair->n};
    const int64_t pairs = PA_MIN(pair->m, pair->n);
    const int64_t reach = pairs + pairs * scheme->highest / scheme->gap_extend.whole;
    return (pa_cell){(int32_t)PA_MIN(pair->m, reach), (int32_t)PA_MIN(pair->n, reach)};
}

/* Whether the longer sequence is much longer than a pigeonhole window. A window must allow for all
 * the gaps that an alignment can have and still reach the lower bound. */
static bool is_much_longer_than_window(const pa_pair *pair, pa_lower_bound lower_bound) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t loss = scheme->highest * PA_MIN(pair->m, pair->n) - lower_bound.score;
    return lower_bound.kind != PA_UNKNOWN &&
           (scheme->method == PA_BY_PIECES ||
            abs(pair->m - pair->n) * scheme->gap_extend.whole > 3 * loss);
}

static pa_status solve(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                       pa_goal goal, pa_best *best, pa_path *path) {
    const pa_cell reach = furthest_end(pair);
    if (reach.i < pair->m || reach.j < pair->n) {
        const pa_pair near = pa_slice(pair, (pa_cell){0, 0}, reach, pair->ends);
        return solve(&near, workspace, lower_bound, goal, best, path);
    }
    if (pa_is_small(pair) && !pair->scheme->edits && (pair->ends || !path))
        return pa_fill_table(pair, workspace, lower_bound, goal, best, path);
    PA_TRY(pa_solve_one_edit(pair, workspace, best, path));
    if (best->count)
        return PA_OK;
    const int32_t shorter = PA_MIN(pair->m, pair->n), longer = PA_MAX(pair->m, pair->n);
    /* In a far longer sequence, chaining may find the wrong locus, and it costs as much as the
     * pigeonhole prefilter. */
    const bool is_lopsided = longer / 8 > shorter;
    const bool may_use_pigeonhole = pa_pigeonhole_supports(pair);
    pa_band chain_band;
    if (!is_lopsided || (!may_use_pigeonhole && shorter >= MIN_LOPSIDED_BOUND_LENGTH) ||
        pair->scheme->has_two_pieces || pair->scheme->method == PA_BY_WAVES)
        PA_TRY(pa_find_lower_bound(pair, workspace, &lower_bound, &chain_band));
    if (lower_bound.kind == PA_EXACTLY && goal == PA_FIND_SCORE) {
        best->score.whole = lower_bound.score;
        return PA_OK;
    }
    pa_choice choice;
    pa_choose(pair, lower_bound, goal, &choice);
    if (may_use_pigeonhole && (is_lopsided || is_much_longer_than_window(pair, lower_bound))) {
        /* Without a lower bound the prefilter often finds nothing, so it must save more. */
        const double cycles = PIGEONHOLE_CYCLES_PER_CALL + PIGEONHOLE_CYCLES_PER_LETTER * longer;
        if (choice.cycles > (is_lopsided ? 7 : 5) * cycles ||
            pair->scheme->method == PA_BY_PIECES) {
            PA_TRY(solve_by_pigeonhole(pair, workspace, lower_bound, goal, best, path));
            if (best->count)
                return PA_OK;
        }
        if (is_lopsided && (shorter >= MIN_LOPSIDED_BOUND_LENGTH || choice.cycles > 8 * cycles)) {
            const bool had_bound = lower_bound.kind != PA_UNKNOWN;
            PA_TRY(pa_find_lower_bound(pair, workspace, &lower_bound, &chain_band));
            pa_choose(pair, lower_bound, goal, &choice);
            /* Cheap gaps make the windows too wide, unless a good bound limits their length. */
            if (!had_bound && is_much_longer_than_window(pair, lower_bound) &&
                choice.cycles > 5 * cycles) {
                PA_TRY(solve_by_pigeonhole(pair, workspace, lower_bound, goal, best, path));
                if (best->count)
                    return PA_OK;
            }
        }
    }
    if (choice.method == PA_BY_TABLE && path && pair->ends && pa_striped_supports(pair) &&
        pa_table_is_too_large(pair))
        return pa_trace_free_ends(pair, workspace, lower_bound, best, path);
    return pa_run_choice(pair, workspace, lower_bound, goal, &choice, best, path);
}

pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                   pa_value *score, pa_path *path) {
    pa_best best;
    PA_TRY(solve(pair, workspace, lower_bound, path ? PA_FIND_PATH : PA_FIND_SCORE, &best, path));
    *score = best.score;
    return PA_OK;
}

pa_status pa_plan_pair(const pa_pair *pair, pa_workspace *workspace, bool is_traced,
                       pa_plan *plan) {
    pa_best best;
    PA_TRY(pa_solve_one_edit(pair, workspace, &best, NULL));
    plan->lower_bound =
        best.count ? (pa_lower_bound){PA_EXACTLY, best.score.whole} : PA_NO_LOWER_BOUND;
    PA_TRY(pa_find_lower_bound(pair, workspace, &plan->lower_bound, &plan->chain_band));
    plan->is_trivial = best.count || (plan->lower_bound.kind == PA_EXACTLY && !is_traced);
    if (!plan->is_trivial && plan->lower_bound.kind != PA_UNKNOWN)
        pa_choose(pair, plan->lower_bound, is_traced ? PA_FIND_PATH : PA_FIND_SCORE, &plan->choice);
    return PA_OK;
}

bool pa_is_faster_alone(const pa_pair *pair, const pa_plan *plan, double cycles) {
    if (plan->is_trivial || plan->lower_bound.kind == PA_UNKNOWN)
        return plan->is_trivial;
    const pa_method method = plan->choice.method, wanted = pair->scheme->method;
    return method != PA_BY_TABLE && (wanted ? method == wanted : plan->choice.cycles < cycles);
}

pa_status pa_solve_planned(const pa_pair *pair, pa_workspace *workspace, pa_plan *plan,
                           pa_value *score, pa_path *path) {
    if (plan->is_trivial)
        return pa_solve(pair, workspace, plan->lower_bound, score, path);
    pa_best best;
    PA_TRY(pa_run_choice(pair, workspace, plan->lower_bound, path ? PA_FIND_PATH : PA_FIND_SCORE,
                         &plan->choice, &best, path));
    *score = best.score;
    return PA_OK;
}

pa_status pa_score(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_value *score) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_LOWER_BOUND, score, NULL));
    *score = pa_to_caller_units(scheme, *score);
    return PA_OK;
}

pa_status pa_align(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_path path;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_LOWER_BOUND, &alignment->score, &path));
    return pa_path_finish(&path, &pair, alignment->score, workspace, alignment);
}

pa_status pa_locate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_best best;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(solve(&pair, workspace, PA_NO_LOWER_BOUND, PA_FIND_END, &best, NULL));
    alignment->score = pa_to_caller_units(scheme, best.score);
    alignment->query_end = best.cells[0].i;
    alignment->target_end = best.cells[0].j;
    return PA_OK;
}
