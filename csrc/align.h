#ifndef PA_ALIGN_H
#define PA_ALIGN_H

#include "path.h"

/* Finds one pair's score in the scheme's unit, and its path unless that is NULL. `known_score` is
 * a score that the pair is known to reach, or else 0; it saves trying lanes that are too narrow. */
pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, int64_t known_score,
                   pa_value *score, pa_path *path);

#endif
