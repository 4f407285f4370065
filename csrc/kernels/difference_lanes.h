/* Global scores of one query against a target in each lane, by the difference recurrence that
 * pair/difference.h explains.
 *
 * Differences between neighbouring cells fit in bytes at any length, so a vector holds twice as
 * many targets as it would with 16-bit scores. The differences along the last row add up to the
 * score.
 */

static pa_status difference_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const int32_t extend = (int32_t)shape->scheme->gap_extend.whole;
    const int32_t opening = (int32_t)shape->scheme->gap_open.whole - extend;
    const size_t m = (size_t)shape->m;
    vec *const state = (vec *)job->state, *const profile = state + 2 * m;
    const vec o = v_splat(8, opening);
    const uint32_t *const rows = job->rows;
    for (size_t row = 0; row < m; row++) {
        state[2 * row] = v_splat(8, row ? 0 : -opening);
        state[2 * row + 1] = v_sub(8, state[2 * row], o);
    }
    vec gains[BLOCK_COLUMNS];
    for (int c = 0; c < BLOCK_COLUMNS; c++)
        gains[c] = v_splat(8, 2 * extend);

    int32_t sums[VECTOR_BYTES] = {0};
    int active = job->count;
    for (int32_t j = 0; active; j += BLOCK_COLUMNS) {
        block_profile(8, BLOCK_COLUMNS, job, j, gains, profile);
        vec above[BLOCK_COLUMNS], insertion[BLOCK_COLUMNS];
        for (int c = 0; c < BLOCK_COLUMNS; c++) {
            above[c] = v_splat(8, j + c ? 0 : -opening);
            insertion[c] = v_sub(8, above[c], o);
        }
        for (size_t row = 0; row < m; row++) {
            const vec *scores = (const vec *)((const char *)profile + rows[row]);
            vec left = state[2 * row], deletion = state[2 * row + 1];
            for (int c = 0; c < BLOCK_COLUMNS; c++) {
                /* `best` and the five inputs all count from the score of cell (i-1, j-1). */
                const vec best = v_max(8, v_max(8, scores[c], insertion[c]), deletion);
                const vec opened = v_sub(8, best, o), next_left = v_sub(8, best, above[c]);
                deletion = v_sub(8, v_max(8, deletion, opened), above[c]);
                insertion[c] = v_sub(8, v_max(8, insertion[c], opened), left);
                above[c] = v_sub(8, best, left);
                left = next_left;
            }
            state[2 * row] = left;
            state[2 * row + 1] = deletion;
        }
        /* Add the last row's differences to the sums. Where a target ends, its score is its sum
         * with the gap bias removed. */
        int8_t steps[BLOCK_COLUMNS][VECTOR_BYTES];
        for (int c = 0; c < BLOCK_COLUMNS; c++)
            v_store(steps[c], above[c]);
        for (int c = 0; c < BLOCK_COLUMNS; c++) {
            for (; active && job->lengths[active - 1] == j + c; active--)
                job->results[active - 1] =
                    (int64_t)sums[active - 1] - opening - extend * ((int64_t)m + j + c);
            for (int lane = 0; lane < VECTOR_BYTES; lane += LANES(32))
                v_store(sums + lane,
                        v_add(32, v_load(sums + lane), v_load_bytes(32, steps[c] + lane)));
        }
        PA_TRY(pa_tick(workspace, (int64_t)m * LANES(8), j, shape->n));
    }
    return PA_OK;
}
