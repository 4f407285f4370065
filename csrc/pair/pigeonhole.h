/* An exact prefilter that finds where a short sequence can score well in long ones, by the
 * pigeonhole principle.
 *
 * An alignment's loss is how far it scores below the perfect score, which is the sum of each
 * short-sequence letter's best substitution score. Cut the short sequence into k-mer seeds that do
 * not overlap. An alignment breaks a seed unless it matches all of it exactly, and each broken seed
 * adds at least a fixed amount to the loss (seed_costs.h). So an alignment with a small loss leaves
 * some seeds intact, on nearby diagonals. Only the windows around such seed hits need to be
 * aligned.
 */
#ifndef PA_PIGEONHOLE_H
#define PA_PIGEONHOLE_H

#include "core/encoded_pair.h"

/* A range of one of the long sequences. */
typedef struct {
    int32_t sequence, start, end;
} pa_window;

typedef struct {
    pa_window *items; /* the caller frees them */
    size_t count, capacity;
} pa_windows;

/* An index of the seeds of some short sequences, and their hits in the long ones. */
typedef struct pa_pigeonhole pa_pigeonhole;

/* Indexes the seeds of `shorts`, which are the targets if `are_targets` and otherwise the queries.
 * `letters` is the total length of the long sequences. With `are_codes`, both short and long
 * sequences are already encoded. Seeds with a `shortening` of some letters detect weaker
 * alignments, but take longer. Returns NULL if memory runs out. */
pa_pigeonhole *pa_pigeonhole_new(const pa_scheme *scheme, unsigned ends, pa_collection shorts,
                                 bool are_targets, bool are_codes, int64_t letters,
                                 int shortening);
void pa_pigeonhole_free(pa_pigeonhole *finder);

/* Scans the long sequences, and records the seed hits. */
pa_status pa_pigeonhole_find_hits(pa_pigeonhole *finder, pa_workspace *workspace,
                                  pa_collection longs);

/* Finds the windows for short sequence `index`. It first raises `*cutoff`, if need be, to the
 * lowest score that the seeds are sure to detect. Then it appends windows that do not overlap, such
 * that every alignment that reaches the cutoff lies entirely in one. If they would hold over
 * `max_letters`, or the seeds guarantee nothing, it appends none and sets `*cutoff` to
 * INT64_MAX. */
pa_status pa_pigeonhole_windows(const pa_pigeonhole *finder, size_t index, pa_collection longs,
                                int64_t max_letters, int64_t *cutoff, pa_windows *windows);

/* Whether the prefilter applies to a pair. Above all, one sequence must be longer and have both
 * ends free. */
bool pa_pigeonhole_supports(const pa_pair *pair);

/* Indexes, scans and finds the windows for one pair. Pass a lower bound or INT64_MIN in `*cutoff`,
 * which is then set as by `pa_pigeonhole_windows`. */
pa_status pa_windows_for_pair(const pa_pair *pair, pa_workspace *workspace, int64_t *cutoff,
                              pa_windows *windows);

#endif
