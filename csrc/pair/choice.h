/* Chooses the kernel for one pair, by estimating what each would take. */
#ifndef PA_CHOICE_H
#define PA_CHOICE_H

#include "pair/striped.h"

typedef struct {
    pa_method method;
    double cycles; /* roughly */
    pa_wavefront wavefront;
} pa_choice;

/* Filling so few cells takes no longer than choosing. */
PA_INLINE bool pa_is_small(const pa_pair *pair) {
    return (int64_t)pair->m * pair->n <= 2048 && pair->query && !pair->scheme->method;
}

/* Whether the striped kernel, which must serve the pair, had better not keep its whole table. */
bool pa_table_is_too_large(const pa_pair *pair);

void pa_choose(const pa_pair *pair, pa_lower_bound lower_bound, pa_goal goal, pa_choice *choice);

/* Finds the score in the scheme's unit, and what else the goal asks for. Without PA_FIND_PATH,
 * `path` is NULL. */
pa_status pa_run_choice(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_choice *choice, pa_best *best, pa_path *path);

/* The same by PA_BY_TABLE. */
pa_status pa_fill_table(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_best *best, pa_path *path);

/* Choosing and running in one. */
pa_status pa_run_best_kernel(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_goal goal, pa_best *best,
                             pa_path *path);

#endif
