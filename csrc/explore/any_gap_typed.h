/* The table under any gap cost, by anti-diagonals. gaps.c includes this for each VALUE type. */
#include "explore/gap_starts_typed.h"

#define CELL NAMED(cell)
#define TABLE NAMED(table)
#define DEAD ((CELL){NO_PATH, NO_PATH, NO_PATH})

typedef struct {
    VALUE paired, inserted, deleted;
} CELL;

typedef struct {
    const px_pair *pair;
    const px_gaps *gaps;
    VALUE *costs;
    LINE *lines; /* m + 1 rows, then n + 1 columns */
    CELL *cells; /* every anti-diagonal if the path is wanted, else the latest three */
    struct {
        px_range rows;
        CELL *cells;
    } *fronts;
} TABLE;

PA_INLINE VALUE NAMED(highest)(CELL cell) {
    const VALUE gapped = PA_MAX(cell.inserted, cell.deleted);
    return PA_MAX(cell.paired, gapped);
}

PA_INLINE CELL NAMED(at)(const TABLE *table, int64_t i, int64_t j) {
    const px_range rows = table->fronts[i + j].rows;
    return i >= rows.first && i < rows.end ? table->fronts[i + j].cells[i - rows.first] : DEAD;
}

/* A gap opens only from another kind of move, and never passes a dead cell. */
PA_INLINE bool NAMED(fill_cell)(TABLE *table, int64_t i, int64_t j, bool concave, CELL *cell) {
    const px_pair *pair = table->pair;
    const px_gaps *gaps = table->gaps;
    const VALUE floor = gaps->any_start ? 0 : NO_PATH;
    *cell = DEAD;
    if (i && j && !(gaps->barred && gaps->barred[i * (pair->n + 1) + j])) {
        const VALUE before = NAMED(highest)(NAMED(at)(table, i - 1, j - 1));
        if (before != NO_PATH)
            cell->paired = before + (VALUE)substitution(pair, i, j);
    }
    if (may_start(gaps, i, j))
        cell->paired = PA_MAX(cell->paired, 0);
    if (i) {
        const CELL above = NAMED(at)(table, i - 1, j);
        const START start = {PA_MAX(above.paired, above.deleted), (int32_t)i - 1, (int32_t)pair->m};
        LINE *column = &table->lines[pair->m + 1 + j];
        if (NAMED(highest)(above) == NO_PATH)
            column->count = 0;
        if (!NAMED(step)(column, start, floor, table->costs, concave, &cell->inserted))
            return false;
    }
    if (j) {
        const CELL left = NAMED(at)(table, i, j - 1);
        const START start = {PA_MAX(left.paired, left.inserted), (int32_t)j - 1, (int32_t)pair->n};
        LINE *row = &table->lines[i];
        if (NAMED(highest)(left) == NO_PATH)
            row->count = 0;
        return NAMED(step)(row, start, floor, table->costs, concave, &cell->deleted);
    }
    return true;
}

PA_INLINE px_status NAMED(fill)(TABLE *table, bool concave, bool traces, px_path *path) {
    const px_pair *pair = table->pair;
    const px_gaps *gaps = table->gaps;
    const int64_t last = pair->m + pair->n, widest = PA_MIN(pair->m, pair->n) + 1;
    int64_t used = 0, unwatched = 0, last_alive = 0;
    VALUE peak = 0;
    path->SCORE = NO_PATH;
    for (int64_t d = 0; d <= last && d <= last_alive + 2; d++) {
        const px_range rows = rows_of(pair, d);
        const VALUE lowest = gaps->xdrop < 0 ? NO_PATH : peak - (VALUE)gaps->xdrop;
        CELL *cells = table->cells + (traces ? used : d % 3 * widest);
        table->fronts[d].rows = rows;
        table->fronts[d].cells = cells;
        used += rows.end - rows.first;
        for (int64_t i = rows.first; i < rows.end; i++) {
            CELL cell;
            if (!NAMED(fill_cell)(table, i, d - i, concave, &cell))
                return PX_NO_MEMORY;
            const VALUE score = NAMED(highest)(cell);
            cells[i - rows.first] = score < lowest ? DEAD : cell;
            if (score < lowest)
                continue;
            last_alive = d;
            peak = PA_MAX(peak, score);
            if (score >= path->SCORE && may_end(pair, gaps, i, d - i) &&
                (score > path->SCORE || px_ends_earlier(i, d - i, path))) {
                path->SCORE = score;
                path->query_end = i;
                path->target_end = d - i;
            }
        }
        const int64_t work = (rows.end - rows.first) * (16 + (concave ? 0 : d));
        if (!px_tick(pair, &unwatched, work, (double)d / (double)(last + 1)))
            return PX_INTERRUPTED;
    }
    return PX_OK;
}

/* Walks back over one whole gap, and returns the move before it. Column by column the tie rule
 * prefers a pair, then an insertion, then a deletion. So the shortest optimal gap wins, except
 * that an insertion would rather go on than follow a deletion. */
static int NAMED(cross_gap)(const TABLE *table, int move, px_path *path) {
    const bool inserts = move == PX_INSERTION;
    const int64_t i = path->query_start, j = path->target_start;
    VALUE best = NO_PATH;
    int64_t length = 0;
    int before = PX_PAIR;
    for (int64_t k = 1; k <= (inserts ? i : j); k++) {
        const CELL cell = NAMED(at)(table, inserts ? i - k : i, inserts ? j : j - k);
        if (NAMED(highest)(cell) == NO_PATH)
            break;
        const VALUE scores[] = {cell.paired, inserts ? cell.deleted : cell.inserted};
        const int moves[] = {PX_PAIR, inserts ? PX_DELETION : PX_INSERTION};
        for (int choice = 0; choice < 2; choice++) {
            const VALUE worth = scores[choice] - table->costs[k];
            if (worth > best || (worth == best && before == PX_DELETION)) {
                best = worth;
                length = k;
                before = moves[choice];
            }
        }
    }
    while (length--)
        px_take(path, move);
    return before;
}

static void NAMED(walk_back)(const TABLE *table, px_path *path) {
    int move = PX_STOP; /* unless a gap has settled it, the move is chosen at the cell */
    path->query_start = path->query_end;
    path->target_start = path->target_end;
    for (;;) {
        const int64_t i = path->query_start, j = path->target_start;
        const CELL cell = NAMED(at)(table, i, j);
        const VALUE best = NAMED(highest)(cell);
        const int gap = cell.inserted == best ? PX_INSERTION : PX_DELETION;
        if (move == PX_STOP)
            move = cell.paired == best ? PX_PAIR : gap;
        if (move != PX_PAIR) {
            move = NAMED(cross_gap)(table, move, path);
        } else if (cell.paired == 0 && may_start(table->gaps, i, j)) {
            return;
        } else {
            px_take(path, PX_PAIR);
            move = PX_STOP;
        }
    }
}

static px_status NAMED(align)(const px_pair *pair, const px_gaps *gaps, bool traces,
                              px_path *path) {
    const int64_t m = pair->m, n = pair->n;
    int64_t cells = traces ? 0 : 3 * (PA_MIN(m, n) + 1);
    for (int64_t d = 0; traces && d <= m + n; d++)
        cells += rows_of(pair, d).end - rows_of(pair, d).first;
    TABLE table = {.pair = pair, .gaps = gaps};
    table.costs = px_resize(NULL, PA_MAX(m, n) + 1, sizeof *table.costs);
    table.lines = px_zeroed(m + n + 2, sizeof *table.lines);
    table.cells = px_resize(NULL, cells, sizeof *table.cells);
    table.fronts = px_resize(NULL, m + n + 1, sizeof *table.fronts);
    px_status status = PX_NO_MEMORY;
    if (table.costs && table.lines && table.cells && table.fronts) {
        for (int64_t k = 0; k <= PA_MAX(m, n); k++)
            table.costs[k] = (VALUE)gaps->costs[k];
        status = gaps->concave ? NAMED(fill)(&table, true, traces, path)
                               : NAMED(fill)(&table, false, traces, path);
    }
    if (status == PX_OK && traces)
        NAMED(walk_back)(&table, path);
    for (int64_t k = 0; table.lines && k < m + n + 2; k++)
        free(table.lines[k].starts);
    free(table.costs);
    free(table.lines);
    free(table.cells);
    free(table.fronts);
    return status;
}

#undef START
#undef LINE
#undef CELL
#undef TABLE
#undef DEAD
#undef VALUE
#undef SCORE
#undef NO_PATH
#undef NAMED
