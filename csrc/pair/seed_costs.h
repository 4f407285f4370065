/* The least that an alignment loses by breaking seeds of the short sequence.
 *
 * A mismatch, a gap or a clipped end can break a seed. The pigeonhole prefilter is exact because
 * these costs never exceed the true loss; pigeonhole.h defines the terms.
 */
#ifndef PA_SEED_COSTS_H
#define PA_SEED_COSTS_H

#include "core/encoded_pair.h"

typedef struct {
    const pa_scheme *scheme;
    bool are_targets; /* whether the short sequences are the targets */
    int seed_length;
    int clippable_ends;      /* how many ends of a short sequence may be left unaligned */
    int64_t loss_per_seed;   /* the least loss per broken seed; 0 if there is no guarantee */
    int64_t loss_per_letter; /* the least loss per clipped letter of a seed */
    /* By code: 1 if the letter may be in a seed, because it scores more against itself than against
     * any other letter; -1 if it may not; 0 if that is not yet worked out. */
    int8_t may_seed[256];
} pa_seed_costs;

void pa_seed_costs_init(pa_seed_costs *costs, const pa_scheme *scheme, unsigned ends,
                        bool are_targets, int seed_length);

/* Works out whether a letter may be in a seed, and if so lowers the costs to hold for it too. */
void pa_seed_costs_add_letter(pa_seed_costs *costs, uint8_t code);

PA_INLINE bool pa_letter_may_seed(pa_seed_costs *costs, uint8_t code) {
    if (!costs->may_seed[code])
        pa_seed_costs_add_letter(costs, code);
    return costs->may_seed[code] > 0;
}

/* The best substitution score of a letter of the short sequence. */
PA_INLINE int64_t pa_best_pair_of(const pa_seed_costs *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    if (!scheme->letters)
        return scheme->highest;
    return (costs->are_targets ? scheme->best_as_target : scheme->best_as_query)[code];
}

/* Returns the largest loss at which an alignment breaks at most `broken` seeds, or -1 if there is
 * none. */
int64_t pa_max_loss_for_broken(const pa_seed_costs *costs, int64_t broken);

/* Returns the most seeds that an alignment with this loss can break. */
int64_t pa_max_broken_seeds(const pa_seed_costs *costs, int64_t loss);

/* Returns the most gap letters that an alignment with this loss can have. */
int64_t pa_max_gap_letters(const pa_seed_costs *costs, int64_t loss);

#endif
