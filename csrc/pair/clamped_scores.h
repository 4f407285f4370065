/* Clamped absolute scores, which let the difference kernel align locally.
 *
 * The max with 0 needs a cell's absolute score, which differences do not give. So each diagonal of
 * the table keeps its latest score in a lane, and the next pair on that diagonal loses no more than
 * that. The lane saturates, and is then too low. That is harmless while it still exceeds what one
 * pair can lose, and the scores are recomputed from a front before it no longer does.
 */
#ifndef PA_CLAMPED_SCORES_H
#define PA_CLAMPED_SCORES_H

#include "pair/difference_front.h"

/* A full lane must outlast about this many of the worst pairs, or it is recomputed too often. */
#define PA_MIN_PAIRS_PER_CLAMPING 8

typedef struct {
    int bits;
    char *by_parity[2];   /* of i + j; the index is (i - j) / 2, rounded up */
    int32_t diagonal;     /* the anti-diagonal that was filled last */
    int32_t valid_until;  /* the last anti-diagonal before they must be recomputed */
} pa_clamped_scores;

pa_status pa_clamped_scores_init(pa_clamped_scores *clamped, int bits, const pa_pair *pair,
                                 pa_workspace *workspace);

/* Returns the clamped score of cell (i-1, j-1) for each cell (i, j) of `to`, from its first row.
 * The step from `from` must overwrite them with the clamped scores of `to`. */
void *pa_clamped_scores_for_step(pa_clamped_scores *clamped, const pa_pair *pair,
                                 const pa_front *from, const pa_front *to);

#endif
