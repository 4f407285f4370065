/* Where a short sequence can score well in long ones, by the pigeonhole principle.
 *
 * An alignment's loss is what it scores below the sum of the short sequence's best pairs. Cut that
 * sequence into pieces. An alignment spoils a piece unless it pairs all of it with equal letters,
 * and each spoiled piece adds at least a fixed amount to the loss. So a good alignment leaves some
 * pieces whole, on nearby diagonals, and only the windows around such pieces need the table.
 */
#ifndef PA_PIECES_H
#define PA_PIECES_H

#include "core/encoded_pair.h"

/* A stretch of a long sequence. */
typedef struct {
    int32_t sequence, start, end;
} pa_window;

typedef struct {
    pa_window *items; /* the caller frees them */
    size_t count, room;
} pa_windows;

/* The pieces of some short sequences, and where they were found. */
typedef struct pa_pieces pa_pieces;

/* `letters` is the size of all the long sequences together. They are the targets, unless the short
 * ones are. With `are_codes`, the sequences of both kinds are encoded already. Returns NULL without
 * memory. */
pa_pieces *pa_pieces_new(const pa_scheme *scheme, unsigned ends, pa_collection shorts,
                         bool are_targets, bool are_codes, int64_t letters);
void pa_pieces_free(pa_pieces *pieces);

/* Looks for every piece in the long sequences. */
pa_status pa_pieces_find(pa_pieces *pieces, pa_workspace *workspace, pa_collection longs);

/* Raises `*least`, if need be, to a score that the pieces of one short sequence can prove. Then it
 * adds windows that do not overlap, such that each alignment with that score or more lies whole in
 * one. If they would hold over `most_letters`, or nothing can be proved, `*least` is INT64_MAX. */
pa_status pa_pieces_windows(const pa_pieces *pieces, size_t index, pa_collection longs,
                            int64_t most_letters, int64_t *least, pa_windows *windows);

/* Whether one sequence of the pair is longer, and both of its ends are free. */
bool pa_pieces_serve(const pa_pair *pair);

/* All of those steps for one pair. `*least` is a known score, or INT64_MIN. */
pa_status pa_windows_for_pair(const pa_pair *pair, pa_workspace *workspace, int64_t *least,
                              pa_windows *windows);

#endif
