/* The way in for one pair, for pairalign.h and for the folders above this one. */
#ifndef PA_ALIGN_H
#define PA_ALIGN_H

#include "pair/choice.h"

/* Finds the score in the scheme's unit, and the path unless that is NULL. */
pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                   pa_value *score, pa_path *path);

/* The same in steps, for a batch that may rather give the pair a lane. */
typedef struct {
    pa_lower_bound lower_bound;
    pa_band chain_band; /* as `pa_find_lower_bound` sets it */
    bool is_trivial;    /* what is left takes no kernel */
    pa_choice choice; /* otherwise, if anything is known */
} pa_plan;

pa_status pa_plan_pair(const pa_pair *pair, pa_workspace *workspace, bool is_traced, pa_plan *plan);

/* Whether the pair is so similar that it takes fewer cycles than this. Only then may it be solved.
 */
bool pa_is_faster_alone(const pa_pair *pair, const pa_plan *plan, double cycles);
pa_status pa_solve_planned(const pa_pair *pair, pa_workspace *workspace, pa_plan *plan,
                           pa_value *score, pa_path *path);

#endif
