/* Computes one wave from the earlier ones; pair/wavefront.h explains the method. */

/* Records the furthest insertion and deletion on diagonal `k`, and returns the further. */
PA_INLINE int32_t furthest_gap(pa_wave_gaps gaps, int32_t k) {
    const int32_t insertion = gaps.inserted[k] = PA_MAX(gaps.opened[k + 1], gaps.inserting[k + 1]);
    const int32_t deletion = gaps.deleted[k] = PA_MAX(gaps.opened[k - 1], gaps.deleting[k - 1]) + 1;
    return PA_MAX(insertion, deletion);
}

/* This uses no primitives, because compilers vectorise its loop for each back end. */
PA_INLINE void wave_points(bool has_two_pieces, const pa_pair *pair, const pa_wave_step *step) {
    const int32_t m = pair->m, n = pair->n, skipped = step->skipped;
    const int32_t first = step->wave.first, end = step->wave.last + 1;
    const int32_t *const cheaper = step->cheaper, *const paired = step->paired;
    const pa_wave_gaps long_gaps = step->gaps[0], short_gaps = step->gaps[has_two_pieces];
    int32_t *const furthest = step->wave.furthest;
    PA_INDEPENDENT_ITERATIONS
    for (int32_t k = first; k < end; k++) {
        const int32_t in_long = furthest_gap(long_gaps, k);
        const int32_t in_short = has_two_pieces ? furthest_gap(short_gaps, k) : in_long;
        const int32_t gapped = PA_MAX(in_long, in_short), mismatched = paired[k] + 1;
        const int32_t edited = PA_MAX(gapped, mismatched), kept = PA_MAX(edited, cheaper[k]);
        /* A wave has only diagonals whose first cell is within its cost. A local alignment may also
         * start further on, where i + j is the number of letters skipped. */
        const int32_t first_cell = PA_MAX(k, 0), inner_cell = (skipped + k) >> 1;
        const int32_t started = PA_MAX(first_cell, inner_cell), j = PA_MAX(kept, started);
        /* A point past the table's edge is moved onto it, which the same edits reach one cell
         * earlier. */
        const int32_t edge = PA_MIN(n, m + k);
        furthest[k] = PA_MIN(j, edge);
    }
}

static void wave_step(const pa_pair *pair, const pa_wave_step *step) {
    if (pair->scheme->has_two_pieces)
        wave_points(true, pair, step);
    else
        wave_points(false, pair, step);
}
