/* Global alignment in byte differences, inside a band that is proved to hold the optimum.
 *
 * Neighbouring cells differ by little at any length (Suzuki and Kasahara), so each cell keeps only
 * differences, and whole scores are followed along the two edges of the window.
 *
 * All scores have extend * (i + j) added, which makes extending a gap free. A pair then gains
 * s + 2 * extend, and opening a gap costs o = open - extend.
 *
 * The neighbours just outside the window count as reached by a gap. That is a real path, so no
 * score is ever too high, and a path that stays inside keeps its exact score.
 */
#ifndef PA_DIFFERENCE_H
#define PA_DIFFERENCE_H

#include "pair/sweep.h"

/* A front's layers. For cell (i,j), with H the best score: */
enum {
    PA_FROM_LEFT,      /* H(i,j) - H(i,j-1) */
    PA_NEXT_INSERTION, /* the best insertion into (i+1,j), less H(i,j-1) */
    PA_FROM_ABOVE,     /* H(i,j) - H(i-1,j) */
    PA_NEXT_DELETION   /* the best deletion into (i,j+1), less H(i-1,j) */
};

/* Whether the pair is global, and its differences fit in bytes. */
bool pa_difference_serves(const pa_pair *pair);

/* Finds the score, and the path unless that is NULL. */
pa_status pa_difference_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                              pa_value *score, pa_path *path);

#endif
