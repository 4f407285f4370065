/* Edit distance on bit vectors, for scorings that only count edits (Myers; Hyyro for the band and
 * for indels).
 *
 * Neighbouring distances differ by -1, 0 or 1, so two machine words hold a column's differences for
 * a block of rows, and one addition carries a match down through all of them. A block depends on
 * the block above it in the same column. So the rows of the sweep are blocks here, and the blocks
 * of one anti-diagonal share a vector.
 *
 * An upper bound on the distance limits the path to a band of diagonals (Ukkonen). The neighbours
 * just outside the band count as reached by a gap. That is a real path, so no distance is ever too
 * low, and a path that stays inside keeps its exact distance.
 */
#ifndef PA_EDITS_H
#define PA_EDITS_H

#include "pair/sweep.h"

#define PA_BLOCK_SHIFT 5
#define PA_BLOCK_ROWS (1 << PA_BLOCK_SHIFT)
#define PA_WORD_DIAGONALS 64

/* The layers of a front, with a bit for each row of a block: how the distance changes from the cell
 * above, and from the cell on the left. */
enum { PA_RISES_DOWN, PA_FALLS_DOWN, PA_NO_RISE_ACROSS, PA_FALLS_ACROSS };

/* The sequences as bit planes. The distinct letters are numbered, and plane k holds bit k of each
 * letter's number. Two letters are equal if all their planes agree. */
struct pa_planes {
    int count;
    size_t query_step, target_step; /* from one plane to the next */
    const uint32_t *query;          /* by block, from 1 */
    const int8_t *target;           /* by n - j: 0 if the bit is set, or else -1 */
};

/* Whether the score follows from the edit distance. Only the target's ends may be free, and only if
 * a match scores 0, like a letter that is left out. */
PA_INLINE bool pa_counts_edits(const pa_scheme *scheme, unsigned ends) {
    const bool may_skip = scheme->edits == PA_ALL_EDITS && !scheme->match.whole;
    return scheme->edits && !(ends & ~(may_skip ? PA_FREE_TARGET_START | PA_FREE_TARGET_END : 0));
}

/* Converts a distance to a score. `letters` is the number of letters aligned, in both sequences. */
PA_INLINE int64_t pa_score_of_distance(const pa_scheme *scheme, int64_t letters, int64_t distance) {
    const int64_t match = scheme->match.whole;
    return (match * letters - distance * (2 * scheme->gap_extend.whole + match)) / 2;
}

PA_INLINE bool pa_edits_supports(const pa_pair *pair) {
    return pa_counts_edits(pair->scheme, pair->ends) && pair->m && pair->n &&
           pa_is_match_mismatch(pair);
}

/* Estimates how many cells the band holds, given a lower bound on the score. */
double pa_edits_cells(const pa_pair *pair, int64_t lower_bound);

/* Finds the optimal score and its end, and the path unless `path` is NULL. */
pa_status pa_edits_solve(const pa_pair *pair, pa_workspace *workspace, int64_t lower_bound,
                         pa_best *best, pa_path *path);

/* Raises the lower bound of a global pair, by aligning in a band of 64 diagonals, which fits one
 * machine word. If the distance is small, the bound is exact. */
pa_status pa_edits_in_one_word(const pa_pair *pair, pa_workspace *workspace,
                               pa_lower_bound *lower_bound);

#endif
