/* Chooses the kernel for one pair. */
#ifndef PA_CHOICE_H
#define PA_CHOICE_H

#include "core/path.h"

/* Whether the striped kernel, which must serve the pair, had better not keep its whole table. */
bool pa_table_is_too_large(const pa_pair *pair);

/* Finds the score in the scheme's unit, and the path unless that is NULL. */
pa_status pa_run_best_kernel(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                             pa_value *score, pa_path *path);

#endif
