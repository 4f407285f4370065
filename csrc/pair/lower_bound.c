#include "pair/lower_bound.h"

#include "pair/anchors.h"
#include "pair/choice.h"
#include "pair/edits.h"

#define MIN_CHAINED_LENGTH 80           /* letters in the shorter sequence */
#define MAX_BIT_VECTOR_FIRST_LENGTH 600 /* a longer target tries chaining first */
#define BOX_BUDGET_DIVISOR 24           /* the boxes between anchors may fill 1/24 of the table */
#define POOR_EDITS_DIVISOR 8            /* a chain with over 1/8 edits may be far from the best */
#define MIN_BOX_SIDE 4                  /* letters; a thinner box seldom needs more than one gap */

typedef struct {
    const pa_pair *pair;
    pa_workspace *workspace;
    int64_t cells_left;
    pa_band *chain_band;
} chain_scorer;

/* Scores `length` pairs of equal letters from `start`. */
static int64_t score_diagonal(const pa_pair *pair, pa_cell start, int32_t length) {
    if (pa_is_match_mismatch(pair))
        return length * pair->scheme->match.whole;
    int64_t score = 0;
    for (int32_t k = 1; k <= length; k++)
        score += pa_pair_score(pair, start.i + k, start.j + k).whole;
    return score;
}

/* Scores the best path across a box that has at most one gap, and so pairs every letter of the
 * shorter side. */
static int64_t score_with_one_gap(const pa_pair *box) {
    const int32_t pairs = PA_MIN(box->m, box->n), down = box->m - pairs, right = box->n - pairs;
    int64_t after_gap = 0, gain = 0, best_gain = 0;
    for (int32_t k = 1; k <= pairs; k++) {
        const int64_t score = pa_pair_score(box, k + down, k + right).whole;
        after_gap += score;
        /* The gain is that of moving the gap from the start to just after pair k. */
        gain += pa_pair_score(box, k, k).whole - score;
        best_gain = PA_MAX(best_gain, gain);
    }
    return after_gap + best_gain - pa_gap_cost(box->scheme, down + right);
}

/* Scores a global alignment of the letters between two cells: optimally while the budget of cells
 * lasts, or else with one gap. */
static pa_status score_box(chain_scorer *state, pa_cell from, pa_cell to, int64_t *score) {
    const pa_pair box = pa_slice(state->pair, from, to, 0);
    const int64_t cells = (int64_t)box.m * box.n, first = from.j - from.i, last = to.j - to.i;
    *state->chain_band =
        pa_band_union(*state->chain_band, (pa_band){PA_MIN(first, last), PA_MAX(first, last)});
    pa_best best = {.score.whole = score_with_one_gap(&box)};
    if (PA_MIN(box.m, box.n) >= MIN_BOX_SIDE && cells <= state->cells_left) {
        state->cells_left -= cells + PA_CELLS_PER_CALL;
        PA_TRY(pa_run_best_kernel(&box, state->workspace,
                                  (pa_lower_bound){PA_AT_LEAST, best.score.whole}, PA_FIND_SCORE,
                                  &best, NULL));
    }
    *score = best.score.whole;
    return PA_OK;
}

/* `start_before` and `end_after` return the cell where the diagonal through `at` meets the table's
 * edge, if an alignment may start or end there. Otherwise they return the table's corner. */
static pa_cell start_before(const pa_pair *pair, pa_cell at) {
    const int32_t back = PA_MIN(at.i, at.j);
    const pa_cell edge = {at.i - back, at.j - back};
    return pa_may_start(pair->ends, edge.i, edge.j) ? edge : (pa_cell){0, 0};
}

static pa_cell end_after(const pa_pair *pair, pa_cell at) {
    const int32_t on = PA_MIN(pair->m - at.i, pair->n - at.j);
    const pa_cell edge = {at.i + on, at.j + on};
    return pa_may_end(pair, edge.i, edge.j) ? edge : (pa_cell){pair->m, pair->n};
}

/* Adds up the chain's anchors and the boxes between them, from the last to the first. If an
 * alignment may start or end anywhere, a prefix or suffix that lowers the sum is left out. */
static pa_status score_chain(chain_scorer *state, const pa_anchor *anchors, int32_t last,
                             int64_t *best) {
    const pa_pair *pair = state->pair;
    const pa_cell end = pa_anchor_end(&anchors[last]);
    int64_t score;
    PA_TRY(score_box(state, end, end_after(pair, end), &score));
    *best = INT64_MIN;
    for (const pa_anchor *anchor = &anchors[last]; anchor;) {
        const pa_anchor *before = anchor->previous < 0 ? NULL : &anchors[anchor->previous];
        const int32_t overlap = before ? pa_anchor_overlap(before, anchor) : 0;
        const pa_cell start = {anchor->start.i + overlap, anchor->start.j + overlap};
        if (pair->ends & PA_ANY_END)
            score = PA_MAX(score, 0);
        score += score_diagonal(pair, start, anchor->length - overlap);
        if (pair->ends & PA_ANY_START)
            *best = PA_MAX(*best, score);
        int64_t box;
        PA_TRY(score_box(state, before ? pa_anchor_end(before) : start_before(pair, start), start,
                         &box));
        score += box;
        anchor = before;
    }
    *best = PA_MAX(*best, score);
    return PA_OK;
}

static pa_status bound_by_chain(const pa_pair *pair, pa_workspace *workspace,
                                pa_lower_bound *lower_bound, pa_band *chain_band) {
    const pa_scheme *scheme = pair->scheme;
    /* Tests force a method, so that short pairs take this path too. */
    const bool is_worthwhile = PA_MIN(pair->m, pair->n) >= MIN_CHAINED_LENGTH ||
                               scheme->has_two_pieces || scheme->method != PA_CHEAPEST;
    if (!is_worthwhile || !pa_uses_bounds(scheme) || scheme->positions || !pair->query ||
        lower_bound->kind == PA_EXACTLY)
        return PA_OK;
    const double share = pa_pause_progress(workspace);
    /* The set of kernels is restored below, so that tests see only the one that solves the whole
     * pair. */
    const unsigned kernels = workspace->kernels;
    const pa_anchor *anchors;
    int32_t last;
    PA_TRY(pa_chain_anchors(pair, workspace, &anchors, &last));
    if (last >= 0) {
        chain_scorer state = {pair, workspace, (int64_t)pair->m * pair->n / BOX_BUDGET_DIVISOR,
                              chain_band};
        int64_t score;
        PA_TRY(score_chain(&state, anchors, last, &score));
        if (score > pa_lower_bound_score(pair, *lower_bound))
            *lower_bound = (pa_lower_bound){PA_AT_LEAST, score};
    }
    workspace->stage_share = share; /* which resumes the progress */
    workspace->kernels = kernels;
    return PA_OK;
}

pa_status pa_find_lower_bound(const pa_pair *pair, pa_workspace *workspace,
                              pa_lower_bound *lower_bound, pa_band *chain_band) {
    const pa_scheme *scheme = pair->scheme;
    *chain_band = (pa_band){PA_MAX_LENGTH, -PA_MAX_LENGTH}; /* empty */
    if (!scheme->edits || lower_bound->kind == PA_EXACTLY)
        return bound_by_chain(pair, workspace, lower_bound, chain_band);
    if (pair->n <= MAX_BIT_VECTOR_FIRST_LENGTH) {
        PA_TRY(pa_edits_in_one_word(pair, workspace, lower_bound));
        return bound_by_chain(pair, workspace, lower_bound, chain_band);
    }
    PA_TRY(bound_by_chain(pair, workspace, lower_bound, chain_band));
    const int64_t poor =
        pa_score_of_distance(scheme, (int64_t)pair->m + pair->n, pair->n / POOR_EDITS_DIVISOR);
    return pa_lower_bound_score(pair, *lower_bound) < poor
               ? pa_edits_in_one_word(pair, workspace, lower_bound)
               : PA_OK;
}
