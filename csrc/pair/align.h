/* The entry point for one pair, used by pairalign.h and by the batch and seeded searches.
 *
 * A pair goes through three steps. lower_bound.h finds the score of some alignment. That bound
 * limits the cells that can be on an optimal path (upper_bound.h) and the windows of a long
 * sequence that can hold one (pigeonhole.h). Then choice.h runs the kernel that should be fastest.
 * Only cells that cannot be on an optimal path are skipped, so the result is exact.
 */
#ifndef PA_ALIGN_H
#define PA_ALIGN_H

#include "pair/choice.h"

/* Finds the optimal score, in the scheme's unit, and the path unless `path` is NULL. */
pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                   pa_value *score, pa_path *path);

/* How a pair would be solved alone. A batch reads this to decide whether to give the pair a SIMD
 * lane instead. */
typedef struct {
    pa_lower_bound lower_bound;
    pa_band chain_band; /* the diagonals of the alignment that gave the lower bound */
    bool is_trivial;    /* the result needs no kernel */
    pa_choice choice;   /* set only if the pair is not trivial and has a lower bound */
} pa_plan;

/* Finds a lower bound and chooses a kernel, without running it. */
pa_status pa_plan_pair(const pa_pair *pair, pa_workspace *workspace, bool is_traced, pa_plan *plan);

/* Whether the sequences are so similar that solving them alone takes fewer than `cycles`. */
bool pa_is_faster_alone(const pa_pair *pair, const pa_plan *plan, double cycles);

/* Carries out a plan. Call it only if `pa_is_faster_alone` returned true. */
pa_status pa_solve_planned(const pa_pair *pair, pa_workspace *workspace, pa_plan *plan,
                           pa_value *score, pa_path *path);

#endif
