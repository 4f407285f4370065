/* The way in for one pair, for pairalign.h and for the folders above this one. */
#ifndef PA_ALIGN_H
#define PA_ALIGN_H

#include "pair/choice.h"

/* Finds the score in the scheme's unit, and the path unless that is NULL. */
pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                   pa_value *score, pa_path *path);

/* The same in steps, for a batch that may rather give the pair a lane. */
typedef struct {
    pa_knowledge known;
    pa_band seen;     /* as `pa_guess` sets it */
    bool is_settled;  /* what is left takes no kernel */
    pa_choice choice; /* otherwise, if anything is known */
} pa_prospect;

pa_status pa_foresee(const pa_pair *pair, pa_workspace *workspace, bool is_traced,
                     pa_prospect *prospect);

/* Whether the pair is so similar that it takes fewer cycles than this. Only then may it be solved.
 */
bool pa_is_quicker_alone(const pa_pair *pair, const pa_prospect *prospect, double cycles);
pa_status pa_solve_foreseen(const pa_pair *pair, pa_workspace *workspace, pa_prospect *prospect,
                            pa_value *score, pa_path *path);

#endif
