/* The runs of letters that two related sequences share, and a chain through the best of them. */
#ifndef PA_RUNS_H
#define PA_RUNS_H

#include "core/encoded_pair.h"

typedef struct {
    pa_cell start;
    int32_t length;
    int32_t previous; /* in the best chain that ends with this run; -1 for none */
    int64_t worth;    /* roughly that chain's score */
} pa_run;

PA_INLINE pa_cell pa_run_end(const pa_run *run) {
    return (pa_cell){run->start.i + run->length, run->start.j + run->length};
}

/* How many of a run's first letters the run before it has used already. */
PA_INLINE int32_t pa_run_overlap(const pa_run *before, const pa_run *run) {
    return PA_MAX(pa_run_end(before).j - run->start.j, 0);
}

/* Sets `*runs`, which lie in the workspace, and `*last` to the last of the best chain, or to -1.
 * It takes time linear in the letters, and gives up early on unrelated ones. */
pa_status pa_chain_runs(const pa_pair *pair, pa_workspace *workspace, const pa_run **runs,
                        int32_t *last);

#endif
