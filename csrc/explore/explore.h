/* Several local alignments of one pair (Waterman-Eggert), alignment under any gap cost
 * (Waterman-Smith-Beyer), and the number of optimal alignments. None of these takes a profile, and
 * all break ties in the default order. */
#ifndef PA_EXPLORE_H
#define PA_EXPLORE_H

#include "pairalign.h"

#define PA_LARGEST_TILE 16384

/* Local alignments that share no pair of letters, best first. */
typedef struct pa_hits pa_hits;

/* Prepares to find a pair's local alignments. The scheme must outlive `*hits`, which the caller
 * frees whatever the status. */
pa_status pa_hits_new(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                      pa_sequence target, int tile_side, pa_hits **hits);
/* Finds the next best alignment. A score of 0 means that none is left. After a failure, `hits` may
 * only be freed. */
pa_status pa_hits_next(pa_hits *hits, pa_workspace *workspace, pa_alignment *alignment);
void pa_hits_free(pa_hits *hits);

typedef struct {
    const double *costs; /* by length, from 0 to the longer sequence's; no score may pass 2^60 */
    bool concave;        /* whether each further gap letter costs no more than the one before */
    /* NULL, or a flag at [i * (n + 1) + j] for each cell that no pair of letters may enter.
     * A traceback sets the flags of its own pairs, so the next call finds the next hit. */
    uint8_t *barred;
} pa_gap_costs;

/* Aligns a pair with the costs in `gaps`. The scheme's own gap costs must be 1, so that its scores
 * are not divided by a common factor. Without `traces`, only the score and the ends are valid. */
pa_status pa_align_any_gap(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, pa_gap_costs gaps, bool traces,
                           pa_alignment *alignment);

/* Counts the optimal alignments. `*count` is UINT64_MAX if there are that many or more, if the
 * scheme has an X-drop, or if a double cannot hold every integer score exactly. */
pa_status pa_count_optimal(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, uint64_t *count);

#endif
