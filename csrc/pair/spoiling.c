#include "pair/spoiling.h"

void pa_spoiling_init(pa_spoiling *costs, const pa_scheme *scheme, unsigned ends, bool are_targets,
                      int piece_length) {
    const unsigned start =
        PA_ANY_START | (are_targets ? PA_FREE_TARGET_START : PA_FREE_QUERY_START);
    const unsigned end = PA_ANY_END | (are_targets ? PA_FREE_TARGET_END : PA_FREE_QUERY_END);
    /* A gap in the short sequence lies within one piece. Gaps that cost nothing to extend would
     * leave the windows without bounds. */
    *costs = (pa_spoiling){.scheme = scheme,
                           .are_targets = are_targets,
                           .piece_length = piece_length,
                           .clips = !!(ends & start) + !!(ends & end),
                           .each_piece = scheme->gap_extend.whole ? scheme->gap_open.whole : 0,
                           .each_letter = scheme->highest};
}

/* The best score of a letter against any other. */
static int64_t best_mismatch(const pa_spoiling *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    int64_t best = scheme->letters ? scheme->lowest : scheme->mismatch.whole;
    for (int other = 0; other < scheme->letters; other++) {
        const pa_value score = costs->are_targets ? pa_substitution(scheme, (uint32_t)other, code)
                                                  : pa_substitution(scheme, code, (uint32_t)other);
        if (other != code)
            best = PA_MAX(best, score.whole);
    }
    return best;
}

void pa_spoiling_admit(pa_spoiling *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    const int64_t best = pa_best_pair_of(costs, code), length = costs->piece_length;
    const int64_t open = scheme->gap_open.whole, extend = scheme->gap_extend.whole;
    const int64_t mismatch = best - best_mismatch(costs, code);
    const bool is_fit = mismatch > 0 && pa_substitution(scheme, code, code).whole == best &&
                        (best > 0 || !costs->clips);
    costs->fitness[code] = is_fit ? 1 : -1;
    if (!is_fit)
        return;
    /* A gap in the long sequence loses its letters' pairs too. Two letters may spoil two pieces,
     * and each further piece takes all of its letters. So does each further piece of a clipped end.
     */
    const int64_t across_two = (open + extend + 2 * best) / 2;
    const int64_t further = length * (best + (costs->clips ? 0 : extend));
    const int64_t least = PA_MIN(mismatch, PA_MIN(across_two, further));
    costs->each_piece = PA_MIN(costs->each_piece, least);
    costs->each_letter = PA_MIN(costs->each_letter, best);
}

/* The least loss that spoils this many pieces. A clipped end spoils its first with one letter. */
static int64_t least_loss(const pa_spoiling *costs, int64_t spoiled) {
    const int64_t clipped = PA_MIN(spoiled, costs->clips);
    const int64_t cheap = PA_MIN(costs->each_letter, costs->each_piece);
    return clipped * cheap + (spoiled - clipped) * costs->each_piece;
}

int64_t pa_loss_within(const pa_spoiling *costs, int64_t spoiled) {
    return least_loss(costs, spoiled + 1) - 1;
}

int64_t pa_most_spoiled(const pa_spoiling *costs, int64_t loss) {
    int64_t spoiled = loss / costs->each_piece;
    while (least_loss(costs, spoiled + 1) <= loss)
        spoiled++;
    return spoiled;
}

int64_t pa_most_gap_letters(const pa_spoiling *costs, int64_t loss) {
    const int64_t open = costs->scheme->gap_open.whole;
    return loss < open ? 0 : (loss - open) / costs->scheme->gap_extend.whole + 1;
}
