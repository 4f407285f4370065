/* The wavefront algorithm (WFA) for nearly identical sequences (Ukkonen; Marco-Sola and others for
 * affine gaps). Its work grows with the square of the alignment's cost.
 *
 * With one match and one mismatch score, a cell's score is (match * (i + j) - cost) / 2. Matches
 * then cost nothing, and each letter that a free end leaves out costs `match`. Along a diagonal the
 * cost never falls. So it is enough to know, for each cost and diagonal, the furthest column within
 * that cost, and those points give back any cell's score.
 *
 * A lower bound on the score is an upper bound on the cost. That leaves only the diagonals which
 * are within reach of both a start and an end.
 */
#ifndef PA_WAVEFRONT_H
#define PA_WAVEFRONT_H

#include "core/path.h"

/* A wave: the furthest column that each diagonal reaches within one cost. */
typedef struct {
    int32_t first, last; /* diagonals, as j - i */
    int32_t *furthest;   /* by diagonal */
} pa_wave;

/* What one piece of the gap costs adds to a wave. Each array has furthest columns, by diagonal. */
typedef struct {
    const int32_t *opened;               /* the wave that costs a new gap's first letter less */
    const int32_t *inserting, *deleting; /* paths in a gap, at one gap letter less */
    int32_t *inserted, *deleted;         /* output: paths in a gap, at this cost */
} pa_wave_gaps;

/* The inputs and outputs for computing one wave. */
struct pa_wave_step {
    pa_wave wave;
    const int32_t *cheaper, *paired; /* the waves that cost less by 1, and by a mismatch */
    pa_wave_gaps gaps[2];
    int32_t skipped; /* how many letters a local alignment may leave out at this cost */
};

typedef struct {
    const pa_pair *pair;
    int64_t match, unit; /* the true costs are these times `unit` */
    int32_t mismatch, free_letter; /* the cost of each */
    int pieces;                    /* of the gap costs; the first is that of long gaps */
    int32_t opening[2], gap_letter[2];
    int32_t max_cost; /* of the whole alignment */
    bool has_unmatchable; /* both sequences have a letter, such as N, that mismatches itself */
    int32_t last_cost; /* of the waves that are filled */
    pa_wave *waves;
} pa_wavefront;

/* Prepares a wavefront, and returns whether the scoring suits it and it fits `max_memory`. If so,
 * `*points` is an estimate of the points to compute. */
bool pa_wavefront_plan(const pa_pair *pair, int64_t lower_bound, pa_wavefront *wavefront,
                       double *points);

/* Fills a planned wavefront, and finds the best score and its end. */
pa_status pa_wavefront_fill(pa_wavefront *wavefront, pa_workspace *workspace, pa_best *best);

/* Returns the score of cell (i, j). It is exact for every cell of an optimal alignment, and may be
 * too low for others. */
int64_t pa_wavefront_score(const pa_wavefront *wavefront, int32_t i, int32_t j);

#endif
