/* An alignment's moves, which a traceback collects from the end to the start, and their CIGAR. */
#ifndef PA_PATH_H
#define PA_PATH_H

#include <string.h>

#include "core/encoded_pair.h"

typedef struct {
    pa_cell end, at; /* where the traceback began, and where it has got to */
    uint8_t *moves; /* last move first */
    int64_t length;
    pa_move latest;
    int32_t run; /* if the latest move is a gap letter, how many of those came in a row */
} pa_path;

/* Starts a traceback at `end`, with memory for its moves from the workspace. */
pa_status pa_path_begin(pa_path *path, pa_workspace *workspace, pa_cell end);

PA_INLINE void pa_path_step(pa_path *path, pa_move move) {
    path->moves[path->length++] = (uint8_t)move;
    path->at.i -= move != PA_DELETION;
    path->at.j -= move != PA_INSERTION;
    path->run = move == path->latest ? path->run + 1 : 1;
    path->latest = move;
}

/* Applies the tie rule: returns the move to take after `latest`. `moves` is a set of 1 << move, and
 * must not be empty. */
PA_INLINE pa_move pa_preferred_move(const pa_scheme *scheme, pa_move latest, unsigned moves) {
    const uint8_t *order = scheme->tie_order[latest];
    return (pa_move)order[moves >> order[0] & 1 ? 0 : moves >> order[1] & 1 ? 1 : 2];
}

/* The set of 1 << move for the moves with the highest score. The scores may be of any type. */
#define PA_BEST_MOVES(scores)                                      \
    ((unsigned)(scores[0] >= PA_MAX(scores[1], scores[2])) |      \
     (unsigned)(scores[1] >= PA_MAX(scores[0], scores[2])) << 1 | \
     (unsigned)(scores[2] >= PA_MAX(scores[0], scores[1])) << 2)

PA_INLINE void pa_path_take_pairs(pa_path *path, int32_t count) {
    if (!count)
        return;
    memset(path->moves + path->length, PA_PAIR, (size_t)count);
    path->length += count;
    path->at.i -= count;
    path->at.j -= count;
    path->latest = PA_PAIR;
}

/* Converts a path in a slice to the coordinates of the whole pair, in which the slice starts at
 * `offset`. */
PA_INLINE void pa_path_shift(pa_path *path, pa_cell offset) {
    path->at = pa_cell_sum(path->at, offset);
    path->end = pa_cell_sum(path->end, offset);
}

/* Finishes a path that has reached row 0 or column 0: adds the leading gap, unless that start is
 * free. */
void pa_path_leave_edge(pa_path *path, unsigned ends);

/* Turns a path and its score into an alignment. `cigar` needs two characters for each move. */
void pa_path_describe(const pa_path *path, const pa_pair *pair, pa_value score, char *cigar,
                      pa_alignment *alignment);

/* Turns a path and its score into an alignment whose CIGAR lies in the workspace. */
pa_status pa_path_finish(const pa_path *path, const pa_pair *pair, pa_value score,
                         pa_workspace *workspace, pa_alignment *alignment);

#endif
