/* The general kernel: Gotoh's recurrence with three states per cell. It supports every mode, any
 * affine gap costs, a band and X-drop.
 *
 * In int64 and float64 it is the scalar Needleman-Wunsch and Smith-Waterman, against which the
 * other kernels are tested. In 32-bit lanes it runs on SIMD.
 */
#ifndef PA_GENERAL_H
#define PA_GENERAL_H

#include "pair/sweep.h"

/* The layers of a front. For each cell they hold: */
enum {
    PA_BEST,      /* its best score */
    PA_ABOVE,     /* the best score of the cell above it */
    PA_INSERTED,  /* the best score of an insertion into the cell below it */
    PA_DELETED    /* the best score of a deletion into the cell right of it */
};

#define PA_DEAD_32 (-(1 << 30)) /* minus infinity; real scores stay within half of this */

/* The rows of one anti-diagonal that the SIMD kernel fills. */
struct pa_general_step {
    const pa_sweep *sweep;
    const pa_front *from, *to;
    int32_t first, last;
    int32_t cutoff; /* X-drop ends the paths of cells below this */
    int32_t peak;   /* in: the best score so far; out: raised if these rows beat it */
    int32_t peak_row; /* the last row with that score, or -1 */
};

/* Finds the optimal score and its end, and the path unless `path` is NULL. */
pa_status pa_general_solve(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                           pa_path *path);

#endif
