/* The inner loops of Myers' bit-vector edit distance. pair/edits.h explains the method. */

/* The differences between neighbouring distances, for one block of rows in one column. Each member
 * has a bit per row, like the layer of the same name in pair/edits.h. */
typedef struct {
    vec rises_down, falls_down, no_rise_across, falls_across;
} edit_block;

/* Advances a block by one column. On entry, its horizontal differences must be those of the block
 * above, whose highest bits are carried in. Subtracting a lane of all ones adds 1. */
PA_INLINE void edit_column(int bits, bool indels_only, vec equal, edit_block *block) {
    const vec rises = block->rises_down, falls = block->falls_down, ones = v_splat(bits, -1);
    const vec fall_above = v_negative(bits, block->falls_across);
    const vec matched = v_and(equal, rises);
    const vec sum = v_sub(bits, v_add(bits, matched, rises), fall_above);
    if (indels_only) { /* every step is 1 or -1, and it falls across where the sum carries */
        block->falls_across = block->no_rise_across = v_or(matched, v_and_not(rises, sum));
        block->rises_down = v_or(sum, v_and_not(rises, equal));
        block->falls_down = v_xor(block->rises_down, ones);
        return;
    }
    /* A cell equals its diagonal neighbour after a match, or after a fall above or on its left. */
    const vec level_by_above = v_or(v_xor(sum, rises), equal), level_by_left = v_or(equal, falls);
    const vec no_rise = v_and_not(v_or(level_by_above, rises), falls);
    const vec fall = v_and(rises, level_by_above);
    const vec no_rise_before =
        v_sub(bits, v_add(bits, no_rise, no_rise), v_negative(bits, block->no_rise_across));
    const vec fall_before = v_sub(bits, v_add(bits, fall, fall), fall_above);
    *block = (edit_block){v_or(fall_before, v_and_not(no_rise_before, level_by_left)),
                          v_and_not(level_by_left, no_rise_before), no_rise, fall};
}

/* Fills one anti-diagonal of blocks, with a block of 32 rows in each lane. */
PA_INLINE void edit_blocks(bool indels_only, int count, const pa_pair *pair, pa_planes planes,
                           const pa_front *from, const pa_front *to) {
    const int32_t first = to->first, blocks = to->last - first + 1;
    const uint32_t *in = pa_front_cell(from, 4, 0, first), *query = planes.query + first;
    uint32_t *out = pa_front_cell(to, 4, 0, first);
    const size_t in_layer = from->layer_bytes / 4, out_layer = to->layer_bytes / 4;
    const int8_t *target = planes.target + (pair->n - to->diagonal + first);
    for (ptrdiff_t k = 0; k < blocks; k += LANES(32)) {
        vec equal = v_xor(v_load(query + k), v_load_bytes(32, target + k));
        for (int plane = 1; plane < count; plane++)
            equal = v_and(equal, v_xor(v_load(query + plane * planes.query_step + k),
                                       v_load_bytes(32, target + plane * planes.target_step + k)));
        edit_block block = {v_load(in + PA_RISES_DOWN * in_layer + k),
                            v_load(in + PA_FALLS_DOWN * in_layer + k),
                            v_load(in + PA_NO_RISE_ACROSS * in_layer + k - 1),
                            v_load(in + PA_FALLS_ACROSS * in_layer + k - 1)};
        edit_column(32, indels_only, equal, &block);
        v_store(out + PA_RISES_DOWN * out_layer + k, block.rises_down);
        v_store(out + PA_FALLS_DOWN * out_layer + k, block.falls_down);
        v_store(out + PA_NO_RISE_ACROSS * out_layer + k, block.no_rise_across);
        v_store(out + PA_FALLS_ACROSS * out_layer + k, block.falls_across);
    }
}

static void edits_step(const pa_pair *pair, const pa_planes *planes, const pa_front *from,
                       const pa_front *to) {
    if (pair->scheme->edits == PA_INDELS_ONLY)
        edit_blocks(true, planes->count, pair, *planes, from, to);
    else if (planes->count == 2) /* as for DNA */
        edit_blocks(false, 2, pair, *planes, from, to);
    else
        edit_blocks(false, planes->count, pair, *planes, from, to);
}

/* Returns the edit distance within a band of 64 diagonals, from `highest` down, which fits one
 * machine word. The word moves down a row in each column, so the step shifts the opposite operand
 * to `edit_column`. Above row 0, the table is taken to rise by 1 per row, which no letter there can
 * change. The query needs 64 bytes of padding on each side. */
static int64_t edit_word(const pa_pair *pair, int highest) {
    const int32_t n = pair->n, corner = n - pair->m;
    const uint8_t *query = pair->query - highest, *target = pair->target;
    uint64_t rises = UINT64_MAX << highest, falls = ~rises;
    int64_t distance = PA_MAX(corner, -corner) + (int64_t)n;
    for (int32_t j = 0; j < n; j++) {
        const vec letter = v_splat(8, target[j]);
        uint64_t equal = 0;
        for (int k = 0; k < PA_WORD_DIAGONALS; k += VECTOR_BYTES)
            equal |= v_equal_bytes(v_load(query + j + k), letter) << k;
        const uint64_t level = (((equal & rises) + rises) ^ rises) | equal | falls;
        const uint64_t no_rise_across = (level | rises) & ~falls, below = level >> 1;
        rises = (level & rises) | (no_rise_across & ~below);
        falls = below & ~no_rise_across;
        distance -= (int64_t)(level >> (highest - corner) & 1);
    }
    return distance;
}

#define LONGEST_BYTE_SUM 127 /* columns whose differences can be summed in a byte */

/* Finds the edit distances with a target in each lane, in blocks of 8 rows. The horizontal
 * differences of the last row add up to the distance. The first block's padding rows come before
 * the query, and pass row 0's differences down. */
PA_INLINE pa_status edit_lanes_as(bool indels_only, pa_target_lanes *job, pa_workspace *workspace) {
    const pa_pair *shape = job->shape;
    const size_t blocks = ((size_t)shape->m + 7) / 8;
    const int8_t(*const matches)[PA_SHUFFLE_LETTERS] = job->matches;
    const vec zero = v_splat(8, 0), ones = v_splat(8, -1);
    const vec no_rise_in_row_0 = shape->ends & PA_FREE_TARGET_START ? ones : zero;
    vec *const state = (vec *)job->state;
    for (size_t k = 0; k < blocks; k++) {
        state[2 * k] = k ? ones : v_splat(8, (int8_t)(0xff << (-shape->m & 7)));
        state[2 * k + 1] = zero;
    }
    int32_t latest[VECTOR_BYTES], lowest[VECTOR_BYTES];
    for (int lane = 0; lane < VECTOR_BYTES; lane++)
        latest[lane] = lowest[lane] = shape->m;
    for (int32_t j = 0, active = job->count; active;) {
        const int32_t first = j, end = PA_MIN(job->lengths[active - 1], j + LONGEST_BYTE_SUM);
        vec fallen = zero, max_fallen = zero;
        for (; j < end; j++) {
            const vec keys = v_load(job->columns + j * job->column_bytes);
            edit_block block = {.no_rise_across = no_rise_in_row_0, .falls_across = zero};
            for (size_t k = 0; k < blocks; k++) {
                block.rises_down = state[2 * k];
                block.falls_down = state[2 * k + 1];
                edit_column(8, indels_only, v_lookup(matches[k], keys), &block);
                state[2 * k] = block.rises_down;
                state[2 * k + 1] = block.falls_down;
            }
            fallen = v_sub(8, v_add(8, fallen, ones), v_negative(8, block.no_rise_across));
            fallen = v_sub(8, fallen, v_negative(8, block.falls_across));
            max_fallen = v_max(8, max_fallen, fallen);
        }
        int8_t falls[2][VECTOR_BYTES];
        v_store(falls[0], fallen);
        v_store(falls[1], max_fallen);
        for (int lane = 0; lane < VECTOR_BYTES; lane++) {
            lowest[lane] = PA_MIN(lowest[lane], latest[lane] - falls[1][lane]);
            latest[lane] -= falls[0][lane];
        }
        const int32_t *distances = shape->ends & PA_FREE_TARGET_END ? lowest : latest;
        for (; active && job->lengths[active - 1] == j; active--)
            job->results[active - 1] = distances[active - 1];
        PA_TRY(pa_tick(workspace, (int64_t)(j - first) * (int64_t)blocks * 4 * VECTOR_BYTES, j,
                       shape->n + 1));
    }
    return PA_OK;
}

static pa_status edit_lanes(pa_target_lanes *job, pa_workspace *workspace) {
    return job->shape->scheme->edits == PA_INDELS_ONLY ? edit_lanes_as(true, job, workspace)
                                                       : edit_lanes_as(false, job, workspace);
}
