/* Where a short sequence can score well in long ones, by the pigeonhole principle.
 *
 * An alignment's loss is what it scores below the sum of the short sequence's best pairs. Cut that
 * sequence into pieces. An alignment spoils a piece unless it pairs all of it with equal letters,
 * and each spoiled piece adds at least a fixed amount to the loss. So a good alignment leaves some
 * pieces whole, on nearby diagonals, and only the windows around such pieces need the table.
 */
#ifndef PA_PIGEONHOLE_H
#define PA_PIGEONHOLE_H

#include "core/encoded_pair.h"

/* A stretch of a long sequence. */
typedef struct {
    int32_t sequence, start, end;
} pa_window;

typedef struct {
    pa_window *items; /* the caller frees them */
    size_t count, capacity;
} pa_windows;

/* The pieces of some short sequences, and where they were found. */
typedef struct pa_pigeonhole pa_pigeonhole;

/* `letters` is the size of all the long sequences together. They are the targets, unless the short
 * ones are. With `are_codes`, the sequences of both kinds are encoded already. Returns NULL without
 * memory. */
pa_pigeonhole *pa_pigeonhole_new(const pa_scheme *scheme, unsigned ends, pa_collection shorts,
                                 bool are_targets, bool are_codes, int64_t letters);
void pa_pigeonhole_free(pa_pigeonhole *finder);

/* Looks for every piece in the long sequences. */
pa_status pa_pigeonhole_find_hits(pa_pigeonhole *finder, pa_workspace *workspace,
                                  pa_collection longs);

/* Raises `*cutoff`, if need be, to a score that the pieces of one short sequence can prove. Then it
 * adds windows that do not overlap, such that each alignment with that score or more lies whole in
 * one. If they would hold over `max_letters`, or nothing can be proved, `*cutoff` is INT64_MAX. */
pa_status pa_pigeonhole_windows(const pa_pigeonhole *finder, size_t index, pa_collection longs,
                                int64_t max_letters, int64_t *cutoff, pa_windows *windows);

/* Whether one sequence of the pair is longer, and both of its ends are free. */
bool pa_pigeonhole_supports(const pa_pair *pair);

/* All of those steps for one pair. `*cutoff` is a known score, or INT64_MIN. */
pa_status pa_windows_for_pair(const pa_pair *pair, pa_workspace *workspace, int64_t *cutoff,
                              pa_windows *windows);

#endif
