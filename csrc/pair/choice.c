#include "pair/choice.h"

#include <math.h>

#include "pair/difference.h"
#include "pair/edits.h"
#include "pair/general.h"

#define CACHED_TABLE_BYTES (4 << 20) /* with a larger table, finding the ends first is faster */

/* The costs below are in processor cycles, fitted to the `cliffs` benchmark. */
#define STRIPED_PER_VECTOR 3.2
#define CACHED_COLUMN_BYTES 12000 /* a longer column takes about half as long again */
#define STRIPED_PER_COLUMN 45.0
#define DIFFERENCE_PER_VECTOR 5.0
#define DIFFERENCE_PER_DIAGONAL 60.0
#define TRACEBACK_PER_DIAGONAL 130.0 /* in the difference and general kernels */
#define LOCAL_PER_VECTOR 2.0         /* extra, if an alignment may start anywhere */
#define END_SEARCH_PER_CELL 3.0      /* summing differences to find the best end */
#define END_BOUND_PER_CELL 0.1       /* where that search can skip cells by a bound */
#define CACHED_ROWS 2000
#define UNCACHED_PER_VECTOR 4.0 /* extra, in a window of over CACHED_ROWS */
#define GATHER_PER_CELL 2.0
#define GENERAL_PER_VECTOR 14.0
#define EDITS_PER_VECTOR 7.0
#define EDITS_PER_COLUMN 90.0
#define EDITS_TRACEBACK_PER_COLUMN 90.0
#define WAVEFRONT_PER_POINT 9.0
#define WAVEFRONT_PER_WAVE 120.0

bool pa_table_is_too_large(const pa_pair *pair) {
    const size_t budget = pair->scheme->max_memory;
    return pa_striped_table_bytes(pair) >
           (pair->ends ? PA_MIN(budget, CACHED_TABLE_BYTES) : budget);
}

/* Returns the narrowest back end whose vector holds the query, or NULL if the tiny kernel does not
 * support the pair. */
static const pa_kernels *kernels_if_tiny(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->allows_fast_kernels || !(pair->ends & PA_ANY_START) || scheme->letters ||
        !pair->query || pair->m > scheme->kernels->vector_bytes ||
        pair->n > PA_LONGEST_TINY_TARGET || scheme->mismatch.whole > 0 ||
        scheme->magnitude > INT8_MAX || scheme->highest * pair->m > UINT8_MAX ||
        pair->target_codes >= PA_PADDING)
        return NULL;
    const pa_kernels *kernels = scheme->kernels;
    while (kernels->narrower && pair->m <= kernels->narrower->vector_bytes)
        kernels = kernels->narrower;
    return kernels;
}

/* The striped kernel supports PA_ANY_START only together with PA_ANY_END. */
static bool can_use_striped(const pa_pair *pair) {
    return (!(pair->ends & PA_ANY_START) || (pair->ends & PA_ANY_END)) && pa_striped_supports(pair);
}

/* The extra cycles per cell in the anti-diagonal kernels if no vector operation can look the
 * substitution scores up. */
static double gather_cycles(const pa_pair *pair) {
    pa_scorer scorer;
    pa_scorer_for_pair(&scorer, pair);
    return scorer.kind == PA_ONE_BY_ONE ? GATHER_PER_CELL : 0;
}

static double table_cycles(const pa_pair *pair, int64_t lower_bound, pa_goal goal) {
    const double m = pair->m, n = pair->n, vector = pair->scheme->kernels->vector_bytes;
    const bool is_too_large = goal == PA_FIND_PATH && pa_table_is_too_large(pair);
    const double per_diagonal =
        DIFFERENCE_PER_DIAGONAL + (goal == PA_FIND_PATH ? TRACEBACK_PER_DIAGONAL : 0);
    if (!can_use_striped(pair) || (is_too_large && !pair->ends))
        return m * n * (4 / vector * GENERAL_PER_VECTOR + gather_cycles(pair)) +
               (m + n) * per_diagonal;
    const double bytes = pa_striped_likely_bits(pair, PA_MAX(lower_bound, 0)) / 8;
    const double per_vector = STRIPED_PER_VECTOR * (m * bytes > CACHED_COLUMN_BYTES ? 1.45 : 1);
    const double one_pass = n * (STRIPED_PER_COLUMN + m * bytes / vector * per_vector);
    if (!is_too_large)
        return goal == PA_FIND_PATH ? 1.3 * one_pass : one_pass;
    /* One pass finds the end, a reverse pass over a roughly square part finds the start, and then
     * the path is traced. */
    const double side = PA_MIN(m, n), share = PA_MIN(2 * side / PA_MAX(m, n), 1);
    return one_pass * (1 + (pair->ends & PA_FREE_STARTS ? share : 0)) +
           side * 2 * TRACEBACK_PER_DIAGONAL;
}

static double difference_cycles(const pa_pair *pair, int64_t lower_bound, pa_goal goal,
                                double to_beat) {
    const double diagonals = (double)pair->m + pair->n, side = PA_MIN(pair->m, pair->n);
    const double fixed = diagonals * DIFFERENCE_PER_DIAGONAL +
                         (goal == PA_FIND_PATH ? 2 * side * TRACEBACK_PER_DIAGONAL : 0);
    if (fixed >= to_beat) /* the rest of the estimate reads every letter */
        return fixed;
    const pa_scheme *scheme = pair->scheme;
    const double cells = pa_difference_cells(pair, lower_bound);
    const double bytes = pa_difference_bits(pair) / 8;
    const double vector = DIFFERENCE_PER_VECTOR * (scheme->has_two_pieces ? 1.5 : 1) +
                          (pair->ends & PA_ANY_START ? LOCAL_PER_VECTOR : 0) +
                          (bytes * cells / diagonals > CACHED_ROWS ? UNCACHED_PER_VECTOR : 0);
    double cell = bytes * vector / scheme->kernels->vector_bytes + gather_cycles(pair);
    if (pair->ends & PA_ANY_END) {
        /* A low bound means frequent searches for the end, and a wide band suggests that the bound
         * is poor. */
        const double search_rate =
            (double)scheme->magnitude / (double)(lower_bound + scheme->magnitude);
        cell += search_rate * END_SEARCH_PER_CELL + cells / pair->m / pair->n * END_BOUND_PER_CELL;
    }
    const double retraced = goal == PA_FIND_PATH ? 2 * side * 48 : 0;
    return fixed + cell * (cells + retraced);
}

static double edits_cycles(const pa_pair *pair, int64_t lower_bound, pa_goal goal) {
    const double vectors =
        pa_edits_cells(pair, lower_bound) / 8 / pair->scheme->kernels->vector_bytes;
    return vectors * EDITS_PER_VECTOR + pair->n * EDITS_PER_COLUMN +
           (goal == PA_FIND_PATH ? PA_MIN(pair->m, pair->n) * EDITS_TRACEBACK_PER_COLUMN : 0);
}

static void consider(const pa_pair *pair, pa_choice *choice, pa_method method, double cycles) {
    const pa_method wanted = pair->scheme->method;
    if (method == wanted || (choice->method != wanted && cycles < choice->cycles)) {
        choice->method = method;
        choice->cycles = cycles;
    }
}

void pa_choose(const pa_pair *pair, pa_lower_bound lower_bound, pa_goal goal, pa_choice *choice) {
    choice->method = PA_BY_TABLE;
    choice->cycles = (double)pair->m * pair->n;
    if (!pa_uses_bounds(pair->scheme) || !choice->cycles || pa_is_small(pair))
        return;
    const int64_t score = pa_lower_bound_score(pair, lower_bound);
    if (pair->scheme->has_two_pieces) { /* which no kernel of the whole table can take */
        choice->method = PA_BY_DIFFERENCES;
        choice->cycles = difference_cycles(pair, score, goal, HUGE_VAL);
    } else {
        choice->cycles = table_cycles(pair, score, goal);
    }
    double points;
    if (lower_bound.kind != PA_UNKNOWN &&
        pa_wavefront_plan(pair, score, &choice->wavefront, &points))
        consider(pair, choice, PA_BY_WAVES,
                 points * WAVEFRONT_PER_POINT + choice->wavefront.max_cost * WAVEFRONT_PER_WAVE);
    if (pa_edits_supports(pair))
        consider(pair, choice, PA_BY_BITS, edits_cycles(pair, score, goal));
    if (pa_difference_bits(pair) && !pair->scheme->has_two_pieces)
        consider(pair, choice, PA_BY_DIFFERENCES,
                 difference_cycles(pair, score, goal, choice->cycles));
}

pa_status pa_fill_table(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_best *best, pa_path *path) {
    const pa_kernels *tiny = goal == PA_FIND_SCORE ? kernels_if_tiny(pair) : NULL;
    if (tiny) {
        pa_note_kernel(workspace, PA_TINY);
        best->score.whole = tiny->tiny_local(pair);
        return PA_OK;
    }
    if (!can_use_striped(pair) || (path && pa_table_is_too_large(pair)))
        return pa_general_solve(pair, workspace, best, path);
    pa_striped job;
    PA_TRY(pa_striped_run(pair, workspace, goal, PA_MAX(lower_bound.score, 0), &job));
    *best = job.best;
    return path ? pa_table_trace(&job.table, workspace, best->cells[0], path) : PA_OK;
}

pa_status pa_run_choice(const pa_pair *pair, pa_workspace *workspace, pa_lower_bound lower_bound,
                        pa_goal goal, pa_choice *choice, pa_best *best, pa_path *path) {
    if (choice->method == PA_BY_DIFFERENCES)
        return pa_difference_solve(pair, workspace, lower_bound, best, path);
    if (choice->method == PA_BY_BITS)
        return pa_edits_solve(pair, workspace, pa_lower_bound_score(pair, lower_bound), best, path);
    if (choice->method != PA_BY_WAVES)
        return pa_fill_table(pair, workspace, lower_bound, goal, best, path);
    const pa_table table = {.pair = pair, .wavefront = &choice->wavefront};
    PA_TRY(pa_wavefront_fill(&choice->wavefront, workspace, best));
    return path ? pa_table_trace(&table, workspace, best->cells[0], path) : PA_OK;
}

pa_status pa_run_best_kernel(const pa_pair *pair, pa_workspace *workspace,
                             pa_lower_bound lower_bound, pa_goal goal, pa_best *best,
                             pa_path *path) {
    pa_choice choice;
    pa_choose(pair, lower_bound, goal, &choice);
    return pa_run_choice(pair, workspace, lower_bound, goal, &choice, best, path);
}
