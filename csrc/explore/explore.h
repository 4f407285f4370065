/* Several local hits of one pair, alignment under any gap cost, and the number of optima.
 * None takes a profile, and all break ties in the default order. */
#ifndef PA_EXPLORE_H
#define PA_EXPLORE_H

#include "pairalign.h"

#define PA_LARGEST_TILE 16384

/* Local alignments that share no pair of letters, best first. */
typedef struct pa_hits pa_hits;

/* The scheme must outlive `*hits`, which the caller frees whatever the status. */
pa_status pa_hits_new(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                      pa_sequence target, int tile_side, pa_hits **hits);
/* A score of 0 means that no hit is left. After a failure, only freeing is allowed. */
pa_status pa_hits_next(pa_hits *hits, pa_workspace *workspace, pa_alignment *alignment);
void pa_hits_free(pa_hits *hits);

typedef struct {
    const double *costs; /* by length, from 0 to the longer sequence's; no score may pass 2^60 */
    bool concave;        /* whether their increments never grow */
    /* NULL, or a flag at [i * (n + 1) + j] for each cell that no pair of letters may enter.
     * A traceback sets the flags of its own pairs, so the next call finds the next hit. */
    uint8_t *barred;
} pa_gap_costs;

/* `gaps` replaces the scheme's gap costs, which must be 1 so that its scores keep their unit.
 * Unless `traces`, only the score and the ends mean anything. */
pa_status pa_align_any_gap(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, pa_gap_costs gaps, bool traces,
                           pa_alignment *alignment);

/* Sets UINT64_MAX if there are that many or more, with X-drop, or if a double cannot hold every
 * whole score. */
pa_status pa_count_optimal(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, uint64_t *count);

#endif
