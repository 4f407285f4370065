/* Fills one anti-diagonal by the difference recurrence that pair/difference.h explains.
 *
 * A cell's inputs, and `best`, all count from the score of the cell above and to its left. Where a
 * local alignment may start, `clamped` has that score, clamped to a lane; see
 * pair/clamped_scores.h.
 */

/* The variant of the loop. Every member is a constant after inlining. */
typedef struct {
    int bits;
    bool has_two_pieces, has_floor;
    pa_scorer_kind kind;
} difference_form;

PA_INLINE void difference_rows(difference_form form, const pa_sweep *sweep, const pa_front *from,
                               const pa_front *to, char *clamped) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const int bits = form.bits, cell = bits / 8;
    const int32_t first = to->first, rows = to->last - first + 1;
    const int32_t extend = (int32_t)scheme->gap_extend.whole;
    const char *in = pa_front_cell(from, cell, 0, first), *gathered = sweep->scores;
    char *out = pa_front_cell(to, cell, 0, first);
    const size_t in_layer = from->layer_bytes, out_layer = to->layer_bytes;
    const uint8_t *query = sweep->query_keys + first;
    const uint8_t *target = sweep->target_keys + (sweep->pair->n - to->diagonal + first);
    const vec two_extends = v_splat(bits, 2 * extend);
    const vec match = v_splat(bits, (int32_t)scheme->match.whole + 2 * extend);
    const vec mismatch = v_splat(bits, (int32_t)scheme->mismatch.whole + 2 * extend);
    const vec o = v_splat(bits, (int32_t)scheme->gap_open.whole - extend);
    const vec short_open = v_splat(bits, (int32_t)scheme->short_open - extend);
    const vec short_extend = v_splat(bits, (int32_t)scheme->short_extend - extend);
    for (ptrdiff_t row = 0; row < rows; row += LANES(bits)) {
        const ptrdiff_t k = row * cell;
        vec paired = form.kind == PA_ONE_BY_ONE
                         ? v_load(gathered + k)
                         : v_scores(bits, form.kind, sweep->scorer.table, match, mismatch,
                                    v_load_bytes(bits, query + row),
                                    v_load_bytes(bits, target + row));
        if (form.kind != PA_BY_EQUALITY)
            paired = v_add(bits, paired, two_extends);
        const vec to_zero = form.has_floor ? v_sub(bits, two_extends, v_load(clamped + k)) : o;
        if (form.has_floor)
            paired = v_max(bits, paired, to_zero);
        const vec above = v_load(in + PA_FROM_LEFT * in_layer + k - cell);
        const vec insertion = v_load(in + PA_NEXT_INSERTION * in_layer + k - cell);
        const vec left = v_load(in + PA_FROM_ABOVE * in_layer + k);
        const vec deletion = v_load(in + PA_NEXT_DELETION * in_layer + k);
        vec best = v_max(bits, v_max(bits, paired, deletion), insertion);
        if (form.has_two_pieces) {
            const vec inserted = v_load(in + PA_NEXT_SHORT_INSERTION * in_layer + k - cell);
            const vec deleted = v_load(in + PA_NEXT_SHORT_DELETION * in_layer + k);
            best = v_max(bits, best, v_max(bits, inserted, deleted));
            const vec opened = v_sub(bits, best, short_open);
            v_store(out + PA_NEXT_SHORT_INSERTION * out_layer + k,
                    v_sub(bits, v_max(bits, v_sub(bits, inserted, short_extend), opened), left));
            v_store(out + PA_NEXT_SHORT_DELETION * out_layer + k,
                    v_sub(bits, v_max(bits, v_sub(bits, deleted, short_extend), opened), above));
        }
        if (form.has_floor)
            v_store(clamped + k, v_subs(bits, best, to_zero));
        const vec opened = v_sub(bits, best, o);
        v_store(out + PA_FROM_LEFT * out_layer + k, v_sub(bits, best, left));
        v_store(out + PA_NEXT_INSERTION * out_layer + k,
                v_sub(bits, v_max(bits, insertion, opened), left));
        v_store(out + PA_FROM_ABOVE * out_layer + k, v_sub(bits, best, above));
        v_store(out + PA_NEXT_DELETION * out_layer + k,
                v_sub(bits, v_max(bits, deletion, opened), above));
    }
}

/* Each of the next three functions fixes more of the form. */
PA_INLINE void difference_by_kind(difference_form form, pa_scorer_kind kind, const pa_sweep *sweep,
                                  const pa_front *from, const pa_front *to, char *clamped) {
    if (clamped)
        difference_rows((difference_form){form.bits, form.has_two_pieces, true, kind}, sweep, from,
                        to, clamped);
    else
        difference_rows((difference_form){form.bits, form.has_two_pieces, false, kind}, sweep, from,
                        to, NULL);
}

PA_INLINE void difference_in(int bits, bool has_two_pieces, const pa_sweep *sweep,
                             const pa_front *from, const pa_front *to, char *clamped) {
    const difference_form form = {.bits = bits, .has_two_pieces = has_two_pieces};
    switch (sweep->scorer.kind) {
    case PA_BY_EQUALITY:
        difference_by_kind(form, PA_BY_EQUALITY, sweep, from, to, clamped);
        break;
    case PA_BY_SHUFFLE:
        difference_by_kind(form, PA_BY_SHUFFLE, sweep, from, to, clamped);
        break;
    case PA_ONE_BY_ONE:
        pa_sweep_gather(sweep, bits, to->diagonal, to->first, to->last);
        difference_by_kind(form, PA_ONE_BY_ONE, sweep, from, to, clamped);
        break;
    }
}

static void difference_step(const pa_sweep *sweep, const pa_front *from, const pa_front *to,
                            void *clamped) {
    const bool in_bytes = sweep->kernel->cell_bytes == 1;
    if (!sweep->pair->scheme->has_two_pieces && in_bytes)
        difference_in(8, false, sweep, from, to, clamped);
    else if (!sweep->pair->scheme->has_two_pieces)
        difference_in(16, false, sweep, from, to, clamped);
    else if (in_bytes)
        difference_in(8, true, sweep, from, to, clamped);
    else
        difference_in(16, true, sweep, from, to, clamped);
}
