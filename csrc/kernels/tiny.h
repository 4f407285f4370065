/* The local score of a pair so short that an anti-diagonal fits in one vector of bytes. A column
 * of the striped kernel would spend most of its time carrying gaps between lanes.
 *
 * Lane r is query letter r, and the target slides past it. Cells off the table meet padding, which
 * never matches, so they only lose. The score must fit a byte, counted from the lane's floor.
 */

static int32_t tiny_local(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    uint8_t query[VECTOR_BYTES], backwards[PA_LONGEST_TINY_TARGET + 2 * VECTOR_BYTES];
    v_store(query, v_splat(8, -2)); /* the paddings, -2 and -1, match no code of the other side */
    memcpy(query, pair->query, (size_t)pair->m);
    v_store(backwards, v_splat(8, -1));
    v_store(backwards + VECTOR_BYTES + pair->n, v_splat(8, -1));
    uint8_t *const first = backwards + VECTOR_BYTES + pair->n - 1;
    for (ptrdiff_t j = 0; j < pair->n; j++)
        first[-j] = pair->target[j];

    const vec match = v_splat(8, (int32_t)scheme->match.whole);
    const vec mismatch = v_splat(8, (int32_t)scheme->mismatch.whole);
    const vec open = v_splat(8, (int32_t)scheme->gap_open.whole);
    const vec extend = v_splat(8, (int32_t)scheme->gap_extend.whole);
    const vec floor = v_splat(8, INT8_MIN), letters = v_load(query);
    vec E = floor, F = floor, peak = floor, corner = floor, next_corner = floor;
    for (ptrdiff_t step = 0; step < pair->m + pair->n - 1; step++) {
        const vec score = v_select_equal(8, letters, v_load(first - step), match, mismatch);
        const vec X = v_max(8, v_adds(8, corner, score), E);
        const vec opened = v_subs(8, X, open);
        peak = v_max(8, peak, X);
        corner = next_corner;
        next_corner = v_shift_up(v_max(8, X, F), 1, floor);
        E = v_max(8, v_subs(8, E, extend), opened);
        F = v_shift_up(v_max(8, v_subs(8, F, extend), opened), 1, floor);
    }
    return v_largest(8, peak, floor) - INT8_MIN;
}
