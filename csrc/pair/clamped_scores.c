#include "pair/clamped_scores.h"

pa_status pa_clamped_scores_init(pa_clamped_scores *clamped, const pa_pair *pair,
                                 pa_workspace *workspace) {
    const size_t bytes = ((size_t)pair->m + pair->n) / 2 + 8 + PA_WIDEST_VECTOR;
    int8_t *memory = pa_reserve(workspace, PA_CLAMPED_SCORES, 2 * bytes);
    if (!memory)
        return PA_NO_MEMORY;
    memory += pair->n / 2 + 2;
    *clamped = (pa_clamped_scores){.by_parity = {memory, memory + bytes}};
    return PA_OK;
}

PA_INLINE int8_t *score_at(const pa_clamped_scores *clamped, int32_t diagonal, int32_t row) {
    return clamped->by_parity[diagonal & 1] + (row - diagonal / 2);
}

PA_INLINE int8_t clamp_to_byte(int64_t score) { return (int8_t)PA_MIN(PA_MAX(score, 0), INT8_MAX); }

/* Recomputes the clamped scores from a front, whose differences give the scores of its own
 * anti-diagonal and of the one before. */
static void read_front(pa_clamped_scores *clamped, const pa_pair *pair, const pa_front *shared) {
    const pa_front front = *shared; /* a local copy stays in registers while bytes are written */
    const int64_t extend = pair->scheme->gap_extend.whole;
    int8_t *own = score_at(clamped, front.diagonal, front.first);
    int8_t *before = score_at(clamped, front.diagonal - 1, front.first - 1);
    int64_t score = front.top - pa_gap_bias(pair, front.diagonal);
    if (front.last < front.first) { /* anti-diagonal 1 */
        *before = 0;
    } else {
        score -= PA_BYTE_AT(&front, PA_FROM_ABOVE, front.first);
        *before++ = clamp_to_byte(score + extend);
    }
    for (int32_t row = front.first; row <= front.last; row++) {
        score += PA_BYTE_AT(&front, PA_FROM_ABOVE, row);
        *own++ = clamp_to_byte(score);
        score -= PA_BYTE_AT(&front, PA_FROM_LEFT, row);
        *before++ = clamp_to_byte(score + extend);
    }
    /* A saturated score is INT8_MAX now, and falls by at most `worst` with each pair. A diagonal
     * has a pair on every second anti-diagonal. */
    const int64_t worst = PA_MAX(-pair->scheme->lowest, 1);
    clamped->valid_until = front.diagonal + 2 * (int32_t)(INT8_MAX / worst);
}

int8_t *pa_clamped_scores_for_step(pa_clamped_scores *clamped, const pa_pair *pair,
                                   const pa_front *from, const pa_front *to) {
    if (clamped->diagonal != from->diagonal || to->diagonal > clamped->valid_until)
        read_front(clamped, pair, from);
    /* Row 0 and column 0 score 0. No alignment that matters starts next to any other cell outside
     * the window, so those count as high. */
    *score_at(clamped, from->diagonal, from->first - 1) = from->first == 1 ? 0 : INT8_MAX;
    *score_at(clamped, from->diagonal, from->last + 1) =
        from->last + 1 == from->diagonal ? 0 : INT8_MAX;
    clamped->diagonal = to->diagonal;
    return score_at(clamped, to->diagonal, to->first);
}
