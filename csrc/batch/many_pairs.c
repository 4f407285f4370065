/* Chooses the kernels for many pairs. A very similar pair is solved alone, and the others are
 * sorted by shape and solved in groups, with a pair in each lane. */
#include "batch/pair_groups.h"
#include "pair/align.h"
#include "pair/upper_bound.h"

#define MAX_BACKOFF_SKIPS 63 /* pairs */
#define BAND_MARGIN 24       /* diagonals stored on either side of the chain's band */
#define LOWER_BOUND_CYCLES_PER_LETTER 8.0

#define WHOLE_TABLE ((pa_band){-PA_MAX_LENGTH, PA_MAX_LENGTH})

/* Finds a pair's lower bound, and solves the pair at once if that is faster than a lane. Otherwise
 * it narrows the bands in `*pending`, if it can. `*succeeded` says whether the bound saved time. */
static pa_status triage_pair(pa_batch *work, pa_pending_pair *pending, bool *solved,
                             bool *succeeded) {
    pa_pair pair;
    pa_plan plan;
    PA_TRY(pa_encode_batch_pair(work, pending->index, &pair));
    PA_TRY(pa_plan_pair(&pair, work->workspace, work->alignments, &plan));
    if (plan.lower_bound.kind == PA_UNKNOWN)
        return PA_OK;
    const pa_band filled = pa_band_for_score(&pair, plan.lower_bound.score);
    const double in_lane = pa_cycles_in_lane(&pair, filled);
    *solved = *succeeded = pa_is_faster_alone(&pair, &plan, in_lane);
    if (*solved) {
        pa_path path;
        pa_value score;
        PA_TRY(pa_solve_planned(&pair, work->workspace, &plan, &score,
                                work->alignments ? &path : NULL));
        pa_store_batch_result(work, pending->index, &pair, score, &path);
        return PA_OK;
    }
    /* Tests force a method and get a narrow margin, so that some paths leave the band. */
    const int margin = pair.scheme->method ? 1 : BAND_MARGIN;
    const pa_band kept = {PA_MAX(plan.chain_band.lowest - margin, filled.lowest),
                          PA_MIN(plan.chain_band.highest + margin, filled.highest)};
    const double saved =
        pa_cycles_in_lane(&pair, WHOLE_TABLE) - (in_lane + pa_cycles_in_lane(&pair, kept)) / 2;
    if (kept.lowest > kept.highest)
        return PA_OK;
    *pending = (pa_pending_pair){pending->index, filled, kept, plan.choice.cycles + 1,
                                 plan.lower_bound.score};
    *succeeded =
        pair.scheme->method || saved > 3 * LOWER_BOUND_CYCLES_PER_LETTER * (pair.m + pair.n) / 2;
    return PA_OK;
}

/* Solves the pairs that are faster alone, and lists the others in `pending`. No lower bound is
 * sought for short pairs, nor during the back-off after bounds that did not help. */
static pa_status triage_pairs(pa_batch *work, pa_pending_pair *pending, size_t *count) {
    const pa_scheme *scheme = work->scheme;
    pa_backoff backoff = {0};
    for (size_t index = 0; index < work->queries.count; index++) {
        const double m = (double)pa_sequence_at(work->queries, index).length;
        const double n = (double)pa_sequence_at(work->targets, index).length;
        pa_pending_pair *next = &pending[*count];
        *next = (pa_pending_pair){index, WHOLE_TABLE, WHOLE_TABLE, 0, 0};
        bool solved = false, succeeded = false;
        if (pa_has_pair_lanes(scheme) && PA_MAX(m, n) <= PA_LONGEST_IN_LANES &&
            (m * n > 4 * LOWER_BOUND_CYCLES_PER_LETTER * (m + n) || scheme->method) &&
            !pa_backoff_skips(&backoff)) {
            PA_TRY(triage_pair(work, next, &solved, &succeeded));
            pa_backoff_update(&backoff, succeeded, MAX_BACKOFF_SKIPS);
            PA_TRY(pa_tick(work->workspace, PA_CELLS_PER_CALL, 1, 1));
        }
        *count += !solved;
    }
    return PA_OK;
}

/* A sort key that puts pairs of similar shape together. Banded pairs come first, by total length in
 * steps of 256 and then by band width. The others go by query length in steps of 8, and then by
 * target length. */
static int32_t shape_key(const pa_batch *work, const pa_pending_pair *pair) {
    const size_t row = PA_LONGEST_IN_LANES + 1;
    const size_t m = PA_MIN(pa_sequence_at(work->queries, pair->index).length, row);
    const size_t n = PA_MIN(pa_sequence_at(work->targets, pair->index).length, row);
    if (!pair->cycles_alone)
        return (int32_t)((m + 7) / 8 * row + n);
    const size_t width = (size_t)(pair->filled.highest - pair->filled.lowest) / 2;
    return (int32_t)((row + (m + n) / 256) * row + width);
}

static pa_status solve_pairs(pa_batch *work) {
    const size_t total = work->queries.count;
    pa_pending_pair *pending =
        pa_reserve(work->workspace, PA_BATCH,
                   total * (sizeof *pending + 2 * sizeof(size_t) + sizeof(int32_t)));
    if (!pending)
        return PA_NO_MEMORY;
    size_t count = 0, banded = 0, *order = (size_t *)(pending + total);
    int32_t *keys = (int32_t *)(order + 2 * total);
    PA_TRY(triage_pairs(work, pending, &count));
    for (size_t k = 0; k < count; k++) {
        keys[k] = shape_key(work, &pending[k]);
        banded += pending[k].cycles_alone > 0;
    }
    pa_sort_descending(keys, count, order, order + total);
    PA_TRY(pa_solve_in_groups(work, pending, order, banded));
    return pa_solve_in_groups(work, pending, order + banded, count - banded);
}

pa_status pa_score_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_value *scores) {
    pa_batch work = {scheme, workspace, queries, targets, scores, NULL, NULL};
    return solve_pairs(&work);
}

pa_status pa_align_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_alignment *alignments) {
    const size_t letters = (size_t)(pa_total_length(queries) + pa_total_length(targets));
    pa_batch work = {scheme, workspace, queries, targets, NULL, alignments,
                     pa_reserve(workspace, PA_CIGAR, 2 * letters)};
    return work.cigars ? solve_pairs(&work) : PA_NO_MEMORY;
}
