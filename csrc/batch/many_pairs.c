/* Chooses the kernels for many pairs. */
#include "batch/pair_groups.h"
#include "pair/align.h"
#include "pair/promise.h"

#define LONGEST_REST 63     /* pairs */
#define SPARE_DIAGONALS 24  /* kept on either side of a guessed path */
#define GUESSED_LETTER 8.0  /* cycles */

#define WHOLE_TABLE ((pa_band){-PA_MAX_LENGTH, PA_MAX_LENGTH})

/* Solves a pair if a guess shows that it is quicker alone than in a lane. Otherwise it gives the
 * pair its bands. */
static pa_status look_at(pa_batch *work, pa_waiting *waiting, bool *solved, bool *has_paid) {
    pa_pair pair;
    pa_prospect prospect;
    PA_TRY(pa_encode_member(work, waiting->index, &pair));
    PA_TRY(pa_foresee(&pair, work->workspace, work->alignments, &prospect));
    if (prospect.known.kind == PA_NOTHING)
        return PA_OK;
    const pa_band filled = pa_band_for_score(&pair, prospect.known.score);
    const double in_lane = pa_cycles_in_lane(&pair, filled);
    *solved = *has_paid = pa_is_quicker_alone(&pair, &prospect, in_lane);
    if (*solved) {
        pa_path path;
        pa_value score;
        PA_TRY(pa_solve_foreseen(&pair, work->workspace, &prospect, &score,
                                 work->alignments ? &path : NULL));
        pa_finish_member(work, waiting->index, &pair, score, &path);
        return PA_OK;
    }
    const int spare = pair.scheme->method ? 1 : SPARE_DIAGONALS; /* so that tests stray */
    const pa_band kept = {PA_MAX(prospect.seen.lowest - spare, filled.lowest),
                          PA_MIN(prospect.seen.highest + spare, filled.highest)};
    const double spared = pa_cycles_in_lane(&pair, WHOLE_TABLE) -
                          (in_lane + pa_cycles_in_lane(&pair, kept)) / 2;
    if (kept.lowest > kept.highest)
        return PA_OK;
    *waiting = (pa_waiting){waiting->index, filled, kept, prospect.choice.cycles + 1,
                            prospect.known.score};
    *has_paid = pair.scheme->method || spared > 3 * GUESSED_LETTER * (pair.m + pair.n) / 2;
    return PA_OK;
}

/* Lists the pairs that wait for a lane. Short ones are not worth a guess, nor those that come
 * while guesses fail. */
static pa_status look_at_all(pa_batch *work, pa_waiting *waiting, size_t *count) {
    const pa_scheme *scheme = work->scheme;
    pa_patience patience = {0};
    for (size_t index = 0; index < work->queries.count; index++) {
        const double m = (double)pa_member(work->queries, index).length;
        const double n = (double)pa_member(work->targets, index).length;
        pa_waiting *next = &waiting[*count];
        *next = (pa_waiting){index, WHOLE_TABLE, WHOLE_TABLE, 0, 0};
        bool solved = false, has_paid = false;
        if (pa_has_pair_lanes(scheme) && PA_MAX(m, n) <= PA_LONGEST_IN_LANES &&
            (m * n > 4 * GUESSED_LETTER * (m + n) || scheme->method) && !pa_is_resting(&patience)) {
            PA_TRY(look_at(work, next, &solved, &has_paid));
            pa_note_outcome(&patience, has_paid, LONGEST_REST);
            PA_TRY(pa_tick(work->workspace, PA_CELLS_A_CALL, 1, 1));
        }
        *count += !solved;
    }
    return PA_OK;
}

/* Neighbours in falling order of this have similar shapes. Pairs with bands go by their size in
 * wide steps, and then by their band; the others by query length in steps of 8, then by target. */
static int32_t shape_key(const pa_batch *work, const pa_waiting *pair) {
    const size_t row = PA_LONGEST_IN_LANES + 1;
    const size_t m = PA_MIN(pa_member(work->queries, pair->index).length, row);
    const size_t n = PA_MIN(pa_member(work->targets, pair->index).length, row);
    if (!pair->cycles_alone)
        return (int32_t)((m + 7) / 8 * row + n);
    const size_t width = (size_t)(pair->filled.highest - pair->filled.lowest) / 2;
    return (int32_t)((row + (m + n) / 256) * row + width);
}

static pa_status solve_pairs(pa_batch *work) {
    const size_t most = work->queries.count;
    pa_waiting *waiting = pa_reserve(
        work->workspace, PA_BATCH, most * (sizeof *waiting + 2 * sizeof(size_t) + sizeof(int32_t)));
    if (!waiting)
        return PA_NO_MEMORY;
    size_t count = 0, banded = 0, *order = (size_t *)(waiting + most);
    int32_t *keys = (int32_t *)(order + 2 * most);
    PA_TRY(look_at_all(work, waiting, &count));
    for (size_t k = 0; k < count; k++) {
        keys[k] = shape_key(work, &waiting[k]);
        banded += waiting[k].cycles_alone > 0;
    }
    pa_sort_falling(keys, count, order, order + most);
    PA_TRY(pa_solve_in_groups(work, waiting, order, banded));
    return pa_solve_in_groups(work, waiting, order + banded, count - banded);
}

pa_status pa_score_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_value *scores) {
    pa_batch work = {scheme, workspace, queries, targets, scores, NULL, NULL};
    return solve_pairs(&work);
}

pa_status pa_align_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_alignment *alignments) {
    const size_t letters = (size_t)(pa_letters_in(queries) + pa_letters_in(targets));
    pa_batch work = {scheme, workspace, queries, targets, NULL, alignments,
                     pa_reserve(workspace, PA_CIGAR, 2 * letters)};
    return work.cigars ? solve_pairs(&work) : PA_NO_MEMORY;
}
