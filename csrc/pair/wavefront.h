/* Global alignment of nearly identical sequences, in time that follows the square of their
 * difference (Ukkonen; Marco-Sola and others for affine gaps).
 *
 * With one match and one mismatch score, a cell's score is (match * (i + j) - cost) / 2, where
 * matches cost nothing. Along a diagonal that cost never falls. So it is enough to know, for each
 * cost and diagonal, the furthest column within that cost, and those give back any cell's score.
 */
#ifndef PA_WAVEFRONT_H
#define PA_WAVEFRONT_H

#include "core/path.h"

typedef struct {
    const pa_pair *pair;
    int64_t match, unit;                   /* the true costs are these times `unit` */
    int32_t mismatch, opening, gap_letter;
    int32_t last_cost;
    int32_t **furthest; /* [cost][j - i] */
} pa_wavefront;

/* Fills `wavefront`, and makes the score `known`. If the pair or its scoring does not suit, it
 * sets `*solved` to false, having spent little; `known` may still gain a lower bound. */
pa_status pa_wavefront_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge *known,
                             pa_wavefront *wavefront, bool *solved);

/* Exact for every cell that costs no more than the whole alignment; others come out too low. */
int64_t pa_wavefront_score(const pa_wavefront *wavefront, int32_t i, int32_t j);

#endif
