#include "pair/edits.h"

#include <stdlib.h>

#include "pair/kmers.h"

typedef struct {
    pa_sweep sweep; /* must be first: the callbacks cast it to this struct */
    pa_band band;
    pa_planes planes;
} edits_state;

#define AT(front, layer, block) (*(uint32_t *)pa_front_cell(front, 4, layer, block))

/* Returns the band of every path that reaches the lower bound. Crossing a diagonal costs an edit,
 * except before a free start or after a free end. The band is widened a little, so that every
 * anti-diagonal has a block in it. */
static pa_band band_of(const pa_pair *pair, int64_t lower_bound) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t m = pair->m, n = pair->n, corner = n - m, match = scheme->match.whole;
    int64_t max_distance =
        (match * (m + n) - 2 * lower_bound) / (2 * scheme->gap_extend.whole + match);
    if (scheme->edits == PA_ALL_EDITS)
        max_distance = PA_MIN(max_distance, pair->ends ? m : PA_MAX(m, n));
    const int64_t lowest =
        pair->ends & PA_FREE_TARGET_END ? -max_distance : (corner - max_distance) / 2;
    const int64_t highest =
        pair->ends & PA_FREE_TARGET_START ? corner + max_distance : (corner + max_distance) / 2;
    return (pa_band){PA_MIN(lowest, 0) - 2, PA_MAX(highest, 0)};
}

double pa_edits_cells(const pa_pair *pair, int64_t lower_bound) {
    return pa_cells_in_band(pair, band_of(pair, lower_bound));
}

PA_INLINE int step_across(const pa_front *front, int32_t block, int row) {
    return 1 - (int)(AT(front, PA_NO_RISE_ACROSS, block) >> row & 1) -
           (int)(AT(front, PA_FALLS_ACROSS, block) >> row & 1);
}

PA_INLINE int step_down(const pa_front *front, int32_t block, int row) {
    return (int)(AT(front, PA_RISES_DOWN, block) >> row & 1) -
           (int)(AT(front, PA_FALLS_DOWN, block) >> row & 1);
}

/* Writes the neighbours just outside the window as cells that a gap reached. Row 0 and column 0 get
 * their distances this way too, unless a start is free. */
PA_INLINE void write_outside(const pa_pair *pair, const pa_front *front) {
    const bool is_free = front->first == 1 && (pair->ends & PA_FREE_TARGET_START);
    AT(front, PA_NO_RISE_ACROSS, front->first - 1) = is_free ? UINT32_MAX : 0;
    AT(front, PA_FALLS_ACROSS, front->first - 1) = 0;
    AT(front, PA_RISES_DOWN, front->last + 1) = UINT32_MAX;
    AT(front, PA_FALLS_DOWN, front->last + 1) = 0;
}

/* The last row of a block, counted from 0. */
PA_INLINE int last_row(const pa_pair *pair, int32_t block) {
    return PA_MIN(pair->m - (block - 1) * PA_BLOCK_ROWS, PA_BLOCK_ROWS) - 1;
}

static void update_best(pa_sweep *sweep, int32_t j, int64_t distance) {
    const pa_pair *pair = sweep->pair;
    if (pa_may_end(pair, pair->m, j))
        pa_update_best_unordered(
            pair, &sweep->best, pair->m, j,
            pa_score_of_distance(pair->scheme, (int64_t)pair->m + j, distance));
}

/* Updates `bottom`, the distance in the window's last row. A block that has just entered the window
 * is one column further left. */
static void update_bottom(const pa_pair *pair, const pa_front *from, pa_front *to) {
    const int row = last_row(pair, to->last);
    to->bottom = from->bottom + step_across(to, to->last, row);
    if (to->last > from->last)
        to->bottom += row + 1 - step_across(from, from->last, PA_BLOCK_ROWS - 1);
}

/* Block b is in column `diagonal` - b, so its cells lie on the 32 diagonals from
 * `diagonal` - 33 * b. */
static void advance(pa_sweep *sweep, pa_front *from, pa_front *to) {
    const edits_state *state = (edits_state *)sweep;
    const pa_pair *pair = sweep->pair;
    const int64_t slope = PA_BLOCK_ROWS + 1;
    if (to->diagonal - slope * to->first > state->band.highest)
        to->first++;
    if (to->diagonal - slope * to->last + PA_BLOCK_ROWS - 1 < state->band.lowest)
        to->last--;
    if (to->first > to->last)
        return;
    write_outside(pair, from);
    pair->scheme->kernels->edits_step(pair, &state->planes, from, to);
    if (sweep->retracing)
        return;
    update_bottom(pair, from, to);
    if (to->last == sweep->limit.i)
        update_best(sweep, to->diagonal - to->last, to->bottom);
}

/* Anti-diagonal 1 has no block inside the table: its `bottom` is the cell (0,1). */
static void start(pa_sweep *sweep, pa_front *front) {
    front->diagonal = front->first = 1;
    front->bottom = !(sweep->pair->ends & PA_FREE_TARGET_START);
    update_best(sweep, 0, sweep->pair->m);
}

static unsigned moves_back(pa_sweep *sweep, const pa_front *before, const pa_path *path) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const pa_front *own = before + 1;
    const int32_t block = pa_sweep_row(sweep, path->at.i);
    const int row = (path->at.i - 1) % PA_BLOCK_ROWS, across = step_across(own, block, row);
    const int64_t paired = pa_score_of_distance(scheme, 2, across + step_down(before, block, row));
    return (unsigned)(paired == pa_pair_score(sweep->pair, path->at.i, path->at.j).whole)
               << PA_PAIR |
           (unsigned)(step_down(own, block, row) == 1) << PA_INSERTION |
           (unsigned)(across == 1) << PA_DELETION;
}

static const pa_sweep_kernel kernel = {
    PA_EDITS, false, 4, PA_LAYERS, PA_BLOCK_SHIFT, start, advance, moves_back,
};

/* Numbers the distinct letters from 0, and returns how many numbers are needed. Wide symbols are
 * their own numbers. */
static uint64_t number_letters(const pa_pair *pair, uint8_t number_of[256]) {
    uint64_t count = 0;
    if (pair->query) {
        bool present[256] = {false};
        pa_mark_codes(pair->query, pair->m, present);
        pa_mark_codes(pair->target, pair->n, present);
        for (int code = 0; code < 256; count += present[code++])
            number_of[code] = (uint8_t)count;
        return count;
    }
    for (int32_t i = 0; i < pair->m; i++)
        count = PA_MAX(count, pair->wide_query[i]);
    for (int32_t j = 0; j < pair->n; j++)
        count = PA_MAX(count, pair->wide_target[j]);
    return count + 1;
}

static pa_status make_planes(const pa_pair *shared, pa_workspace *workspace, pa_planes *planes) {
    const pa_pair pair = *shared; /* a local copy stays in registers while planes are written */
    uint8_t number_of[256];
    const int count = pa_bits_for(number_letters(&pair, number_of));
    const size_t query_step = (size_t)pair.m / PA_BLOCK_ROWS + 2 + PA_WIDEST_VECTOR / 4;
    const size_t target_step = (size_t)pair.n + PA_WIDEST_VECTOR / 4;
    const size_t bytes = (size_t)count * (query_step * sizeof(uint32_t) + target_step);
    uint32_t *query = pa_reserve(workspace, PA_KEYS, bytes);
    if (!query)
        return PA_NO_MEMORY;
    memset(query, 0, bytes);
    int8_t *target = (int8_t *)(query + count * query_step);
    *planes = (pa_planes){count, query_step, target_step, query, target};
    for (int plane = 0; plane < count; plane++, query += query_step, target += target_step) {
        for (int32_t i = 0, block = 1; i < pair.m; block++) {
            uint32_t word = 0;
            for (int row = 0; row < PA_BLOCK_ROWS && i < pair.m; row++, i++)
                word |= ((pair.query ? number_of[pair.query[i]] : pair.wide_query[i]) >> plane & 1)
                        << row;
            query[block] = word;
        }
        for (int32_t j = 0; j < pair.n; j++) {
            const uint32_t number = pair.query ? number_of[pair.target[j]] : pair.wide_target[j];
            target[pair.n - 1 - j] = (int8_t)((int)(number >> plane & 1) - 1);
        }
    }
    return PA_OK;
}

pa_status pa_edits_solve(const pa_pair *pair, pa_workspace *workspace, int64_t lower_bound,
                         pa_best *best, pa_path *path) {
    edits_state state = {.band = band_of(pair, lower_bound)};
    PA_TRY(make_planes(pair, workspace, &state.planes));
    PA_TRY(pa_sweep_init(&state.sweep, &kernel, pair, workspace));
    PA_TRY(pa_sweep_run(&state.sweep, path));
    *best = state.sweep.best;
    return PA_OK;
}

pa_status pa_edits_in_one_word(const pa_pair *pair, pa_workspace *workspace,
                               pa_lower_bound *lower_bound) {
    const int32_t corner = pair->n - pair->m, spare = (PA_WORD_DIAGONALS - 1 - abs(corner)) / 2;
    if (pair->scheme->edits != PA_ALL_EDITS || pair->ends || !pair->query ||
        !pa_is_match_mismatch(pair) || abs(corner) >= PA_WORD_DIAGONALS)
        return PA_OK;
    int32_t before; /* equal letters at either end are paired in some best alignment */
    pa_pair middle = pa_trim_common_ends(pair, &before);
    uint8_t *padded = pa_reserve(workspace, PA_KEYS, (size_t)middle.m + 2 * PA_WORD_DIAGONALS);
    if (!padded)
        return PA_NO_MEMORY;
    memset(padded, 0, PA_WORD_DIAGONALS);
    memset(padded + PA_WORD_DIAGONALS + middle.m, 0, PA_WORD_DIAGONALS);
    middle.query = memcpy(padded + PA_WORD_DIAGONALS, middle.query, (size_t)middle.m);
    pa_note_kernel(workspace, PA_EDIT_WORD);
    const int64_t distance = pair->scheme->kernels->edit_word(&middle, PA_MAX(corner, 0) + spare);
    const int64_t score = pa_score_of_distance(pair->scheme, (int64_t)pair->m + pair->n, distance);
    /* A path that leaves the band crosses the spare diagonals and one more, there and back. */
    if (distance <= abs(corner) + 2 * (spare + 1))
        *lower_bound = (pa_lower_bound){PA_EXACTLY, score};
    else if (score > pa_lower_bound_score(pair, *lower_bound))
        *lower_bound = (pa_lower_bound){PA_AT_LEAST, score};
    return pa_tick(workspace, (int64_t)middle.n * PA_WORD_DIAGONALS, 0, 1);
}
