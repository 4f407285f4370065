/* Vector operations built from the primitives. */

PA_INLINE int32_t v_lane(int bits, vec v, int lane) {
    union {
        int8_t bytes[VECTOR_BYTES];
        int16_t halves[VECTOR_BYTES / 2];
        int32_t words[VECTOR_BYTES / 4];
    } lanes;
    v_store(&lanes, v);
    return BY_WIDTH(lanes.bytes[lane], lanes.halves[lane], lanes.words[lane]);
}

/* Intel's cores have one execution port for a 512-bit max or saturating sum, and a second that can
 * compare and select. Spreading some maxima over the second port is faster there, and slower on
 * other processors. */
PA_INLINE bool spreads_max(const pa_scheme *scheme) {
    return SPREADS_MAX && scheme->has_one_max_port;
}

/* Returns the maximum. With `spread` it uses a comparison and a select, for the second port. */
PA_INLINE vec v_max_spread(int bits, bool spread, vec a, vec b) {
    return spread ? v_select_greater(bits, b, a, b, a) : v_max(bits, a, b);
}

/* One step of `v_largest`: each lane takes the maximum of itself and the lane `bytes` lower. */
PA_INLINE vec v_fold_max(int bits, vec v, int bytes, vec floor) {
    if (bytes < bits / 8 || bytes >= VECTOR_BYTES)
        return v;
    return v_max(bits, v, v_shift_up(v, bytes, floor));
}

/* Returns the largest lane, or `floor` if that is larger. */
PA_INLINE int32_t v_largest(int bits, vec v, vec floor) {
    v = v_fold_max(bits, v, 1, floor);
    v = v_fold_max(bits, v, 2, floor);
    v = v_fold_max(bits, v, 4, floor);
    v = v_fold_max(bits, v, 8, floor);
    v = v_fold_max(bits, v, 16, floor);
    v = v_fold_max(bits, v, 32, floor);
    return v_lane(bits, v_max(bits, v, floor), LANES(bits) - 1);
}

/* Returns the substitution scores of two vectors of keys; see core/scorer.h. */
PA_INLINE vec v_scores(int bits, pa_scorer_kind kind, const int8_t *table, vec match, vec mismatch,
                       vec query, vec target) {
    if (kind == PA_BY_EQUALITY)
        return v_select_equal(bits, query, target, match, mismatch);
    return v_extend_byte(bits, v_lookup(table, v_add(8, query, target)));
}
