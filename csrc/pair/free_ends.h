/* Traceback for a pair with free ends whose table is too large to keep.
 *
 * A pass without a table finds the end, and a pass over the reversed sequences finds the start.
 * What lies between is then aligned globally. If several starts tie, the tie rule picks among their
 * paths, so the result is the one that a full table gives.
 */
#ifndef PA_FREE_ENDS_H
#define PA_FREE_ENDS_H

#include "core/path.h"

/* Finds the optimal score, its end and the path. The striped kernel must support the pair. */
pa_status pa_trace_free_ends(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_best *best, pa_path *path);

#endif
