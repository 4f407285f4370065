/* What it costs an alignment to spoil pieces of the short sequence; pigeonhole.h has the idea. */
#ifndef PA_SEED_COSTS_H
#define PA_SEED_COSTS_H

#include "core/encoded_pair.h"

typedef struct {
    const pa_scheme *scheme;
    bool are_targets;   /* whether the short sequences are */
    int seed_length;
    int clippable_ends;      /* how many of their ends an alignment may leave out */
    int64_t loss_per_seed;   /* the least loss for a spoiled piece; 0 if nothing can be proved */
    int64_t loss_per_letter; /* the least loss for a letter of a piece that is left out */
    /* By code: 0 if not yet known; 1 if any other partner scores less than an equal letter, which
     * makes it fit for a piece; otherwise -1. */
    int8_t may_seed[256];
} pa_seed_costs;

void pa_seed_costs_init(pa_seed_costs *costs, const pa_scheme *scheme, unsigned ends,
                        bool are_targets, int seed_length);

/* Notes that a letter may be in a piece, and lowers the costs to suit it. */
void pa_seed_costs_add_letter(pa_seed_costs *costs, uint8_t code);

PA_INLINE bool pa_letter_may_seed(pa_seed_costs *costs, uint8_t code) {
    if (!costs->may_seed[code])
        pa_seed_costs_add_letter(costs, code);
    return costs->may_seed[code] > 0;
}

PA_INLINE int64_t pa_best_pair_of(const pa_seed_costs *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    if (!scheme->letters)
        return scheme->highest;
    return (costs->are_targets ? scheme->best_as_target : scheme->best_as_query)[code];
}

/* The largest loss at which no alignment can spoil more than this many pieces; -1 if none. */
int64_t pa_max_loss_for_broken(const pa_seed_costs *costs, int64_t broken);

/* The most pieces that an alignment with this loss can spoil. */
int64_t pa_max_broken_seeds(const pa_seed_costs *costs, int64_t loss);

/* The most gap letters that it can have. */
int64_t pa_max_gap_letters(const pa_seed_costs *costs, int64_t loss);

#endif
