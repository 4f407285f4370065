#include "pair/clamped_scores.h"

pa_status pa_clamped_scores_init(pa_clamped_scores *clamped, int bits, const pa_pair *pair,
                                 pa_workspace *workspace) {
    const size_t bytes = (((size_t)pair->m + pair->n) / 2 + 8) * (bits / 8) + PA_WIDEST_VECTOR;
    char *memory = pa_reserve(workspace, PA_CLAMPED_SCORES, 2 * bytes);
    if (!memory)
        return PA_NO_MEMORY;
    memory += ((size_t)pair->n / 2 + 2) * (bits / 8);
    *clamped = (pa_clamped_scores){.bits = bits, .by_parity = {memory, memory + bytes}};
    return PA_OK;
}

PA_INLINE void *score_at(const pa_clamped_scores *clamped, int32_t diagonal, int32_t row) {
    return clamped->by_parity[diagonal & 1] + (ptrdiff_t)(row - diagonal / 2) * (clamped->bits / 8);
}

PA_INLINE void put_clamped(int bits, void *scores, size_t index, int64_t score) {
    pa_set_lane(bits, scores, index, PA_MIN(PA_MAX(score, 0), pa_lane_max(bits)));
}

/* Recomputes the clamped scores from a front, whose differences give the scores of its own
 * anti-diagonal and of the one before. */
PA_INLINE void read_front(int bits, pa_clamped_scores *clamped, const pa_pair *pair,
                          const pa_front *shared) {
    const pa_front front = *shared; /* a local copy stays in registers while scores are written */
    const int64_t extend = pair->scheme->gap_extend.whole;
    void *const own = score_at(clamped, front.diagonal, front.first);
    void *const before = score_at(clamped, front.diagonal - 1, front.first - 1);
    int64_t score = front.top - pa_gap_bias(pair, front.diagonal);
    if (front.last < front.first) { /* anti-diagonal 1 */
        put_clamped(bits, before, 0, 0);
    } else {
        score -= pa_difference_at(bits, &front, PA_FROM_ABOVE, front.first);
        put_clamped(bits, before, 0, score + extend);
    }
    for (int32_t row = front.first; row <= front.last; row++) {
        score += pa_difference_at(bits, &front, PA_FROM_ABOVE, row);
        put_clamped(bits, own, (size_t)(row - front.first), score);
        score -= pa_difference_at(bits, &front, PA_FROM_LEFT, row);
        put_clamped(bits, before, (size_t)(row - front.first) + 1, score + extend);
    }
    /* A saturated score is at its lane's top now, and falls by at most `worst` with each pair. A
     * diagonal has a pair on every second anti-diagonal. */
    const int64_t worst = PA_MAX(-pair->scheme->lowest, 1);
    clamped->valid_until = front.diagonal + 2 * (int32_t)(pa_lane_max(bits) / worst);
}

void *pa_clamped_scores_for_step(pa_clamped_scores *clamped, const pa_pair *pair,
                                 const pa_front *from, const pa_front *to) {
    const int bits = clamped->bits;
    if (clamped->diagonal != from->diagonal || to->diagonal > clamped->valid_until) {
        if (bits == 8)
            read_front(8, clamped, pair, from);
        else
            read_front(16, clamped, pair, from);
    }
    /* Row 0 and column 0 score 0. No alignment that matters starts next to any other cell outside
     * the window, so those count as high. */
    put_clamped(bits, score_at(clamped, from->diagonal, from->first - 1), 0,
                from->first == 1 ? 0 : INT32_MAX);
    put_clamped(bits, score_at(clamped, from->diagonal, from->last + 1), 0,
                from->last + 1 == from->diagonal ? 0 : INT32_MAX);
    clamped->diagonal = to->diagonal;
    return score_at(clamped, to->diagonal, to->first);
}
