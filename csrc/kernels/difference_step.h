/* Fills one anti-diagonal by the difference recurrence that pair/difference.h explains.
 *
 * A cell's four inputs, and `best`, all count from the score of the cell above and to its left.
 * Where a local alignment may start, `clamped` has that score, clamped to a byte; see
 * pair/clamped_scores.h.
 */

PA_INLINE void difference_rows(pa_scorer_kind kind, bool has_floor, const pa_sweep *sweep,
                               const pa_front *from, const pa_front *to, int8_t *clamped) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const int32_t first = to->first, rows = to->last - first + 1;
    const int32_t two_extends = 2 * (int32_t)scheme->gap_extend.whole;
    const int8_t *in = pa_front_cell(from, 1, 0, first);
    int8_t *out = pa_front_cell(to, 1, 0, first);
    const size_t in_layer = from->layer_bytes, out_layer = to->layer_bytes;
    const uint8_t *query = sweep->query_keys + first;
    const uint8_t *target = sweep->target_keys + (sweep->pair->n - to->diagonal + first);
    const int8_t *gathered = sweep->scores;
    const vec match = v_splat(8, (int32_t)scheme->match.whole + two_extends);
    const vec mismatch = v_splat(8, (int32_t)scheme->mismatch.whole + two_extends);
    const vec o = v_splat(8, (int32_t)(scheme->gap_open.whole - scheme->gap_extend.whole));
    for (ptrdiff_t k = 0; k < rows; k += VECTOR_BYTES) {
        vec paired = kind == PA_ONE_BY_ONE ? v_load(gathered + k)
                                           : v_scores(8, kind, sweep->scorer.table, match, mismatch,
                                                      v_load(query + k), v_load(target + k));
        if (kind != PA_BY_EQUALITY)
            paired = v_add(8, paired, v_splat(8, two_extends));
        const vec to_zero = has_floor ? v_sub(8, v_splat(8, two_extends), v_load(clamped + k)) : o;
        if (has_floor)
            paired = v_max(8, paired, to_zero);
        const vec above = v_load(in + PA_FROM_LEFT * in_layer + k - 1);
        const vec insertion = v_load(in + PA_NEXT_INSERTION * in_layer + k - 1);
        const vec left = v_load(in + PA_FROM_ABOVE * in_layer + k);
        const vec deletion = v_load(in + PA_NEXT_DELETION * in_layer + k);
        const vec best = v_max(8, v_max(8, paired, deletion), insertion);
        if (has_floor)
            v_store(clamped + k, v_subs(8, best, to_zero));
        const vec opened = v_sub(8, best, o);
        v_store(out + PA_FROM_LEFT * out_layer + k, v_sub(8, best, left));
        v_store(out + PA_NEXT_INSERTION * out_layer + k,
                v_sub(8, v_max(8, insertion, opened), left));
        v_store(out + PA_FROM_ABOVE * out_layer + k, v_sub(8, best, above));
        v_store(out + PA_NEXT_DELETION * out_layer + k,
                v_sub(8, v_max(8, deletion, opened), above));
    }
}

PA_INLINE void difference_by(pa_scorer_kind kind, const pa_sweep *sweep, const pa_front *from,
                             const pa_front *to, int8_t *clamped) {
    if (clamped)
        difference_rows(kind, true, sweep, from, to, clamped);
    else
        difference_rows(kind, false, sweep, from, to, NULL);
}

static void difference_step(const pa_sweep *sweep, const pa_front *from, const pa_front *to,
                            int8_t *clamped) {
    switch (sweep->scorer.kind) {
    case PA_BY_EQUALITY:
        difference_by(PA_BY_EQUALITY, sweep, from, to, clamped);
        break;
    case PA_BY_SHUFFLE:
        difference_by(PA_BY_SHUFFLE, sweep, from, to, clamped);
        break;
    case PA_ONE_BY_ONE:
        pa_sweep_gather(sweep, 8, to->diagonal, to->first, to->last);
        difference_by(PA_ONE_BY_ONE, sweep, from, to, clamped);
        break;
    }
}
