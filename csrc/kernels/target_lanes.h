/* Scores one query against a different target in each lane (inter-sequence SIMD, as in SWIPE).
 *
 * Shorter targets are padded. Padding scores 0, so it never raises the best score of a mode that
 * may end anywhere. In modes that end on an edge of the table, a block of columns stops exactly
 * where a target ends, so that its score can be read there.
 */

/* Loads the targets' keys for the columns from `j`. Past the end, the last column repeats. */
PA_INLINE void block_letters(int bits, int columns, const pa_target_lanes *job, int32_t j,
                             vec *letters) {
    for (int c = 0; c < columns; c++) {
        const size_t column = (size_t)PA_MIN(j + c, job->shape->n - 1);
        letters[c] = v_load_bytes(bits, job->columns + column * job->column_bytes);
    }
}

/* Builds the score profile of the columns from `j`: each distinct query letter's scores against
 * them. `gains[c]` is added to column c, unless `gains` is NULL. */
PA_INLINE void block_profile(int bits, int columns, const pa_target_lanes *job, int32_t j,
                             const vec *gains, vec *profile) {
    vec letters[BLOCK_COLUMNS];
    block_letters(bits, columns, job, j, letters);
    const int8_t(*const tables)[PA_SHUFFLE_LETTERS] = job->scores;
    for (size_t letter = 0, end = (size_t)job->score_rows; letter < end; letter++) {
        vec scores[BLOCK_COLUMNS];
        for (int c = 0; c < columns; c++)
            scores[c] = v_extend_byte(bits, v_lookup(tables[letter], letters[c]));
        for (int c = 0; c < columns; c++)
            profile[letter * BLOCK_COLUMNS + c] =
                gains ? v_add(bits, scores[c], gains[c]) : scores[c];
    }
}

/* Fills a block of columns. With the gap bias it also updates `bottom`, the best score of the last
 * row so far. That has the bias of the latest column, so that it can be compared. */
PA_INLINE void target_block(int bits, pa_lane_form form, bool spread, int columns,
                            const pa_target_lanes *job, int32_t j, lane_walk *shared_walk,
                            vec *bottom) {
    const size_t m = (size_t)job->shape->m;
    const bool biased = form == PA_BIASED;
    vec *const state = (vec *)job->state, *const profile = state + 2 * m;
    lane_walk walk = *shared_walk;
    vec two_extends[BLOCK_COLUMNS];
    for (int c = 0; c < columns; c++)
        two_extends[c] = v_add(bits, walk.extend, walk.extend);
    block_profile(bits, columns, job, j, biased ? two_extends : NULL, profile);

    lane_block block;
    begin_block(bits, columns, &walk, &block);
    const uint32_t *const rows = job->rows;
    for (size_t row = 0; row < m; row++)
        fill_row(bits, form, spread, columns, &walk, &block, state + 2 * row,
                 (const vec *)((const char *)profile + rows[row]));
    for (int c = 0; biased && c < columns; c++)
        *bottom = v_max(bits, v_adds(bits, *bottom, walk.extend), block.H[c]);
    *shared_walk = walk;
}

/* For targets that end at the latest column: returns the best score on the edges where they may
 * end, with the gap bias of their last cell. */
PA_INLINE vec best_on_edges(int bits, const pa_target_lanes *job, const lane_walk *walk,
                            vec bottom) {
    const pa_pair *shape = job->shape;
    const vec *state = (const vec *)job->state;
    vec best = state[2 * (shape->m - 1)];
    if (shape->ends & PA_FREE_QUERY_END) {
        best = walk->top;
        for (int32_t row = 0; row < shape->m; row++)
            best = v_max(bits, v_adds(bits, best, walk->extend), state[2 * row]);
    }
    return shape->ends & PA_FREE_TARGET_END ? v_max(bits, best, bottom) : best;
}

PA_INLINE pa_status target_lanes_as(int bits, pa_lane_form form, pa_target_lanes *job,
                                    pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const bool biased = form == PA_BIASED;
    lane_walk walk = begin_lanes(bits, form, shape, job->zero, (vec *)job->state);
    vec bottom = ((const vec *)job->state)[2 * (shape->m - 1)];
    const int32_t headroom = form == PA_HALF_RANGE ? (int32_t)shape->scheme->highest : 0;
    const int32_t too_high = pa_lane_max(bits) - headroom;
    const vec ceiling = v_splat(bits, too_high);
    int32_t j = 0;
    for (int active = job->count; active;) {
        /* With the gap bias, each target's score must be read where it ends, so this stops at the
         * shortest target that is left. Otherwise it runs to the end of the longest, or until every
         * lane has overflowed. */
        const int32_t end = job->lengths[biased ? active - 1 : 0];
        while (j < end && (biased || v_any_greater(bits, ceiling, walk.peak))) {
            if (end - j >= BLOCK_COLUMNS) {
                if (spreads_max(shape->scheme))
                    target_block(bits, form, true, BLOCK_COLUMNS, job, j, &walk, &bottom);
                else
                    target_block(bits, form, false, BLOCK_COLUMNS, job, j, &walk, &bottom);
                j += BLOCK_COLUMNS;
            } else if (end - j >= 2) {
                target_block(bits, form, false, 2, job, j, &walk, &bottom);
                j += 2;
            } else {
                target_block(bits, form, false, 1, job, j++, &walk, &bottom);
            }
            PA_TRY(pa_tick(workspace, (int64_t)shape->m * LANES(bits), j, shape->n));
        }
        int16_t lanes[VECTOR_BYTES / 2];
        v_store(lanes, biased ? best_on_edges(bits, job, &walk, bottom) : walk.peak);
        const int64_t zero =
            job->zero + (biased ? shape->scheme->gap_extend.whole * ((int64_t)shape->m + end) : 0);
        for (; active && job->lengths[active - 1] <= end; active--) {
            const int32_t value = pa_lane(bits, lanes, (size_t)active - 1);
            job->results[active - 1] =
                value >= too_high ? PA_LANE_OVERFLOWED : value - zero;
        }
    }
    return PA_OK;
}

static pa_status target_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    if (job->form == PA_FULL_RANGE)
        return job->bits == 8 ? target_lanes_as(8, PA_FULL_RANGE, job, workspace)
                              : target_lanes_as(16, PA_FULL_RANGE, job, workspace);
    if (job->form == PA_HALF_RANGE)
        return target_lanes_as(8, PA_HALF_RANGE, job, workspace);
    return job->bits == 8 ? target_lanes_as(8, PA_BIASED, job, workspace)
                          : target_lanes_as(16, PA_BIASED, job, workspace);
}
