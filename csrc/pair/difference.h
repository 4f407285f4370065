/* Alignment in differences of 8 or 16 bits, inside a window that is proved to hold every optimum.
 *
 * Neighbouring cells differ by little at any length (Suzuki and Kasahara), so each cell keeps only
 * differences, and absolute scores are tracked along the two edges of the window. A cell leaves the
 * window when its score plus an upper bound on the rest of the path is below the pair's lower
 * bound.
 *
 * All scores have extend * (i + j) added. This gap bias makes extending a gap free. A pair then
 * gains s + 2 * extend, and opening a gap costs o = open - extend. Two-piece gap costs add a second
 * pair of gap layers, as in minimap2, in which each letter pays what it costs beyond `extend`.
 *
 * The neighbours just outside the window count as reached by a gap. That is a real path, so no
 * score is ever too high, and a path that stays inside keeps its exact score.
 */
#ifndef PA_DIFFERENCE_H
#define PA_DIFFERENCE_H

#include "pair/difference_front.h"

/* Returns the bits that the pair's differences need, or 0 if the kernel cannot take the pair. */
int pa_difference_bits(const pa_pair *pair);

/* Estimates how many cells the kernel will fill, given a lower bound on the score. */
double pa_difference_cells(const pa_pair *pair, int64_t lower_bound);

/* Finds the optimal score and its end, and the path unless `path` is NULL. */
pa_status pa_difference_solve(const pa_pair *pair, pa_workspace *workspace,
                              pa_lower_bound lower_bound, pa_best *best, pa_path *path);

#endif
