/* Upper bounds on what the rest of an alignment can score, and the band that follows from them.
 *
 * A letter takes part in at most one pair, which scores no more than that letter's best
 * substitution score. So given a lower bound S on the optimum, a cell can be on an optimal path
 * only if its own score plus the best scores of the letters after it reaches S.
 */
#ifndef PA_UPPER_BOUND_H
#define PA_UPPER_BOUND_H

#include "core/encoded_pair.h"

/* The sum of the best substitution scores of one sequence's letters, from position `at` to the
 * end. */
typedef struct {
    const uint8_t *codes;
    const int64_t *best_pair; /* by code; NULL if each letter counts as `highest` */
    int64_t highest, sum;
    int32_t at;
} pa_suffix_sum;

/* Returns the sum from another position. The time is proportional to the distance moved. */
PA_INLINE int64_t pa_suffix_sum_from(pa_suffix_sum *suffix, int32_t at) {
    if (!suffix->best_pair) {
        suffix->sum -= suffix->highest * (at - suffix->at);
        suffix->at = at;
    }
    while (suffix->at < at)
        suffix->sum -= suffix->best_pair[suffix->codes[suffix->at++]];
    while (suffix->at > at)
        suffix->sum += suffix->best_pair[suffix->codes[--suffix->at]];
    return suffix->sum;
}

/* A cursor for upper bounds. It is fastest when successive cells are close together. */
typedef struct {
    pa_suffix_sum query, target;
} pa_upper_bound;

pa_upper_bound pa_upper_bound_of(const pa_pair *pair);

/* Returns an upper bound on what a path can add after cell (i, j). At best it pairs every letter
 * that it can, and pays one extension for each surplus letter of either sequence, unless that end
 * is free. */
PA_INLINE int64_t pa_upper_bound_at(pa_upper_bound *upper_bound, const pa_pair *pair, int32_t i,
                                    int32_t j) {
    const int64_t in_query = pa_suffix_sum_from(&upper_bound->query, i);
    const int64_t in_target = pa_suffix_sum_from(&upper_bound->target, j);
    const int64_t surplus = (int64_t)(pair->m - i) - (pair->n - j);
    const unsigned free_end_flags =
        PA_ANY_END | (surplus > 0 ? PA_FREE_QUERY_END : PA_FREE_TARGET_END);
    const int64_t gap_letters = pair->ends & free_end_flags ? 0 : PA_MAX(surplus, -surplus);
    return PA_MIN(in_query, in_target) - gap_letters * pair->scheme->gap_extend.whole;
}

/* Returns a cell such that no alignment that reaches `score` starts below it or right of it. */
pa_cell pa_last_start(const pa_pair *pair, pa_upper_bound upper_bound, int64_t score);

/* Returns a band that holds every alignment that reaches `score`. */
pa_band pa_band_for_score(const pa_pair *pair, int64_t score);

#endif
