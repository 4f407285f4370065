/* Clamped absolute scores, which let the difference kernel align locally.
 *
 * The max with 0 needs a cell's absolute score, which differences do not give. So each diagonal of
 * the table keeps its latest score in a byte, and the next pair on that diagonal loses no more than
 * that. The byte saturates at INT8_MAX, and is then too low. That is harmless while it still
 * exceeds what one pair can lose, and the bytes are recomputed from a front before it no longer
 * does.
 */
#ifndef PA_CLAMPED_SCORES_H
#define PA_CLAMPED_SCORES_H

#include "pair/difference_front.h"

#define PA_WORST_LOCAL_PAIR (-16) /* a lower score would need recomputing too often */

typedef struct {
    int8_t *by_parity[2]; /* of i + j; the index is (i - j) / 2, rounded up */
    int32_t diagonal;     /* the anti-diagonal that was filled last */
    int32_t valid_until;  /* the last anti-diagonal before they must be recomputed */
} pa_clamped_scores;

pa_status pa_clamped_scores_init(pa_clamped_scores *clamped, const pa_pair *pair,
                                 pa_workspace *workspace);

/* Returns the clamped score of cell (i-1, j-1) for each cell (i, j) of `to`, from its first row.
 * The step from `from` must overwrite them with the clamped scores of `to`. */
int8_t *pa_clamped_scores_for_step(pa_clamped_scores *clamped, const pa_pair *pair,
                                   const pa_front *from, const pa_front *to);

#endif
