/* Upper bounds on what the rest of an alignment can score.
 *
 * A letter takes part in one pair at most, and that scores no more than the letter's best. So once
 * some alignment is known to score S, a cell matters only if its own score and the best pairs of
 * the letters after it add up to S.
 */
#ifndef PA_UPPER_BOUND_H
#define PA_UPPER_BOUND_H

#include "core/encoded_pair.h"

/* The best pairs of one sequence's letters from `at` on, summed. */
typedef struct {
    const uint8_t *codes;
    const int64_t *best_pair; /* by code; NULL if each letter counts as `highest` */
    int64_t highest, sum;
    int32_t at;
} pa_suffix_sum;

/* Moves to another position, in time that follows the distance. */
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

typedef struct {
    pa_suffix_sum query, target;
} pa_upper_bound;

pa_upper_bound pa_upper_bound_of(const pa_pair *pair);

/* The most that a path can add after a cell. It pairs what it can, and pays an extension for each
 * letter that one sequence has more than the other, unless that end is free. */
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

/* No alignment with this score starts below or right of the cell returned. */
pa_cell pa_last_start(const pa_pair *pair, pa_upper_bound upper_bound, int64_t score);

/* No alignment with this score leaves these diagonals. */
pa_band pa_band_for_score(const pa_pair *pair, int64_t score);

#endif
