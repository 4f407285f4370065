/* Chooses the kernels for a query against many targets.
 *
 * For each group of targets it tries, in order: solving very similar targets alone, an upper-bound
 * prefilter if there is a cutoff, and then the narrowest lanes that may hold the scores. Targets
 * that pass the prefilter or overflow are queued, and scored again in new groups.
 */
#include <string.h>

#include "batch/targets.h"
#include "pair/align.h"
#include "pair/difference.h"
#include "pair/edits.h"

/* With a longer query the lanes' state leaves the cache, and the striped kernel is as fast. */
#define LONGEST_LANE_QUERY (1 << 16)

#define MAX_BACKOFF_SKIPS 15 /* groups */

/* The processor cycles for a vector of 8-bit cells, and for finding a pair's lower bound. */
#define LANE_CYCLES_PER_VECTOR 3.0
#define LOWER_BOUND_CYCLES_PER_LETTER 8.0

/* The lanes that a query's groups try first. Each tier holds higher scores, and is slower. */
enum { TIER_7_BITS, TIER_8_BITS, TIER_16_BITS };

/* Targets that wait to be scored again in lanes of one width, longest first. */
typedef struct {
    int bits, count;
    size_t indices[PA_MAX_LANES];
    int32_t lengths[PA_MAX_LANES];
} redo_queue;

typedef struct {
    const pa_scheme *scheme;
    pa_workspace *workspace;
    const pa_targets *targets;
    bool in_lanes;                            /* the scheme can use the targets' groups */
    uint8_t code_of_key[PA_SHUFFLE_LETTERS];

    pa_sequence query;
    pa_value *scores;
    pa_pair shape;
    int64_t best_pairs; /* the most that the query's letters can score, with the gap bias */
    pa_target_lanes job;
    int tier;
    int64_t overflow_debt;     /* the cost of redoing overflows, less what this tier has saved */
    const pa_cutoff *cutoff;   /* or NULL */
    pa_backoff prefilter_backoff, similar_backoff;

    redo_queue redo_8, redo_16; /* targets that passed the prefilter or overflowed */
} scanner;

/* Checks the targets' letters, and decides whether the scheme can use their groups in lanes. */
static pa_status begin_scan(scanner *scan, const pa_scheme *scheme, pa_workspace *workspace,
                            const pa_targets *targets) {
    *scan = (scanner){.scheme = scheme, .workspace = workspace, .targets = targets};
    scan->redo_8.bits = 8;
    scan->redo_16.bits = 16;
    if (targets->too_long)
        return PA_TOO_LONG;
    scan->in_lanes = scheme->allows_fast_kernels &&
                     targets->lanes == scheme->kernels->vector_bytes &&
                     scheme->highest <= INT8_MAX && scheme->lowest >= INT8_MIN;
    bool seen[PA_SHUFFLE_LETTERS] = {false};
    for (int byte = 0; byte < 256; byte++) {
        if (!targets->present[byte])
            continue;
        const uint8_t code = scheme->code_of[byte], key = targets->key_of[byte];
        if (scheme->letters && code == PA_UNKNOWN_LETTER)
            return PA_BAD_LETTER;
        if (!scan->in_lanes)
            continue;
        /* A case-sensitive scheme cannot use keys that merge the cases. */
        scan->in_lanes = !seen[key] || scan->code_of_key[key] == code;
        scan->code_of_key[key] = code;
        seen[key] = true;
    }
    return PA_OK;
}

/* Scores one query letter against each key. Returns the best of those scores with the gap bias, or
 * 0 if that is more. */
static int64_t score_keys(const scanner *scan, uint32_t matrix_row, int8_t *scores) {
    const pa_scheme *scheme = scan->scheme;
    int64_t best = 0;
    for (int key = 0; key < PA_SHUFFLE_LETTERS; key++) {
        const int64_t score = pa_substitution(scheme, matrix_row, scan->code_of_key[key]).whole;
        scores[key] = (int8_t)score;
        best = PA_MAX(best, score + 2 * scheme->gap_extend.whole);
    }
    return best;
}

/* Builds the match bit masks for the edit lanes. The query is padded in front to a multiple of 8
 * rows. If the target's start is free, the padding rows match every letter, so that their distance
 * stays 0 like that of row 0. */
static void mark_matches(scanner *scan, int block_bytes, int8_t (*matches)[PA_SHUFFLE_LETTERS]) {
    const int32_t m = scan->shape.m, spare = -m & 7;
    const int8_t match = (int8_t)scan->scheme->match.whole;
    memset(matches, 0, (size_t)(m + spare) / 8 * sizeof *matches);
    if (scan->shape.ends & PA_FREE_TARGET_START)
        memset(matches, (1 << spare) - 1, sizeof *matches);
    for (int32_t i = 0, row = spare; i < m; i++, row++) {
        const int8_t *scores = scan->job.scores[scan->job.rows[i] / block_bytes];
        for (int key = 0; key < PA_SHUFFLE_LETTERS; key++)
            matches[row / 8][key] |= (int8_t)((scores[key] == match) << row % 8);
    }
    scan->job.matches = (const int8_t(*)[PA_SHUFFLE_LETTERS])matches;
}

/* Gives each distinct letter of the query, or each position of a profile, its scores by key. */
static pa_status prepare_query(scanner *scan) {
    const pa_scheme *scheme = scan->scheme;
    const size_t m = scan->query.length, table_bytes = (m + m / 8 + 1) * PA_SHUFFLE_LETTERS;
    if (scheme->positions && m != (size_t)scheme->positions)
        return PA_BAD_LETTER;
    const size_t row_bytes = (m + 2 * PA_SPARE_ROWS) * sizeof(uint32_t);
    char *memory = pa_reserve(scan->workspace, PA_BATCH, table_bytes + row_bytes);
    if (!memory)
        return PA_NO_MEMORY;
    int8_t(*scores)[PA_SHUFFLE_LETTERS] = (void *)memory;
    uint32_t *rows = (uint32_t *)(memory + table_bytes) + PA_SPARE_ROWS;
    const int block_bytes = scheme->kernels->block_columns * scheme->kernels->vector_bytes;
    int32_t row_of[256];
    int64_t best_of[256];
    memset(row_of, -1, sizeof row_of);
    int count = 0;
    scan->best_pairs = 0;
    for (size_t i = 0; i < m; i++) {
        const uint8_t code = scheme->code_of[((const uint8_t *)scan->query.data)[i]];
        if (scheme->letters && code == PA_UNKNOWN_LETTER)
            return PA_BAD_LETTER;
        if (row_of[code] < 0 || scheme->positions) {
            best_of[code] = score_keys(scan, scheme->positions ? (uint32_t)i : code, scores[count]);
            row_of[code] = count++;
        }
        rows[i] = (uint32_t)(row_of[code] * block_bytes);
        scan->best_pairs += best_of[code];
    }
    for (int k = 0; k < PA_SPARE_ROWS; k++)
        rows[-1 - k] = rows[m + k] = (uint32_t)(count * block_bytes);
    scan->shape = (pa_pair){.scheme = scheme, .ends = scheme->ends, .m = (int32_t)m};
    scan->job.shape = &scan->shape;
    scan->job.rows = rows;
    scan->job.scores = (const int8_t(*)[PA_SHUFFLE_LETTERS])scores;
    scan->job.score_rows = count;
    if (pa_counts_edits(scheme, scheme->ends))
        mark_matches(scan, block_bytes, scores + m);
    return PA_OK;
}

/* Returns how far below zero the lanes must reach for targets of up to `shape.n` letters, or -1 if
 * they are too narrow. Modes that end anywhere may still overflow, which the kernel detects. */
static int64_t depth_in_lanes(const scanner *scan, int bits) {
    const pa_scheme *scheme = scan->scheme;
    const pa_pair *shape = &scan->shape;
    const int64_t extend = scheme->gap_extend.whole, best_pair = scheme->highest + 2 * extend;
    if (PA_MAX(scheme->magnitude, best_pair) > pa_lane_max(bits))
        return -1;
    if (shape->ends & PA_NO_EMPTY_END) /* the lanes cannot leave out the ends that this bars */
        return -1;
    if (shape->ends & PA_ANY_END)
        return -pa_lowest_score(shape) < pa_lane_range(bits) / 2 ? -pa_lowest_score(shape) : -1;
    /* With the gap bias, two openings reach any cell, and a step from there loses an opening or a
     * pair. Only pairs gain, and the letters that a free end skips, which gain an extension
     * each. */
    const int64_t opening = scheme->gap_open.whole - extend;
    const int64_t depth = 2 * opening + PA_MAX(opening, -scheme->lowest);
    int64_t height = PA_MIN(scan->best_pairs, best_pair * shape->n);
    if (shape->ends & (PA_FREE_QUERY_START | PA_FREE_QUERY_END))
        height += extend * shape->m;
    if (shape->ends & (PA_FREE_TARGET_START | PA_FREE_TARGET_END))
        height += extend * shape->n;
    return depth + height < pa_lane_range(bits) ? depth : -1;
}

static pa_lane_form form_of(const scanner *scan, int bits) {
    const pa_scheme *scheme = scan->scheme;
    if (!(scheme->ends & PA_ANY_END))
        return PA_BIASED;
    const bool fits_half_range = scheme->lowest - pa_gap_cost(scheme, 2) >= INT8_MIN;
    const bool is_local = scheme->ends & PA_ANY_START;
    return bits == 8 && is_local && fits_half_range && scan->tier == TIER_7_BITS ? PA_HALF_RANGE
                                                                                 : PA_FULL_RANGE;
}

/* Moves to the next tier once redoing overflows has cost more than that tier would have. One
 * overflow costs as much as 16 targets save in 7-bit lanes, or 2 targets in 8-bit lanes. */
static void count_overflows(scanner *scan, int overflowed, int tried) {
    scan->overflow_debt += overflowed * (scan->tier == TIER_7_BITS ? 16 : 2) - tried;
    if (scan->overflow_debt > 2 * scan->targets->lanes) {
        scan->tier++;
        scan->overflow_debt = 0;
    }
}

/* Scores these targets one at a time, with the kernels for a single pair. */
static pa_status scan_alone(scanner *scan, const size_t *indices, int count,
                            pa_lower_bound lower_bound) {
    for (int k = 0; k < count; k++) {
        const pa_sequence target = pa_sequence_at(scan->targets->collection, indices[k]);
        pa_pair pair;
        pa_value score;
        PA_TRY(pa_encode(scan->scheme, scan->workspace, scan->query, target, &pair));
        PA_TRY(pa_solve(&pair, scan->workspace, lower_bound, &score, NULL));
        PA_TRY(pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1));
        scan->scores[indices[k]] = pa_to_caller_units(scan->scheme, score);
    }
    return PA_OK;
}

/* Points the kernel's job at a group of transposed targets, and reserves its memory. */
static pa_status load_lanes(scanner *scan, const int32_t *lengths, int count,
                            const uint8_t *columns, int column_bytes) {
    pa_target_lanes *job = &scan->job;
    const pa_kernels *kernels = scan->scheme->kernels;
    const size_t profile = ((size_t)job->score_rows + 1) * kernels->block_columns;
    const size_t vectors = 2 * ((size_t)scan->shape.m + 2 * PA_SPARE_ROWS) + profile;
    job->state = pa_reserve(scan->workspace, PA_KERNEL_STATE, vectors * kernels->vector_bytes);
    job->columns = columns;
    job->column_bytes = (size_t)column_bytes;
    job->lengths = lengths;
    job->count = count;
    scan->shape.n = lengths[0];
    return job->state ? PA_OK : PA_NO_MEMORY;
}

/* Scores a group in lanes of this width. An overflow of 8 bits is left marked in `job.results`, and
 * a target that overflows 16 bits is solved alone. */
static pa_status scan_lanes(scanner *scan, int bits, const size_t *indices, const int32_t *lengths,
                            int count, const uint8_t *columns, int column_bytes) {
    pa_target_lanes *job = &scan->job;
    const pa_kernels *kernels = scan->scheme->kernels;
    PA_TRY(load_lanes(scan, lengths, count, columns, column_bytes));
    job->bits = bits;
    job->form = form_of(scan, bits);
    job->zero = job->form == PA_HALF_RANGE ? 0 : pa_lane_floor(bits);
    job->zero += (int32_t)depth_in_lanes(scan, bits);
    pa_note_kernel(scan->workspace, job->form == PA_HALF_RANGE ? PA_TARGET_LANES_7
                                    : bits == 8                ? PA_TARGET_LANES_8
                                                               : PA_TARGET_LANES_16);
    PA_TRY(kernels->target_lanes(job, scan->workspace));
    for (int lane = 0; lane < count; lane++) {
        if (job->results[lane] != PA_LANE_OVERFLOWED)
            scan->scores[indices[lane]].whole = job->results[lane] * scan->scheme->unit;
        else if (bits == 16)
            PA_TRY(scan_alone(scan, indices + lane, 1,
                              (pa_lower_bound){PA_AT_LEAST, INT16_MAX - job->zero}));
    }
    return pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1);
}

/* Scores the queued targets: in lanes if they fill enough of them, or else one by one. */
static pa_status flush_queue(scanner *scan, redo_queue *queue) {
    const int count = queue->count, lanes = scan->targets->lanes * 8 / queue->bits;
    queue->count = 0;
    if (!pa_fills_lanes(queue->lengths, count, lanes))
        return scan_alone(scan, queue->indices, count, PA_NO_LOWER_BOUND);
    uint8_t *columns =
        pa_reserve(scan->workspace, PA_BATCH_CODES, (size_t)queue->lengths[0] * lanes);
    if (!columns)
        return PA_NO_MEMORY;
    pa_targets_transpose(scan->targets, queue->indices, count, lanes, columns);
    return scan_lanes(scan, queue->bits, queue->indices, queue->lengths, count, columns, lanes);
}

/* Queues the targets of the lanes whose bits are set in `chosen`. */
static pa_status queue_lanes(scanner *scan, redo_queue *queue, const pa_group *group,
                             uint64_t chosen) {
    for (; chosen; chosen &= chosen - 1) {
        const size_t rank = group->first + (size_t)pa_trailing_zeros(chosen);
        queue->indices[queue->count] = scan->targets->order[rank];
        queue->lengths[queue->count++] = scan->targets->lengths[rank];
        if (queue->count == scan->targets->lanes * 8 / queue->bits)
            PA_TRY(flush_queue(scan, queue));
    }
    return PA_OK;
}

/* An upper bound below this value is valid, and so low that the exact score fits an 8-bit lane of
 * either form. While the bound is B, no lane value exceeds B. So no sum wraps until B + highest
 * passes INT8_MAX. */
static int64_t bound_ceiling(const pa_scheme *scheme) {
    return INT8_MAX - PA_MAX(scheme->highest, 0); /* padding scores 0 */
}

/* Returns the lowest upper bound at which a target needs its exact score, or 0 if the prefilter
 * would not help. */
static int64_t prefilter_threshold(const scanner *scan, const pa_group *group) {
    const pa_scheme *scheme = scan->scheme;
    const int64_t extend = scheme->gap_extend.whole, open = scheme->gap_open.whole;
    /* No H is negative, so the kernel computes no lower value, and subtracts no larger one. */
    const int64_t lowest = PA_MIN(scheme->lowest - open, -2 * extend);
    if (!scan->cutoff || !(scheme->ends & PA_ANY_START) || lowest < INT8_MIN)
        return 0;
    const bool is_long = scan->targets->lengths[group->first + group->count - 1] >= PA_LONG_TARGET;
    const int64_t cutoff = is_long ? scan->cutoff->long_target : scan->cutoff->any_target;
    const int64_t threshold = PA_MIN(cutoff / scheme->unit, bound_ceiling(scheme));
    /* Even a score of 0 has a bound of `open`, so a threshold must clear that by a pair. */
    return threshold > open + PA_MAX(scheme->highest, 0) ? threshold : 0;
}

/* Runs the upper-bound prefilter on a group. Targets that fail it get the score 0, those that pass
 * are queued for exact scores, and `*done` is set. If too many pass, `*done` stays false and the
 * caller scores the whole group. */
static pa_status scan_with_prefilter(scanner *scan, const pa_group *group, bool *done) {
    const int64_t threshold = prefilter_threshold(scan, group);
    if (!threshold || pa_backoff_skips(&scan->prefilter_backoff))
        return PA_OK;
    PA_TRY(load_lanes(scan, scan->targets->lengths + group->first, group->count, group->columns,
                      scan->targets->lanes));
    pa_note_kernel(scan->workspace, PA_BOUND_LANES);
    PA_TRY(scan->scheme->kernels->bound_lanes(&scan->job, scan->workspace));
    const bool has_bytes = depth_in_lanes(scan, 8) == 0;
    uint64_t redo_8 = 0, redo_16 = 0;
    int cost = 0; /* of the exact scores, in byte lanes */
    for (int lane = 0; lane < group->count; lane++) {
        const int64_t bound = scan->job.results[lane];
        scan->scores[scan->targets->order[group->first + lane]].whole = 0;
        if (bound < threshold)
            continue;
        const bool fits = has_bytes && bound < bound_ceiling(scan->scheme);
        *(fits ? &redo_8 : &redo_16) |= (uint64_t)1 << lane;
        cost += fits ? 1 : 2;
    }
    *done = 3 * cost <= 2 * group->count;
    pa_backoff_update(&scan->prefilter_backoff, 5 * cost <= 2 * group->count, MAX_BACKOFF_SKIPS);
    if (!*done)
        return PA_OK;
    PA_TRY(queue_lanes(scan, &scan->redo_8, group, redo_8));
    return queue_lanes(scan, &scan->redo_16, group, redo_16);
}

/* Scores a group in 8-bit lanes, and queues the targets that overflow for 16-bit lanes. */
static pa_status scan_in_bytes(scanner *scan, const pa_group *group) {
    const size_t *indices = scan->targets->order + group->first;
    const int32_t *lengths = scan->targets->lengths + group->first;
    const int lanes = scan->targets->lanes;
    PA_TRY(scan_lanes(scan, 8, indices, lengths, group->count, group->columns, lanes));
    uint64_t overflowed = 0; /* a copy, as a redo overwrites the results */
    int count = 0;
    for (int lane = 0; lane < group->count; lane++) {
        const bool is_over = scan->job.results[lane] == PA_LANE_OVERFLOWED;
        overflowed |= (uint64_t)is_over << lane;
        count += is_over;
    }
    count_overflows(scan, count, group->count);
    return queue_lanes(scan, &scan->redo_16, group, overflowed);
}

static pa_status scan_in_differences(scanner *scan, const pa_group *group) {
    PA_TRY(load_lanes(scan, scan->targets->lengths + group->first, group->count, group->columns,
                      scan->targets->lanes));
    pa_note_kernel(scan->workspace, PA_DIFFERENCE_LANES);
    PA_TRY(scan->scheme->kernels->difference_lanes(&scan->job, scan->workspace));
    for (int lane = 0; lane < group->count; lane++)
        scan->scores[scan->targets->order[group->first + lane]].whole =
            scan->job.results[lane] * scan->scheme->unit;
    return pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1);
}

static pa_status scan_in_edits(scanner *scan, const pa_group *group) {
    const int32_t *lengths = scan->targets->lengths + group->first;
    const size_t *indices = scan->targets->order + group->first;
    const pa_scheme *scheme = scan->scheme;
    PA_TRY(load_lanes(scan, lengths, group->count, group->columns, scan->targets->lanes));
    pa_note_kernel(scan->workspace, PA_EDIT_LANES);
    PA_TRY(scheme->kernels->edit_lanes(&scan->job, scan->workspace));
    for (int lane = 0; lane < group->count; lane++)
        scan->scores[indices[lane]].whole =
            scheme->unit * pa_score_of_distance(scheme, (int64_t)scan->shape.m + lengths[lane],
                                                scan->job.results[lane]);
    return pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1);
}

/* Scores a group one target at a time, for as long as each is so similar to the query that this is
 * faster than its lane would be. Sets `*done` if all of them were. */
static pa_status scan_if_similar(scanner *scan, const pa_group *group, bool *done) {
    const pa_scheme *scheme = scan->scheme;
    const double m = scan->shape.m, n = scan->targets->lengths[group->first];
    /* A similar pair's local score overflows a byte. */
    const double width = pa_counts_edits(scheme, scheme->ends) ? 1.0 / 3 : scheme->ends ? 2 : 1;
    const double cycles = m * n * width * LANE_CYCLES_PER_VECTOR / group->count -
                          (m + n) * LOWER_BOUND_CYCLES_PER_LETTER;
    if ((cycles < PA_CELLS_PER_CALL && !scheme->method) || pa_backoff_skips(&scan->similar_backoff))
        return PA_OK;
    for (int lane = 0; lane < group->count; lane++) {
        const size_t index = scan->targets->order[group->first + lane];
        pa_pair pair;
        pa_value score;
        PA_TRY(pa_encode(scheme, scan->workspace, scan->query,
                         pa_sequence_at(scan->targets->collection, index), &pair));
        pa_plan plan;
        PA_TRY(pa_plan_pair(&pair, scan->workspace, false, &plan));
        *done = pa_is_faster_alone(&pair, &plan, cycles);
        if (!*done)
            break;
        PA_TRY(pa_solve_planned(&pair, scan->workspace, &plan, &score, NULL));
        PA_TRY(pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1));
        scan->scores[index] = pa_to_caller_units(scheme, score);
    }
    pa_backoff_update(&scan->similar_backoff, *done, MAX_BACKOFF_SKIPS);
    return PA_OK;
}

static pa_status scan_group(scanner *scan, const pa_group *group, bool in_lanes) {
    const size_t *indices = scan->targets->order + group->first;
    const int32_t *lengths = scan->targets->lengths + group->first;
    const int lanes = scan->targets->lanes;
    if (!in_lanes || !group->columns)
        return scan_alone(scan, indices, group->count, PA_NO_LOWER_BOUND);
    bool done = false;
    PA_TRY(scan_if_similar(scan, group, &done));
    if (!done)
        PA_TRY(scan_with_prefilter(scan, group, &done));
    if (done)
        return pa_tick(scan->workspace, PA_CELLS_PER_CALL, 1, 1);
    if (pa_counts_edits(scan->scheme, scan->scheme->ends))
        return scan_in_edits(scan, group);
    scan->shape.n = lengths[0];
    if (scan->tier < TIER_16_BITS && depth_in_lanes(scan, 8) >= 0)
        return scan_in_bytes(scan, group);
    /* A pair too long for 16 bits goes alone even if differences would hold it, because alone it
     * gets a band. */
    if (depth_in_lanes(scan, 16) < 0)
        return scan_alone(scan, indices, group->count, PA_NO_LOWER_BOUND);
    if (!scan->shape.ends && pa_difference_bits(&scan->shape) == 8)
        return scan_in_differences(scan, group);
    for (int first = 0; first < group->count; first += lanes / 2)
        PA_TRY(scan_lanes(scan, 16, indices + first, lengths + first,
                          PA_MIN(lanes / 2, group->count - first), group->columns + first, lanes));
    return PA_OK;
}

static pa_status scan_query(scanner *scan, pa_sequence query, size_t first_group, size_t end_group,
                            pa_value *scores) {
    if (first_group == end_group)
        return PA_OK;
    if ((int64_t)query.length + scan->targets->lengths[0] > scan->scheme->longest_pair)
        return PA_TOO_LONG;
    scan->query = query;
    scan->scores = scores;
    scan->tier = TIER_7_BITS;
    scan->overflow_debt = 0;
    scan->prefilter_backoff = (pa_backoff){0};
    const bool in_lanes = scan->in_lanes && query.length && query.length <= LONGEST_LANE_QUERY;
    if (in_lanes)
        PA_TRY(prepare_query(scan));
    for (size_t k = first_group; k < end_group; k++)
        PA_TRY(scan_group(scan, &scan->targets->groups[k], in_lanes));
    PA_TRY(flush_queue(scan, &scan->redo_8));
    return flush_queue(scan, &scan->redo_16);
}

/* Returns the first group that starts at or after this fraction of the work. */
static size_t group_at(const pa_targets *targets, double share) {
    size_t low = 0, high = targets->group_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((double)targets->groups[middle].work_before < share * (double)targets->work)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

pa_status pa_scan_above(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                        const pa_cutoff *cutoffs, const pa_targets *targets, double from, double to,
                        pa_value *scores) {
    scanner scan;
    PA_TRY(begin_scan(&scan, scheme, workspace, targets));
    const size_t first = group_at(targets, from), end = group_at(targets, to);
    for (size_t query = 0; query < queries.count; query++) {
        scan.cutoff = cutoffs ? &cutoffs[query] : NULL;
        PA_TRY(scan_query(&scan, pa_sequence_at(queries, query), first, PA_MAX(first, end),
                          scores + query * targets->collection.count));
    }
    return PA_OK;
}

pa_status pa_scan(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                  const pa_targets *targets, double from, double to, pa_value *scores) {
    return pa_scan_above(scheme, workspace, queries, NULL, targets, from, to, scores);
}

pa_status pa_scan_half(const pa_scheme *scheme, pa_workspace *workspace, const pa_targets *targets,
                       size_t first, size_t end, pa_value *scores) {
    scanner scan;
    PA_TRY(begin_scan(&scan, scheme, workspace, targets));
    size_t own_group = 0;
    for (size_t rank = first; rank < end; rank++) {
        while (targets->groups[own_group].first + targets->groups[own_group].count <= rank)
            own_group++;
        const size_t index = targets->order[rank];
        PA_TRY(scan_query(&scan, pa_sequence_at(targets->collection, index), own_group,
                          targets->group_count, scores + index * targets->collection.count));
    }
    return PA_OK;
}
