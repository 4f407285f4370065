/* The kernel with a pair in each lane; batch/pair_groups.h explains its bands. Shorter sequences
 * are padded. Padding never scores above 0, so it never beats a cell of the pair. */

/* Fills the rows from `first` up to `end`, counted from 0, of the block after column `j`, and
 * returns their best score. With `keep` it also stores their scores in the table. */
PA_INLINE vec pair_rows(int bits, pa_scorer_kind kind, bool keep, bool spread,
                        const pa_pair_lanes *job, lane_walk walk, lane_block *shared_block,
                        int32_t j, int64_t first, int64_t end) {
    const vec match = v_splat(bits, (int32_t)job->shape->scheme->match.whole);
    const vec mismatch = v_splat(bits, (int32_t)job->shape->scheme->mismatch.whole);
    const uint8_t *const query_keys = job->query_keys;
    const int8_t *const lookup = job->scorer->table;
    const size_t step = job->column_step;
    vec *const state = (vec *)job->state, *const table =
                                              keep ? (vec *)job->table + (j + 1) * step : NULL;
    lane_block block = *shared_block;
    vec target[BLOCK_COLUMNS];
    for (int c = 0; c < BLOCK_COLUMNS; c++)
        target[c] = v_load_bytes(bits, job->target_keys + (j + c) * LANES(bits));
    /* This keeps its own peak, because `walk.peak` leaves out cells reached by a deletion. */
    vec peak = v_splat(bits, pa_lane_floor(bits));
    for (int64_t row = first; row < end; row++) {
        const vec query = v_load_bytes(bits, query_keys + row * LANES(bits));
        vec scores[BLOCK_COLUMNS];
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            scores[c] = v_scores(bits, kind, lookup, match, mismatch, query, target[c]);
        fill_row(bits, PA_FULL_RANGE, spread, BLOCK_COLUMNS, &walk, &block, state + 2 * row,
                 scores);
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

/* Whether, in some lane, this score at cell (i, j) plus an upper bound on the rest of the path
 * reaches the lane's lower bound. */
PA_INLINE bool may_reach_bound(const pa_pair_lanes *job, vec score, int32_t i, int32_t j) {
    const int32_t best_pair = (int32_t)job->shape->scheme->highest;
    const vec too_low = v_load(job->bounds->too_low);
    const vec down = v_subs_to_zero(16, v_load(job->bounds->query), v_splat(16, best_pair * i));
    const vec across = v_subs_to_zero(16, v_load(job->bounds->target), v_splat(16, best_pair * j));
    const vec rest = v_select_greater(16, down, across, across, down);
    return v_any_greater(16, v_adds(16, score, rest), too_low);
}

/* Whether, in some lane, a cell in row `i` of the block after column `j` may reach the lower bound.
 * `i` must be the row that was filled last. */
PA_INLINE bool row_may_reach_bound(const pa_pair_lanes *job, const lane_block *block, int32_t i,
                                   int32_t j) {
    vec best = block->H[0];
    for (int c = 1; c < BLOCK_COLUMNS; c++)
        best = v_max(16, best, block->H[c]);
    return may_reach_bound(job, best, i, j);
}

/* Drops the rows at either end whose cell in column `j` cannot reach the lower bound, but no row of
 * the kept band. Rows at the top stay while a path may still come down from row 0. */
PA_INLINE pa_rows prune_rows(const pa_pair_lanes *job, pa_rows rows, pa_rows kept, int32_t j) {
    vec *const state = (vec *)job->state;
    while (j > job->filled.highest && rows.first < PA_MIN(rows.end, kept.first) &&
           !may_reach_bound(job, state[2 * rows.first], rows.first + 1, j))
        rows.first++;
    for (; rows.end > PA_MAX(rows.first, kept.end) &&
           !may_reach_bound(job, state[2 * rows.end - 2], rows.end, j);
         rows.end--)
        state[2 * rows.end - 2] = state[2 * rows.end - 1] = v_splat(16, INT16_MIN);
    return rows;
}

typedef struct {
    lane_walk walk;
    lane_block block;
    vec unkept_peak;
} pair_walk;

/* Fills these rows of the block after column `j`. Rows inside and outside the kept band go to
 * separate calls of `pair_rows`, so that its loop needs no test for them. */
PA_INLINE void pair_block(int bits, pa_scorer_kind kind, bool spread, const pa_pair_lanes *job,
                          pair_walk *at, int32_t j, pa_rows rows, pa_rows kept) {
    const int32_t first_end = j + BLOCK_COLUMNS < job->first_ends.j ? job->first_ends.i - 1 : 0;
    for (int32_t row = rows.first, end; row < rows.end; row = end) {
        const bool is_kept = kept.first <= row && row < kept.end;
        end = is_kept ? kept.end : PA_MIN(row < kept.first ? kept.first : rows.end, rows.end);
        end = !is_kept && row < first_end ? PA_MIN(end, first_end) : end;
        if (!is_kept && row < first_end) { /* where no pair can end, the peak is left out */
            pair_rows(bits, kind, false, false, job, at->walk, &at->block, j, row, end);
            continue;
        }
        const vec peak =
            is_kept ? pair_rows(bits, kind, true, spread, job, at->walk, &at->block, j, row, end)
                    : pair_rows(bits, kind, false, false, job, at->walk, &at->block, j, row, end);
        at->walk.peak = v_max(bits, at->walk.peak, peak);
        if (!is_kept)
            at->unkept_peak = v_max(bits, at->unkept_peak, peak);
    }
}

/* Fills the band, block by block. Cells just outside it count as the lane's floor. No true score is
 * lower, so they cannot make any score too high. */
PA_INLINE void pair_lanes_as(int bits, pa_scorer_kind kind, bool spread, pa_pair_lanes *job) {
    const int32_t m = job->shape->m;
    const bool prunes = bits == 16 && job->bounds;
    const vec floor = v_splat(bits, pa_lane_floor(bits));
    vec *const state = (vec *)job->state;
    pair_walk at = {.walk = begin_lanes(bits, PA_FULL_RANGE, job->shape, job->zero, state),
                    .unkept_peak = floor};
    for (int64_t row = 0; job->table && row < PA_MIN(m, -job->kept.lowest); row++)
        ((vec *)job->table)[row] = state[2 * row];
    pa_rows rows = rows_in_band(job->filled, 0, m);
    for (int32_t row = rows.end; row < m; row++)
        state[2 * row] = state[2 * row + 1] = floor;

    for (int32_t j = 0; j < job->shape->n; j += BLOCK_COLUMNS) {
        const pa_rows band = rows_in_band(job->filled, j, m);
        const pa_rows kept = job->table ? rows_in_band(job->kept, j, m) : (pa_rows){m, 0};
        rows = prunes ? prune_rows(job, rows, kept, j) : band;
        rows.first = PA_MAX(rows.first, band.first);
        rows.end = PA_MIN(PA_MAX(rows.end + BLOCK_COLUMNS, kept.end), band.end);
        begin_block(bits, BLOCK_COLUMNS, &at.walk, &at.block);
        if (rows.first) {
            for (int c = 0; c < BLOCK_COLUMNS; c++)
                at.block.H[c] = at.block.F[c] = floor;
            at.block.corner = state[2 * (rows.first - 1)];
            state[2 * (rows.first - 1)] = floor;
        }
        /* An insertion may carry a good path further down, so more rows are filled while the last
         * one may still reach the lower bound. */
        for (pa_rows more = rows; more.first < more.end; more.first = rows.end) {
            pair_block(bits, kind, spread, job, &at, j, more, kept);
            rows.end = more.end;
            if (prunes && row_may_reach_bound(job, &at.block, rows.end, j))
                more.end = PA_MIN(rows.end + BLOCK_COLUMNS, band.end);
        }
        ((vec *)job->peaks)[j / BLOCK_COLUMNS] = at.walk.peak;
    }
    v_store(job->unkept_peak, at.unkept_peak);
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
