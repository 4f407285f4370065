/* An upper bound on the local score, with a target in each lane, in under half the operations.
 * A search needs exact scores only where this reaches its threshold.
 *
 * Every value has extend * (row + column) added, counted within a strip of rows of one block, so
 * extending a gap is free. Cells go in squares of 2 x 2 that share their gaps: E serves both rows,
 * and F both columns. With P(i,j) = H(i-1,j-1) + s(i,j), and o = open - extend:
 *
 *     H(first)  = max(P(first), E, F)
 *     opened    = max(H(first), the other three P) - o
 *     E, F      = max(E, opened), max(F, opened)
 *     H(others) = max(P, E, F)
 *
 * Every real path is still there with its score; sharing only adds paths. Likewise F starts each
 * strip at no less than score 0 in its last row, which gives local mode its floor. And F ends the
 * strip within o of its best cell, which gives the peak. A lane wraps only after its peak has
 * passed the threshold.
 */

#define BLOCK_SQUARES (BLOCK_COLUMNS / 2)

/* Fills two rows of a block. `state` holds the H of each just left of the block, then their E. */
PA_INLINE void bound_rows(vec o, vec block_drift, vec *corner, vec *H, vec *F, vec *state,
                          const vec *upper, const vec *lower) {
    vec diagonal = *corner, left = state[0], E = v_sub(8, state[2], block_drift);
    *corner = state[1];
    for (int square = 0; square < BLOCK_SQUARES; square++) {
        const int c = 2 * square;
        vec gap = v_max(8, E, F[square]);
        const vec first = v_max(8, v_add(8, diagonal, upper[c]), gap);
        const vec right = v_add(8, H[c], upper[c + 1]);
        const vec below = v_add(8, left, lower[c]);
        const vec last = v_add(8, first, lower[c + 1]);
        const vec best = v_max(8, v_max(8, v_max(8, right, below), first), last);
        const vec opened = v_sub(8, best, o);
        gap = v_max(8, gap, opened);
        E = v_max(8, E, opened);
        F[square] = v_max(8, F[square], opened);
        diagonal = H[c + 1];
        left = v_max(8, right, gap);
        H[c] = v_max(8, below, gap);
        H[c + 1] = v_max(8, last, gap);
    }
    state[0] = left;
    state[1] = H[BLOCK_COLUMNS - 1];
    state[2] = E;
}

static pa_status bound_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const int32_t extend = (int32_t)shape->scheme->gap_extend.whole;
    const int32_t opening = (int32_t)shape->scheme->gap_open.whole - extend;
    const size_t row_pairs = ((size_t)shape->m + 1) / 2, strip = pa_bound_strip(shape->scheme);
    vec *const state = (vec *)job->state, *const profile = state + 3 * row_pairs;
    const vec o = v_splat(8, opening), block_drift = v_splat(8, BLOCK_COLUMNS * extend);
    const vec strip_drift = v_splat(8, (int32_t)strip * extend);

    /* Column 0 scores 0. Like all that a block leaves in `state`, it has its last column's
     * drift. */
    for (size_t k = 0; k < 3 * row_pairs; k++) {
        const int32_t row = (int32_t)(k / 3 * 2 % strip + (k % 3 > 0));
        state[k] = v_splat(8, job->zero + (row + BLOCK_COLUMNS - 1) * extend);
    }
    vec floors[BLOCK_SQUARES], peaks[BLOCK_SQUARES], gains[BLOCK_COLUMNS];
    for (int square = 0; square < BLOCK_SQUARES; square++)
        floors[square] = peaks[square] =
            v_splat(8, job->zero + ((int32_t)strip + 2 * square) * extend);
    for (int c = 0; c < BLOCK_COLUMNS; c++)
        gains[c] = v_splat(8, (c ? 2 : 2 - BLOCK_COLUMNS) * extend);

    for (int32_t j = 0; j < shape->n; j += BLOCK_COLUMNS) {
        block_profile(8, BLOCK_COLUMNS, job, j, gains, profile);
        vec H[BLOCK_COLUMNS], F[BLOCK_SQUARES];
        vec corner = v_splat(8, job->zero + (BLOCK_COLUMNS - 2) * extend);
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            H[c] = v_splat(8, job->zero + (c - 1) * extend);
        for (int square = 0; square < BLOCK_SQUARES; square++)
            F[square] = floors[square];
        const uint32_t *rows = job->rows;
        for (vec *cells = state; cells < profile;) {
            for (const vec *end = cells + PA_MIN(3 * strip / 2, (size_t)(profile - cells));
                 cells < end; cells += 3, rows += 2)
                bound_rows(o, block_drift, &corner, H, F, cells,
                           (const vec *)((const char *)profile + rows[0]),
                           (const vec *)((const char *)profile + rows[1]));
            for (int square = 0; square < BLOCK_SQUARES; square++) {
                peaks[square] = v_max(8, peaks[square], F[square]);
                F[square] = v_max(8, v_sub(8, F[square], strip_drift), floors[square]);
            }
            for (int c = 0; c < BLOCK_COLUMNS; c++)
                H[c] = v_sub(8, H[c], strip_drift);
            corner = v_sub(8, corner, strip_drift);
        }
        PA_TRY(pa_tick(workspace, (int64_t)shape->m * LANES(8), j, shape->n));
    }

    vec peak = peaks[0];
    for (int square = 1; square < BLOCK_SQUARES; square++)
        peak = v_max(8, peak, v_sub(8, peaks[square], v_splat(8, 2 * square * extend)));
    int8_t lanes[VECTOR_BYTES];
    v_store(lanes, peak);
    for (int lane = 0; lane < job->count; lane++)
        job->results[lane] = lanes[lane] + opening - job->zero;
    return PA_OK;
}
