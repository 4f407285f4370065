#include "pair/traceback.h"

typedef enum { ONE_LANE, STRIPED, WAVEFRONT } layout;

static layout layout_of(const pa_table *table) {
    return table->wavefront ? WAVEFRONT : table->segments ? STRIPED : ONE_LANE;
}

/* The best score of a cell. `bits` and `kind` are the table's own, passed as constants for
 * speed. */
PA_INLINE int64_t score_at(int bits, layout kind, const pa_table *table, int32_t i, int32_t j) {
    if (i == 0)
        return pa_top_score(table->pair, j);
    if (kind == WAVEFRONT)
        return pa_wavefront_score(table->wavefront, i, j);
    const char *column = table->cells + (size_t)j * table->column_bytes;
    const uint32_t row = (uint32_t)i - 1;
    if (kind == STRIPED)
        return pa_striped_score(bits, table, column, row % table->segments, row / table->segments);
    const int32_t block = (j - 1) & -table->block_columns;
    if (block + 1 - i > table->kept.highest ||
        block + table->block_columns - i < table->kept.lowest) {
        *table->left_kept_band |= table->filled.lowest <= j - i && j - i <= table->filled.highest;
        return INT64_MIN / 2;
    }
    return pa_lane(bits, column, (size_t)row * table->lanes) - table->zero;
}

void pa_table_find_edge(const pa_table *table, pa_best *best) {
    const pa_pair *pair = table->pair;
    best->count = 0;
    const int32_t m = pair->m, n = pair->n;
    const int64_t lowest = table->kept.lowest - table->block_columns;
    for (int32_t j = (int32_t)PA_MAX(m + lowest, 0); j < n && (pair->ends & PA_FREE_TARGET_END);
         j++)
        pa_update_best_on_edge(pair, best, m, j, score_at(table->bits, ONE_LANE, table, m, j));
    const int64_t first = PA_MAX(n - table->kept.highest - table->block_columns, 0);
    for (int32_t i = pair->ends & PA_FREE_QUERY_END ? (int32_t)PA_MIN(first, m) : m; i <= m; i++)
        pa_update_best_on_edge(pair, best, i, n, score_at(table->bits, ONE_LANE, table, i, n));
}

pa_cell pa_table_find_score(const pa_table *table, int64_t score, int32_t j) {
    if (score == 0)
        return (pa_cell){0, 0};
    const int32_t fewest_rows = (int32_t)((score - 1) / table->pair->scheme->highest) + 1;
    for (;; j++)
        for (int32_t i = fewest_rows; i <= table->pair->m; i++)
            if (score_at(table->bits, ONE_LANE, table, i, j) == score)
                return (pa_cell){i, j};
}

/* The fewest letters before `cell` that make a gap of this kind, or 0 if there is none. The gap
 * goes on for `later` more letters, and then has `score`. */
static int32_t shortest_gap(const pa_table *table, pa_cell cell, pa_move gap, int32_t later,
                            int64_t score) {
    const pa_scheme *scheme = table->pair->scheme;
    const bool down = gap == PA_INSERTION;
    for (int32_t length = 1; length <= (down ? cell.i : cell.j); length++) {
        const int64_t before = score_at(table->bits, layout_of(table), table,
                                        cell.i - (down ? length : 0), cell.j - (down ? 0 : length));
        if (before == score + pa_gap_cost(scheme, later + length))
            return length;
        /* A longer gap would need more than this cell's best score as it passes, so none exists. */
        if (before < score + (later + length) * scheme->gap_extend.whole)
            break;
    }
    return 0;
}

/* Takes pairs for as long as they are optimal, but stops before row 0 and at a local alignment's
 * start. Returns the score of the cell reached. */
PA_INLINE int64_t walk_diagonal(int bits, layout kind, const pa_table *table, pa_path *path,
                                int64_t score) {
    const pa_pair *pair = table->pair;
    const int64_t start = pair->ends & PA_ANY_START ? 0 : INT64_MIN;
    const int32_t i = path->at.i, j = path->at.j, limit = PA_MIN(i - 1, j);
    /* No cell beats its diagonal neighbour by more than this, so such a pair is always optimal,
     * and the table need not be read. */
    const int64_t best_pair = kind == WAVEFRONT ? table->wavefront->match : pair->scheme->highest;
    const bool by_equality =
        pair->query && pa_is_match_mismatch(pair) && pair->scheme->match.whole == best_pair;
    int32_t taken = 0;
    for (; taken < limit && score != start; taken++) {
        while (by_equality && limit - taken > 8 && score - 8 * best_pair > start &&
               !memcmp(pair->query + i - taken - 8, pair->target + j - taken - 8, 8)) {
            taken += 8;
            score -= 8 * best_pair;
        }
        const int32_t row = i - 1 - taken, column = j - 1 - taken;
        const int64_t gain = pa_pair_score(pair, row + 1, column + 1).whole;
        if (gain != best_pair && score_at(bits, kind, table, row, column) + gain != score)
            break;
        score -= gain;
    }
    pa_path_take_pairs(path, taken);
    return score;
}

/* This traceback differs from the sweeps' because a cell has one score and not three. Testing a gap
 * then takes a search along its row or column, so moves are tested one by one, in tie order. */
PA_INLINE void walk(int bits, layout kind, const pa_table *table, pa_path *path) {
    const pa_pair *pair = table->pair;
    const pa_scheme *scheme = pair->scheme;
    /* After a pair, `score` is that of the path up to the current cell. Within a gap, it is that at
     * the gap's end, because the gap's cost depends on its whole length. */
    int64_t score = score_at(bits, kind, table, path->at.i, path->at.j);
    int32_t gap_left = 0; /* how many more letters the current gap is known to have */
    for (;;) {
        if (path->latest == PA_PAIR && scheme->tie_order[PA_PAIR][0] == PA_PAIR)
            score = walk_diagonal(bits, kind, table, path, score);
        const pa_cell at = path->at;
        if (!at.i || !at.j || (score == 0 && (pair->ends & PA_ANY_START)))
            break;
        if (kind == ONE_LANE && *table->left_kept_band)
            return;
        const int32_t run = path->latest == PA_PAIR ? 0 : path->run;
        for (int choice = 0; choice < 3; choice++) {
            const pa_move move = (pa_move)scheme->tie_order[path->latest][choice];
            const bool extends = move == path->latest;
            const int64_t needed = score + (extends ? 0 : pa_gap_cost(scheme, run));
            if (move == PA_PAIR) {
                const int64_t before = score_at(bits, kind, table, at.i - 1, at.j - 1);
                if (before + pa_pair_score(pair, at.i, at.j).whole != needed)
                    continue;
                score = before;
            } else {
                const int32_t length = extends && gap_left
                                           ? gap_left
                                           : shortest_gap(table, at, move, extends * run, needed);
                if (!length)
                    continue;
                gap_left = length - 1;
                score = needed;
            }
            pa_path_step(path, move);
            break;
        }
    }
    pa_path_leave_edge(path, pair->ends);
}

pa_status pa_table_trace(const pa_table *table, pa_workspace *workspace, pa_cell end,
                         pa_path *path) {
    PA_TRY(pa_path_begin(path, workspace, end));
    if (layout_of(table) == WAVEFRONT)
        walk(0, WAVEFRONT, table, path);
    else if (layout_of(table) == STRIPED)
        walk(table->bits, STRIPED, table, path);
    else if (table->bits == 8)
        walk(8, ONE_LANE, table, path);
    else
        walk(16, ONE_LANE, table, path);
    return PA_OK;
}
