/* A pair in each lane. Padding never scores above 0, so it never beats a cell of the pair. */

/* Fills some rows of the block after column `j`, counted from 0, and returns their best score. */
PA_INLINE vec pair_rows(int bits, pa_scorer_kind kind, bool keep, bool spread, const pa_pair_lanes *job,
                        lane_walk walk, lane_block *shared_block, int32_t j, int64_t first, int64_t end) {
    const vec match = v_splat(bits, (int32_t)job->shape->scheme->match.whole);
    const vec mismatch = v_splat(bits, (int32_t)job->shape->scheme->mismatch.whole);
    const uint8_t *const query_keys = job->query_keys;
    const int8_t *const lookup = job->scorer->table;
    const size_t step = job->column_step;
    vec *const state = (vec *)job->state, *const table = keep ? (vec *)job->table + (j + 1) * step : NULL;
    lane_block block = *shared_block;
    vec target[BLOCK_COLUMNS];
    for (int c = 0; c < BLOCK_COLUMNS; c++)
        target[c] = v_load_bytes(bits, job->target_keys + (j + c) * LANES(bits));
    vec peak = v_splat(bits, pa_lane_floor(bits)); /* the walk's own leaves out deletions */
    for (int64_t row = first; row < end; row++) {
        const vec query = v_load_bytes(bits, query_keys + row * LANES(bits));
        vec scores[BLOCK_COLUMNS];
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            scores[c] = v_scores(bits, kind, lookup, match, mismatch, query, target[c]);
        fill_row(bits, PA_FULL_RANGE, spread, BLOCK_COLUMNS, &walk, &block, state + 2 * row, scores);
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            peak = v_max_spread(bits, spread, peak, block.H[c]);
        for (int c = 0; keep && c < BLOCK_COLUMNS; c++)
            table[c * step + row] = block.H[c];
    }
    *shared_block = block;
    return peak;
}

/* The rows, counted from 0, in which the block after column `j` meets a band. */
PA_INLINE pa_rows rows_in_band(pa_band band, int32_t j, int32_t m) {
    const int64_t end = PA_MIN(PA_MAX(j + BLOCK_COLUMNS - band.lowest, 0), m);
    return (pa_rows){(int32_t)PA_MIN(PA_MAX(j - band.highest, 0), end), (int32_t)end};
}

/* The cells around the filled band count as the floor, which no true score is below. */
PA_INLINE void pair_lanes_as(int bits, pa_scorer_kind kind, bool spread, pa_pair_lanes *job) {
    const pa_pair *shape = job->shape;
    const vec floor = v_splat(bits, pa_lane_floor(bits));
    vec *const state = (vec *)job->state, unkept_peak = floor;
    lane_walk walk = begin_lanes(bits, PA_FULL_RANGE, shape, job->zero, state);
    for (int64_t row = 0; job->table && row < PA_MIN(shape->m, -job->kept.lowest); row++)
        ((vec *)job->table)[row] = state[2 * row];
    for (int32_t row = rows_in_band(job->filled, 0, shape->m).end; row < shape->m; row++)
        state[2 * row] = state[2 * row + 1] = floor;

    for (int32_t j = 0; j < shape->n; j += BLOCK_COLUMNS) {
        const pa_rows filled = rows_in_band(job->filled, j, shape->m);
        const pa_rows kept = rows_in_band(job->kept, j, job->table ? shape->m : 0);
        lane_block block;
        begin_block(bits, BLOCK_COLUMNS, &walk, &block);
        for (int c = 0; filled.first && c < BLOCK_COLUMNS; c++)
            block.H[c] = block.F[c] = floor;
        if (filled.first)
            block.corner = state[2 * (filled.first - 1)];
        const int32_t first_end = j + BLOCK_COLUMNS < job->first_ends.j ? job->first_ends.i - 1 : 0;
        for (int32_t row = filled.first, end; row < filled.end; row = end) {
            const bool is_kept = kept.first <= row && row < kept.end;
            end = is_kept ? kept.end : row < kept.first ? kept.first : filled.end;
            end = !is_kept && row < first_end ? PA_MIN(end, first_end) : end;
            const vec peak = is_kept ? pair_rows(bits, kind, true, spread, job, walk, &block, j, row, end)
                                     : pair_rows(bits, kind, false, false, job, walk, &block, j, row, end);
            walk.peak = v_max(bits, walk.peak, peak);
            if (!is_kept && row >= first_end)
                unkept_peak = v_max(bits, unkept_peak, peak);
        }
        ((vec *)job->peaks)[j / BLOCK_COLUMNS] = walk.peak;
    }
    v_store(job->unkept_peak, unkept_peak);
}

PA_INLINE void pair_lanes_by(int bits, pa_scorer_kind kind, pa_pair_lanes *job) {
    if (bits == 8 && spreads_max(job->shape->scheme))
        pair_lanes_as(bits, kind, true, job);
    else
        pair_lanes_as(bits, kind, false, job);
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
