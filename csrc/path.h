/* An alignment's moves, as a walk back from its end collects them. */
#ifndef PA_PATH_H
#define PA_PATH_H

#include <string.h>

#include "pair.h"

typedef struct {
    pa_cell end, at;
    uint8_t *moves; /* last move first */
    int64_t length;
    pa_move latest;
} pa_path;

/* Reserves the moves of a walk back from `end`. */
pa_status pa_path_begin(pa_path *path, pa_workspace *workspace, pa_cell end);

PA_INLINE void pa_path_step(pa_path *path, pa_move move) {
    path->moves[path->length++] = (uint8_t)move;
    path->at.i -= move != PA_DELETION;
    path->at.j -= move != PA_INSERTION;
    path->latest = move;
}

PA_INLINE void pa_path_take_pairs(pa_path *path, int32_t count) {
    if (!count)
        return;
    memset(path->moves + path->length, PA_PAIR, (size_t)count);
    path->length += count;
    path->at.i -= count;
    path->at.j -= count;
    path->latest = PA_PAIR;
}

/* From row 0 or column 0, walks the leading gap unless that start is free. */
void pa_path_leave_edge(pa_path *path, unsigned ends);

/* Fills in everything but the score. `cigar` needs two characters for each move. */
void pa_path_describe(const pa_path *path, const pa_pair *pair, char *cigar,
                      pa_alignment *alignment);

#endif
