/* The striped kernel, for every mode; pair/striped.h has the layout.
 *
 * H is a cell's best score, E its best ending in a deletion, F in an insertion. With
 * o = open - extend and e = extend:
 *
 *     X(i,j)   = max(H(i-1,j-1) + s(i,j), E(i,j))
 *     H(i,j)   = max(X(i,j), F(i,j))
 *     E(i,j+1) = max(E(i,j), X(i,j) - o) - e
 *     F(i+1,j) = max(F(i,j), X(i,j) - o) - e
 *
 * E opens from X and not H: an insertion then a deletion scores the same as the other way round.
 * So F feeds nothing else in its column, and one pass can find it within each lane. What passes
 * between lanes is carried in log(lanes) steps, and applied as the next column reads this one.
 * That replaces Farrar's lazy-F loop, with its branches and its fault when open equals extend.
 *
 * The lowest possible score sits at the lane's floor. In local mode that score is 0, so
 * saturation gives the max with 0.
 */

#define MAX_CARRY_STEPS 6

/* Copies the query's codes into striped order, with -1 in the lanes past its end. */
PA_INLINE void stripe_query(int bits, const pa_pair *pair, uint32_t segments, uint8_t *striped) {
    const uint8_t *query = pair->query;
    const size_t m = (size_t)pair->m;
    for (uint32_t segment = 0; segment < segments; segment++) {
        uint8_t *lanes = striped + (size_t)segment * LANES(bits);
        v_store(lanes, v_splat(8, -1));
        for (size_t row = segment; row < m; row += segments)
            *lanes++ = query[row];
    }
}

/* Builds the query profile for one target letter. Rows past the query score 0, so they never beat a
 * cell above them. */
PA_INLINE void profile_letter(int bits, const pa_pair *pair, const uint8_t *striped,
                              uint32_t segments, uint8_t letter, vec *profile) {
    const pa_scheme *scheme = pair->scheme;
    if (scheme->fits_shuffle) {
        const int8_t *scores = scheme->by_target[letter];
        for (size_t segment = 0; segment < segments; segment++) {
            const vec codes = v_load_bytes(bits, striped + segment * LANES(bits));
            profile[segment] = v_extend_byte(bits, v_lookup(scores, codes));
        }
    } else if (!scheme->letters) {
        const vec match = v_splat(bits, (int32_t)scheme->match.whole);
        const vec mismatch = v_splat(bits, (int32_t)scheme->mismatch.whole);
        const vec wanted = v_splat(bits, (int8_t)letter);
        for (size_t segment = 0; segment < segments; segment++) {
            const vec codes = v_load_bytes(bits, striped + segment * LANES(bits));
            const vec other =
                v_select_equal(bits, codes, v_splat(bits, -1), v_splat(bits, 0), mismatch);
            profile[segment] = v_select_equal(bits, codes, wanted, match, other);
        }
    } else {
        for (uint32_t segment = 0; segment < segments; segment++) {
            profile[segment] = v_splat(bits, 0);
            for (int32_t i = (int32_t)segment + 1, lane = 0; i <= pair->m; i += (int32_t)segments)
                pa_set_lane(bits, profile + segment, (size_t)lane++,
                            pa_substitution(scheme, pa_matrix_row(pair, i), letter).whole);
        }
    }
}

/* Fills column 0, and the deletions that open from it. */
PA_INLINE void first_column(int bits, const pa_table *table, vec *H, vec *E) {
    const pa_pair *pair = table->pair;
    const vec floor = v_splat(bits, pa_lane_floor(bits));
    const vec open = v_splat(bits, (int32_t)pair->scheme->gap_open.whole);
    vec score = v_splat(bits, table->zero), extend = v_splat(bits, 0);
    if (!pa_query_start_is_free(pair->ends)) {
        for (int lane = 0; lane < LANES(bits); lane++) {
            const int64_t first = pa_left_score(pair, (int64_t)lane * table->segments + 1);
            pa_set_lane(bits, H, lane, PA_MAX(table->zero + first, pa_lane_floor(bits)));
        }
        score = H[0];
        extend = v_splat(bits, (int32_t)pair->scheme->gap_extend.whole);
    }
    for (uint32_t segment = 0; segment < table->segments; segment++) {
        H[segment] = score;
        E[segment] = v_subs(bits, score, open);
        score = v_subs(bits, score, extend);
    }
    H[table->segments] = floor;
}

/* An insertion's score decays by `segments * e` in each lane that it crosses, so while scores are
 * low the carry needs fewer steps. */
typedef struct {
    int steps;
    int32_t valid_until;           /* the highest score for which those steps are enough */
    vec decay[MAX_CARRY_STEPS][2]; /* each in two halves, as the whole may not fit a lane */
} carry_plan;

/* Adds steps to the plan until they are enough for scores up to `highest`. */
PA_INLINE void plan_carry(int bits, const pa_table *table, int32_t highest, carry_plan *plan) {
    const pa_scheme *scheme = table->pair->scheme;
    const int64_t extend = scheme->gap_extend.whole;
    int64_t valid_until = INT64_MAX;
    for (; 1 << plan->steps < LANES(bits); plan->steps++) {
        const int64_t decay = table->segments * extend << plan->steps;
        const int64_t limit = pa_lane_floor(bits) + scheme->gap_open.whole - extend + decay;
        if (highest <= limit) {
            valid_until = limit;
            break;
        }
        plan->decay[plan->steps][0] = v_splat(bits, (int32_t)(decay / 2));
        plan->decay[plan->steps][1] = v_splat(bits, (int32_t)(decay - decay / 2));
    }
    plan->valid_until = (int32_t)PA_MIN(valid_until, pa_lane_max(bits) - 1);
}

/* Lets the insertion that enters each lane continue through `1 << step` more lanes. */
PA_INLINE vec carry_step(int bits, vec carry, const carry_plan *plan, int step) {
    const int bytes = bits / 8 << step;
    if (bytes >= VECTOR_BYTES || step >= plan->steps)
        return carry;
    const vec moved = v_shift_up(carry, bytes, v_splat(bits, pa_lane_floor(bits)));
    const vec decayed =
        v_subs(bits, v_subs(bits, moved, plan->decay[step][0]), plan->decay[step][1]);
    return v_max(bits, carry, decayed);
}

PA_INLINE vec carry_across_lanes(int bits, vec carry, const carry_plan *plan) {
    carry = carry_step(bits, carry, plan, 0);
    carry = carry_step(bits, carry, plan, 1);
    carry = carry_step(bits, carry, plan, 2);
    carry = carry_step(bits, carry, plan, 3);
    carry = carry_step(bits, carry, plan, 4);
    return carry_step(bits, carry, plan, 5);
}

/* Returns the first row from `from` on that holds `value`, or a row past m if none does. `value`
 * must be the highest of the column. */
PA_INLINE int64_t find_row(int bits, const pa_table *table, const vec *H, int32_t value,
                           int64_t from) {
    int64_t first = INT32_MAX;
    for (uint32_t segment = 0; segment < table->segments; segment++) {
        if (!v_any_greater(bits, H[segment], v_splat(bits, value - 1)))
            continue;
        for (int lane = 0; lane < LANES(bits); lane++) {
            const int64_t row = (int64_t)lane * table->segments + segment + 1;
            if (row >= from && pa_lane(bits, H + segment, lane) == value) {
                first = PA_MIN(first, row);
                break;
            }
        }
    }
    return first;
}

/* Records the cells of column `j` that hold `value`, until there are more than PA_MAX_TIES. */
PA_INLINE void record_ties(int bits, pa_striped *job, const vec *H, int32_t j, int32_t value) {
    int64_t row = 0;
    while (job->best.count <= PA_MAX_TIES &&
           (row = find_row(bits, &job->table, H, value, row + 1)) <= job->table.pair->m)
        pa_update_best(&job->best, (int32_t)row, j, (int64_t)value - job->table.zero);
}

PA_NOINLINE void update_best_in_last_column(pa_striped *job, const char *column) {
    const pa_table *table = &job->table;
    const pa_pair *pair = table->pair;
    int32_t i = pair->m;
    if (pair->ends & PA_FREE_QUERY_END) {
        pa_update_best_on_edge(pair, &job->best, 0, pair->n, pa_top_score(pair, pair->n));
        i = 1;
    }
    uint32_t lane = (uint32_t)(i - 1) / table->segments;
    uint32_t segment = (uint32_t)(i - 1) % table->segments;
    for (; i <= pair->m; i++) {
        pa_update_best_on_edge(pair, &job->best, i, pair->n,
                               pa_striped_score(table->bits, table, column, segment, lane));
        if (++segment == table->segments) {
            segment = 0;
            lane++;
        }
    }
}

PA_INLINE pa_status striped_in_lanes(int bits, pa_striped *job, pa_workspace *workspace) {
    const pa_table table = job->table;
    const pa_pair pair = *table.pair;
    const size_t segments = table.segments, stride = segments + 1;
    const pa_goal goal = job->goal;
    const bool any_end = pair.ends & PA_ANY_END;
    const bool locating = any_end && goal != PA_FIND_SCORE;

    vec *const E = (vec *)job->state;
    uint8_t *const striped = (uint8_t *)(E + stride);
    const vec *profile_of[256];
    stripe_query(bits, &pair, table.segments, striped);
    for (int k = 0; k < job->letter_count; k++) {
        const uint8_t letter = job->letters ? job->letters[k] : (uint8_t)k;
        vec *profile = E + 2 * stride + k * segments;
        profile_letter(bits, &pair, striped, table.segments, letter, profile);
        profile_of[letter] = profile;
    }
    vec *const columns = (vec *)job->columns;
    vec *H = columns;
    first_column(bits, &table, H, E);

    const int32_t open = (int32_t)pair.scheme->gap_open.whole;
    const int32_t extend = (int32_t)pair.scheme->gap_extend.whole;
    const vec floor = v_splat(bits, pa_lane_floor(bits));
    const vec o = v_splat(bits, open - extend), e = v_splat(bits, extend);
    const bool free_top = pa_target_start_is_free(pair.ends);
    const vec top_fall = v_splat(bits, free_top ? 0 : extend);
    vec top_before = v_splat(bits, table.zero);
    vec top = v_subs(bits, top_before, v_splat(bits, free_top ? 0 : open));

    /* `peak` gathers the highest scores, and is examined only when it passes `check_above`. */
    int32_t highest = table.zero;
    if (locating && goal == PA_FIND_TIES)
        highest += (int32_t)job->lower_bound - 1;
    carry_plan plan;
    plan.steps = 0;
    plan_carry(bits, &table, highest, &plan);
    vec peak = floor, check_above = v_splat(bits, locating ? highest : plan.valid_until);
    const vec *peak_column = NULL;
    int32_t peak_j = 0;

    const uint32_t last_segment = (uint32_t)(pair.m - 1) % table.segments;
    const uint32_t last_lane = (uint32_t)(pair.m - 1) / table.segments;
    const bool free_bottom = pair.ends & PA_FREE_TARGET_END;
    job->best.count = 0;
    vec carry = floor, latest = H[segments - 1];
    for (int32_t j = 1; j <= pair.n; j++) {
        if (free_bottom)
            pa_update_best_on_edge(
                &pair, &job->best, pair.m, j - 1,
                pa_striped_score(bits, &table, (const char *)H, last_segment, last_lane));
        const vec *const before = H, *const profile = profile_of[pair.target[j - 1]];
        if (goal == PA_FIND_PATH)
            H += stride;
        else if (H == peak_column) /* the best column so far is kept; any other is overwritten */
            H = H == columns ? columns + stride : columns;

        /* A lane's first diagonal is the last row of the lane above, which the carry may have
         * raised. */
        vec diagonal = v_max(bits, v_shift_up(latest, bits / 8, top_before), carry);
        vec F = floor, F_undecayed = floor;
        for (size_t segment = 0; segment < segments; segment++) {
            const vec deletion = E[segment];
            vec X = v_max(bits, v_adds(bits, diagonal, profile[segment]), deletion);
            if (bits == 32)
                X = v_max(bits, X, floor);
            peak = v_max(bits, peak, X);
            carry = v_subs(bits, carry, e);
            diagonal = v_max(bits, before[segment], carry);
            H[segment] = latest = v_max(bits, X, F);
            const vec opened = v_subs(bits, X, o);
            E[segment] = v_subs(bits, v_max(bits, deletion, opened), e);
            F_undecayed = v_max(bits, F, opened);
            F = v_subs(bits, F_undecayed, e);
        }

        if (v_any_greater(bits, peak, check_above)) {
            highest = v_largest(bits, peak, floor);
            if (highest >= pa_lane_max(bits)) {
                job->overflowed = true;
                return PA_OK;
            }
            if (highest > plan.valid_until)
                plan_carry(bits, &job->table, highest, &plan);
            if (!locating) {
                check_above = v_splat(bits, plan.valid_until);
            } else if (goal == PA_FIND_TIES) {
                record_ties(bits, job, H, j, highest);
                peak = floor;
            } else {
                check_above = v_splat(bits, highest);
                peak_column = H;
                peak_j = j;
            }
        }
        carry = v_shift_up(F_undecayed, bits / 8, v_subs(bits, top, o));
        H[segments] = carry = carry_across_lanes(bits, carry, &plan);
        top_before = top;
        top = v_subs(bits, top, top_fall);
        PA_TRY(pa_tick(workspace, pair.m, j, pair.n));
    }

    if (!any_end) {
        update_best_in_last_column(job, (const char *)H);
    } else if (!locating) {
        job->best.score.whole = v_largest(bits, peak, v_splat(bits, table.zero)) - table.zero;
    } else if (goal != PA_FIND_TIES) {
        const int64_t row = peak_column ? find_row(bits, &table, peak_column, highest, 1) : 0;
        pa_update_best(&job->best, (int32_t)row, peak_j, (int64_t)highest - table.zero);
    }
    return PA_OK;
}

static pa_status striped(pa_striped *job, pa_workspace *workspace) {
    const int bits = job->table.bits;
    return BY_WIDTH(striped_in_lanes(8, job, workspace), striped_in_lanes(16, job, workspace),
                    striped_in_lanes(32, job, workspace));
}
