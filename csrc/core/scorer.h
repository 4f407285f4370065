/* Substitution scores for kernels in which both letters differ from lane to lane.
 *
 * Codes are turned into keys, such that a vector of scores takes one comparison, or one sum and one
 * shuffle. Larger alphabets have no such shortcut, and their scores are gathered one by one.
 */
#ifndef PA_SCORER_H
#define PA_SCORER_H

#include "core/encoded_pair.h"

typedef enum { PA_BY_EQUALITY, PA_BY_SHUFFLE, PA_ONE_BY_ONE } pa_scorer_kind;

typedef struct {
    pa_scorer_kind kind;
    uint8_t query_key[256], target_key[256];
    int8_t table[PA_SHUFFLE_LETTERS]; /* by the sum of two keys */
} pa_scorer;

/* Prepares keys for the codes that are marked present. */
void pa_scorer_init(pa_scorer *scorer, const pa_scheme *scheme, const bool in_query[256],
                    const bool in_target[256]);

/* Prepares keys for the codes that occur in one pair. */
void pa_scorer_for_pair(pa_scorer *scorer, const pa_pair *pair);

#endif
