/* The layout of the difference kernel's anti-diagonals, and how absolute scores follow from it. */
#ifndef PA_DIFFERENCE_FRONT_H
#define PA_DIFFERENCE_FRONT_H

#include "pair/sweep.h"

/* The layers of a front. For cell (i,j), with H the best score, they hold: */
enum {
    PA_FROM_LEFT,      /* H(i,j) - H(i,j-1) */
    PA_NEXT_INSERTION, /* the best insertion into (i+1,j), less H(i,j-1) */
    PA_FROM_ABOVE,     /* H(i,j) - H(i-1,j) */
    PA_NEXT_DELETION,  /* the best deletion into (i,j+1), less H(i-1,j) */
    /* With two-piece gap costs, those gaps are priced as long ones, and these as short ones. */
    PA_NEXT_SHORT_INSERTION,
    PA_NEXT_SHORT_DELETION,
    PA_TWO_PIECE_LAYERS
};

/* A difference has 8 or 16 `bits`. Pass that as a constant where the speed matters. */
PA_INLINE int pa_difference_at(int bits, const pa_front *front, int layer, int32_t row) {
    return pa_lane(bits, pa_front_cell(front, bits / 8, layer, row), 0);
}

/* How much more the next row of the front scores than this one. */
PA_INLINE int pa_step_down(int bits, const pa_front *front, int32_t row) {
    return pa_difference_at(bits, front, PA_FROM_ABOVE, row + 1) -
           pa_difference_at(bits, front, PA_FROM_LEFT, row);
}

/* The gap bias, extend * (i + j), which the kernel has added to every score on an anti-diagonal. */
PA_INLINE int64_t pa_gap_bias(const pa_pair *pair, int64_t diagonal) {
    return pair->scheme->gap_extend.whole * diagonal;
}

#endif
