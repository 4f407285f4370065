/* Chooses the kernels for many pairs. */
#include <string.h>

#include "batch/lanes.h"
#include "pair/align.h"
#include "pair/traceback.h"

#define LONGEST_IN_LANES 1023    /* letters; longer pairs fill the striped kernel's lanes well */
#define LARGEST_TABLE (8 << 20)  /* bytes for a group; more would leave the cache */
#define LONGEST_REST 63          /* pairs */
#define LANE_VECTOR 4.5          /* cycles */
#define QUERY_PADDING PA_PADDING
#define TARGET_PADDING (PA_PADDING - 1)
#define SHUFFLE_PADDING 0xc0     /* added to any key it gives a negative index, so score 0 */

typedef struct {
    const pa_scheme *scheme;
    pa_workspace *workspace;
    pa_collection queries, targets;
    pa_value *scores;         /* one of these two is NULL */
    pa_alignment *alignments;
    char *cigars;             /* where the next CIGAR goes */
} batch;

/* Consecutive pairs in order of size, and the table that would hold them all. */
typedef struct {
    const size_t *indices;
    int count, lanes, bits;
    pa_pair shape;
    pa_pair pairs[PA_MOST_LANES];
} group;

static void finish(batch *work, size_t index, const pa_pair *pair, pa_value score,
                   const pa_path *path) {
    if (!work->alignments) {
        work->scores[index] = pa_result(work->scheme, score);
        return;
    }
    pa_alignment *alignment = &work->alignments[index];
    pa_path_describe(path, pair, score, work->cigars, alignment);
    work->cigars += alignment->cigar_length;
}

static pa_status solve_alone(batch *work, size_t index) {
    pa_pair pair;
    pa_path path;
    pa_value score;
    PA_TRY(pa_encode(work->scheme, work->workspace, pa_member(work->queries, index),
                     pa_member(work->targets, index), &pair));
    PA_TRY(
        pa_solve(&pair, work->workspace, PA_NO_KNOWLEDGE, &score, work->alignments ? &path : NULL));
    finish(work, index, &pair, score, &path);
    return pa_tick(work->workspace, PA_CELLS_A_CALL, 1, 1);
}

/* Solves the pairs that are so alike that each is quicker alone than in a lane of 16 bits, and
 * takes them out of `order`. */
static pa_status solve_similar(batch *work, size_t *order, size_t *count) {
    const pa_scheme *scheme = work->scheme;
    pa_patience patience = {0};
    size_t left = 0;
    for (size_t rank = 0; rank < *count; rank++) {
        const size_t index = order[rank];
        const pa_sequence query = pa_member(work->queries, index);
        const pa_sequence target = pa_member(work->targets, index);
        const double cycles = (double)query.length * (double)target.length * LANE_VECTOR * 2 /
                              scheme->kernels->vector_bytes;
        bool solved = false;
        if (PA_MAX(query.length, target.length) <= LONGEST_IN_LANES &&
            (cycles > PA_CELLS_A_CALL || scheme->method) && !pa_is_resting(&patience)) {
            pa_pair pair;
            pa_path path;
            pa_value score;
            PA_TRY(pa_encode(scheme, work->workspace, query, target, &pair));
            PA_TRY(pa_solve_if_similar(&pair, work->workspace, cycles, &score,
                                       work->alignments ? &path : NULL, &solved));
            if (solved)
                finish(work, index, &pair, score, &path);
            pa_note_outcome(&patience, solved, LONGEST_REST);
            PA_TRY(pa_tick(work->workspace, PA_CELLS_A_CALL, 1, 1));
        }
        if (!solved)
            order[left++] = index;
    }
    *count = left;
    return PA_OK;
}

/* Plans a group of the next pairs, one a lane. Returns whether their scores fit the lanes, and at
 * least half of the table is real cells and not padding. */
static bool plan_group(const batch *work, const size_t *indices, size_t left, int bits,
                       group *planned) {
    const pa_scheme *scheme = work->scheme;
    const int lanes = scheme->kernels->vector_bytes * 8 / bits;
    pa_pair *shape = &planned->shape;
    *shape = (pa_pair){.scheme = scheme, .ends = scheme->ends};
    planned->indices = indices;
    planned->count = (int)PA_MIN(left, (size_t)lanes);
    planned->lanes = lanes;
    planned->bits = bits;
    int64_t cells = 0, shorter_side = 0;
    for (int lane = 0; lane < planned->count; lane++) {
        const size_t m = pa_member(work->queries, indices[lane]).length;
        const size_t n = pa_member(work->targets, indices[lane]).length;
        if (PA_MAX(m, n) > LONGEST_IN_LANES)
            return false;
        shape->m = PA_MAX(shape->m, (int32_t)m);
        shape->n = PA_MAX(shape->n, (int32_t)n);
        shorter_side = PA_MAX(shorter_side, (int64_t)PA_MIN(m, n));
        cells += (int64_t)(m * n);
    }
    const int64_t table_cells = (int64_t)shape->m * shape->n * lanes;
    const bool fits =
        scheme->magnitude <= pa_lane_max(bits) &&
        scheme->highest * shorter_side - pa_lowest_score(shape) <= pa_lane_range(bits);
    return fits && cells && 2 * cells >= table_cells &&
           (size_t)table_cells * (bits / 8) <= PA_MIN(scheme->max_memory, LARGEST_TABLE);
}

static size_t padded(int32_t length) { return ((size_t)length + 7) & ~(size_t)7; }

/* Gives each lane a padded row of codes: its query, then its target. Leaves `scorer->kind` at
 * PA_ONE_BY_ONE if the letters do not suit lanes. */
static pa_status encode_group(const batch *work, group *members, pa_scorer *scorer) {
    const pa_scheme *scheme = work->scheme;
    const size_t m = padded(members->shape.m), n = padded(members->shape.n);
    uint8_t *codes = pa_reserve(work->workspace, PA_BATCH_CODES, PA_MOST_LANES * (m + n));
    if (!codes)
        return PA_NO_MEMORY;
    bool in_query[256] = {false}, in_target[256] = {false}, has_padding_code = false;
    for (int lane = 0; lane < members->lanes; lane++, codes += m + n) {
        memset(codes, QUERY_PADDING, m);
        memset(codes + m, TARGET_PADDING, n);
        if (lane >= members->count)
            continue;
        const pa_sequence query = pa_member(work->queries, members->indices[lane]);
        const pa_sequence target = pa_member(work->targets, members->indices[lane]);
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

static pa_status fill_lanes(const batch *work, group *members, pa_pair_lanes *job) {
    const pa_kernels *kernels = work->scheme->kernels;
    const size_t vector = (size_t)kernels->vector_bytes;
    pa_pair *shape = &members->shape;
    job->zero = (int32_t)(pa_lane_floor(members->bits) - pa_lowest_score(shape));
    shape->n += -shape->n & (kernels->block_columns - 1);
    const size_t m = (size_t)shape->m, n = (size_t)shape->n, lanes = (size_t)members->lanes;
    const size_t query_keys = padded(shape->m) * lanes,
                 positions = padded(shape->m) + padded(shape->n);
    job->state = pa_reserve(work->workspace, PA_KERNEL_STATE, (2 * m + n + positions) * vector);
    const bool needs_table = work->alignments || !(shape->ends & PA_ANY_END);
    if (needs_table)
        job->table = pa_reserve(work->workspace, PA_TABLE, m * (n + 1) * vector);
    if (!job->state || (needs_table && !job->table))
        return PA_NO_MEMORY;
    job->peaks = job->state + 2 * m * vector;
    uint8_t *keys = (uint8_t *)job->peaks + n * vector;
    pa_transpose(members->pairs[0].query, lanes, positions, keys);
    for (size_t k = 0; job->scorer->kind == PA_BY_SHUFFLE && k < positions * lanes; k++)
        keys[k] = (k < query_keys ? job->scorer->query_key : job->scorer->target_key)[keys[k]];
    job->query_keys = keys;
    job->target_keys = keys + query_keys;
    pa_note_kernel(work->workspace, members->bits == 8 ? PA_PAIR_LANES_8 : PA_PAIR_LANES_16);
    kernels->pair_lanes(job);
    return pa_tick(work->workspace, (int64_t)(m * n * vector) + PA_CELLS_A_CALL, 1, 1);
}

/* The lane's best score, and the first column of the block that reached it. */
static int64_t find_peak(const pa_pair_lanes *job, int lanes, int lane, int32_t *column) {
    const int block_columns = job->shape->scheme->kernels->block_columns;
    int32_t block = job->shape->n / block_columns - 1;
    const int32_t peak = pa_lane(job->bits, job->peaks, (size_t)block * lanes + lane);
    while (block && pa_lane(job->bits, job->peaks, (size_t)(block - 1) * lanes + lane) == peak)
        block--;
    *column = block * block_columns + 1;
    return peak - job->zero;
}

static pa_status solve_in_lanes(batch *work, group *members, const pa_scorer *scorer) {
    pa_pair_lanes job = {.shape = &members->shape, .bits = members->bits, .scorer = scorer};
    PA_TRY(fill_lanes(work, members, &job));
    const int vector = work->scheme->kernels->vector_bytes;
    pa_table table = {.column_bytes = (size_t)members->shape.m * vector,
                      .bits = job.bits,
                      .lanes = members->lanes,
                      .zero = job.zero};
    for (int lane = 0; lane < members->count; lane++) {
        table.pair = &members->pairs[lane];
        table.cells = job.table ? job.table + lane * (job.bits / 8) : NULL;
        pa_best best;
        pa_path path;
        if (table.pair->ends & PA_ANY_END) {
            int32_t column;
            best.score.whole = find_peak(&job, table.lanes, lane, &column);
            if (work->alignments)
                best.cells[0] = pa_table_find_score(&table, best.score.whole, column);
        } else {
            pa_table_find_edge(&table, &best);
        }
        if (work->alignments)
            PA_TRY(pa_table_trace(&table, work->workspace, best.cells[0], &path));
        finish(work, members->indices[lane], table.pair, best.score, &path);
    }
    return PA_OK;
}

/* Orders the pairs so that neighbours have similar shapes: by falling query length in steps of 8,
 * then by falling target length. */
static size_t *sort_pairs(const batch *work) {
    const size_t count = work->queries.count;
    size_t *order =
        pa_reserve(work->workspace, PA_BATCH, count * (2 * sizeof(size_t) + sizeof(int32_t)));
    if (!order)
        return NULL;
    int32_t *keys = (int32_t *)(order + 2 * count);
    for (size_t index = 0; index < count; index++) {
        const size_t m = pa_member(work->queries, index).length;
        const size_t n = pa_member(work->targets, index).length;
        const size_t row = LONGEST_IN_LANES + 1;
        keys[index] = (int32_t)(PA_MAX(m, n) < row ? (m + 7) / 8 * row + n : row * row);
    }
    pa_sort_falling(keys, count, order, order + count);
    return order;
}

static pa_status solve_pairs(batch *work) {
    const pa_scheme *scheme = work->scheme;
    size_t count = work->queries.count, *order = sort_pairs(work);
    if (!order)
        return PA_NO_MEMORY;
    const bool has_lanes = scheme->plain && !scheme->positions &&
                           (scheme->letters || scheme->mismatch.whole <= 0) &&
                           scheme->longest_pair >= 2 * LONGEST_IN_LANES;
    if (has_lanes)
        PA_TRY(solve_similar(work, order, &count));
    for (size_t rank = 0; rank < count;) {
        group members;
        pa_scorer scorer;
        if (!has_lanes || !(plan_group(work, order + rank, count - rank, 8, &members) ||
                            plan_group(work, order + rank, count - rank, 16, &members))) {
            PA_TRY(solve_alone(work, order[rank++]));
            continue;
        }
        PA_TRY(encode_group(work, &members, &scorer));
        if (scorer.kind != PA_ONE_BY_ONE)
            PA_TRY(solve_in_lanes(work, &members, &scorer));
        else
            for (int lane = 0; lane < members.count; lane++)
                PA_TRY(solve_alone(work, members.indices[lane]));
        rank += members.count;
    }
    return PA_OK;
}

pa_status pa_score_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_value *scores) {
    batch work = {scheme, workspace, queries, targets, scores, NULL, NULL};
    return solve_pairs(&work);
}

pa_status pa_align_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_alignment *alignments) {
    const size_t letters = (size_t)(pa_letters_in(queries) + pa_letters_in(targets));
    batch work = {scheme, workspace, queries, targets, NULL, alignments,
                  pa_reserve(workspace, PA_CIGAR, 2 * letters)};
    return work.cigars ? solve_pairs(&work) : PA_NO_MEMORY;
}
