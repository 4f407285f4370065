/* A quick score that some alignment reaches. The nearer it is to the best, the less of the table
 * the exact kernels need; a poor one costs time, and never changes a result. */
#ifndef PA_LOWER_BOUND_H
#define PA_LOWER_BOUND_H

#include "core/encoded_pair.h"

/* Raises what is known, if the sequences share runs of letters. `*chain_band` gets the diagonals of the
 * alignment through those, which may be none. */
pa_status pa_find_lower_bound(const pa_pair *pair, pa_workspace *workspace,
                              pa_lower_bound *lower_bound, pa_band *chain_band);

#endif
