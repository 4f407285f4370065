/* Local alignment in differences: the max with 0 needs to know how far above 0 a cell is.
 *
 * So each diagonal of the table keeps its latest score in a byte, its height, and the next pair on
 * it loses no more than that. A height saturates, and is then too low. That does no harm while it
 * still exceeds what a pair can lose, and before that ends the heights are read anew from a front.
 */
#ifndef PA_CLAMPED_SCORES_H
#define PA_CLAMPED_SCORES_H

#include "pair/difference_front.h"

#define PA_WORST_LOCAL_PAIR (-16) /* with worse, the heights would be read anew too often */

typedef struct {
    int8_t *by_parity[2]; /* of i + j; the index is (i - j) / 2, rounded up */
    int32_t diagonal;     /* of the front that they follow */
    int32_t valid_until;
} pa_clamped_scores;

pa_status pa_clamped_scores_init(pa_clamped_scores *clamped, const pa_pair *pair,
                                 pa_workspace *workspace);

/* The heights of the cells above and left of those in `to`, from its first row on. The step from
 * `from` must replace them by the heights of `to`. */
int8_t *pa_clamped_scores_for_step(pa_clamped_scores *clamped, const pa_pair *pair,
                                   const pa_front *from, const pa_front *to);

#endif
