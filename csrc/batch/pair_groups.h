/* Solves pairs in groups, with a pair in each lane.
 *
 * For similar pairs, only a band that is proved to hold every optimum is filled, and only a
 * narrower band around their chains is stored. The stored scores are exact. So a traceback that
 * stays among them is the one that a full table gives, and a pair whose traceback leaves them is
 * solved again alone.
 */
#ifndef PA_PAIR_GROUPS_H
#define PA_PAIR_GROUPS_H

#include "batch/lanes.h"
#include "core/path.h"

#define PA_LONGEST_IN_LANES 6000 /* letters */

/* The inputs and outputs of one call on many pairs. */
typedef struct {
    const pa_scheme *scheme;
    pa_workspace *workspace;
    pa_collection queries, targets;
    pa_value *scores; /* one of these two is NULL */
    pa_alignment *alignments;
    char *cigars; /* where the next CIGAR goes */
} pa_batch;

/* A pair that is yet to be solved in a lane. */
typedef struct {
    size_t index;
    pa_band filled, kept; /* the band to compute, and the band to store */
    double cycles_alone;  /* the estimate for solving it alone; 0 if it has no band */
    int64_t lower_bound;
} pa_pending_pair;

PA_INLINE bool pa_has_pair_lanes(const pa_scheme *scheme) {
    return scheme->allows_fast_kernels && !scheme->positions &&
           (scheme->letters || scheme->mismatch.whole <= 0) &&
           scheme->longest_pair >= 2 * PA_LONGEST_IN_LANES;
}

pa_status pa_encode_batch_pair(const pa_batch *work, size_t index, pa_pair *pair);

/* Writes a pair's score or alignment to the batch's output. `path` is read only for an
 * alignment. */
void pa_store_batch_result(pa_batch *work, size_t index, const pa_pair *pair, pa_value score,
                           const pa_path *path);

/* Estimates one pair's share of the cycles of a full group with this band. */
double pa_cycles_in_lane(const pa_pair *pair, pa_band filled);

/* Solves the `count` pairs that `order` lists. Neighbours in that order share a group wherever that
 * is faster than solving them alone. */
pa_status pa_solve_in_groups(pa_batch *work, const pa_pending_pair *pairs, const size_t *order,
                             size_t count);

#endif
