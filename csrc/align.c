/* Chooses the kernel for one pair. */
#include "align.h"

#include "backend.h"
#include "free_ends.h"

#define CACHED_TABLE (4 << 20) /* bytes; a larger table costs more to write than to do without */
#define SHORTEST_BANDED 1200   /* letters; below this a band saves less than it costs */
#define SHORTEST_WAVEFRONT 200 /* likewise */

typedef enum { STRIPED, ENDS_FIRST, DIFFERENCE, GENERAL } method;

static bool scores_by_vector(const pa_pair *pair) {
    pa_scorer scorer;
    pa_scorer_for_pair(&scorer, pair);
    return scorer.kind != PA_ONE_BY_ONE;
}

static method choose(const pa_pair *pair, bool traced, bool score_is_known) {
    const bool in_bytes = pa_difference_serves(pair);
    if (in_bytes && PA_MIN(pair->m, pair->n) >= SHORTEST_BANDED && scores_by_vector(pair))
        return DIFFERENCE;
    if (pa_striped_serves(pair)) {
        /* The striped kernel finds a free start only together with a free end. */
        const bool can_end = !(pair->ends & PA_ANY_START) || (pair->ends & PA_ANY_END);
        const size_t budget = pair->scheme->max_memory;
        const size_t most = pair->ends ? PA_MIN(budget, CACHED_TABLE) : budget;
        if (can_end && (!traced || pa_striped_table_bytes(pair) <= most))
            return STRIPED;
        if (pair->ends && !score_is_known) /* a known score comes from this very method */
            return ENDS_FIRST;
    }
    return in_bytes ? DIFFERENCE : GENERAL;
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

static pa_status run_striped(const pa_pair *pair, pa_workspace *workspace, int64_t known_score,
                             pa_value *score, pa_path *path) {
    pa_striped job;
    job.known_score = known_score;
    PA_TRY(pa_striped_run(pair, workspace, path ? PA_FIND_PATH : PA_FIND_SCORE, &job));
    *score = job.best.score;
    if (path) {
        PA_TRY(pa_path_begin(path, workspace, job.best.cells[0]));
        pa_table_walk(&job.table, path);
    }
    return PA_OK;
}

static pa_status run_general(const pa_pair *pair, pa_workspace *workspace, pa_value *score,
                             pa_path *path) {
    pa_sweep sweep;
    PA_TRY(pa_sweep_init(&sweep, pa_general_kernel(pair), pair, workspace));
    PA_TRY(pa_sweep_run(&sweep, path));
    *score = sweep.best.score;
    return PA_OK;
}

pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                   pa_value *score, pa_path *path) {
    const pa_kernels *tiny = path ? NULL : kernels_if_tiny(pair);
    if (tiny) {
        pa_note_kernel(workspace, PA_TINY);
        score->whole = tiny->tiny_local(pair);
        return PA_OK;
    }
    if (pair->scheme->plain && !pair->ends && PA_MIN(pair->m, pair->n) >= SHORTEST_WAVEFRONT) {
        bool solved;
        PA_TRY(pa_wavefront_solve(pair, workspace, &known, path, &solved));
        score->whole = known.score;
        if (solved)
            return PA_OK;
    }
    switch (choose(pair, path, known.kind == PA_EXACTLY)) {
    case STRIPED:
        return run_striped(pair, workspace, PA_MAX(known.score, 0), score, path);
    case ENDS_FIRST:
        return pa_trace_free_ends(pair, workspace, score, path);
    case DIFFERENCE:
        return pa_difference_solve(pair, workspace, known, score, path);
    default:
        return run_general(pair, workspace, score, path);
    }
}

pa_status pa_score(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_value *score) {
    pa_pair pair;
    pa_enter_stage(workspace, 0, 1);
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_KNOWLEDGE, score, NULL));
    *score = pa_result(scheme, *score);
    return PA_OK;
}

pa_status pa_align(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_path path;
    pa_enter_stage(workspace, 0, 1);
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_KNOWLEDGE, &alignment->score, &path));
    char *cigar = pa_reserve(workspace, PA_CIGAR, 2 * (size_t)path.length);
    if (!cigar)
        return PA_NO_MEMORY;
    alignment->score = pa_result(scheme, alignment->score);
    pa_path_describe(&path, &pair, cigar, alignment);
    return PA_OK;
}

static pa_status find_end(const pa_pair *pair, pa_workspace *workspace, pa_best *best) {
    if (!(pair->ends & PA_FREE_ENDS)) {
        best->cells[0] = (pa_cell){pair->m, pair->n};
        return pa_solve(pair, workspace, PA_NO_KNOWLEDGE, &best->score, NULL);
    }
    if (choose(pair, false, false) == STRIPED) {
        pa_striped job;
        job.known_score = 0;
        PA_TRY(pa_striped_run(pair, workspace, PA_FIND_END, &job));
        *best = job.best;
        return PA_OK;
    }
    pa_sweep sweep;
    PA_TRY(pa_sweep_init(&sweep, pa_general_kernel(pair), pair, workspace));
    PA_TRY(pa_sweep_run(&sweep, NULL));
    *best = sweep.best;
    return PA_OK;
}

pa_status pa_locate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_best best;
    pa_enter_stage(workspace, 0, 1);
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(find_end(&pair, workspace, &best));
    alignment->score = pa_result(scheme, best.score);
    alignment->query_end = best.cells[0].i;
    alignment->target_end = best.cells[0].j;
    return PA_OK;
}
