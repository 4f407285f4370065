/* Scorings that only count edits, on bit vectors (Myers; Hyyro for the band and for indels).
 *
 * Neighbouring distances differ by -1, 0 or 1, so two words hold a column's steps in a block of
 * rows, and a sum passes a match down through all of them. A block needs the one above it in the
 * same column. So a sweep's rows are blocks here, and the blocks of an anti-diagonal share vectors.
 *
 * A known distance leaves a band of diagonals (Ukkonen). The neighbours just outside it count as
 * reached by a gap. That is a real path, so no distance is ever too low, and a path that stays
 * inside keeps its exact distance.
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

/* The letters are numbered, and a plane has one bit of each number. Two letters are equal if all
 * their planes agree. */
struct pa_planes {
    int count;
    size_t query_step, target_step; /* from one plane to the next */
    const uint32_t *query;          /* by block, from 1 */
    const int8_t *target;           /* by n - j: 0 if the bit is set, or else -1 */
};

/* Whether a score follows from the distance. A letter that a free end leaves out must cost as
 * little as a match. */
PA_INLINE bool pa_counts_edits(const pa_scheme *scheme, unsigned ends) {
    const bool may_skip = scheme->edits == PA_ALL_EDITS && !scheme->match.whole;
    return scheme->edits && !(ends & ~(may_skip ? PA_FREE_TARGET_START | PA_FREE_TARGET_END : 0));
}

PA_INLINE int64_t pa_score_of_distance(const pa_scheme *scheme, int64_t letters, int64_t distance) {
    const int64_t match = scheme->match.whole;
    return (match * letters - distance * (2 * scheme->gap_extend.whole + match)) / 2;
}

PA_INLINE bool pa_edits_supports(const pa_pair *pair) {
    return pa_counts_edits(pair->scheme, pair->ends) && pair->m && pair->n &&
           pa_is_match_mismatch(pair);
}

/* Estimates how many cells the band holds, given a score that some path reaches. */
double pa_edits_cells(const pa_pair *pair, int64_t lower_bound);

/* Finds the best score and its end, and the path unless that is NULL. */
pa_status pa_edits_solve(const pa_pair *pair, pa_workspace *workspace, int64_t lower_bound,
                         pa_best *best, pa_path *path);

/* Raises what is known of a global pair, with the band that fits one word. A small distance is
 * then known exactly. */
pa_status pa_edits_in_one_word(const pa_pair *pair, pa_workspace *workspace,
                               pa_lower_bound *lower_bound);

#endif
