#include "table.h"

PA_INLINE int64_t score_at(const pa_table *table, int32_t i, int32_t j) {
    if (i == 0)
        return pa_top_score(table->pair, j);
    if (j == 0)
        return pa_left_score(table->pair, i);
    const char *column = table->cells + (size_t)j * table->column_bytes;
    const uint32_t row = (uint32_t)i - 1;
    return pa_striped_score(table, column, row % table->segments, row / table->segments);
}

/* The length of the shortest gap of this kind that ends at `cell` with `score`, or 0. */
static int32_t shortest_gap(const pa_table *table, pa_cell cell, pa_move gap, int64_t score) {
    const pa_scheme *scheme = table->pair->scheme;
    const bool down = gap == PA_INSERTION;
    for (int32_t length = 1; length <= (down ? cell.i : cell.j); length++) {
        const int64_t before = down ? score_at(table, cell.i - length, cell.j)
                                    : score_at(table, cell.i, cell.j - length);
        if (before == score + pa_gap_cost(scheme, length))
            return length;
        /* A longer gap would pass through this cell with more than the cell's best score. */
        if (before < score + length * scheme->gap_extend.whole)
            break;
    }
    return 0;
}

void pa_table_walk(const pa_table *shared, pa_path *result) {
    /* Local copies, which the stores of moves cannot alias. */
    const pa_table table = *shared;
    const pa_pair pair = *table.pair;
    pa_path path = *result;
    const int64_t open = pair.scheme->gap_open.whole, extend = pair.scheme->gap_extend.whole;
    /* The score of the path up to and including the move just taken if that is a gap, else up to
     * the current cell. */
    int64_t score = score_at(&table, path.at.i, path.at.j);
    int32_t gap_left = 0; /* moves by which the current gap is known to go on */
    while (path.at.i && path.at.j) {
        if (score == 0 && (pair.ends & PA_ANY_START))
            break;
        for (int choice = 0; choice < 3; choice++) {
            const pa_move move = (pa_move)pair.scheme->tie_order[path.latest][choice];
            const bool extends = move == path.latest;
            const int64_t needed = score + (path.latest == PA_PAIR ? 0 : extends ? extend : open);
            if (move == PA_PAIR) {
                const int64_t before = score_at(&table, path.at.i - 1, path.at.j - 1);
                if (before + pa_pair_score(&pair, path.at.i, path.at.j).whole != needed)
                    continue;
                score = before;
            } else {
                const int32_t length =
                    extends && gap_left ? gap_left : shortest_gap(shared, path.at, move, needed);
                if (!length)
                    continue;
                gap_left = length - 1;
                score = needed;
            }
            pa_path_step(&path, move);
            break;
        }
    }
    *result = path;
    pa_path_leave_edge(result, pair.ends);
}
