#include "pair/difference.h"

#define FIRST_GUESS_ROWS 64
#define GUESS_GROWTH 4
#define PRUNE_EVERY 16 /* anti-diagonals */

#define AT(front, layer, row) (*(int8_t *)pa_front_cell(front, 1, layer, row))

static int64_t opening(const pa_scheme *scheme) {
    return scheme->gap_open.whole - scheme->gap_extend.whole;
}

static int64_t best_gain(const pa_scheme *scheme) {
    return scheme->highest + 2 * scheme->gap_extend.whole;
}

static int64_t drift(const pa_pair *pair) {
    return pair->scheme->gap_extend.whole * ((int64_t)pair->m + pair->n);
}

bool pa_difference_serves(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    /* A cell is at most o below its neighbour, since a gap can open there, and at most the best
     * gain + o above it. The gap layers and the steps to them reach 2 * o lower, and o higher. */
    return scheme->plain && !pair->ends && pair->m && pair->n && scheme->lowest >= INT8_MIN &&
           -3 * opening(scheme) >= INT8_MIN && best_gain(scheme) + 2 * opening(scheme) <= INT8_MAX;
}

/* Writes the neighbours just outside the window, above its first row and left of its last, as cells
 * that a gap reached. Row 0 and column 0 get their scores this way too. */
PA_INLINE void write_outside(const pa_scheme *scheme, const pa_front *front) {
    const int o = (int)opening(scheme);
    const int above = front->gap_above ? 0 : -o, left = front->gap_left ? 0 : -o;
    AT(front, PA_FROM_LEFT, front->first - 1) = (int8_t)above;
    AT(front, PA_NEXT_INSERTION, front->first - 1) = (int8_t)(above - o);
    AT(front, PA_FROM_ABOVE, front->last + 1) = (int8_t)left;
    AT(front, PA_NEXT_DELETION, front->last + 1) = (int8_t)(left - o);
}

PA_INLINE void drop_first(pa_front *front) {
    front->top +=
        AT(front, PA_FROM_ABOVE, front->first + 1) - AT(front, PA_FROM_LEFT, front->first);
    front->first++;
    front->gap_above = false;
}

PA_INLINE void drop_last(pa_front *front) {
    front->bottom +=
        AT(front, PA_FROM_LEFT, front->last - 1) - AT(front, PA_FROM_ABOVE, front->last);
    front->last--;
    front->gap_left = false;
}

/* The most that a path through a cell can score: from there on, it takes only the best pairs. */
PA_INLINE int64_t promise(const pa_pair *pair, int32_t diagonal, int32_t i, int64_t score) {
    return score + best_gain(pair->scheme) * PA_MIN(pair->m - i, pair->n - (diagonal - i));
}

/* Drops the cells at both ends of the window that cannot reach the known score. The margin of one
 * pair and one opening also keeps the neighbours of every good path, which its differences need. */
static void prune(const pa_sweep *sweep, pa_front *front) {
    const pa_pair *pair = sweep->pair;
    const int64_t needed = sweep->known - best_gain(pair->scheme) - opening(pair->scheme);
    while (front->first < front->last &&
           promise(pair, front->diagonal, front->first, front->top) < needed)
        drop_first(front);
    while (front->first < front->last &&
           promise(pair, front->diagonal, front->last, front->bottom) < needed)
        drop_last(front);
}

static void advance(pa_sweep *sweep, pa_front *from, pa_front *to) {
    const pa_pair *pair = sweep->pair;
    write_outside(pair->scheme, from);
    pair->scheme->kernels->difference_step(sweep, from, to);
    to->gap_above = to->first == from->first;
    to->gap_left = to->last > from->last;
    if (sweep->retracing)
        return;
    to->top = from->top + AT(to, to->gap_above ? PA_FROM_LEFT : PA_FROM_ABOVE, to->first);
    to->bottom = from->bottom + AT(to, to->gap_left ? PA_FROM_ABOVE : PA_FROM_LEFT, to->last);
    if (to->diagonal == pair->m + pair->n) {
        sweep->best.count = 0;
        pa_offer(&sweep->best, pair->m, pair->n, to->top - drift(pair));
    } else if (!sweep->guess_rows) {
        if (to->diagonal % PRUNE_EVERY == 0)
            prune(sweep, to);
    } else if (to->last - to->first + 1 >= sweep->guess_rows) {
        if (to->top < to->bottom)
            drop_first(to);
        else
            drop_last(to);
    }
}

/* Anti-diagonal 1 has no cell inside the table: its window lies between (0,1) and (1,0). */
static void start(pa_sweep *sweep, pa_front *front) {
    front->diagonal = front->first = 1;
    front->top = front->bottom = -opening(sweep->pair->scheme);
}

static unsigned moves_back(const pa_sweep *sweep, const pa_front *before, const pa_path *path) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const int32_t i = path->at.i;
    if (i == before->first || i > before->last)
        write_outside(scheme, before);
    int64_t worth[3] = {
        pa_pair_score(sweep->pair, i, path->at.j).whole + 2 * scheme->gap_extend.whole,
        AT(before, PA_NEXT_INSERTION, i - 1), AT(before, PA_NEXT_DELETION, i)};
    if (path->latest != PA_PAIR)
        worth[path->latest] += opening(scheme);
    return PA_BEST_MOVES(worth);
}

static const pa_sweep_kernel kernel = {PA_DIFFERENCE, true, 1, start, advance, moves_back};

/* Estimates the mean height of the window that pruning by the known score would leave. */
static int64_t rows_left(const pa_sweep *sweep) {
    const pa_pair *pair = sweep->pair;
    const int64_t shorter = PA_MIN(pair->m, pair->n), gain = best_gain(pair->scheme);
    const int64_t margin = gain ? shorter - sweep->known / gain : shorter;
    return PA_MIN(shorter, (margin + PA_MAX(pair->m, pair->n) - shorter) / 2);
}

/* A window that stays wide suggests that the guesses so far lost the best path. Then another guess
 * may cost a third of the exact pass, and otherwise a twelfth. */
static bool is_worth_guessing(const pa_sweep *sweep, int64_t rows) {
    const int64_t left = rows_left(sweep);
    const bool looks_lost = 8 * left > PA_MIN(sweep->pair->m, sweep->pair->n);
    return rows * (looks_lost ? 3 : 12) < left;
}

/* The higher a known score, the more the exact pass can prune. A narrow window that follows the
 * better of its two edges finds a good path cheaply, and wider ones get past longer gaps. */
static pa_status guess_score(pa_sweep *sweep, int64_t rows) {
    for (; is_worth_guessing(sweep, rows); rows *= GUESS_GROWTH) {
        sweep->guess_rows = rows;
        PA_TRY(pa_sweep_run(sweep, NULL));
        sweep->known = PA_MAX(sweep->known, sweep->best.score.whole + drift(sweep->pair));
    }
    return PA_OK;
}

pa_status pa_difference_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                              pa_value *score, pa_path *path) {
    pa_sweep sweep;
    PA_TRY(pa_sweep_init(&sweep, &kernel, pair, workspace));
    /* With nothing known, the path of two gaps and no pair gives the first bound. */
    sweep.known = known.kind == PA_NOTHING ? -2 * opening(pair->scheme) : known.score + drift(pair);
    if (known.kind != PA_EXACTLY) {
        pa_enter_stage(workspace, 0, 0.1);
        PA_TRY(
            guess_score(&sweep, FIRST_GUESS_ROWS * (known.kind == PA_NOTHING ? 1 : GUESS_GROWTH)));
        pa_enter_stage(workspace, 0.1, 1);
    }
    sweep.guess_rows = 0;
    PA_TRY(pa_sweep_run(&sweep, path));
    *score = sweep.best.score;
    return PA_OK;
}
