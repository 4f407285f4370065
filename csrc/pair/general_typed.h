/* The general kernel for one type of SCORE; general.c includes this once for each.
 *
 *     pair(i,j)      = best(i-1,j-1) + s(i,j), or 0 where an alignment may start, if that is more
 *     insertion(i,j) = max(insertion(i-1,j) - extend, max(pair, deletion)(i-1,j) - open)
 *     deletion(i,j)  = max(deletion(i,j-1) - extend, max(pair, insertion)(i,j-1) - open)
 *     best(i,j)      = max(pair, insertion, deletion)
 *
 * A gap never opens from its own kind, so a gap is never split in two, even if open is below
 * extend.
 */

#define AT(front, layer, row) (*(SCORE *)pa_front_cell(front, sizeof(SCORE), layer, row))

typedef struct {
    SCORE of[3]; /* by pa_move */
} NAMED(states);

PA_INLINE NAMED(states) NAMED(states_at)(const pa_pair *pair, const pa_front *from, int32_t i) {
    const int32_t j = from->diagonal + 1 - i;
    SCORE paired = pa_may_start(pair->ends, i, j) ? 0 : DEAD;
    if (i && j) {
        const SCORE extended = AT(from, PA_ABOVE, i) + (SCORE)pa_pair_score(pair, i, j).MEMBER;
        paired = PA_MAX(paired, extended);
    }
    return (NAMED(states)){{paired, AT(from, PA_INSERTED, i - 1), AT(from, PA_DELETED, i)}};
}

PA_INLINE void NAMED(kill)(const pa_front *front, ptrdiff_t i) {
    AT(front, PA_BEST, i) = AT(front, PA_INSERTED, i) = AT(front, PA_DELETED, i) = DEAD;
}

PA_INLINE SCORE NAMED(store)(const pa_front *to, ptrdiff_t i, NAMED(states) cell, SCORE open,
                             SCORE extend) {
    const SCORE no_insertion = PA_MAX(cell.of[PA_PAIR], cell.of[PA_DELETION]);
    const SCORE no_deletion = PA_MAX(cell.of[PA_PAIR], cell.of[PA_INSERTION]);
    const SCORE longer_insertion = cell.of[PA_INSERTION] - extend,
                new_insertion = no_insertion - open;
    const SCORE longer_deletion = cell.of[PA_DELETION] - extend, new_deletion = no_deletion - open;
    AT(to, PA_INSERTED, i) = PA_MAX(longer_insertion, new_insertion);
    AT(to, PA_DELETED, i) = PA_MAX(longer_deletion, new_deletion);
    return AT(to, PA_BEST, i) = PA_MAX(no_insertion, cell.of[PA_INSERTION]);
}

static void NAMED(update_best)(pa_sweep *sweep, int32_t i, int32_t j, SCORE score) {
    pa_best *best = &sweep->best;
    if (!best->count || score > best->score.MEMBER ||
        (score == best->score.MEMBER &&
         pa_wins_tie(sweep->pair, (pa_cell){i, j}, best->cells[0]))) {
        best->score.MEMBER = score;
        best->cells[0] = (pa_cell){i, j};
        best->count = 1;
    }
}

static void NAMED(update_best_on_edges)(pa_sweep *sweep, const pa_front *front) {
    const pa_pair *pair = sweep->pair;
    const int32_t rows[2] = {pair->m, front->diagonal - pair->n};
    for (int edge = 0; edge < 2; edge++) {
        const int32_t i = rows[edge], j = front->diagonal - i;
        if (i >= front->first && i <= front->last && AT(front, PA_BEST, i) > DEAD / 2 &&
            pa_may_end(pair, i, j) && !pa_end_is_barred(pair, i, j))
            NAMED(update_best)(sweep, i, j, AT(front, PA_BEST, i));
    }
}

static void NAMED(note_peak)(pa_sweep *sweep, pa_front *to, int32_t row, SCORE peak) {
    to->peak.MEMBER = peak;
    if ((sweep->pair->ends & PA_ANY_END) && !sweep->retracing)
        NAMED(update_best)(sweep, row, to->diagonal - row, peak);
}

/* Fills a cell of row 0 or column 0. These never beat cell (0,0), so the peak needs no update. */
static void NAMED(fill_edge)(pa_sweep *sweep, const pa_front *from, pa_front *to, int32_t i,
                             SCORE cutoff) {
    const pa_scheme *scheme = sweep->pair->scheme;
    const SCORE best =
        NAMED(store)(to, i, NAMED(states_at)(sweep->pair, from, i), (SCORE)scheme->gap_open.MEMBER,
                     (SCORE)scheme->gap_extend.MEMBER);
    AT(to, PA_ABOVE, i) = AT(from, PA_BEST, i - 1);
    if (best < cutoff)
        NAMED(kill)(to, i);
}

static void NAMED(fill_rows)(pa_sweep *sweep, const pa_front *shared_from, pa_front *shared_to,
                             int32_t first, int32_t last, SCORE cutoff) {
    const pa_scheme *scheme = sweep->pair->scheme;
    SCORE peak = (SCORE)shared_to->peak.MEMBER;
#if ON_SIMD
    pa_general_step step = {sweep, shared_from, shared_to, first, last, cutoff, peak, -1};
    /* In a back end, compilers would make the gather a slower vector loop. */
    if (sweep->scorer.kind == PA_ONE_BY_ONE)
        pa_sweep_gather(sweep, 32, shared_to->diagonal, first, last);
    scheme->kernels->general_step(&step);
    const int32_t peak_row = step.peak_row;
    peak = step.peak;
#else
    /* Local copies stay in registers, because storing a score cannot change them. */
    const pa_front from = *shared_from, to = *shared_to;
    const SCORE open = scheme->gap_open.MEMBER, extend = scheme->gap_extend.MEMBER;
    const pa_value *const scores = sweep->scores;
    const SCORE floor = sweep->pair->ends & PA_ANY_START ? 0 : DEAD;
    int32_t peak_row = -1;
    pa_sweep_gather(sweep, 64, to.diagonal, first, last);
    for (ptrdiff_t i = first; i <= last; i++) {
        const SCORE paired = AT(&from, PA_ABOVE, i) + scores[i - first].MEMBER;
        const NAMED(states) cell = {
            {PA_MAX(paired, floor), AT(&from, PA_INSERTED, i - 1), AT(&from, PA_DELETED, i)}};
        const SCORE best = NAMED(store)(&to, i, cell, open, extend);
        AT(&to, PA_ABOVE, i) = AT(&from, PA_BEST, i - 1);
        if (best < cutoff) {
            NAMED(kill)(&to, i);
        } else if (best >= peak) {
            peak = best;
            peak_row = (int32_t)i;
        }
    }
#endif
    if (peak_row >= 0)
        NAMED(note_peak)(sweep, shared_to, peak_row, peak);
}

PA_INLINE bool NAMED(leads_nowhere)(const pa_front *front, int32_t i) {
    return AT(front, PA_BEST, i) <= DEAD / 2 && AT(front, PA_ABOVE, i) <= DEAD / 2;
}

static void NAMED(advance)(pa_sweep *sweep, pa_front *from, pa_front *to) {
    const pa_pair *pair = sweep->pair;
    NAMED(kill)(from, from->first - 1);
    AT(from, PA_ABOVE, from->last + 1) = AT(from, PA_DELETED, from->last + 1) = DEAD;
    to->peak = from->peak;
    SCORE cutoff = DEAD / 2;
    if (pair->scheme->has_xdrop && from->peak.MEMBER - pair->scheme->xdrop.MEMBER > cutoff)
        cutoff = (SCORE)(from->peak.MEMBER - pair->scheme->xdrop.MEMBER);

    const pa_rows rows = pa_clip_to_band(pair, to->diagonal, (pa_rows){to->first, to->last + 1});
    const int32_t first = rows.first, last = rows.end - 1;
    /* The cells of row 0 and column 0 come last, because a vector store runs past its rows. */
    const int32_t inner_first = PA_MAX(first, 1), inner_last = PA_MIN(last, to->diagonal - 1);
    if (inner_first <= inner_last)
        NAMED(fill_rows)(sweep, from, to, inner_first, inner_last, cutoff);
    if (first == 0 && last >= 0)
        NAMED(fill_edge)(sweep, from, to, 0, cutoff);
    if (last == to->diagonal && first <= last)
        NAMED(fill_edge)(sweep, from, to, last, cutoff);
    /* A cell outside the band is dead, but the next pair still needs the score above it. */
    for (int32_t i = to->first; i <= to->last; i++) {
        if (i >= first && i <= last) {
            i = last;
            continue;
        }
        NAMED(kill)(to, i);
        AT(to, PA_ABOVE, i) = AT(from, PA_BEST, i - 1);
    }

    const bool on_edge = to->last == pair->m || to->diagonal - to->first == pair->n;
    if (on_edge && !sweep->retracing && !(pair->ends & PA_ANY_END))
        NAMED(update_best_on_edges)(sweep, to);
    while (to->first <= to->last && NAMED(leads_nowhere)(to, to->first))
        to->first++;
    while (to->first <= to->last && NAMED(leads_nowhere)(to, to->last))
        to->last--;
}

static void NAMED(start)(pa_sweep *sweep, pa_front *front) {
    const pa_scheme *scheme = sweep->pair->scheme;
    NAMED(store)(front, 0, (NAMED(states)){{0, DEAD, DEAD}}, (SCORE)scheme->gap_open.MEMBER,
                 (SCORE)scheme->gap_extend.MEMBER);
    AT(front, PA_ABOVE, 0) = DEAD;
    front->peak.MEMBER = 0;
    sweep->best.cells[0] = (pa_cell){0, 0};
    if (sweep->pair->ends & PA_ANY_END)
        NAMED(update_best)(sweep, 0, 0, 0);
    else
        NAMED(update_best_on_edges)(sweep, front);
}

static unsigned NAMED(moves_back)(pa_sweep *sweep, const pa_front *before, const pa_path *path) {
    const pa_pair *pair = sweep->pair;
    const int32_t i = path->at.i;
    NAMED(states) cell = NAMED(states_at)(pair, before, i);
    const bool starts = cell.of[PA_PAIR] == 0 && pa_may_start(pair->ends, i, path->at.j);
    for (int move = 0; move < 3 && path->latest != PA_PAIR; move++)
        cell.of[move] -= (SCORE)(move == (int)path->latest ? pair->scheme->gap_extend.MEMBER
                                                           : pair->scheme->gap_open.MEMBER);
    const unsigned moves = PA_BEST_MOVES(cell.of);
    return starts && moves >> PA_PAIR & 1 ? 0 : moves;
}

static const pa_sweep_kernel NAMED(kernel) = {
    KERNEL, ON_SIMD, sizeof(SCORE), PA_LAYERS, 0, NAMED(start), NAMED(advance), NAMED(moves_back),
};

#undef AT
#undef SCORE
#undef MEMBER
#undef DEAD
#undef NAMED
#undef KERNEL
#undef ON_SIMD
