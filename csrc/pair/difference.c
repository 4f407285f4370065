#include "pair/difference.h"

#include "pair/clamped_scores.h"
#include "pair/upper_bound.h"

/* The height of the first adaptive band, and its growth from pass to pass; see
 * `raise_lower_bound`. */
#define FIRST_BAND_ROWS 64
#define BAND_GROWTH 4
#define OVERHEAD_ROWS_PER_DIAGONAL 256 /* the fixed cost of an anti-diagonal, in cells */
#define CHUNK_ROWS 32                  /* the search for an end can skip this many rows at once */
#define PRUNE_EVERY 16 /* anti-diagonals */

#define AT pa_difference_at

typedef struct {
    pa_sweep sweep;        /* must be first: the callbacks cast it to this struct */
    int64_t lower_bound;   /* a score that some path reaches */
    int64_t adaptive_rows; /* the height of the adaptive band, or 0 in the exact pass */
    pa_upper_bound after_first, after_last; /* for the window's first and last cell */
    pa_cell last_start;
    pa_clamped_scores clamped;
    int32_t last_start_diagonal; /* no local alignment that matters starts later */
    int32_t next_end_search;     /* the next anti-diagonal on which one may end */
    int64_t traced_score;        /* the score of the moves traced back so far */
} difference_state;

static int64_t opening(const pa_scheme *scheme) {
    return scheme->gap_open.whole - scheme->gap_extend.whole;
}

static int64_t best_gain(const pa_scheme *scheme) {
    return scheme->highest + 2 * scheme->gap_extend.whole;
}

static bool fits(int bits, const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t floor = pa_lane_floor(bits);
    const int64_t worst = pair->ends & PA_ANY_START ? floor / PA_MIN_PAIRS_PER_CLAMPING : floor;
    /* A cell is at most o below its neighbour, since a gap can open there, and at most the best
     * gain + o above it. The gap layers and the steps to them reach 2 * o lower, and o higher. */
    return scheme->lowest >= worst && -3 * opening(scheme) >= floor &&
           best_gain(scheme) + 2 * opening(scheme) <= pa_lane_max(bits);
}

int pa_difference_bits(const pa_pair *pair) {
    if (!pa_uses_bounds(pair->scheme) || !pair->m || !pair->n)
        return 0;
    return fits(8, pair) ? 8 : fits(16, pair) ? 16 : 0;
}

PA_INLINE void put(int bits, const pa_front *front, int layer, int32_t row, int64_t difference) {
    pa_set_lane(bits, pa_front_cell(front, bits / 8, layer, row), 0, difference);
}

/* How much more the cell at `position` of row 0 or column 0 scores than the one before it. */
PA_INLINE int64_t step_on_edge(const pa_scheme *scheme, bool is_free, int32_t position) {
    const int64_t cost = pa_gap_cost(scheme, position) - pa_gap_cost(scheme, position - 1);
    return scheme->gap_extend.whole - (is_free ? 0 : cost);
}

/* Writes the neighbours just outside the window, above its first row and left of its last, as cells
 * that a long gap reached. Those in row 0 and column 0 get their true scores. */
PA_INLINE void write_outside(int bits, const pa_pair *pair, const pa_front *front) {
    const pa_scheme *scheme = pair->scheme;
    const int32_t before = front->first - 1, after = front->last + 1;
    const int64_t o = opening(scheme);
    int64_t above = front->gap_above ? 0 : -o, left = front->gap_left ? 0 : -o;
    if (!before)
        above = step_on_edge(scheme, pa_target_start_is_free(pair->ends), front->diagonal);
    if (after == front->diagonal)
        left = step_on_edge(scheme, pa_query_start_is_free(pair->ends), front->diagonal);
    put(bits, front, PA_FROM_LEFT, before, above);
    put(bits, front, PA_NEXT_INSERTION, before, above - o);
    put(bits, front, PA_FROM_ABOVE, after, left);
    put(bits, front, PA_NEXT_DELETION, after, left - o);
    if (scheme->has_two_pieces) {
        const int64_t first_letter = scheme->short_open - scheme->gap_extend.whole;
        put(bits, front, PA_NEXT_SHORT_INSERTION, before, above - first_letter);
        put(bits, front, PA_NEXT_SHORT_DELETION, after, left - first_letter);
    }
}

PA_INLINE void drop_first(int bits, pa_front *front) {
    front->top += pa_step_down(bits, front, front->first++);
    front->gap_above = false;
}

PA_INLINE void drop_last(int bits, pa_front *front) {
    front->bottom -= pa_step_down(bits, front, --front->last);
    front->gap_left = false;
}

/* Whether no path through a cell of the front can reach the lower bound. The margin of one pair and
 * one gap opening also keeps the neighbours of every good path, which its differences need. */
PA_INLINE bool cannot_reach_bound(const difference_state *state, const pa_front *front,
                                  pa_upper_bound *upper_bound, int32_t row, int64_t score) {
    const pa_pair *pair = state->sweep.pair;
    const int64_t margin = best_gain(pair->scheme) + opening(pair->scheme);
    return score + pa_upper_bound_at(upper_bound, pair, row, front->diagonal - row) + margin <
           state->lower_bound + pa_gap_bias(pair, front->diagonal);
}

/* The window cannot grow back, so its first or last cell stays while an alignment may still start
 * beyond it. */
PA_INLINE bool can_drop_first(difference_state *state, const pa_front *front) {
    return front->diagonal - front->first > state->last_start.j + 1 &&
           cannot_reach_bound(state, front, &state->after_first, front->first, front->top);
}

PA_INLINE bool can_drop_last(difference_state *state, const pa_front *front) {
    return front->last > state->last_start.i + 1 &&
           cannot_reach_bound(state, front, &state->after_last, front->last, front->bottom);
}

PA_INLINE void prune(int bits, difference_state *state, pa_front *front) {
    while (front->first < front->last && can_drop_first(state, front))
        drop_first(bits, front);
    while (front->first < front->last && can_drop_last(state, front))
        drop_last(bits, front);
    if (front->first == front->last && can_drop_first(state, front) && can_drop_last(state, front))
        front->first++;
}

static void update_best(difference_state *state, int32_t i, int32_t j, int64_t score) {
    pa_update_best_unordered(state->sweep.pair, &state->sweep.best, i, j, score);
    state->lower_bound = PA_MAX(state->lower_bound, score);
}

static void update_best_on_edge(difference_state *state, int32_t i, int32_t j, int64_t score) {
    const pa_pair *pair = state->sweep.pair;
    if (pa_may_end(pair, i, j) && !pa_end_is_barred(pair, i, j))
        update_best(state, i, j, score);
}

/* Returns the sum of CHUNK_ROWS steps down the front from `row`, and sets `*rise` to the sum of the
 * positive ones. Compilers turn this loop into SIMD. */
PA_INLINE int sum_steps(int bits, const pa_front *front, int32_t row, int *rise) {
    const void *above = pa_front_cell(front, bits / 8, PA_FROM_ABOVE, row + 1);
    const void *left = pa_front_cell(front, bits / 8, PA_FROM_LEFT, row);
    int sum = 0, rising = 0;
    for (size_t k = 0; k < CHUNK_ROWS; k++) {
        const int step = pa_lane(bits, above, k) - pa_lane(bits, left, k);
        sum += step;
        rising += PA_MAX(step, 0);
    }
    /* Sums of bytes fit 16 bits, and saying so lets compilers use narrower lanes. */
    *rise = bits == 8 ? (int16_t)rising : rising;
    return bits == 8 ? (int16_t)sum : sum;
}

/* Records the best cell of a front as a possible end, and returns an upper bound on the front's
 * scores. Chunks of rows that cannot reach the lower bound are skipped. */
PA_INLINE int64_t find_peak(int bits, difference_state *state, const pa_front *front) {
    int64_t score = front->top - pa_gap_bias(state->sweep.pair, front->diagonal), peak = score;
    int64_t bound = score;
    int32_t peak_row = front->first;
    for (int32_t row = front->first; row < front->last;) {
        const int32_t end = PA_MIN(row + CHUNK_ROWS, front->last);
        int rise = 0;
        const int sum = end - row == CHUNK_ROWS ? sum_steps(bits, front, row, &rise) : 0;
        if (end - row == CHUNK_ROWS && score + rise < state->lower_bound) {
            bound = PA_MAX(bound, score + rise);
            score += sum;
            row = end;
        }
        for (; row < end; row++) {
            score += pa_step_down(bits, front, row);
            peak_row = score >= peak ? row + 1 : peak_row;
            peak = PA_MAX(peak, score);
        }
    }
    update_best(state, peak_row, front->diagonal - peak_row, peak);
    return PA_MAX(peak, bound);
}

/* Searches a front for the best end, and schedules the next search. Summing the differences is
 * slow, but seldom needed: the anti-diagonal before scores at most `open` more, and later ones gain
 * at most one pair in every two anti-diagonals. */
PA_INLINE void search_for_end(int bits, difference_state *state, const pa_front *front) {
    const pa_pair *pair = state->sweep.pair;
    const int64_t peak = find_peak(bits, state, front);
    const int64_t missing = state->lower_bound - PA_MAX(peak, 0) - pair->scheme->gap_open.whole;
    const int64_t pairs = PA_MAX(missing - 1, 0) / PA_MAX(pair->scheme->highest, 1);
    state->next_end_search = front->diagonal + 1 + 2 * (int32_t)PA_MIN(pairs, pair->m);
}

PA_INLINE void update_top(int bits, const pa_front *from, pa_front *to) {
    to->top = from->top + AT(bits, to, to->gap_above ? PA_FROM_LEFT : PA_FROM_ABOVE, to->first);
    for (int32_t row = from->first; row < to->first - 1; row++)
        to->top += pa_step_down(bits, from, row);
}

PA_INLINE void advance(int bits, pa_sweep *sweep, pa_front *from, pa_front *to) {
    difference_state *state = (difference_state *)sweep;
    const pa_pair *pair = sweep->pair;
    const bool has_floor = to->diagonal <= state->last_start_diagonal;
    write_outside(bits, pair, from);
    pair->scheme->kernels->difference_step(
        sweep, from, to,
        has_floor ? pa_clamped_scores_for_step(&state->clamped, pair, from, to) : NULL);
    to->gap_above = to->first == from->first;
    to->gap_left = to->last > from->last;
    if (has_floor || !sweep->retracing)
        update_top(bits, from, to);
    if (sweep->retracing)
        return;
    to->bottom = from->bottom + AT(bits, to, to->gap_left ? PA_FROM_ABOVE : PA_FROM_LEFT, to->last);
    if (to->diagonal >= state->next_end_search)
        search_for_end(bits, state, to);
    const bool is_last = to->diagonal == pair->m + pair->n;
    if (to->last == pair->m && (is_last || (pair->ends & (PA_FREE_TARGET_END | PA_ANY_END))))
        update_best_on_edge(state, pair->m, to->diagonal - pair->m,
                            to->bottom - pa_gap_bias(pair, to->diagonal));
    if (to->diagonal - to->first == pair->n && (pair->ends & (PA_FREE_QUERY_END | PA_ANY_END)))
        update_best_on_edge(state, to->first, pair->n, to->top - pa_gap_bias(pair, to->diagonal));
    if (!state->adaptive_rows) {
        if (to->diagonal % PRUNE_EVERY == 0)
            prune(bits, state, to);
    } else if (to->last - to->first + 1 >= state->adaptive_rows) {
        if (to->top < to->bottom)
            drop_first(bits, to);
        else
            drop_last(bits, to);
    }
}

static void advance_8(pa_sweep *sweep, pa_front *from, pa_front *to) {
    advance(8, sweep, from, to);
}

static void advance_16(pa_sweep *sweep, pa_front *from, pa_front *to) {
    advance(16, sweep, from, to);
}

/* Anti-diagonal 1 has no cell inside the table: its window lies between (0,1) and (1,0). */
static void start(pa_sweep *sweep, pa_front *front) {
    difference_state *state = (difference_state *)sweep;
    const pa_pair *pair = sweep->pair;
    front->diagonal = front->first = 1;
    front->top = pa_left_score(pair, 1) + pa_gap_bias(pair, 1);
    front->bottom = pa_top_score(pair, 1) + pa_gap_bias(pair, 1);
    update_best_on_edge(state, 0, 0, 0);
    update_best_on_edge(state, pair->m, 0, pa_left_score(pair, pair->m));
    update_best_on_edge(state, 0, pair->n, pa_top_score(pair, pair->n));
}

/* Adds the latest move to the traced score. A local alignment starts where that reaches the optimal
 * score. */
static bool is_local_start(difference_state *state, const pa_path *path) {
    const pa_pair *pair = state->sweep.pair;
    if (path->latest != PA_PAIR) {
        state->traced_score -=
            pa_gap_cost(pair->scheme, path->run) - pa_gap_cost(pair->scheme, path->run - 1);
        return false;
    }
    if (path->length)
        state->traced_score += pa_pair_score(pair, path->at.i + 1, path->at.j + 1).whole;
    return state->traced_score == state->sweep.best.score.whole;
}

static unsigned moves_back(pa_sweep *sweep, const pa_front *before, const pa_path *path) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const int32_t i = path->at.i;
    if ((sweep->pair->ends & PA_ANY_START) && is_local_start((difference_state *)sweep, path))
        return 0;
    const int bits = 8 * sweep->kernel->cell_bytes;
    const int64_t extend = scheme->gap_extend.whole;
    int64_t scores[3] = {pa_pair_score(sweep->pair, i, path->at.j).whole + 2 * extend,
                         AT(bits, before, PA_NEXT_INSERTION, i - 1),
                         AT(bits, before, PA_NEXT_DELETION, i)};
    if (scheme->has_two_pieces) {
        int64_t shorts[3] = {0, AT(bits, before, PA_NEXT_SHORT_INSERTION, i - 1),
                             AT(bits, before, PA_NEXT_SHORT_DELETION, i)};
        shorts[path->latest] -= path->run * (scheme->short_extend - extend);
        for (int gap = PA_INSERTION; gap <= PA_DELETION; gap++)
            scores[gap] = PA_MAX(scores[gap], shorts[gap]);
    }
    /* Any other move must pay for the gap letters that follow it as a gap of their own. */
    if (path->latest != PA_PAIR)
        scores[path->latest] += pa_gap_cost(scheme, path->run) - path->run * extend;
    return PA_BEST_MOVES(scores);
}

/* Estimates the cells in the window, in two parts. The slack is the upper bound less the lower
 * bound. Beside the best path a cell loses one gain per row until the slack is used up, and the
 * slack shrinks along the path. Around the free starts a cell loses only one pair per row, and the
 * window reaches from them to the best path for as long as a start is left. */
static double estimate_cells(const pa_pair *pair, pa_upper_bound upper_bound, int64_t lower_bound) {
    const double m = pair->m, n = pair->n, gain = (double)PA_MAX(best_gain(pair->scheme), 1);
    const double slack = (double)(pa_upper_bound_at(&upper_bound, pair, 0, 0) - lower_bound);
    const double width = PA_MAX(slack, 0) / gain + (pair->ends ? 0 : PA_MAX(m - n, n - m));
    const pa_cell corner = pa_last_start(pair, upper_bound, lower_bound);
    const double depth = PA_MAX(slack, 0) / PA_MAX((double)pair->scheme->highest, 0.5);
    const double edge = (double)corner.i + corner.j, beside = PA_MIN(edge, 2 * PA_MIN(m, n));
    const double starts = (pair->ends & PA_ANY_START)
                              ? (double)corner.i * corner.j
                              : (edge - PA_MIN(edge, depth) * 2 / 3) * depth + beside * beside / 12;
    return PA_MIN(m * n, PA_MIN(m, n) * width + starts);
}

double pa_difference_cells(const pa_pair *pair, int64_t lower_bound) {
    return estimate_cells(pair, pa_upper_bound_of(pair), lower_bound);
}

/* Whether an adaptive band of this height is likely to save time. It may cost a twelfth of the
 * exact pass, or a third if the window is still so wide that earlier bands seem to have lost the
 * best path. */
static bool is_band_worthwhile(const difference_state *state, int64_t rows) {
    const pa_pair *pair = state->sweep.pair;
    const double left =
        estimate_cells(pair, state->after_first, state->lower_bound) / ((double)pair->m + pair->n);
    const bool path_seems_lost = 8 * left > PA_MIN(pair->m, pair->n);
    return (double)rows * (path_seems_lost ? 3 : 12) + 2 * OVERHEAD_ROWS_PER_DIAGONAL < left;
}

/* Raises the lower bound of a global pair, so that the exact pass can prune more. An adaptive band,
 * which moves towards the better of its two edges, finds a good path even if the sequences share no
 * k-mer. Wider bands get past longer gaps. */
static pa_status raise_lower_bound(difference_state *state, int64_t rows) {
    const double share = pa_pause_progress(state->sweep.workspace);
    for (; is_band_worthwhile(state, rows); rows *= BAND_GROWTH) {
        state->adaptive_rows = rows;
        PA_TRY(pa_sweep_run(&state->sweep, NULL));
    }
    state->adaptive_rows = 0;
    state->sweep.workspace->stage_share = share;
    return PA_OK;
}

pa_status pa_difference_solve(const pa_pair *pair, pa_workspace *workspace,
                              pa_lower_bound lower_bound, pa_best *best, pa_path *path) {
    difference_state state = {.lower_bound = pa_lower_bound_score(pair, lower_bound),
                              .next_end_search = pair->ends & PA_ANY_END ? 0 : INT32_MAX};
    const int bits = pa_difference_bits(pair);
    const pa_sweep_kernel kernel = {
        .name = bits == 8 ? PA_DIFFERENCE : PA_DIFFERENCE_16,
        .on_simd = true,
        .cell_bytes = bits / 8,
        .layers = pair->scheme->has_two_pieces ? PA_TWO_PIECE_LAYERS : PA_LAYERS,
        .start = start,
        .advance = bits == 8 ? advance_8 : advance_16,
        .moves_back = moves_back};
    state.after_first = state.after_last = pa_upper_bound_of(pair);
    PA_TRY(pa_sweep_init(&state.sweep, &kernel, pair, workspace));
    if (!pair->ends && lower_bound.kind != PA_EXACTLY)
        PA_TRY(raise_lower_bound(&state, FIRST_BAND_ROWS *
                                             (lower_bound.kind == PA_UNKNOWN ? 1 : BAND_GROWTH)));
    state.last_start = pa_last_start(pair, state.after_first, state.lower_bound);
    if (pair->ends & PA_ANY_START) {
        state.last_start_diagonal = state.last_start.i + state.last_start.j;
        PA_TRY(pa_clamped_scores_init(&state.clamped, bits, pair, workspace));
    }
    PA_TRY(pa_sweep_run(&state.sweep, path));
    *best = state.sweep.best;
    return PA_OK;
}
