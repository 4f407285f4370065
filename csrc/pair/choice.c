#include "pair/choice.h"

#include "pair/difference.h"
#include "pair/general.h"
#include "pair/striped.h"

#define CACHED_TABLE (4 << 20) /* bytes; with a larger table, finding the ends first is faster */
#define SHORTEST_BANDED 1200   /* letters; in a shorter pair a band saves less than it costs */
#define SHORTEST_WAVEFRONT 200 /* letters; a shorter pair is faster on the striped kernel */

static bool scores_by_vector(const pa_pair *pair) {
    pa_scorer scorer;
    pa_scorer_for_pair(&scorer, pair);
    return scorer.kind != PA_ONE_BY_ONE;
}

bool pa_table_is_too_large(const pa_pair *pair) {
    const size_t budget = pair->scheme->max_memory;
    return pa_striped_table_bytes(pair) > (pair->ends ? PA_MIN(budget, CACHED_TABLE) : budget);
}

/* The narrowest kernels whose vector holds the query, or NULL unless the tiny kernel serves. */
static const pa_kernels *kernels_if_tiny(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->plain || !(pair->ends & PA_ANY_START) || scheme->letters || !pair->query ||
        pair->m > scheme->kernels->vector_bytes || pair->n > PA_LONGEST_TINY_TARGET ||
        scheme->mismatch.whole > 0 || scheme->magnitude > INT8_MAX ||
        scheme->highest * pair->m > UINT8_MAX || pair->target_codes >= PA_PADDING)
        return NULL;
    const pa_kernels *kernels = scheme->kernels;
    while (kernels->narrower && pair->m <= kernels->narrower->vector_bytes)
        kernels = kernels->narrower;
    return kernels;
}

pa_status pa_run_best_kernel(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                             pa_value *score, pa_path *path) {
    const int32_t shorter = PA_MIN(pair->m, pair->n);
    const pa_kernels *tiny = path ? NULL : kernels_if_tiny(pair);
    if (tiny) {
        pa_note_kernel(workspace, PA_TINY);
        score->whole = tiny->tiny_local(pair);
        return PA_OK;
    }
    if (pair->scheme->plain && !pair->ends && shorter >= SHORTEST_WAVEFRONT) {
        pa_wavefront wavefront;
        bool solved;
        PA_TRY(pa_wavefront_solve(pair, workspace, &known, &wavefront, &solved));
        score->whole = known.score;
        const pa_table table = {.pair = pair, .wavefront = &wavefront};
        const pa_cell end = {pair->m, pair->n};
        if (solved)
            return path ? pa_table_trace(&table, workspace, end, path) : PA_OK;
    }
    const bool in_bytes = pa_difference_serves(pair);
    const bool band_pays = in_bytes && shorter >= SHORTEST_BANDED && scores_by_vector(pair);
    /* The striped kernel finds a free start only together with a free end. */
    const bool can_end = !(pair->ends & PA_ANY_START) || (pair->ends & PA_ANY_END);
    const bool stripes = !band_pays && can_end && pa_striped_serves(pair);
    if (stripes && !(path && pa_table_is_too_large(pair))) {
        pa_striped job;
        const pa_goal goal = path ? PA_FIND_PATH : PA_FIND_SCORE;
        PA_TRY(pa_striped_run(pair, workspace, goal, PA_MAX(known.score, 0), &job));
        *score = job.best.score;
        return path ? pa_table_trace(&job.table, workspace, job.best.cells[0], path) : PA_OK;
    }
    if (in_bytes)
        return pa_difference_solve(pair, workspace, known, score, path);
    pa_best best;
    PA_TRY(pa_general_solve(pair, workspace, &best, path));
    *score = best.score;
    return PA_OK;
}
