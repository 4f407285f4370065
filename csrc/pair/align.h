/* The way in for one pair, for pairalign.h and for the folders above this one. */
#ifndef PA_ALIGN_H
#define PA_ALIGN_H

#include "core/path.h"

/* Finds the score in the scheme's unit, and the path unless that is NULL. */
pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                   pa_value *score, pa_path *path);

/* The same, but only if a guess shows that the pair takes fewer cycles than this. */
pa_status pa_solve_if_similar(const pa_pair *pair, pa_workspace *workspace, double most_cycles,
                              pa_value *score, pa_path *path, bool *solved);

#endif
