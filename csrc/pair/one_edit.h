/* Global pairs that differ by one edit at most, as most reads of one molecule do. Comparing their
 * letters from both ends takes less time than setting up any kernel. */
#ifndef PA_ONE_EDIT_H
#define PA_ONE_EDIT_H

#include "core/path.h"

/* Finds the best score and its end, and the path unless that is NULL. For any other pair it sets
 * `best->count` to 0. */
pa_status pa_solve_one_edit(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                            pa_path *path);

#endif
