/* Nearly identical sequences, in time that follows the square of their difference (Ukkonen;
 * Marco-Sola and others for affine gaps).
 *
 * With one match and one mismatch score, a cell's score is (match * (i + j) - cost) / 2. Matches
 * then cost nothing, and each letter that a free end leaves out costs `match`. Along a diagonal
 * the cost never falls. So it is enough to know, for each cost and diagonal, the furthest column
 * within that cost, and those give back any cell's score.
 *
 * A known score bounds the cost of the whole alignment. That leaves only the diagonals which are
 * within reach of both a start and an end.
 */
#ifndef PA_WAVEFRONT_H
#define PA_WAVEFRONT_H

#include "core/path.h"

/* The points of one cost. */
typedef struct {
    int32_t first, last; /* diagonals, as j - i */
    int32_t *furthest;   /* by diagonal */
} pa_wave;

/* What a wave is made from, and the furthest points in a gap that it leaves, all by diagonal. */
struct pa_wave_step {
    pa_wave wave;
    const int32_t *cheaper, *paired, *opened; /* the waves before by 1, a mismatch and a new gap */
    const int32_t *inserting, *deleting;      /* the gaps before by one letter */
    int32_t *inserted, *deleted;
    int32_t skipped; /* how many letters a local alignment may leave out at this cost */
};

typedef struct {
    const pa_pair *pair;
    int64_t match, unit; /* the true costs are these times `unit` */
    int32_t mismatch, opening, gap_letter, free_letter;
    int32_t max_cost;     /* of the whole alignment */
    bool has_unmatchable; /* a letter of both sequences does not match itself */
    int32_t last_cost; /* of the waves that are filled */
    pa_wave *waves;
} pa_wavefront;

/* Whether the scoring suits and `max_memory` allows it. If so, `*points` estimates the work. */
bool pa_wavefront_plan(const pa_pair *pair, int64_t lower_bound, pa_wavefront *wavefront,
                       double *points);

/* Fills a planned wavefront, and finds the best score and its end. */
pa_status pa_wavefront_fill(pa_wavefront *wavefront, pa_workspace *workspace, pa_best *best);

/* Exact for every cell of an optimal alignment; others may come out too low. */
int64_t pa_wavefront_score(const pa_wavefront *wavefront, int32_t i, int32_t j);

#endif
