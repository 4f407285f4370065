/* A shortcut for global pairs that differ by at most one mismatch or one gap, as most reads of one
 * molecule do.
 *
 * Trimming the common suffix and prefix takes less time than setting up any kernel. The result is
 * optimal if a match is the best score and no other edits can replace that one more cheaply.
 */
#ifndef PA_ONE_EDIT_H
#define PA_ONE_EDIT_H

#include "core/path.h"

/* Finds the optimal score and its end, and the path unless `path` is NULL. If the shortcut does not
 * apply, it sets `best->count` to 0. */
pa_status pa_solve_one_edit(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                            pa_path *path);

#endif
