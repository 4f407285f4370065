/* What it costs an alignment to spoil pieces of the short sequence; pieces.h has the idea. */
#ifndef PA_SPOILING_H
#define PA_SPOILING_H

#include "core/encoded_pair.h"

typedef struct {
    const pa_scheme *scheme;
    bool are_targets;   /* whether the short sequences are */
    int piece_length;
    int clips;          /* how many of their ends an alignment may leave out */
    int64_t each_piece; /* the least loss for a spoiled piece; 0 if nothing can be proved */
    int64_t each_letter; /* the least loss for a letter of a piece that is left out */
    /* By code: 0 if not yet known; 1 if any other partner scores less than an equal letter, which
     * makes it fit for a piece; otherwise -1. */
    int8_t fitness[256];
} pa_spoiling;

void pa_spoiling_init(pa_spoiling *costs, const pa_scheme *scheme, unsigned ends, bool are_targets,
                      int piece_length);

/* Notes that a letter may be in a piece, and lowers the costs to suit it. */
void pa_spoiling_admit(pa_spoiling *costs, uint8_t code);

PA_INLINE bool pa_is_fit_for_piece(pa_spoiling *costs, uint8_t code) {
    if (!costs->fitness[code])
        pa_spoiling_admit(costs, code);
    return costs->fitness[code] > 0;
}

PA_INLINE int64_t pa_best_pair_of(const pa_spoiling *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    if (!scheme->letters)
        return scheme->highest;
    return (costs->are_targets ? scheme->best_as_target : scheme->best_as_query)[code];
}

/* The largest loss at which no alignment can spoil more than this many pieces; -1 if none. */
int64_t pa_loss_within(const pa_spoiling *costs, int64_t spoiled);

/* The most pieces that an alignment with this loss can spoil. */
int64_t pa_most_spoiled(const pa_spoiling *costs, int64_t loss);

/* The most gap letters that it can have. */
int64_t pa_most_gap_letters(const pa_spoiling *costs, int64_t loss);

#endif
