/* A pair in each lane. Padding never scores above 0, so it never beats a cell of the pair. */

PA_INLINE void pair_lanes_as(int bits, pa_scorer_kind kind, bool keep_table, bool spread,
                             pa_pair_lanes *job) {
    const pa_pair *shape = job->shape;
    const size_t m = (size_t)shape->m;
    const vec match = v_splat(bits, (int32_t)shape->scheme->match.whole);
    const vec mismatch = v_splat(bits, (int32_t)shape->scheme->mismatch.whole);
    const uint8_t *const query_keys = job->query_keys;
    const int8_t *const lookup = job->scorer->table;
    vec *const state = (vec *)job->state;
    lane_walk walk = begin_lanes(bits, PA_FULL_RANGE, shape, job->zero, state);
    for (size_t row = 0; keep_table && row < m; row++)
        ((vec *)job->table)[row] = state[2 * row];

    for (int32_t j = 0; j < shape->n; j += BLOCK_COLUMNS) {
        vec target[BLOCK_COLUMNS];
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            target[c] = v_load_bytes(bits, job->target_keys + (j + c) * LANES(bits));
        vec *const table = keep_table ? (vec *)job->table + (j + 1) * m : NULL;
        lane_block block;
        begin_block(bits, BLOCK_COLUMNS, &walk, &block);
        for (size_t row = 0; row < m; row++) {
            const vec query = v_load_bytes(bits, query_keys + row * LANES(bits));
            vec scores[BLOCK_COLUMNS];
            for (int c = 0; c < BLOCK_COLUMNS; c++)
                scores[c] = v_scores(bits, kind, lookup, match, mismatch, query, target[c]);
            fill_row(bits, PA_FULL_RANGE, spread, BLOCK_COLUMNS, &walk, &block, state + 2 * row,
                     scores);
            for (int c = 0; keep_table && c < BLOCK_COLUMNS; c++)
                table[c * m + row] = block.H[c];
        }
        ((vec *)job->peaks)[j / BLOCK_COLUMNS] = walk.peak;
    }
}

PA_INLINE void pair_lanes_by(int bits, pa_scorer_kind kind, pa_pair_lanes *job) {
    if (job->table && bits == 8 && spreads_max(job->shape->scheme))
        pair_lanes_as(bits, kind, true, true, job);
    else if (job->table)
        pair_lanes_as(bits, kind, true, false, job);
    else
        pair_lanes_as(bits, kind, false, false, job);
}

static void pair_lanes(pa_pair_lanes *job) {
    const bool by_equality = job->scorer->kind == PA_BY_EQUALITY;
    if (job->bits == 8 && by_equality)
        pair_lanes_by(8, PA_BY_EQUALITY, job);
    else if (job->bits == 8)
        pair_lanes_by(8, PA_BY_SHUFFLE, job);
    else if (by_equality)
        pair_lanes_by(16, PA_BY_EQUALITY, job);
    else
        pair_lanes_by(16, PA_BY_SHUFFLE, job);
}
