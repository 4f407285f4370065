/* The general kernel: three states a cell, so it serves any mode, costs, band and X-drop.
 *
 * In int64 and float64 it is the scalar Needleman-Wunsch and Smith-Waterman. In 32-bit lanes it
 * runs on SIMD.
 */
#ifndef PA_GENERAL_H
#define PA_GENERAL_H

#include "pair/sweep.h"

/* A front's layers, for each of its cells. */
enum {
    PA_BEST,      /* its best score */
    PA_ABOVE,     /* the best score of the cell above it */
    PA_INSERTED,  /* the best score of an insertion into the cell below it */
    PA_DELETED    /* the best score of a deletion into the cell right of it */
};

#define PA_DEAD_32 (-(1 << 30)) /* stands for no path; true scores stay within half of this */

/* The rows of one anti-diagonal that the SIMD kernel fills. */
struct pa_general_step {
    const pa_sweep *sweep;
    const pa_front *from, *to;
    int32_t first, last;
    int32_t cutoff; /* X-drop ends the paths of cells below this */
    int32_t peak;   /* in: the score to look for; out: the highest, if it reaches that */
    int32_t peak_row; /* the last row with that score, or -1 */
};

/* Finds the best score and its end, and the path unless that is NULL. */
pa_status pa_general_solve(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                           pa_path *path);

#endif
