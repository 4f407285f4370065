/* Counts the optimal alignments row by row. `OptimalPaths` in pairalign/explore/optima.py is the
 * twin, and says which paths count. */
#include <math.h>

#include "explore/explore.h"
#include "pair/align.h"

/* The best score of a set of paths, and how many of them reach it. Where a fresh start ties with
 * longer paths, only the start is counted. */
typedef struct {
    double score;
    uint64_t ways;
} paths;

static const paths NO_PATHS = {-HUGE_VAL, 0};

PA_INLINE uint64_t saturating_add(uint64_t one, uint64_t other) {
    const uint64_t sum = one + other;
    return sum | (0 - (uint64_t)(sum < one));
}

PA_INLINE uint64_t ways_if(bool counts, uint64_t ways) { return ways & (0 - (uint64_t)counts); }

/* Returns the best score and the number of ways to leave a cell. `into` holds the paths that enter
 * it, by move, and the last three arguments are the cost of leaving after each of those moves. */
PA_INLINE paths leaving(const paths into[3], bool is_start, uint64_t starts, double after_pair,
                        double after_insertion, double after_deletion) {
    const double scores[3] = {into[PA_PAIR].score - after_pair,
                              into[PA_INSERTION].score - after_insertion,
                              into[PA_DELETION].score - after_deletion};
    const double of_gaps = PA_MAX(scores[PA_INSERTION], scores[PA_DELETION]);
    paths best = {PA_MAX(scores[PA_PAIR], of_gaps), 0};
    for (int move = 0; move < 3; move++)
        best.ways = saturating_add(best.ways, ways_if(scores[move] == best.score, into[move].ways));
    best.ways = (is_start & (scores[PA_PAIR] == best.score)) ? starts : best.ways;
    return best;
}

PA_INLINE double as_real(const pa_scheme *scheme, pa_value value) {
    return scheme->whole ? (double)value.whole : value.real;
}

/* Counts the paths that reach the score `best`. For each column, `by_pair` and `by_insertion` hold
 * the paths that leave the cell in the row above by that move. */
static pa_status count_paths(const pa_pair pair, pa_workspace *workspace, double best,
                             paths *by_pair, paths *by_insertion, uint64_t *count) {
    const pa_scheme *scheme = pair.scheme;
    const double open = as_real(scheme, scheme->gap_open);
    const double extend = as_real(scheme, scheme->gap_extend);
    const int64_t band = scheme->has_band ? scheme->band : PA_MAX_LENGTH;
    const double gain = (double)scheme->highest;
    bool has_empty = false;
    uint64_t total = 0;
    for (int32_t j = 0; j <= pair.n; j++)
        by_pair[j] = by_insertion[j] = NO_PATHS;
    for (int32_t i = 0; i <= pair.m; i++) {
        const int32_t first = (int32_t)PA_MAX(i + PA_MIN(pair.n - pair.m, 0) - band, 0);
        const int32_t last = (int32_t)PA_MIN(i + PA_MAX(pair.n - pair.m, 0) + band, pair.n);
        paths diagonal = first ? by_pair[first - 1] : NO_PATHS, by_deletion = NO_PATHS;
        for (int32_t j = first; j <= last; j++) {
            paths into[3] = {diagonal, by_insertion[j], by_deletion};
            /* Most cells cannot reach the best score even with perfect pairs from here on. */
            const double fresh = pa_may_start(pair.ends, i, j) ? 0 : -HUGE_VAL;
            const double of_gaps = PA_MAX(by_insertion[j].score, by_deletion.score);
            const double upper_bound = PA_MAX(PA_MAX(diagonal.score + gain, fresh), of_gaps);
            if (scheme->whole && upper_bound + gain * PA_MIN(pair.m - i, pair.n - j) < best) {
                diagonal = by_pair[j];
                by_pair[j] = by_insertion[j] = by_deletion = NO_PATHS;
                continue;
            }
            if (i && j)
                into[PA_PAIR].score += as_real(scheme, pa_pair_score(&pair, i, j));
            const bool is_start = fresh == 0 && into[PA_PAIR].score <= 0;
            into[PA_PAIR].score = is_start ? 0 : into[PA_PAIR].score;
            paths out = leaving(into, is_start, 1, 0, 0, 0);
            uint64_t starts = 1;
            if (out.score == best && pa_may_end(&pair, i, j)) { /* no path goes on from here */
                const bool is_empty = is_start && best == 0;
                has_empty |= is_empty;
                total = saturating_add(total, ways_if(!is_empty, out.ways));
                starts = !is_empty;
                out.ways = 0;
                for (int move = 0; move < 3; move++)
                    into[move].ways = ways_if(into[move].score != best, into[move].ways);
            }
            diagonal = by_pair[j];
            by_pair[j] = out;
            by_insertion[j] = leaving(into, is_start, starts, open, extend, open);
            by_deletion = leaving(into, is_start, starts, open, open, extend);
        }
        PA_TRY(pa_tick(workspace, 16 * (int64_t)(last - first + 1), i + 1, pair.m + 1));
    }
    *count = saturating_add(total, has_empty);
    return PA_OK;
}

pa_status pa_count_optimal(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, uint64_t *count) {
    pa_pair pair;
    pa_value best;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    *count = UINT64_MAX;
    const bool may_round =
        scheme->whole && (double)scheme->magnitude * (pair.m + pair.n + 1) >= 0x1p53;
    if (scheme->has_xdrop || may_round)
        return PA_OK;
    PA_TRY(pa_solve(&pair, workspace, PA_NO_LOWER_BOUND, &best, NULL));
    paths *rows = pa_reserve(workspace, PA_KERNEL_STATE, 2 * ((size_t)pair.n + 1) * sizeof *rows);
    if (!rows)
        return PA_NO_MEMORY;
    return count_paths(pair, workspace, as_real(scheme, best), rows, rows + pair.n + 1, count);
}
