#include "pair/tabulate.h"

#define NO_PATH (-((int64_t)1 << 62))

/* A path's score, and the counts that `pa_grid` reports for it. */
typedef struct {
    int64_t score;
    int32_t matches, positives, length;
} tally;

typedef struct {
    tally best, insertion;
} column_state;

/* Ties go to `one`. With scores alone this is a plain maximum, which needs no branch. */
PA_INLINE tally better(int layers, tally one, tally other) {
    if (layers == 1)
        return (tally){.score = PA_MAX(one.score, other.score)};
    return other.score > one.score ? other : one;
}

PA_INLINE tally one_more_gap(int layers, tally gap, int64_t extend, tally best, int64_t open) {
    gap.score -= extend;
    best.score -= open;
    tally longer = better(layers, gap, best);
    longer.length++;
    return longer;
}

PA_INLINE void put(int layers, pa_grid grid, size_t layer_size, size_t index, tally cell,
                   int64_t unit) {
    const int64_t values[4] = {cell.score * unit, cell.matches, cell.positives, cell.length};
    for (int layer = 0; layer < layers; layer++, index += layer_size) {
        if (grid.wide)
            ((int64_t *)grid.cells)[index] = values[layer];
        else
            ((int32_t *)grid.cells)[index] = (int32_t)values[layer];
    }
}

/* With one layer the counts are never stored, so the compiler drops them. */
PA_INLINE void keep(int layers, tally *slot, tally cell) {
    if (layers == 1)
        slot->score = cell.score;
    else
        *slot = cell;
}

PA_INLINE pa_status fill(int layers, const pa_pair pair, pa_workspace *workspace, pa_grid grid,
                         column_state *columns) {
    const pa_scheme *scheme = pair.scheme;
    const size_t m = (size_t)pair.m, n = (size_t)pair.n, size = grid.rim_only ? m + n : m * n;
    const int64_t open = scheme->gap_open.whole, extend = scheme->gap_extend.whole;
    const tally floor = {.score = pair.ends & PA_ANY_START ? 0 : NO_PATH};
    for (int32_t j = 1; j <= pair.n; j++)
        columns[j - 1] = (column_state){{.score = pa_top_score(&pair, j)}, {.score = NO_PATH}};
    for (int32_t i = 1; i <= pair.m; i++) {
        tally diagonal = {.score = pa_left_score(&pair, i - 1)};
        tally best = {.score = pa_left_score(&pair, i)}, deletion = {.score = NO_PATH};
        const bool row_is_wanted = !grid.rim_only || i == pair.m;
        const size_t row = grid.rim_only ? 0 : (size_t)(i - 1) * n;
        for (int32_t j = 1; j <= pair.n; j++) {
            column_state *column = &columns[j - 1];
            const tally insertion =
                one_more_gap(layers, column->insertion, extend, column->best, open);
            const int64_t score = pa_pair_score(&pair, i, j).whole;
            const bool equal = pa_query_code(&pair, i) == pa_target_code(&pair, j);
            deletion = one_more_gap(layers, deletion, extend, best, open);
            best = (tally){diagonal.score + score, diagonal.matches + equal,
                           diagonal.positives + (score > 0), diagonal.length + 1};
            best = better(layers, better(layers, best, insertion), deletion);
            best = better(layers, floor, best);
            diagonal = column->best;
            keep(layers, &column->best, best);
            keep(layers, &column->insertion, insertion);
            if (row_is_wanted)
                put(layers, grid, size, row + j - 1, best, scheme->unit);
        }
        if (grid.rim_only)
            put(layers, grid, size, n + i - 1, best, scheme->unit);
        PA_TRY(pa_tick(workspace, pair.n, i, pair.m));
    }
    for (size_t j = 0; grid.rim_only && !m && j < n; j++)
        put(layers, grid, size, j, columns[j].best, scheme->unit);
    return PA_OK;
}

/* Returns the narrowest lane width that holds every score and count, including those of the padding
 * columns, or 0 if none does. */
static int lane_bits(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t columns = (int64_t)pair->m + pair->n + PA_WIDEST_VECTOR;
    const int64_t height = scheme->highest * PA_MIN(pair->m, pair->n + PA_WIDEST_VECTOR);
    /* Two gaps reach any cell. From there a step takes a pair, or opens one more gap. */
    const int64_t depth = 4 * scheme->magnitude + scheme->gap_extend.whole * columns;
    const int64_t largest = PA_MAX(PA_MAX(height, depth), columns);
    return largest < INT16_MAX ? 16 : largest < 1 << 29 ? 32 : 0;
}

static pa_status fill_in_lanes(const pa_pair *pair, pa_workspace *workspace, pa_grid grid,
                               int bits) {
    const pa_kernels *kernels = pair->scheme->kernels;
    const size_t vector = (size_t)kernels->vector_bytes;
    const size_t segments = ((size_t)pair->n * (size_t)bits / 8 + vector - 1) / vector;
    const size_t rows = 1 + 2 * (size_t)grid.layers + (size_t)pair->scheme->letters;
    const pa_striped_grid job = {pair, grid, bits, segments,
                                 pa_reserve(workspace, PA_KERNEL_STATE, rows * segments * vector)};
    pa_note_kernel(workspace, PA_STRIPED_GRID);
    return job.rows ? kernels->striped_grid(&job, workspace) : PA_NO_MEMORY;
}

pa_status pa_tabulate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                      pa_sequence target, pa_grid grid) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    const bool has_lanes =
        scheme->allows_fast_kernels && scheme->letters && pair.m && pair.n && !grid.wide;
    const int bits = has_lanes && scheme->magnitude < 1 << 29 ? lane_bits(&pair) : 0;
    if (bits)
        return fill_in_lanes(&pair, workspace, grid, bits);
    column_state *columns = pa_reserve(workspace, PA_KERNEL_STATE, pair.n * sizeof *columns);
    if (!columns)
        return PA_NO_MEMORY;
    return grid.layers == 1 ? fill(1, pair, workspace, grid, columns)
                            : fill(PA_GRID_LAYERS, pair, workspace, grid, columns);
}
