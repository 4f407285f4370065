/* The traceback through a table that holds only each cell's best score.
 *
 * Storing no moves keeps the fill cheap. A move is optimal if the score of the cell that it comes
 * from, plus its own score, gives the score needed. That is tested only along the one path, and
 * works for any tie order.
 */
#ifndef PA_TRACEBACK_H
#define PA_TRACEBACK_H

#include "pair/wavefront.h"

typedef struct {
    const pa_pair *pair;
    const pa_wavefront *wavefront; /* if set, the scores come from here and not from `cells` */
    const char *cells; /* column 0, from row 1 */
    size_t column_bytes;
    int bits;
    int32_t lanes;
    int32_t zero;      /* the lane value of score 0 */
    uint32_t segments; /* see striped.h; 0 if the pair has one lane, and a row is one vector */
    /* For a pair in one lane: the band that may hold an optimal path, and the narrower band whose
     * scores were stored. A traceback that needs a cell of `filled` outside `kept` stops, and sets
     * `*left_kept_band`. */
    pa_band filled, kept;
    int32_t block_columns; /* a block keeps each row that any of its columns has in that band */
    bool *left_kept_band;
} pa_table;

/* The score of row `lane * segments + segment + 1` in a striped column. */
PA_INLINE int64_t pa_striped_score(int bits, const pa_table *table, const char *column,
                                   uint32_t segment, uint32_t lane) {
    const size_t lanes = (size_t)table->lanes;
    const int64_t within = pa_lane(bits, column, segment * lanes + lane);
    const int64_t carried = pa_lane(bits, column, table->segments * lanes + lane) -
                            (segment + 1) * table->pair->scheme->gap_extend.whole;
    return PA_MAX(within, carried) - table->zero;
}

/* For a pair in one lane: finds the best stored score on the edges where the pair may end. */
void pa_table_find_edge(const pa_table *table, pa_best *best);

/* For a pair in one lane: returns the first cell with `score`, which must occur in column `j` or a
 * later one. */
pa_cell pa_table_find_score(const pa_table *table, int64_t score, int32_t j);

/* Traces the path back from `end` to the alignment's start. */
pa_status pa_table_trace(const pa_table *table, pa_workspace *workspace, pa_cell end,
                         pa_path *path);

#endif
