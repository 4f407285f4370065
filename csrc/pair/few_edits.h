/* The edit distance up to a limit, by diagonal transition (Ukkonen; Landau and Vishkin).
 *
 * This is the wavefront method for unit costs and a score alone. It needs no plan and keeps one
 * wave, so it can reject a distant pair in a few nanoseconds.
 */
#ifndef PA_FEW_EDITS_H
#define PA_FEW_EDITS_H

#include "core/encoded_pair.h"

/* Sets `*distance` to the edit distance of the pair's codes, which must be bytes, or to `limit` + 1
 * if it is more. The scheme is not read. */
pa_status pa_count_few_edits(const pa_pair *pair, pa_workspace *workspace, int32_t limit,
                             int32_t *distance);

/* The same for any two sequences and any limit. The scheme must be global, with a match of 0, a
 * mismatch of -1 and a gap letter of 1. */
pa_status pa_edit_distance_within(const pa_scheme *scheme, pa_workspace *workspace,
                                  pa_sequence query, pa_sequence target, int32_t limit,
                                  int32_t *distance);

#endif
