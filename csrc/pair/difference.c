#include "pair/difference.h"

#include "pair/heights.h"
#include "pair/promise.h"

#define FIRST_GUESS_ROWS 64
#define GUESS_GROWTH 4
#define ROWS_A_STEP 256 /* what an anti-diagonal costs beside its cells */
#define STRETCH_ROWS 32 /* that the search for an end may pass over at once */
#define PRUNE_EVERY 16 /* anti-diagonals */

#define AT PA_BYTE_AT

typedef struct {
    pa_sweep sweep;     /* first, so that the sweep's calls find the rest */
    int64_t known;      /* a score that some path reaches */
    int64_t guess_rows; /* unless 0, the height of a window that only guesses at the best path */
    pa_promise after_first, after_last;
    pa_cell last_start;
    pa_heights heights;
    int32_t floors_until; /* the last anti-diagonal on which a local alignment may start */
    int32_t next_look;    /* the first on which it may end */
    int64_t walked;       /* the score of the moves walked back so far */
} run;

static int64_t opening(const pa_scheme *scheme) {
    return scheme->gap_open.whole - scheme->gap_extend.whole;
}

static int64_t best_gain(const pa_scheme *scheme) {
    return scheme->highest + 2 * scheme->gap_extend.whole;
}

bool pa_difference_serves(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t worst = pair->ends & PA_ANY_START ? PA_WORST_LOCAL_PAIR : INT8_MIN;
    /* A cell is at most o below its neighbour, since a gap can open there, and at most the best
     * gain + o above it. The gap layers and the steps to them reach 2 * o lower, and o higher. */
    return scheme->plain && pair->m && pair->n && scheme->lowest >= worst &&
           -3 * opening(scheme) >= INT8_MIN && best_gain(scheme) + 2 * opening(scheme) <= INT8_MAX;
}

/* Writes the neighbours just outside the window, above its first row and left of its last, as cells
 * that a gap reached. Row 0 and column 0 get their scores this way too, unless they are free. */
PA_INLINE void write_outside(const pa_pair *pair, const pa_front *front) {
    const int o = (int)opening(pair->scheme), extend = (int)pair->scheme->gap_extend.whole;
    int above = front->gap_above ? 0 : -o, left = front->gap_left ? 0 : -o;
    if (front->first == 1 && pa_target_start_is_free(pair->ends))
        above = extend;
    if (front->last + 1 == front->diagonal && pa_query_start_is_free(pair->ends))
        left = extend;
    AT(front, PA_FROM_LEFT, front->first - 1) = (int8_t)above;
    AT(front, PA_NEXT_INSERTION, front->first - 1) = (int8_t)(above - o);
    AT(front, PA_FROM_ABOVE, front->last + 1) = (int8_t)left;
    AT(front, PA_NEXT_DELETION, front->last + 1) = (int8_t)(left - o);
}

PA_INLINE void drop_first(pa_front *front) {
    front->top += pa_step_down(front, front->first++);
    front->gap_above = false;
}

PA_INLINE void drop_last(pa_front *front) {
    front->bottom -= pa_step_down(front, --front->last);
    front->gap_left = false;
}

/* Whether a cell of the front cannot reach the known score. The margin of one pair and one opening
 * also keeps the neighbours of every good path, which its differences need. */
PA_INLINE bool falls_short(const run *state, const pa_front *front, pa_promise *promise,
                           int32_t row, int64_t score) {
    const pa_pair *pair = state->sweep.pair;
    const int64_t margin = best_gain(pair->scheme) + opening(pair->scheme);
    return score + pa_promise_at(promise, pair, row, front->diagonal - row) + margin <
           state->known + pa_drift(pair, front->diagonal);
}

/* The window cannot grow back, so an end stays while an alignment may yet start beyond it. */
PA_INLINE bool first_may_go(run *state, const pa_front *front) {
    return front->diagonal - front->first > state->last_start.j + 1 &&
           falls_short(state, front, &state->after_first, front->first, front->top);
}

PA_INLINE bool last_may_go(run *state, const pa_front *front) {
    return front->last > state->last_start.i + 1 &&
           falls_short(state, front, &state->after_last, front->last, front->bottom);
}

static void prune(run *state, pa_front *front) {
    while (front->first < front->last && first_may_go(state, front))
        drop_first(front);
    while (front->first < front->last && last_may_go(state, front))
        drop_last(front);
    if (front->first == front->last && first_may_go(state, front) && last_may_go(state, front))
        front->first++;
}

static void offer(run *state, int32_t i, int32_t j, int64_t score) {
    pa_offer_in_any_order(state->sweep.pair, &state->sweep.best, i, j, score);
    state->known = PA_MAX(state->known, score);
}

static void offer_edge(run *state, int32_t i, int32_t j, int64_t score) {
    const pa_pair *pair = state->sweep.pair;
    if (pa_may_end(pair, i, j) && !pa_end_is_barred(pair, i, j))
        offer(state, i, j, score);
}

/* The sum of the steps down from a row, and in `*rise` of those that rise. Compilers turn this loop
 * into SIMD. */
static int sum_steps(const pa_front *front, int32_t row, int *rise) {
    const int8_t *above = &AT(front, PA_FROM_ABOVE, row + 1), *left = &AT(front, PA_FROM_LEFT, row);
    int16_t sum = 0, rising = 0;
    for (int k = 0; k < STRETCH_ROWS; k++) {
        const int16_t step = (int16_t)(above[k] - left[k]);
        sum = (int16_t)(sum + step);
        rising = (int16_t)(rising + PA_MAX(step, 0));
    }
    *rise = rising;
    return sum;
}

/* Offers the best cell of a front, and returns its score; or returns a bound below the known one.
 */
static int64_t find_peak(run *state, const pa_front *front) {
    int64_t score = front->top - pa_drift(state->sweep.pair, front->diagonal), peak = score;
    int64_t bound = score;
    int32_t peak_row = front->first;
    for (int32_t row = front->first; row < front->last;) {
        const int32_t end = PA_MIN(row + STRETCH_ROWS, front->last);
        int rise = 0;
        const int sum = end - row == STRETCH_ROWS ? sum_steps(front, row, &rise) : 0;
        if (end - row == STRETCH_ROWS && score + rise < state->known) {
            bound = PA_MAX(bound, score + rise);
            score += sum;
            row = end;
        }
        for (; row < end; row++) {
            score += pa_step_down(front, row);
            peak_row = score >= peak ? row + 1 : peak_row;
            peak = PA_MAX(peak, score);
        }
    }
    offer(state, peak_row, front->diagonal - peak_row, peak);
    return PA_MAX(peak, bound);
}

/* Summing a front's differences is slow, but seldom needed: the anti-diagonal before scores at most
 * `open` more, and later ones gain a pair in every two. */
static void look_for_end(run *state, const pa_front *front) {
    const pa_pair *pair = state->sweep.pair;
    const int64_t peak = find_peak(state, front);
    const int64_t missing = state->known - PA_MAX(peak, 0) - pair->scheme->gap_open.whole;
    const int64_t pairs = PA_MAX(missing - 1, 0) / PA_MAX(pair->scheme->highest, 1);
    state->next_look = front->diagonal + 1 + 2 * (int32_t)PA_MIN(pairs, pair->m);
}

static void follow_top(const pa_front *from, pa_front *to) {
    to->top = from->top + AT(to, to->gap_above ? PA_FROM_LEFT : PA_FROM_ABOVE, to->first);
    for (int32_t row = from->first; row < to->first - 1; row++)
        to->top += pa_step_down(from, row);
}

static void advance(pa_sweep *sweep, pa_front *from, pa_front *to) {
    run *state = (run *)sweep;
    const pa_pair *pair = sweep->pair;
    const bool has_floor = to->diagonal <= state->floors_until;
    write_outside(pair, from);
    pair->scheme->kernels->difference_step(
        sweep, from, to, has_floor ? pa_heights_before(&state->heights, pair, from, to) : NULL);
    to->gap_above = to->first == from->first;
    to->gap_left = to->last > from->last;
    if (has_floor || !sweep->retracing)
        follow_top(from, to);
    if (sweep->retracing)
        return;
    to->bottom = from->bottom + AT(to, to->gap_left ? PA_FROM_ABOVE : PA_FROM_LEFT, to->last);
    if (to->diagonal >= state->next_look)
        look_for_end(state, to);
    const bool is_last = to->diagonal == pair->m + pair->n;
    if (to->last == pair->m && (is_last || (pair->ends & (PA_FREE_TARGET_END | PA_ANY_END))))
        offer_edge(state, pair->m, to->diagonal - pair->m,
                   to->bottom - pa_drift(pair, to->diagonal));
    if (to->diagonal - to->first == pair->n && (pair->ends & (PA_FREE_QUERY_END | PA_ANY_END)))
        offer_edge(state, to->first, pair->n, to->top - pa_drift(pair, to->diagonal));
    if (!state->guess_rows) {
        if (to->diagonal % PRUNE_EVERY == 0)
            prune(state, to);
    } else if (to->last - to->first + 1 >= state->guess_rows) {
        if (to->top < to->bottom)
            drop_first(to);
        else
            drop_last(to);
    }
}

/* Anti-diagonal 1 has no cell inside the table: its window lies between (0,1) and (1,0). */
static void start(pa_sweep *sweep, pa_front *front) {
    run *state = (run *)sweep;
    const pa_pair *pair = sweep->pair;
    front->diagonal = front->first = 1;
    front->top = pa_left_score(pair, 1) + pa_drift(pair, 1);
    front->bottom = pa_top_score(pair, 1) + pa_drift(pair, 1);
    offer_edge(state, 0, 0, 0);
    offer_edge(state, pair->m, 0, pa_left_score(pair, pair->m));
    offer_edge(state, 0, pair->n, pa_top_score(pair, pair->n));
}

/* A local alignment starts where the moves walked back have earned the whole score. */
static bool is_local_start(run *state, const pa_path *path) {
    const pa_pair *pair = state->sweep.pair;
    if (path->latest != PA_PAIR) {
        const bool extends = path->length > 1 && path->moves[path->length - 2] == path->latest;
        state->walked -= extends ? pair->scheme->gap_extend.whole : pair->scheme->gap_open.whole;
        return false;
    }
    if (path->length)
        state->walked += pa_pair_score(pair, path->at.i + 1, path->at.j + 1).whole;
    return state->walked == state->sweep.best.score.whole;
}

static unsigned moves_back(pa_sweep *sweep, const pa_front *before, const pa_path *path) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const int32_t i = path->at.i;
    if ((sweep->pair->ends & PA_ANY_START) && is_local_start((run *)sweep, path))
        return 0;
    int64_t worth[3] = {
        pa_pair_score(sweep->pair, i, path->at.j).whole + 2 * scheme->gap_extend.whole,
        AT(before, PA_NEXT_INSERTION, i - 1), AT(before, PA_NEXT_DELETION, i)};
    if (path->latest != PA_PAIR)
        worth[path->latest] += opening(scheme);
    return PA_BEST_MOVES(worth);
}

static const pa_sweep_kernel kernel = {PA_DIFFERENCE, true, 1, 0, start, advance, moves_back};

/* The estimate has two parts. Beside the best path a cell loses a gain for each row, until the
 * slack is used up; and the slack shrinks on the way. Around the free starts it loses only a pair,
 * and the window reaches from them to the best path for as long as one is left. */
static double cells_left(const pa_pair *pair, pa_promise promise, int64_t known) {
    const double m = pair->m, n = pair->n, gain = (double)PA_MAX(best_gain(pair->scheme), 1);
    const double slack = (double)(pa_promise_at(&promise, pair, 0, 0) - known);
    const double width = PA_MAX(slack, 0) / gain + (pair->ends ? 0 : PA_MAX(m - n, n - m));
    const pa_cell corner = pa_last_start(pair, promise, known);
    const double depth = PA_MAX(slack, 0) / PA_MAX((double)pair->scheme->highest, 0.5);
    const double edge = (double)corner.i + corner.j, beside = PA_MIN(edge, 2 * PA_MIN(m, n));
    const double starts = (pair->ends & PA_ANY_START)
                              ? (double)corner.i * corner.j
                              : (edge - PA_MIN(edge, depth) * 2 / 3) * depth + beside * beside / 12;
    return PA_MIN(m * n, PA_MIN(m, n) * width + starts);
}

double pa_difference_cells(const pa_pair *pair, int64_t known_score) {
    return cells_left(pair, pa_promise_of(pair), known_score);
}

/* A window that stays wide suggests that the guesses so far lost the best path. Then another guess
 * may cost a third of the exact pass, and otherwise a twelfth. */
static bool is_worth_guessing(const run *state, int64_t rows) {
    const pa_pair *pair = state->sweep.pair;
    const double left =
        cells_left(pair, state->after_first, state->known) / ((double)pair->m + pair->n);
    const bool looks_lost = 8 * left > PA_MIN(pair->m, pair->n);
    return (double)rows * (looks_lost ? 3 : 12) + 2 * ROWS_A_STEP < left;
}

/* The higher a known score, the more the exact pass can prune. In a global pair, a narrow window
 * that follows the better of its two edges finds a good path even where no word is shared, and
 * wider ones get past longer gaps. */
static pa_status guess_score(run *state, int64_t rows) {
    const double share = pa_hold_progress(state->sweep.workspace);
    for (; is_worth_guessing(state, rows); rows *= GUESS_GROWTH) {
        state->guess_rows = rows;
        PA_TRY(pa_sweep_run(&state->sweep, NULL));
    }
    state->guess_rows = 0;
    state->sweep.workspace->stage_share = share;
    return PA_OK;
}

pa_status pa_difference_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                              pa_best *best, pa_path *path) {
    run state = {.known = pa_known_score(pair, known),
                 .next_look = pair->ends & PA_ANY_END ? 0 : INT32_MAX};
    state.after_first = state.after_last = pa_promise_of(pair);
    PA_TRY(pa_sweep_init(&state.sweep, &kernel, pair, workspace));
    if (!pair->ends && known.kind != PA_EXACTLY)
        PA_TRY(
            guess_score(&state, FIRST_GUESS_ROWS * (known.kind == PA_NOTHING ? 1 : GUESS_GROWTH)));
    state.last_start = pa_last_start(pair, state.after_first, state.known);
    if (pair->ends & PA_ANY_START) {
        state.floors_until = state.last_start.i + state.last_start.j;
        PA_TRY(pa_heights_init(&state.heights, pair, workspace));
    }
    PA_TRY(pa_sweep_run(&state.sweep, path));
    *best = state.sweep.best;
    return PA_OK;
}
