/* The cell update that target_lanes.h and pair_lanes.h share. Each lane holds its own alignment.
 *
 * The table is filled in blocks of a few columns, each from top to bottom with H and F in
 * registers. Only the H and E of a block's last column go through memory. H is a cell's best score,
 * E its best ending in a deletion, and F its best ending in an insertion:
 *
 *     X(i,j)   = max(H(i-1,j-1) + s(i,j), F(i,j))
 *     H(i,j)   = max(X(i,j), E(i,j))
 *     E(i,j+1) = max(E(i,j) - extend, X(i,j) - open)
 *     F(i+1,j) = max(F(i,j) - extend, X(i,j) - open)
 *
 * F opens from X and not H: a deletion then an insertion scores the same as the other way round.
 * That shortens the chain of dependent steps along a row.
 */

#define BLOCK_COLUMNS (VECTOR_REGISTERS / 4)

/* The state that carries over from one block of columns to the next. */
typedef struct {
    vec open, extend;
    vec top, top_step, next_top_step; /* row 0: its latest score, and what the next columns add */
    vec peak;
} lane_walk;

typedef struct {
    vec H[BLOCK_COLUMNS], F[BLOCK_COLUMNS];
    vec corner; /* H above and left of the row's first cell */
} lane_block;

PA_INLINE vec lane_add(int bits, pa_lane_form form, vec a, vec b) {
    return form == PA_FULL_RANGE ? v_adds(bits, a, b) : v_add(bits, a, b);
}

PA_INLINE vec lane_sub(int bits, pa_lane_form form, vec a, vec b) {
    return form == PA_FULL_RANGE ? v_subs(bits, a, b) : v_sub(bits, a, b);
}

/* Sets what the first letter of row 0 or column 0, and each further one, adds to the score. */
PA_INLINE void edge_steps(int bits, bool biased, const pa_scheme *scheme, bool is_free, vec *first,
                          vec *further) {
    const int64_t added = biased ? scheme->gap_extend.whole : 0;
    *first = v_splat(bits, (int32_t)(added - (is_free ? 0 : scheme->gap_open.whole)));
    *further = v_splat(bits, (int32_t)(added - (is_free ? 0 : scheme->gap_extend.whole)));
}

/* Fills column 0: `state` holds H and E for each row from 1. */
PA_INLINE lane_walk begin_lanes(int bits, pa_lane_form form, const pa_pair *shape, int32_t zero,
                                vec *state) {
    const pa_scheme *scheme = shape->scheme;
    const int32_t extend = (int32_t)scheme->gap_extend.whole;
    const bool biased = form == PA_BIASED;
    lane_walk walk;
    walk.open = v_splat(bits, (int32_t)scheme->gap_open.whole - (biased ? extend : 0));
    walk.extend = v_splat(bits, extend);
    walk.top = walk.peak = v_splat(bits, zero);
    edge_steps(bits, biased, scheme, pa_target_start_is_free(shape->ends), &walk.top_step,
               &walk.next_top_step);
    vec left = walk.top, step, next_step;
    edge_steps(bits, biased, scheme, pa_query_start_is_free(shape->ends), &step, &next_step);
    for (int32_t row = 0; row < shape->m; row++, step = next_step) {
        state[2 * row] = left = v_adds(bits, left, step);
        state[2 * row + 1] = form == PA_HALF_RANGE ? v_subs_to_zero(bits, left, walk.open)
                                                   : v_subs(bits, left, walk.open);
    }
    return walk;
}

/* Starts the next block: sets its H to row 0, and its F to the insertions that open there. */
PA_INLINE void begin_block(int bits, int columns, lane_walk *walk, lane_block *block) {
    block->corner = walk->top;
    for (int c = 0; c < columns; c++) {
        block->H[c] = walk->top = v_adds(bits, walk->top, walk->top_step);
        block->F[c] = v_subs(bits, walk->top, walk->open);
        walk->top_step = walk->next_top_step;
    }
}

/* Fills one row of a block. `state` is the row's H and E, and `scores` is its s for each column. */
PA_INLINE void fill_row(int bits, pa_lane_form form, bool spread, int columns, lane_walk *walk,
                        lane_block *block, vec *state, const vec *scores) {
    const bool spread_more = spread && form == PA_FULL_RANGE;
    vec paired = lane_add(bits, form, block->corner, scores[0]);
    vec E = state[1];
    block->corner = state[0];
    for (int c = 0; c < columns; c++) {
        vec F = block->F[c];
        const vec X = v_max(bits, paired, F);
        if (c + 1 < columns) /* before H[c] is overwritten, which saves a register */
            paired = lane_add(bits, form, block->H[c], scores[c + 1]);
        block->H[c] = v_max_spread(bits, spread_more, X, E);
        if (form != PA_BIASED) {
            walk->peak = v_max_spread(bits, spread_more, walk->peak, X);
            E = form == PA_HALF_RANGE ? v_subs_to_zero(bits, E, walk->extend)
                                      : v_subs(bits, E, walk->extend);
            F = lane_sub(bits, form, F, walk->extend);
        }
        const vec opened = lane_sub(bits, form, X, walk->open);
        E = v_max(bits, E, opened);
        block->F[c] = v_max_spread(bits, spread, F, opened);
    }
    state[0] = block->H[columns - 1];
    state[1] = E;
}
