/* Chooses the kernel for one pair, by estimating the processor cycles that each would take. */
#ifndef PA_CHOICE_H
#define PA_CHOICE_H

#include "pair/striped.h"

typedef struct {
    pa_method method;
    double cycles; /* an estimate */
    pa_wavefront wavefront;
} pa_choice;

/* Whether the table is so small that filling it takes no longer than choosing a kernel. */
PA_INLINE bool pa_is_small(const pa_pair *pair) {
    return (int64_t)pair->m * pair->n <= 2048 && pair->query && !pair->scheme->method &&
           !pair->scheme->has_two_pieces;
}

/* Whether the striped kernel's whole table would exceed `max_memory` or, with free ends, the cache.
 * The striped kernel must support the pair. */
bool pa_table_is_too_large(const pa_pair *pair);

/* Picks the method with the lowest estimate, or the scheme's preferred method if that applies. */
void pa_choose(const pa_pair *pair, pa_lower_bound lower_bound, pa_goal goal, pa_choice *choice);

/* Runs the chosen kernel. It finds the score, in the scheme's unit, and whatever else `goal` asks
 * for. `path` must be NULL unless the goal is PA_FIND_PATH. */
pa_status pa_run_choice(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_choice *choice, pa_best *best, pa_path *path);

/* Solves a pair by PA_BY_TABLE: with the tiny, the striped or the general kernel. */
pa_status pa_fill_table(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_best *best, pa_path *path);

/* Calls `pa_choose` and then `pa_run_choice`. */
pa_status pa_run_best_kernel(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_goal goal, pa_best *best,
                             pa_path *path);

#endif
