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
 *
 * A square waits for the one on its left through a chain of six operations, which would leave most
 * of a core's ports idle. So each square of a block works one pair of rows behind its left
 * neighbour, and those of one step are independent. The rows that this adds above and below the
 * query score 0, so they cannot raise the highest G.
 */

#define BLOCK_SQUARES (BLOCK_COLUMNS / 2)

/* What a square gives the one on its right: the H diagonally before each of its rows, and G. */
typedef struct {
    vec diagonal, left, gap;
} square_edge;

/* Fills a square. `H` and `*G` come from the square above, and are replaced for the one below. */
PA_INLINE square_edge bound_square(vec o, vec two_extends, square_edge before, vec *H, vec *G,
                                   const vec *upper, const vec *lower, vec *peak) {
    const vec g = v_max(8, before.gap, *G);
    if (peak)
        *peak = v_max(8, *peak, g);
    const vec first = v_add(8, before.diagonal, upper[0]);
    const vec right = v_add(8, H[0], upper[1]);
    const vec below = v_add(8, before.left, lower[0]);
    const vec last = v_add(8, v_max(8, first, g), lower[1]);
    const vec best = v_max(8, v_max(8, right, below), v_max(8, first, last));
    *G = v_max(8, v_subs_to_zero(8, g, two_extends), v_sub(8, best, o));
    const square_edge after = {H[1], v_max(8, right, *G), *G};
    H[0] = v_max(8, below, *G);
    H[1] = v_max(8, last, *G);
    return after;
}

static pa_status bound_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const int32_t extend = (int32_t)shape->scheme->gap_extend.whole;
    const int32_t opening = (int32_t)shape->scheme->gap_open.whole - extend;
    const vec zero = v_splat(8, 0), o = v_splat(8, opening), two_extends = v_splat(8, 2 * extend);
    const int lag = BLOCK_SQUARES - 1; /* of the last square behind the first, in pairs of rows */
    square_edge *const edges = (square_edge *)job->state + lag; /* between blocks */
    square_edge *const end = edges + ((size_t)shape->m + 1) / 2 + lag;
    vec *const profile = (vec *)end;
    for (vec *cell = (vec *)edges; cell < profile; cell++)
        *cell = zero;
    for (int c = 0; c < BLOCK_COLUMNS; c++)
        profile[job->score_rows * BLOCK_COLUMNS + c] = zero;

    vec peak = zero;
    for (int32_t j = 0; j < shape->n; j += BLOCK_COLUMNS) {
        block_profile(8, BLOCK_COLUMNS, job, j, NULL, profile);
        vec H[BLOCK_COLUMNS], G[BLOCK_SQUARES];
        square_edge passed[BLOCK_SQUARES + 1]; /* to each square, from its left */
        for (int square = 0; square < BLOCK_SQUARES; square++) {
            H[2 * square] = H[2 * square + 1] = G[square] = zero;
            passed[square] = (square_edge){zero, zero, zero};
        }
        const uint32_t *rows = job->rows;
        for (square_edge *edge = edges; edge < end; edge++, rows += 2) {
            passed[0] = *edge;
            for (int square = BLOCK_SQUARES - 1; square >= 0; square--) {
                const int c = 2 * square;
                const char *const columns = (const char *)(profile + c);
                /* The g of every other square sees every G but those of the last row. */
                passed[square + 1] =
                    bound_square(o, two_extends, passed[square], H + c, G + square,
                                 (const vec *)(columns + rows[-c]),
                                 (const vec *)(columns + rows[1 - c]), square % 2 ? &peak : NULL);
            }
            edge[-lag] = passed[BLOCK_SQUARES];
        }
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
