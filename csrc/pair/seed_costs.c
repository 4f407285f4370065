#include "pair/seed_costs.h"

void pa_seed_costs_init(pa_seed_costs *costs, const pa_scheme *scheme, unsigned ends,
                        bool are_targets, int seed_length) {
    const unsigned start =
        PA_ANY_START | (are_targets ? PA_FREE_TARGET_START : PA_FREE_QUERY_START);
    const unsigned end = PA_ANY_END | (are_targets ? PA_FREE_TARGET_END : PA_FREE_QUERY_END);
    /* A gap in the short sequence breaks at most one seed, and costs at least an opening. If gaps
     * were free to extend, a window would have no limit, so nothing is guaranteed. */
    *costs = (pa_seed_costs){.scheme = scheme,
                             .are_targets = are_targets,
                             .seed_length = seed_length,
                             .clippable_ends = !!(ends & start) + !!(ends & end),
                             .loss_per_seed = scheme->gap_extend.whole ? scheme->gap_open.whole : 0,
                             .loss_per_letter = scheme->highest};
}

/* The best score of a letter against any other. */
static int64_t best_mismatch(const pa_seed_costs *costs, uint8_t code) {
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

void pa_seed_costs_add_letter(pa_seed_costs *costs, uint8_t code) {
    const pa_scheme *scheme = costs->scheme;
    const int64_t best = pa_best_pair_of(costs, code), length = costs->seed_length;
    const int64_t open = scheme->gap_open.whole, extend = scheme->gap_extend.whole;
    const int64_t mismatch = best - best_mismatch(costs, code);
    const bool may_seed = mismatch > 0 && pa_substitution(scheme, code, code).whole == best &&
                          (best > 0 || !costs->clippable_ends);
    costs->may_seed[code] = may_seed ? 1 : -1;
    if (!may_seed)
        return;
    /* A gap in the long sequence also loses the scores of the letters opposite it. With two letters
     * it can break two seeds, and each further seed takes a whole seed's letters. The same holds
     * for each further seed of a clipped end. */
    const int64_t across_two = (open + extend + 2 * best) / 2;
    const int64_t further = length * (best + (costs->clippable_ends ? 0 : extend));
    const int64_t loss = PA_MIN(mismatch, PA_MIN(across_two, further));
    costs->loss_per_seed = PA_MIN(costs->loss_per_seed, loss);
    costs->loss_per_letter = PA_MIN(costs->loss_per_letter, best);
}

/* Returns the least loss that breaks this many seeds. A clipped end can break its first seed with a
 * single letter. */
static int64_t min_loss(const pa_seed_costs *costs, int64_t broken) {
    const int64_t clipped = PA_MIN(broken, costs->clippable_ends);
    const int64_t cheap = PA_MIN(costs->loss_per_letter, costs->loss_per_seed);
    return clipped * cheap + (broken - clipped) * costs->loss_per_seed;
}

int64_t pa_max_loss_for_broken(const pa_seed_costs *costs, int64_t broken) {
    return min_loss(costs, broken + 1) - 1;
}

int64_t pa_max_broken_seeds(const pa_seed_costs *costs, int64_t loss) {
    int64_t broken = loss / costs->loss_per_seed;
    while (min_loss(costs, broken + 1) <= loss)
        broken++;
    return broken;
}

int64_t pa_max_gap_letters(const pa_seed_costs *costs, int64_t loss) {
    const int64_t open = costs->scheme->gap_open.whole;
    return loss < open ? 0 : (loss - open) / costs->scheme->gap_extend.whole + 1;
}
