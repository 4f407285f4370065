/* Computes one wave from the earlier ones; pair/wavefront.h explains the method. */

/* This uses no primitives, because compilers vectorise its loop for each back end. */
static void wave_step(const pa_pair *pair, const pa_wave_step *step) {
    const int32_t m = pair->m, n = pair->n, skipped = step->skipped;
    const int32_t first = step->wave.first, end = step->wave.last + 1;
    const int32_t *const cheaper = step->cheaper, *const paired = step->paired;
    const int32_t *const opened = step->opened;
    const int32_t *const inserting = step->inserting, *const deleting = step->deleting;
    int32_t *const inserted = step->inserted, *const deleted = step->deleted;
    int32_t *const furthest = step->wave.furthest;
    PA_INDEPENDENT_ITERATIONS
    for (int32_t k = first; k < end; k++) {
        const int32_t insertion = inserted[k] = PA_MAX(opened[k + 1], inserting[k + 1]);
        const int32_t deletion = deleted[k] = PA_MAX(opened[k - 1], deleting[k - 1]) + 1;
        const int32_t gapped = PA_MAX(insertion, deletion), mismatched = paired[k] + 1;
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
