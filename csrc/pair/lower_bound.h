/* A quick lower bound on a pair's score, by seeding and chaining.
 *
 * Exact matches are chained (anchors.h), and the boxes between them are aligned. Scorings that
 * count edits also try a narrow band of bit vectors. Either gives the score of a real alignment,
 * which cannot exceed the optimum. The closer it is, the fewer cells the exact kernels fill. A poor
 * bound costs time, but never changes a result.
 */
#ifndef PA_LOWER_BOUND_H
#define PA_LOWER_BOUND_H

#include "core/encoded_pair.h"

/* Raises `*lower_bound` if a better alignment is found. `*chain_band` gets the diagonals of the
 * alignment through the chain, or an empty band if there is no chain. */
pa_status pa_find_lower_bound(const pa_pair *pair, pa_workspace *workspace,
                              pa_lower_bound *lower_bound, pa_band *chain_band);

#endif
