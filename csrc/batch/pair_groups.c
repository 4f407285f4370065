#include "batch/pair_groups.h"

#include <string.h>

#include "pair/align.h"
#include "pair/traceback.h"

#define LONGEST_UNBANDED 1023   /* letters; longer pairs fill the striped kernel's lanes well */
#define LARGEST_TABLE (8 << 20) /* bytes for a group; more would leave the cache */
#define QUERY_PADDING PA_PADDING
#define TARGET_PADDING (PA_PADDING - 1)
#define SHUFFLE_PADDING 0xc0 /* added to any key it gives a negative index, so score 0 */

/* The processor cycles for a vector of cells, and for each letter of a pair. */
#define LANE_CYCLES_PER_VECTOR 3.5
#define LANE_CYCLES_PER_LETTER 10.0

/* The pairs that share a vector, and the smallest table that holds each of them. */
typedef struct {
    const pa_pending_pair *pending[PA_MAX_LANES];
    int count, lanes, bits;
    pa_pair shape;
    pa_cell shortest; /* the shortest query and target */
    pa_band filled, kept;
    pa_pair pairs[PA_MAX_LANES];
} group;

pa_status pa_encode_batch_pair(const pa_batch *work, size_t index, pa_pair *pair) {
    return pa_encode(work->scheme, work->workspace, pa_sequence_at(work->queries, index),
                     pa_sequence_at(work->targets, index), pair);
}

void pa_store_batch_result(pa_batch *work, size_t index, const pa_pair *pair, pa_value score,
                           const pa_path *path) {
    if (!work->alignments) {
        work->scores[index] = pa_to_caller_units(work->scheme, score);
        return;
    }
    pa_alignment *alignment = &work->alignments[index];
    pa_path_describe(path, pair, score, work->cigars, alignment);
    work->cigars += alignment->cigar_length;
}

static pa_status solve_alone(pa_batch *work, size_t index) {
    pa_pair pair;
    pa_path path;
    pa_value score;
    PA_TRY(pa_encode_batch_pair(work, index, &pair));
    PA_TRY(pa_solve(&pair, work->workspace, PA_NO_LOWER_BOUND, &score,
                    work->alignments ? &path : NULL));
    pa_store_batch_result(work, index, &pair, score, &path);
    return pa_tick(work->workspace, PA_CELLS_PER_CALL, 1, 1);
}

/* Whether lanes of this width hold every score of an alignment with up to `max_pairs` pairs. */
static bool scores_fit(const pa_pair *shape, int64_t max_pairs, int bits) {
    return shape->scheme->magnitude <= pa_lane_max(bits) &&
           shape->scheme->highest * max_pairs - pa_lowest_score(shape) <= pa_lane_range(bits);
}

double pa_cycles_in_lane(const pa_pair *pair, pa_band filled) {
    const int bytes = scores_fit(pair, PA_MIN(pair->m, pair->n), 8) ? 1 : 2;
    const double lanes = pair->scheme->kernels->vector_bytes / bytes;
    return pa_cells_in_band(pair, filled) * LANE_CYCLES_PER_VECTOR / lanes +
           ((double)pair->m + pair->n) * LANE_CYCLES_PER_LETTER;
}

/* The vectors from one column of the table to the next. A column's kept rows start one lower than
 * those of the column before, and a block keeps the rows that any of its columns needs. */
static size_t column_step(const group *members) {
    const int64_t spare = 2 * members->shape.scheme->kernels->block_columns;
    return (size_t)PA_MIN(members->shape.m, members->kept.highest - members->kept.lowest + spare);
}

/* Plans a group of the next pairs. Returns whether their scores fit the lanes and the group is
 * faster than solving them alone. Pairs without a band count as faster if at most half of the table
 * is padding. */
static bool plan_group(const pa_batch *work, const pa_pending_pair *pairs, const size_t *order,
                       size_t left, int bits, group *planned) {
    const pa_scheme *scheme = work->scheme;
    const int lanes = scheme->kernels->vector_bytes * 8 / bits;
    pa_pair *shape = &planned->shape;
    *shape = (pa_pair){.scheme = scheme, .ends = scheme->ends};
    planned->count = (int)PA_MIN(left, (size_t)lanes);
    planned->lanes = lanes;
    planned->bits = bits;
    planned->shortest = (pa_cell){INT32_MAX, INT32_MAX};
    planned->filled = planned->kept = pairs[order[0]].kept;
    int64_t cells = 0, shorter_side = 0;
    double cycles_alone = 0;
    for (int lane = 0; lane < planned->count; lane++) {
        const pa_pending_pair *next = &pairs[order[lane]];
        const size_t m = pa_sequence_at(work->queries, next->index).length;
        const size_t n = pa_sequence_at(work->targets, next->index).length;
        if (PA_MAX(m, n) > (next->cycles_alone ? PA_LONGEST_IN_LANES : LONGEST_UNBANDED))
            return false;
        planned->pending[lane] = next;
        shape->m = PA_MAX(shape->m, (int32_t)m);
        shape->n = PA_MAX(shape->n, (int32_t)n);
        planned->shortest = (pa_cell){PA_MIN(planned->shortest.i, (int32_t)m),
                                      PA_MIN(planned->shortest.j, (int32_t)n)};
        planned->filled = pa_band_union(planned->filled, next->filled);
        planned->kept = pa_band_union(planned->kept, next->kept);
        shorter_side = PA_MAX(shorter_side, (int64_t)PA_MIN(m, n));
        cells += (int64_t)(m * n);
        cycles_alone += next->cycles_alone;
    }
    const size_t table_bytes = column_step(planned) * shape->n * scheme->kernels->vector_bytes;
    /* Wider vectors need a larger table for the same band, and the band saves more than that
     * costs. */
    const size_t max_bytes = (size_t)LARGEST_TABLE * (cycles_alone && lanes * bits > 256 ? 2 : 1);
    const bool is_worthwhile =
        cycles_alone && !scheme->method
            ? pa_cycles_in_lane(shape, planned->filled) * lanes < cycles_alone
            : 2 * cells >= (int64_t)shape->m * shape->n * lanes;
    return scores_fit(shape, shorter_side, bits) && cells && is_worthwhile &&
           table_bytes <= PA_MIN(scheme->max_memory, max_bytes);
}

static size_t padded(int32_t length) { return ((size_t)length + 7) & ~(size_t)7; }

/* Gives each lane a padded row of codes: its query, then its target. Leaves `scorer->kind` at
 * PA_ONE_BY_ONE if the letters do not suit lanes. */
static pa_status encode_group(const pa_batch *work, group *members, pa_scorer *scorer) {
    const pa_scheme *scheme = work->scheme;
    const size_t m = padded(members->shape.m), n = padded(members->shape.n);
    uint8_t *codes = pa_reserve(work->workspace, PA_BATCH_CODES, PA_MAX_LANES * (m + n));
    if (!codes)
        return PA_NO_MEMORY;
    bool in_query[256] = {false}, in_target[256] = {false}, has_padding_code = false;
    for (int lane = 0; lane < members->lanes; lane++, codes += m + n) {
        memset(codes, QUERY_PADDING, m);
        memset(codes + m, TARGET_PADDING, n);
        if (lane >= members->count)
            continue;
        const pa_sequence query = pa_sequence_at(work->queries, members->pending[lane]->index);
        const pa_sequence target = pa_sequence_at(work->targets, members->pending[lane]->index);
        pa_pair *pair = &members->pairs[lane];
        *pair = members->shape;
        pair->m = (int32_t)query.length;
        pair->n = (int32_t)target.length;
        pair->query = codes;
        pair->target = codes + m;
        /* An unknown letter has a padding code too, so the pair goes alone and is refused there. */
        has_padding_code |= pa_encode_bytes(scheme, query, codes) >= TARGET_PADDING;
        pair->target_codes = (int)pa_encode_bytes(scheme, target, codes + m) + 1;
        has_padding_code |= pair->target_codes > TARGET_PADDING;
        if (scheme->letters) {
            pa_mark_codes(pair->query, pair->m, in_query);
            pa_mark_codes(pair->target, pair->n, in_target);
        }
    }
    pa_scorer_init(scorer, scheme, in_query, in_target);
    scorer->query_key[QUERY_PADDING] = SHUFFLE_PADDING;
    scorer->target_key[TARGET_PADDING] = SHUFFLE_PADDING;
    if (has_padding_code)
        scorer->kind = PA_ONE_BY_ONE;
    return PA_OK;
}

/* Fills in the bounds for pruning, and returns whether the kernel can use them. */
static bool prepare_bounds(const group *members, int32_t zero, pa_lane_bounds *bounds) {
    const int64_t best_pair = members->shape.scheme->highest;
    if (members->bits != 16 || !members->pending[0]->cycles_alone ||
        best_pair * PA_MAX(members->shape.m, members->shape.n) > INT16_MAX)
        return false;
    *bounds = (pa_lane_bounds){0};
    for (int lane = 0; lane < members->lanes; lane++) {
        bounds->too_low[lane] = INT16_MAX;
        if (lane >= members->count)
            continue;
        const int64_t too_low = zero + members->pending[lane]->lower_bound - 1;
        if (too_low < INT16_MIN)
            return false;
        bounds->query[lane] = (int16_t)(best_pair * members->pairs[lane].m);
        bounds->target[lane] = (int16_t)(best_pair * members->pairs[lane].n);
        bounds->too_low[lane] = (int16_t)too_low;
    }
    return true;
}

/* Lays out the group's memory, transposes its letters into lanes, and runs the kernel. */
static pa_status fill_lanes(const pa_batch *work, group *members, pa_pair_lanes *job) {
    const pa_kernels *kernels = work->scheme->kernels;
    const size_t vector = (size_t)kernels->vector_bytes;
    pa_pair *shape = &members->shape;
    job->zero = (int32_t)(pa_lane_floor(members->bits) - pa_lowest_score(shape));
    shape->n += -shape->n & (kernels->block_columns - 1);
    const size_t m = (size_t)shape->m, n = (size_t)shape->n, lanes = (size_t)members->lanes;
    const size_t query_keys = padded(shape->m) * lanes,
                 positions = padded(shape->m) + padded(shape->n);
    job->state = pa_reserve(work->workspace, PA_KERNEL_STATE, (2 * m + 1 + n + positions) * vector);
    const bool needs_table = work->alignments || !(shape->ends & PA_ANY_END);
    job->filled = members->filled;
    job->kept = members->kept;
    job->first_ends = shape->ends & PA_ANY_END ? (pa_cell){0, 0} : members->shortest;
    job->column_step = column_step(members);
    if (needs_table)
        job->table = pa_reserve(work->workspace, PA_TABLE, (job->column_step * n + m) * vector);
    if (!job->state || (needs_table && !job->table))
        return PA_NO_MEMORY;
    job->unkept_peak = job->state + 2 * m * vector;
    job->peaks = job->unkept_peak + vector;
    uint8_t *keys = (uint8_t *)job->peaks + n * vector;
    pa_transpose(members->pairs[0].query, lanes, positions, keys);
    for (size_t k = 0; job->scorer->kind == PA_BY_SHUFFLE && k < positions * lanes; k++)
        keys[k] = (k < query_keys ? job->scorer->query_key : job->scorer->target_key)[keys[k]];
    job->query_keys = keys;
    job->target_keys = keys + query_keys;
    pa_note_kernel(work->workspace, members->bits == 8 ? PA_PAIR_LANES_8 : PA_PAIR_LANES_16);
    pa_lane_bounds bounds;
    job->bounds = prepare_bounds(members, job->zero, &bounds) ? &bounds : NULL;
    kernels->pair_lanes(job);
    job->bounds = NULL;
    return pa_tick(work->workspace, (int64_t)(m * n * vector) + PA_CELLS_PER_CALL, 1, 1);
}

/* Returns a lane's best score, and sets `*column` to the first column of the block that first
 * reached it. */
static int64_t find_peak(const pa_pair_lanes *job, int lanes, int lane, int32_t *column) {
    const int block_columns = job->shape->scheme->kernels->block_columns;
    int32_t block = job->shape->n / block_columns - 1;
    const int32_t peak = pa_lane(job->bits, job->peaks, (size_t)block * lanes + lane);
    while (block && pa_lane(job->bits, job->peaks, (size_t)(block - 1) * lanes + lane) == peak)
        block--;
    *column = block * block_columns + 1;
    return peak - job->zero;
}

/* Finds one lane's best score, and its end if there is a table. Returns false if a cell that was
 * not kept may be as good an end. */
static bool find_end(const pa_pair_lanes *job, const pa_table *table, int lane, bool is_traced,
                     pa_best *best) {
    const pa_pair *pair = table->pair;
    int32_t column = 0;
    if (pair->ends & PA_ANY_END)
        best->score.whole = find_peak(job, table->lanes, lane, &column);
    else
        pa_table_find_edge(table, best);
    const bool keeps_all = job->kept.lowest <= -pair->m && job->kept.highest >= pair->n;
    /* The kernel does not see row 0 and column 0, which score 0 at most. */
    const int64_t unkept =
        PA_MAX(pa_lane(job->bits, job->unkept_peak, (size_t)lane) - job->zero, 0);
    if (job->table && !keeps_all && (pair->ends & PA_FREE_ENDS) && best->score.whole <= unkept)
        return false;
    if (is_traced && (pair->ends & PA_ANY_END))
        best->cells[0] = pa_table_find_score(table, best->score.whole, column);
    return true;
}

/* Fills the group's table, and stores the result of each lane that it settles. Sets those lanes'
 * bits in `*solved`. */
static pa_status solve_in_lanes(pa_batch *work, group *members, const pa_scorer *scorer,
                                uint64_t *solved) {
    pa_pair_lanes job = {.shape = &members->shape, .bits = members->bits, .scorer = scorer};
    PA_TRY(fill_lanes(work, members, &job));
    bool left_kept_band = false;
    pa_table table = {.column_bytes = job.column_step * work->scheme->kernels->vector_bytes,
                      .bits = job.bits,
                      .lanes = members->lanes,
                      .zero = job.zero,
                      .filled = job.filled,
                      .kept = job.kept,
                      .block_columns = work->scheme->kernels->block_columns,
                      .left_kept_band = &left_kept_band};
    for (int lane = 0; lane < members->count; lane++) {
        table.pair = &members->pairs[lane];
        table.cells = job.table ? job.table + lane * (job.bits / 8) : NULL;
        pa_best best;
        pa_path path;
        if (!find_end(&job, &table, lane, work->alignments, &best))
            continue;
        left_kept_band = false;
        if (work->alignments)
            PA_TRY(pa_table_trace(&table, work->workspace, best.cells[0], &path));
        if (left_kept_band)
            continue;
        pa_store_batch_result(work, members->pending[lane]->index, table.pair, best.score, &path);
        *solved |= (uint64_t)1 << lane;
    }
    return PA_OK;
}

pa_status pa_solve_in_groups(pa_batch *work, const pa_pending_pair *pairs, const size_t *order,
                             size_t count) {
    /* Tests use PA_BY_TABLE to force 16-bit lanes, because only those prune. */
    const bool tries_bytes = work->scheme->method != PA_BY_TABLE;
    for (size_t rank = 0; rank < count;) {
        group members;
        pa_scorer scorer;
        if (!pa_has_pair_lanes(work->scheme) ||
            !((tries_bytes && plan_group(work, pairs, order + rank, count - rank, 8, &members)) ||
              plan_group(work, pairs, order + rank, count - rank, 16, &members))) {
            PA_TRY(solve_alone(work, pairs[order[rank++]].index));
            continue;
        }
        uint64_t solved = 0;
        PA_TRY(encode_group(work, &members, &scorer));
        if (scorer.kind != PA_ONE_BY_ONE)
            PA_TRY(solve_in_lanes(work, &members, &scorer, &solved));
        if (solved && pairs[order[rank]].cycles_alone)
            pa_note_kernel(work->workspace, PA_BAND_LANES);
        for (int lane = 0; lane < members.count; lane++, rank++)
            if (!(solved >> lane & 1))
                PA_TRY(solve_alone(work, members.pending[lane]->index));
    }
    return PA_OK;
}
