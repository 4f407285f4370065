/* Fills one anti-diagonal of the general kernel in 32-bit lanes. pair/general_typed.h has the
 * recurrence. */

PA_INLINE void general_rows(pa_scorer_kind kind, bool has_xdrop, pa_general_step *step) {
    const pa_sweep *sweep = step->sweep;
    const pa_pair *pair = sweep->pair;
    const pa_scheme *scheme = pair->scheme;
    const int32_t first = step->first, rows = step->last - first + 1;
    const int32_t *from[PA_LAYERS];
    int32_t *to[PA_LAYERS];
    for (int layer = 0; layer < PA_LAYERS; layer++) {
        from[layer] = pa_front_cell(step->from, 4, layer, first);
        to[layer] = pa_front_cell(step->to, 4, layer, first);
    }
    const uint8_t *query = sweep->query_keys + first;
    const uint8_t *target = sweep->target_keys + (pair->n - step->to->diagonal + first);
    const int32_t *gathered = sweep->scores;
    const vec match = v_splat(32, (int32_t)scheme->match.whole);
    const vec mismatch = v_splat(32, (int32_t)scheme->mismatch.whole);
    const vec open = v_splat(32, (int32_t)scheme->gap_open.whole);
    const vec extend = v_splat(32, (int32_t)scheme->gap_extend.whole);
    const vec dead = v_splat(32, PA_DEAD_32), cutoff = v_splat(32, step->cutoff);
    const vec floor = pair->ends & PA_ANY_START ? v_splat(32, 0) : dead;

    vec peak = dead, best = dead;
    int32_t k = 0;
    for (; k < rows; k += LANES(32)) {
        peak = v_max(32, peak, best);
        const vec score = kind == PA_ONE_BY_ONE
                              ? v_load(gathered + k)
                              : v_scores(32, kind, sweep->scorer.table, match, mismatch,
                                         v_load_bytes(32, query + k), v_load_bytes(32, target + k));
        const vec paired = v_max(32, v_add(32, v_load(from[PA_ABOVE] + k), score), floor);
        const vec insertion = v_load(from[PA_INSERTED] + k - 1);
        const vec deletion = v_load(from[PA_DELETED] + k);
        const vec no_insertion = v_max(32, paired, deletion);
        const vec no_deletion = v_max(32, paired, insertion);
        vec inserted = v_max(32, v_sub(32, insertion, extend), v_sub(32, no_insertion, open));
        vec deleted = v_max(32, v_sub(32, deletion, extend), v_sub(32, no_deletion, open));
        best = v_max(32, no_insertion, insertion);
        if (has_xdrop) {
            inserted = v_select_greater(32, cutoff, best, dead, inserted);
            deleted = v_select_greater(32, cutoff, best, dead, deleted);
            best = v_select_greater(32, cutoff, best, dead, best);
        }
        v_store(to[PA_ABOVE] + k, v_load(from[PA_BEST] + k - 1));
        v_store(to[PA_BEST] + k, best);
        v_store(to[PA_INSERTED] + k, inserted);
        v_store(to[PA_DELETED] + k, deleted);
    }
    if (!(pair->ends & PA_ANY_END))
        return;

    /* Lanes of the last vector that lie past the rows must not count towards the peak. */
    static const int32_t lane_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    k -= LANES(32);
    best = v_select_greater(32, v_splat(32, rows - k), v_load(lane_numbers), best, dead);
    peak = v_max(32, peak, best);
    if (!v_any_greater(32, peak, v_splat(32, step->peak - 1)))
        return;
    /* Search backwards for the last row with the peak score. It is the earliest in the target, so
     * it wins ties. */
    step->peak = v_largest(32, peak, dead);
    for (const vec lesser = v_splat(32, step->peak - 1); !v_any_greater(32, best, lesser);) {
        k -= LANES(32);
        best = v_load(to[PA_BEST] + k);
    }
    k = PA_MIN(k + LANES(32), rows) - 1;
    while (to[PA_BEST][k] != step->peak)
        k--;
    step->peak_row = first + k;
}

PA_INLINE void general_rows_by(pa_scorer_kind kind, pa_general_step *step) {
    if (step->sweep->pair->scheme->has_xdrop)
        general_rows(kind, true, step);
    else
        general_rows(kind, false, step);
}

static void general_step(pa_general_step *step) {
    switch (step->sweep->scorer.kind) {
    case PA_BY_EQUALITY:
        general_rows_by(PA_BY_EQUALITY, step);
        break;
    case PA_BY_SHUFFLE:
        general_rows_by(PA_BY_SHUFFLE, step);
        break;
    case PA_ONE_BY_ONE:
        general_rows_by(PA_ONE_BY_ONE, step);
        break;
    }
}
