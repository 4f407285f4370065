/* Fills and traces the table under arbitrary gap costs, one anti-diagonal at a time. any_gap.c
 * includes this once for each VALUE type. */
#include "explore/gap_starts_typed.h"

#define CELL NAMED(cell)
#define TABLE NAMED(table)
#define DEAD ((CELL){NO_PATH, NO_PATH, NO_PATH})

typedef struct {
    VALUE paired, inserted, deleted; /* the best score of a path that ends in each move */
} CELL;

typedef struct {
    pa_pair pair;
    pa_gap_costs gaps;
    VALUE *costs;
    LINE *lines; /* the candidate lists of m + 1 rows, then of n + 1 columns */
    CELL *cells; /* every anti-diagonal if the path is wanted, else the latest three */
    struct {
        pa_rows rows;
        CELL *cells;
    } *fronts;
    pa_value score;
    pa_cell end;
} TABLE;

PA_INLINE VALUE NAMED(highest)(CELL cell) {
    const VALUE gapped = PA_MAX(cell.inserted, cell.deleted);
    return PA_MAX(cell.paired, gapped);
}

PA_INLINE CELL NAMED(at)(const TABLE *table, int32_t i, int32_t j) {
    const pa_rows rows = table->fronts[i + j].rows;
    return i >= rows.first && i < rows.end ? table->fronts[i + j].cells[i - rows.first] : DEAD;
}

/* Fills cell (i, j), and returns false if memory runs out. A gap opens only from another kind of
 * move. It never passes a dead cell, which is one that no path reaches or that X-drop has cut
 * off. */
PA_INLINE bool NAMED(fill_cell)(TABLE *table, int32_t i, int32_t j, bool concave, CELL *cell) {
    const pa_pair *pair = &table->pair;
    const uint8_t *barred = table->gaps.barred;
    const VALUE floor = pair->ends & PA_ANY_START ? 0 : NO_PATH;
    *cell = DEAD;
    if (i && j && !(barred && barred[i * ((size_t)pair->n + 1) + j])) {
        const VALUE before = NAMED(highest)(NAMED(at)(table, i - 1, j - 1));
        if (before != NO_PATH)
            cell->paired = before + pa_pair_score(pair, i, j).MEMBER;
    }
    if (pa_may_start(pair->ends, i, j))
        cell->paired = PA_MAX(cell->paired, 0);
    if (i) {
        const CELL above = NAMED(at)(table, i - 1, j);
        const START start = {PA_MAX(above.paired, above.deleted), i - 1, pair->m};
        LINE *column = &table->lines[pair->m + 1 + j];
        if (NAMED(highest)(above) == NO_PATH)
            column->count = 0;
        if (!NAMED(step)(column, start, floor, table->costs, concave, &cell->inserted))
            return false;
    }
    if (j) {
        const CELL left = NAMED(at)(table, i, j - 1);
        const START start = {PA_MAX(left.paired, left.inserted), j - 1, pair->n};
        LINE *row = &table->lines[i];
        if (NAMED(highest)(left) == NO_PATH)
            row->count = 0;
        return NAMED(step)(row, start, floor, table->costs, concave, &cell->deleted);
    }
    return true;
}

PA_INLINE pa_status NAMED(fill)(TABLE *table, pa_workspace *workspace, bool concave, bool traces) {
    const pa_pair *pair = &table->pair;
    const pa_scheme *scheme = pair->scheme;
    const int32_t last = pair->m + pair->n, widest = PA_MIN(pair->m, pair->n) + 1;
    size_t used = 0;
    VALUE peak = 0, best = NO_PATH;
    pa_cell end = {0, 0};
    /* A pair skips one anti-diagonal, so X-drop has ended every path once two in a row are dead. */
    for (int32_t d = 0, last_alive = 0; d <= last && d <= last_alive + 2; d++) {
        const pa_rows rows = rows_of(pair, d);
        const VALUE lowest = scheme->has_xdrop ? peak - scheme->xdrop.MEMBER : NO_PATH;
        CELL *cells = table->cells + (traces ? used : (size_t)(d % 3 * widest));
        table->fronts[d].rows = rows;
        table->fronts[d].cells = cells;
        used += rows.end - rows.first;
        for (int32_t i = rows.first; i < rows.end; i++) {
            CELL cell;
            if (!NAMED(fill_cell)(table, i, d - i, concave, &cell))
                return PA_NO_MEMORY;
            const VALUE score = NAMED(highest)(cell);
            cells[i - rows.first] = score < lowest ? DEAD : cell;
            if (score < lowest)
                continue;
            last_alive = d;
            peak = PA_MAX(peak, score);
            if (score >= best && pa_may_end(pair, i, d - i) &&
                (score > best || pa_is_earlier((pa_cell){i, d - i}, end))) {
                best = score;
                end = (pa_cell){i, d - i};
            }
        }
        const int64_t work_per_cell = 16 + (concave ? 0 : d);
        PA_TRY(pa_tick(workspace, (rows.end - rows.first) * work_per_cell, d, last + 1));
    }
    table->score.MEMBER = best;
    table->end = end;
    return PA_OK;
}

/* Walks back over one whole gap, and returns the move before it. Column by column the tie rule
 * prefers a pair, then an insertion, then a deletion. So the shortest optimal gap wins, except that
 * an insertion is extended in preference to following a deletion. */
static pa_move NAMED(cross_gap)(const TABLE *table, pa_move move, pa_path *path) {
    const bool inserts = move == PA_INSERTION;
    const int32_t i = path->at.i, j = path->at.j;
    VALUE best = NO_PATH;
    int32_t length = 0;
    pa_move before = PA_PAIR;
    for (int32_t k = 1; k <= (inserts ? i : j); k++) {
        const CELL cell = NAMED(at)(table, inserts ? i - k : i, inserts ? j : j - k);
        if (NAMED(highest)(cell) == NO_PATH)
            break;
        const VALUE scores[] = {cell.paired, inserts ? cell.deleted : cell.inserted};
        const pa_move moves[] = {PA_PAIR, inserts ? PA_DELETION : PA_INSERTION};
        for (int choice = 0; choice < 2; choice++) {
            const VALUE score = scores[choice] - table->costs[k];
            if (score > best || (score == best && before == PA_DELETION)) {
                best = score;
                length = k;
                before = moves[choice];
            }
        }
    }
    while (length--)
        pa_path_step(path, move);
    return before;
}

/* Traces the path back. The core's tracebacks do not apply, because a gap's cost is known only for
 * the whole gap. */
static void NAMED(walk_back)(const TABLE *table, pa_path *path) {
    for (;;) {
        const CELL cell = NAMED(at)(table, path->at.i, path->at.j);
        const VALUE scores[] = {cell.paired, cell.inserted, cell.deleted};
        pa_move move = (pa_move)pa_trailing_zeros(PA_BEST_MOVES(scores));
        while (move != PA_PAIR)
            move = NAMED(cross_gap)(table, move, path);
        const int32_t i = path->at.i, j = path->at.j;
        if (NAMED(at)(table, i, j).paired == 0 && pa_may_start(table->pair.ends, i, j))
            return;
        if (table->gaps.barred)
            table->gaps.barred[i * ((size_t)table->pair.n + 1) + j] = true;
        pa_path_step(path, PA_PAIR);
    }
}

static pa_status NAMED(align)(const pa_pair *pair, pa_workspace *workspace, pa_gap_costs gaps,
                              bool traces, pa_alignment *alignment) {
    const size_t m = (size_t)pair->m, n = (size_t)pair->n, lengths = PA_MAX(m, n) + 1;
    size_t cells = traces ? 0 : 3 * (PA_MIN(m, n) + 1);
    for (int32_t d = 0; traces && d <= pair->m + pair->n; d++)
        cells += (size_t)(rows_of(pair, d).end - rows_of(pair, d).first);
    TABLE table = {.pair = *pair, .gaps = gaps};
    table.costs = pa_reserve(workspace, PA_KEYS, lengths * sizeof(VALUE));
    table.cells = pa_reserve(workspace, PA_TABLE, cells * sizeof(CELL));
    table.fronts = pa_reserve(workspace, PA_KERNEL_STATE, (m + n + 1) * sizeof *table.fronts);
    if (!(table.costs && table.cells && table.fronts) ||
        !(table.lines = pa_allocate_zeroed(m + n + 2, sizeof(LINE))))
        return PA_NO_MEMORY;
    for (size_t k = 0; k < lengths; k++)
        table.costs[k] = (VALUE)gaps.costs[k];
    const pa_status status = gaps.concave ? NAMED(fill)(&table, workspace, true, traces)
                                          : NAMED(fill)(&table, workspace, false, traces);
    for (size_t k = 0; k < m + n + 2; k++)
        free(table.lines[k].starts);
    free(table.lines);
    PA_TRY(status);
    pa_path path;
    PA_TRY(pa_path_begin(&path, workspace, table.end));
    if (traces)
        NAMED(walk_back)(&table, &path);
    return pa_path_finish(&path, pair, table.score, workspace, alignment);
}

#undef START
#undef LINE
#undef CELL
#undef TABLE
#undef DEAD
#undef VALUE
#undef MEMBER
#undef NO_PATH
#undef NAMED
