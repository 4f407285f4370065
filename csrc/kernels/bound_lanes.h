/* An upper bound on the local score, with a target in each lane, in under half the operations. A
 * search uses it as a prefilter, and needs exact scores only where it reaches the cutoff.
 *
 * Cells go in squares of 2 x 2:    first  right    `right` and `below` are a step from `last`, and
 *                                  below  last     hold their scores less `extend`.
 *
 * So inside a square a gap extends for free. One value G stands for all the gaps that are open in a
 * square, in either sequence. With P = H(i-1,j-1) + s(i,j), and o = open - extend:
 *
 *     g         = max(G above, G on the left)
 *     H(first)  = max(P(first), g)
 *     G         = max(g - 2 * extend, max(the four P) - o, 0)
 *     H(others) = max(P, G)
 *
 * No H is below the true one. A true path starts at a lane value of 0 or less, and no G is
 * negative. Its pairs add what they should. Its gap leaves a pair, so G takes it up for o; the
 * extensions are the steps inside squares and the 2 * extend between them; and it ends in a cell
 * that takes G, or in a `first`, which it can reach only from another square. Sharing G only adds
 * paths, such as one that skips letters of both sequences, and a gap from a `first` is 2 * extend
 * too cheap. That raises the score of two unrelated proteins by about 6.
 *
 * A best path ends in a pair, whose P is at most G + o. So the bound is the highest G, plus o, plus
 * the `extend` that two cells lack. A sum wraps only if its H was within one pair of the top, and
 * by then a G has recorded that.
 */

#define BLOCK_SQUARES (BLOCK_COLUMNS / 2)

/* Fills two rows of a block. `state` holds what the block on the left gave them: the H diagonally
 * before each, and G. */
PA_INLINE void bound_rows(vec o, vec two_extends, vec *peak, vec *H, vec *G, vec *state,
                          const vec *upper, const vec *lower) {
    vec diagonal = state[0], left = state[1], gap = state[2];
    for (int square = 0; square < BLOCK_SQUARES; square++) {
        const int c = 2 * square;
        gap = v_max(8, gap, G[square]);
        if (square % 2) /* this sees every G but those of the last row */
            *peak = v_max(8, *peak, gap);
        const vec first = v_add(8, diagonal, upper[c]);
        const vec right = v_add(8, H[c], upper[c + 1]);
        const vec below = v_add(8, left, lower[c]);
        const vec last = v_add(8, v_max(8, first, gap), lower[c + 1]);
        const vec best = v_max(8, v_max(8, v_max(8, right, below), first), last);
        G[square] = gap = v_max(8, v_subs_to_zero(8, gap, two_extends), v_sub(8, best, o));
        diagonal = H[c + 1];
        left = v_max(8, right, gap);
        H[c] = v_max(8, below, gap);
        H[c + 1] = v_max(8, last, gap);
    }
    state[0] = diagonal;
    state[1] = left;
    state[2] = gap;
}

static pa_status bound_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const int32_t extend = (int32_t)shape->scheme->gap_extend.whole;
    const int32_t opening = (int32_t)shape->scheme->gap_open.whole - extend;
    const vec zero = v_splat(8, 0), o = v_splat(8, opening), two_extends = v_splat(8, 2 * extend);
    vec *const state = (vec *)job->state, *const profile = state + ((size_t)shape->m + 1) / 2 * 3;
    for (vec *cell = state; cell < profile; cell++)
        *cell = zero;

    vec peak = zero;
    for (int32_t j = 0; j < shape->n; j += BLOCK_COLUMNS) {
        block_profile(8, BLOCK_COLUMNS, job, j, NULL, profile);
        vec H[BLOCK_COLUMNS], G[BLOCK_SQUARES];
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            H[c] = G[c / 2] = zero;
        const uint32_t *rows = job->rows;
        for (vec *cells = state; cells < profile; cells += 3, rows += 2)
            bound_rows(o, two_extends, &peak, H, G, cells,
                       (const vec *)((const char *)profile + rows[0]),
                       (const vec *)((const char *)profile + rows[1]));
        for (int square = 1; square < BLOCK_SQUARES; square += 2)
            peak = v_max(8, peak, G[square]);
        PA_TRY(pa_tick(workspace, (int64_t)shape->m * LANES(8), j, shape->n));
    }

    int8_t lanes[VECTOR_BYTES];
    v_store(lanes, peak);
    for (int lane = 0; lane < job->count; lane++)
        job->results[lane] = lanes[lane] + opening + extend;
    return PA_OK;
}
