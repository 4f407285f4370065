/* Fills one Waterman-Eggert tile. local_hits.c includes this once for each VALUE type and
 * instruction set.
 *
 * The cells of an anti-diagonal are independent, so compilers turn these loops into SIMD. Three
 * arrays are updated in place. `down` has each column's insertion score, last column first. `right`
 * has each row's deletion score. `best` has each diagonal's latest score, with even and odd
 * diagonals stored apart so that the cells of an anti-diagonal are adjacent.
 *
 * An optimal local path never passes through a score of 0 or less, so 0 also stands for "no path".
 */

/* Writes the substitution scores of `count` cells of an anti-diagonal. */
PA_INLINE void NAMED(substitute)(const pa_hits *hits, int64_t count, VALUE *restrict scores,
                                 const uint32_t *restrict query, const uint32_t *restrict target) {
    const VALUE *restrict matrix = hits->matrix;
    const pa_scheme *scheme = hits->pair.scheme;
    const VALUE match = (VALUE)scheme->match.MEMBER, mismatch = (VALUE)scheme->mismatch.MEMBER;
    const int letters = scheme->letters;
    if (letters)
        for (int64_t k = 0; k < count; k++)
            scores[k] = matrix[(int)query[k] * letters + (int)target[k]];
    else
        for (int64_t k = 0; k < count; k++)
            scores[k] = query[k] == target[k] ? match : mismatch;
}

/* Fills `count` cells of an anti-diagonal, and returns their highest score. */
PA_INLINE VALUE NAMED(advance)(const pa_hits *hits, int64_t count, const VALUE *restrict scores,
                               VALUE *restrict best, VALUE *restrict down, VALUE *restrict right,
                               uint8_t *restrict choices, bool traces) {
    const pa_scheme *scheme = hits->pair.scheme;
    const VALUE open = (VALUE)scheme->gap_open.MEMBER, extend = (VALUE)scheme->gap_extend.MEMBER;
    VALUE peak = 0;
    for (int64_t k = 0; k < count; k++) {
        const VALUE sum = best[k] + scores[k], inserted = down[k], deleted = right[k];
        const VALUE paired = PA_MAX(sum, 0);
        const VALUE not_inserted = PA_MAX(paired, deleted), not_deleted = PA_MAX(paired, inserted);
        const VALUE here = PA_MAX(not_inserted, inserted);
        const VALUE below = PA_MAX(inserted - extend, not_inserted - open);
        const VALUE beside = PA_MAX(deleted - extend, not_deleted - open);
        best[k] = here;
        down[k] = below;
        right[k] = beside;
        peak = PA_MAX(peak, here);
        /* A move's number equals the count of non-optimal moves before it in the tie order, so it
         * can be computed without a branch. */
        if (traces) {
            const int before_pair = (paired != here) * (1 + (inserted != here)) + STOP * !here;
            const int before_down = (paired - open != below) * (1 + (inserted - extend != below));
            const int before_right = (paired - open != beside) * (1 + (inserted - open != beside));
            choices[k] = (uint8_t)(before_pair | before_down << 2 | before_right << 4);
        }
    }
    return peak;
}

/* Writes one cell of an edge, and returns whether that changed it. */
PA_INLINE bool NAMED(store)(VALUE *edge, VALUE best, VALUE gap) {
    gap = PA_MAX(gap, 0);
    const bool changes = edge[0] != best || edge[1] != gap;
    edge[0] = best;
    edge[1] = gap;
    return changes;
}

static pa_status NAMED(fill)(pa_hits *hits, pa_workspace *workspace, int64_t row, int64_t column,
                             int64_t until) {
    const pa_pair *pair = &hits->pair;
    const int64_t top = row * hits->side, left = column * hits->side;
    const int64_t height = PA_MIN(hits->side, pair->m - top);
    const int64_t width = PA_MIN(hits->side, pair->n - left), longer = PA_MAX(height, width);
    VALUE *const scores = hits->scratch, *const down = scores + longer;
    VALUE *const right = down + longer, *const by_parity = right + longer;
    VALUE *const row_edges = hits->row_edges, *const column_edges = hits->column_edges;
    uint32_t *const reversed_target = hits->codes + pair->m + pair->n;
/* For row `a` and column `b` of this tile: BEST is the latest score on that cell's diagonal, UNDER
 * is the edge below tile row `r`, and AFTER is the edge right of tile column `c`. */
#define BEST(a, b) by_parity[((a) - (b) + width - 1) % 2 * longer + ((a) - (b) + width - 1) / 2]
#define UNDER(r, b) (row_edges + 2 * ((r) * pair->n + left + (b)))
#define AFTER(c, a) (column_edges + 2 * ((c) * pair->m + top + (a)))

    for (int64_t a = 0; a < height; a++) {
        BEST(a, 0) = column && top + a ? AFTER(column - 1, a - 1)[0] : 0;
        right[a] = column ? AFTER(column - 1, a)[1] : 0;
    }
    for (int64_t b = 0; b < width; b++) {
        BEST(0, b) = row && left + b ? UNDER(row - 1, b - 1)[0] : 0;
        down[width - 1 - b] = row ? UNDER(row - 1, b)[1] : 0;
        reversed_target[width - 1 - b] = pair->wide_target[left + b];
    }

    tile *here = &hits->tiles[row * hits->columns + column];
    VALUE highest = 0;
    pa_cell end = {0, 0};
    size_t next_barred = 0;
    int64_t recorded = 0;
    for (int64_t d = 0; d <= (until < 0 ? height + width - 2 : until); d++) {
        const pa_rows all = {(int32_t)(top + PA_MAX(0, d - width + 1)),
                             (int32_t)(top + PA_MIN(height, d + 1))};
        const pa_rows live = pa_clip_to_band(pair, (int32_t)(top + left + d), all);
        const int64_t first = all.first - top, size = all.end - all.first;
        const int64_t skipped = live.first - all.first, count = live.end - live.first;
        const int64_t a = first + skipped, reversed = width - 1 - d + a;
        VALUE *const best = &BEST(first, d - first) + skipped;
        VALUE *const states[] = {best, down + reversed, right + a};
        for (int k = 0; k < 3 && count < size; k++) {
            memset(states[k] - skipped, 0, (size_t)skipped * sizeof(VALUE));
            memset(states[k] + count, 0, (size_t)(size - skipped - count) * sizeof(VALUE));
        }
        NAMED(substitute)(hits, count, scores, pair->wide_query + top + a,
                          reversed_target + reversed);
        while (next_barred < here->barred_count && here->barred[next_barred] >> 16 == d)
            scores[(here->barred[next_barred++] & 0xffff) - a] = BARRED;
        PA_TRY(pa_tick(workspace, size + 32, 0, 1));

        if (until >= 0) {
            uint8_t *choices = hits->choices + recorded;
            NAMED(advance)(hits, count, scores, best, states[1], states[2], choices, true);
            hits->choice_origin[d] = recorded - a;
            recorded += count;
            continue;
        }
        const VALUE peak =
            NAMED(advance)(hits, count, scores, best, states[1], states[2], NULL, false);
        if (peak > 0 && peak >= highest) {
            int64_t k = count - 1;
            while (best[k] != peak)
                k--;
            const pa_cell cell = {(int32_t)(top + a + k + 1), (int32_t)(left + d - a - k + 1)};
            if (peak > highest || pa_is_earlier(cell, end))
                end = cell;
            highest = peak;
        }
    }
    if (until >= 0)
        return PA_OK;

    here->score.MEMBER = highest;
    here->end = end;
    /* Store the bottom and right edges. A neighbour becomes stale only if its input has changed. */
    for (int64_t b = 0; b < width && row + 1 < hits->rows; b++) {
        if (NAMED(store)(UNDER(row, b), BEST(height - 1, b), down[width - 1 - b])) {
            make_stale(hits, row + 1, column);
            if (b == width - 1)
                make_stale(hits, row + 1, column + 1);
        }
    }
    for (int64_t a = 0; a < height && column + 1 < hits->columns; a++)
        if (NAMED(store)(AFTER(column, a), BEST(a, width - 1), right[a]))
            make_stale(hits, row, column + 1);
    return PA_OK;
}

#undef BEST
#undef UNDER
#undef AFTER
#undef NAMED
