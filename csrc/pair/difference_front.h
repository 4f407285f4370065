/* The layout of the difference kernel's anti-diagonals, and how absolute scores follow from it. */
#ifndef PA_DIFFERENCE_FRONT_H
#define PA_DIFFERENCE_FRONT_H

#include "pair/sweep.h"

/* The layers of a front. For cell (i,j), with H the best score, they hold: */
enum {
    PA_FROM_LEFT,      /* H(i,j) - H(i,j-1) */
    PA_NEXT_INSERTION, /* the best insertion into (i+1,j), less H(i,j-1) */
    PA_FROM_ABOVE,     /* H(i,j) - H(i-1,j) */
    PA_NEXT_DELETION   /* the best deletion into (i,j+1), less H(i-1,j) */
};

#define PA_BYTE_AT(front, layer, row) (*(int8_t *)pa_front_cell(front, 1, layer, row))

/* How much more the next row of the front scores than this one. */
PA_INLINE int pa_step_down(const pa_front *front, int32_t row) {
    return PA_BYTE_AT(front, PA_FROM_ABOVE, row + 1) - PA_BYTE_AT(front, PA_FROM_LEFT, row);
}

/* The gap bias, extend * (i + j), which the kernel has added to every score on an anti-diagonal. */
PA_INLINE int64_t pa_gap_bias(const pa_pair *pair, int64_t diagonal) {
    return pair->scheme->gap_extend.whole * diagonal;
}

#endif
