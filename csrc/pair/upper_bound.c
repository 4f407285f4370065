#include "pair/upper_bound.h"

static pa_suffix_sum total_of(const pa_pair *pair, const uint8_t *codes, int32_t length,
                              const int64_t *best_pair) {
    const pa_scheme *scheme = pair->scheme;
    const bool is_uniform = pa_is_match_mismatch(pair) && scheme->match.whole == scheme->highest;
    const bool by_letter = scheme->letters && !scheme->positions && !is_uniform;
    pa_suffix_sum suffix = {codes, by_letter ? best_pair : NULL, scheme->highest, 0, length};
    pa_suffix_sum_from(&suffix, 0);
    return suffix;
}

pa_upper_bound pa_upper_bound_of(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    return (pa_upper_bound){total_of(pair, pair->query, pair->m, scheme->best_as_query),
                            total_of(pair, pair->target, pair->n, scheme->best_as_target)};
}

/* Returns the last position from which the remaining letters can still reach `score`. */
static int32_t last_position(pa_suffix_sum *suffix, int32_t length, int64_t score) {
    if (score <= 0)
        return length;
    if (!suffix->best_pair)
        return length - (int32_t)((score - 1) / suffix->highest + 1);
    int32_t at = 0;
    while (pa_suffix_sum_from(suffix, at + 1) >= score)
        at++;
    return at;
}

/* Returns the last start that can reach `score` if all `other` letters of the other sequence must
 * be aligned. From position p, at most length - p of those are paired, and each of the rest costs
 * an extension. */
static int32_t last_before_gap(const pa_scheme *scheme, int32_t length, int32_t other,
                               int64_t score) {
    const int64_t extend = scheme->gap_extend.whole, needed = score + extend * other;
    if (needed <= 0 || !extend)
        return length;
    return (int32_t)PA_MAX(length - ((needed - 1) / (scheme->highest + extend) + 1), 0);
}

pa_cell pa_last_start(const pa_pair *pair, pa_upper_bound upper_bound, int64_t score) {
    const unsigned ends = pair->ends, anywhere = PA_ANY_START | PA_ANY_END;
    pa_cell last = {
        pa_query_start_is_free(ends) ? last_position(&upper_bound.query, pair->m, score) : 0,
        pa_target_start_is_free(ends) ? last_position(&upper_bound.target, pair->n, score) : 0};
    if (!(ends & (anywhere | PA_FREE_TARGET_END)))
        last.i = PA_MIN(last.i, last_before_gap(pair->scheme, pair->m, pair->n, score));
    if (!(ends & (anywhere | PA_FREE_QUERY_END)))
        last.j = PA_MIN(last.j, last_before_gap(pair->scheme, pair->n, pair->m, score));
    return last;
}

/* A path that touches diagonal d, above both corners, has at most n - d pairs. It needs d gap
 * letters to get there and d - (n - m) to get back, unless that start or that end is free. */
static int64_t highest_diagonal(const pa_scheme *scheme, int64_t m, int64_t n, int64_t score,
                                bool start_is_free, bool end_is_free) {
    const int64_t there = start_is_free ? 0 : scheme->gap_extend.whole;
    const int64_t back = end_is_free ? 0 : scheme->gap_extend.whole;
    const int64_t slope = scheme->highest + there + back;
    const int64_t furthest = slope ? (scheme->highest * n + back * (n - m) - score) / slope : n;
    return PA_MIN(PA_MAX(furthest, PA_MAX(n - m, 0)), n);
}

pa_band pa_band_for_score(const pa_pair *pair, int64_t score) {
    const unsigned ends = pair->ends;
    return (pa_band){
        -highest_diagonal(pair->scheme, pair->n, pair->m, score, pa_query_start_is_free(ends),
                          ends & (PA_FREE_TARGET_END | PA_ANY_END)),
        highest_diagonal(pair->scheme, pair->m, pair->n, score, pa_target_start_is_free(ends),
                         ends & (PA_FREE_QUERY_END | PA_ANY_END))};
}
