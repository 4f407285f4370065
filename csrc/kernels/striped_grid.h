/* Gotoh's whole table for `pa_tabulate`, on SIMD. pair/tabulate.c has the scalar version. Here the
 * target is striped, and open must be at least extend.
 *
 * A first pass over a row finds each cell's best path that does not end in a deletion, and the best
 * deletion that leaves each lane. Those deletions are carried from lane to lane, and a second pass
 * applies them. A deletion never opens from another, because extending that one scores at least as
 * much and wins the tie.
 */

/* A path's score, and its numbers of matches, positives and columns. Each is one layer of the
 * grid. */
typedef struct {
    vec of[PA_GRID_LAYERS];
} tallies;

enum { SCORE_LAYER, MATCHES_LAYER, POSITIVES_LAYER, LENGTH_LAYER };

PA_INLINE tallies load_tallies(int layers, const vec *from) {
    tallies loaded = {{from[0], from[0], from[0], from[0]}};
    for (int layer = 1; layer < layers; layer++)
        loaded.of[layer] = from[layer];
    return loaded;
}

PA_INLINE void store_tallies(int layers, vec *to, tallies stored) {
    for (int layer = 0; layer < layers; layer++)
        to[layer] = stored.of[layer];
}

PA_INLINE tallies without_counts(int bits, int64_t score) {
    const vec zero = v_splat(bits, 0);
    return (tallies){{v_splat(bits, (int32_t)score), zero, zero, zero}};
}

/* Returns the path with the higher score in each lane. Ties go to `one`. */
PA_INLINE tallies better_tallies(int bits, int layers, tallies one, tallies other) {
    for (int layer = 1; layer < layers; layer++)
        one.of[layer] = v_select_greater(bits, other.of[SCORE_LAYER], one.of[SCORE_LAYER],
                                         other.of[layer], one.of[layer]);
    one.of[SCORE_LAYER] = v_max(bits, one.of[SCORE_LAYER], other.of[SCORE_LAYER]);
    return one;
}

/* Returns the best gap after one more letter, which either extends `gap` or opens from `before`. */
PA_INLINE tallies longer_gap(int bits, int layers, tallies gap, vec extend, tallies before,
                             vec open) {
    gap.of[SCORE_LAYER] = v_subs(bits, gap.of[SCORE_LAYER], extend);
    before.of[SCORE_LAYER] = v_sub(bits, before.of[SCORE_LAYER], open);
    gap = better_tallies(bits, layers, gap, before);
    gap.of[LENGTH_LAYER] = v_add(bits, gap.of[LENGTH_LAYER], v_splat(bits, 1));
    return gap;
}

PA_INLINE tallies shifted_tallies(int layers, tallies moved, int bytes, tallies fill) {
    for (int layer = 0; layer < layers; layer++)
        moved.of[layer] = v_shift_up(moved.of[layer], bytes, fill.of[layer]);
    return moved;
}

PA_INLINE tallies no_path(int bits) {
    return without_counts(bits, bits == 16 ? INT16_MIN : -(1 << 30));
}

/* Lets each lane's deletion run on through `1 << step` lanes. Of two that tie, the longer wins. */
PA_INLINE tallies carry_deletions(int bits, int layers, const pa_striped_grid *job,
                                  tallies entering, int step) {
    const int bytes = bits / 8 << step;
    if (bytes >= VECTOR_BYTES)
        return entering;
    const int32_t columns = (int32_t)job->segments << step;
    const vec cost = v_splat(bits, columns * (int32_t)job->pair->scheme->gap_extend.whole);
    tallies longer = shifted_tallies(layers, entering, bytes, no_path(bits));
    longer.of[SCORE_LAYER] = v_subs(bits, longer.of[SCORE_LAYER], cost);
    longer.of[LENGTH_LAYER] = v_add(bits, longer.of[LENGTH_LAYER], v_splat(bits, columns));
    return better_tallies(bits, layers, longer, entering);
}

/* Stripes the target, with code 0 in the padding columns, and fills row 0. The insertions start so
 * low that opening a gap from row 0 beats extending them. */
PA_INLINE void begin_grid(int bits, int layers, const pa_striped_grid *job, vec *codes, vec *best,
                          vec *insertions) {
    const pa_pair *pair = job->pair;
    const int64_t below = pair->scheme->gap_open.whole - pair->scheme->gap_extend.whole + 1;
    for (size_t segment = 0; segment < job->segments; segment++) {
        vec *top = best + segment * layers;
        store_tallies(layers, top, without_counts(bits, 0));
        for (size_t lane = 0, j = segment; lane < (size_t)LANES(bits); lane++, j += job->segments) {
            pa_set_lane(bits, codes + segment, lane, j < (size_t)pair->n ? pair->target[j] : 0);
            pa_set_lane(bits, top, lane, pa_top_score(pair, (int64_t)j + 1));
        }
        store_tallies(layers, insertions + segment * layers, without_counts(bits, 0));
        insertions[segment * layers] = v_sub(bits, *top, v_splat(bits, (int32_t)below));
    }
}

/* Builds the target profile for one row of the matrix. */
PA_INLINE void score_letter(int bits, const pa_striped_grid *job, const vec *codes, uint32_t row,
                            vec *scores) {
    const pa_value *const matrix = job->pair->scheme->matrix + row * job->pair->scheme->letters;
    for (size_t k = 0; k < job->segments * LANES(bits); k++)
        pa_set_lane(bits, scores, k, matrix[pa_lane(bits, codes, k)].whole);
}

PA_INLINE int32_t *layer_of(const pa_striped_grid *job, int layer) {
    const size_t m = (size_t)job->pair->m, n = (size_t)job->pair->n;
    return (int32_t *)job->grid.cells + layer * (job->grid.rim_only ? m + n : m * n);
}

PA_INLINE int32_t unit_of(const pa_striped_grid *job, int layer) {
    return layer == SCORE_LAYER ? (int32_t)job->pair->scheme->unit : 1;
}

/* Copies a striped row to the grid in column order, starting at `index` in each layer. */
PA_INLINE void put_row(int bits, int layers, const pa_striped_grid *job, const vec *best,
                       size_t index) {
    const size_t n = (size_t)job->pair->n, segments = job->segments;
    for (int layer = 0; layer < layers; layer++) {
        int32_t *const out = layer_of(job, layer) + index, unit = unit_of(job, layer);
        for (size_t segment = 0; segment < segments; segment++)
            for (size_t lane = 0, j = segment; j < n; lane++, j += segments)
                out[j] = unit * pa_lane(bits, best + segment * layers + layer, lane);
    }
}

PA_INLINE pa_status fill_grid(int bits, int layers, const pa_striped_grid job,
                              pa_workspace *workspace) {
    const pa_pair *pair = job.pair;
    const size_t n = (size_t)pair->n, segments = job.segments, size = segments * layers;
    vec *const codes = (vec *)job.rows, *const best = codes + segments;
    vec *const insertions = best + size, *const profile = insertions + size;
    const vec *const last = best + (n - 1) % segments * layers;
    const size_t last_lane = (n - 1) / segments;
    const int64_t opening = pair->scheme->gap_open.whole;
    const vec open = v_splat(bits, (int32_t)opening), one = v_splat(bits, 1),
              zero = v_splat(bits, 0);
    const vec extend = v_splat(bits, (int32_t)pair->scheme->gap_extend.whole);
    const tallies floor = pair->ends & PA_ANY_START ? without_counts(bits, 0) : no_path(bits);
    bool is_scored[256] = {false};
    begin_grid(bits, layers, &job, codes, best, insertions);

    for (int32_t i = 1; i <= pair->m; i++) {
        const uint8_t letter = pair->query[i - 1];
        vec *const scores = profile + letter * segments;
        if (!is_scored[letter] || pair->position_step)
            score_letter(bits, &job, codes, pa_matrix_row(pair, i), scores);
        is_scored[letter] = true;

        tallies diagonal =
            shifted_tallies(layers, load_tallies(layers, best + size - layers), bits / 8,
                            without_counts(bits, pa_left_score(pair, i - 1)));
        tallies deletion = no_path(bits);
        for (size_t segment = 0; segment < segments; segment++) {
            vec *const cell = best + segment * layers, *const gap = insertions + segment * layers;
            const tallies above = load_tallies(layers, cell);
            const tallies insertion =
                longer_gap(bits, layers, load_tallies(layers, gap), extend, above, open);
            const tallies gains = {{
                scores[segment],
                v_select_equal(bits, codes[segment], v_splat(bits, letter), one, zero),
                v_select_greater(bits, scores[segment], zero, one, zero),
                one,
            }};
            for (int layer = 0; layer < layers; layer++)
                diagonal.of[layer] = v_add(bits, diagonal.of[layer], gains.of[layer]);
            const tallies reached = better_tallies(
                bits, layers, floor, better_tallies(bits, layers, diagonal, insertion));
            store_tallies(layers, gap, insertion);
            /* Without the counts, ties do not matter, so deletions within the lane can be applied
             * in this pass. */
            store_tallies(layers, cell,
                          layers == 1 ? better_tallies(bits, 1, reached, deletion) : reached);
            deletion = longer_gap(bits, layers, deletion, extend, reached, open);
            diagonal = above;
        }

        tallies from_edge = without_counts(bits, pa_left_score(pair, i) - opening);
        from_edge.of[LENGTH_LAYER] = one;
        deletion = shifted_tallies(layers, deletion, bits / 8, from_edge);
        deletion = carry_deletions(bits, layers, &job, deletion, 0);
        deletion = carry_deletions(bits, layers, &job, deletion, 1);
        deletion = carry_deletions(bits, layers, &job, deletion, 2);
        deletion = carry_deletions(bits, layers, &job, deletion, 3);
        deletion = carry_deletions(bits, layers, &job, deletion, 4);
        for (vec *cell = best; cell < best + size; cell += layers) {
            const tallies reached = load_tallies(layers, cell);
            store_tallies(layers, cell, better_tallies(bits, layers, reached, deletion));
            if (layers == 1)
                deletion.of[SCORE_LAYER] = v_subs(bits, deletion.of[SCORE_LAYER], extend);
            else
                deletion = longer_gap(bits, layers, deletion, extend, reached, open);
        }

        for (int layer = 0; job.grid.rim_only && layer < layers; layer++)
            layer_of(&job, layer)[n + (size_t)i - 1] =
                unit_of(&job, layer) * pa_lane(bits, last + layer, last_lane);
        if (!job.grid.rim_only || i == pair->m)
            put_row(bits, layers, &job, best, job.grid.rim_only ? 0 : (size_t)(i - 1) * n);
        PA_TRY(pa_tick(workspace, pair->n, i, pair->m));
    }
    return PA_OK;
}

static pa_status striped_grid(const pa_striped_grid *job, pa_workspace *workspace) {
    if (job->grid.layers == 1)
        return job->bits == 16 ? fill_grid(16, 1, *job, workspace)
                               : fill_grid(32, 1, *job, workspace);
    return job->bits == 16 ? fill_grid(16, PA_GRID_LAYERS, *job, workspace)
                           : fill_grid(32, PA_GRID_LAYERS, *job, workspace);
}
