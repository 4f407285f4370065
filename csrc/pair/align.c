#include "pair/align.h"

#include "pair/choice.h"
#include "pair/free_ends.h"
#include "pair/general.h"
#include "pair/striped.h"

pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge known,
                   pa_value *score, pa_path *path) {
    if (path && pair->ends && pa_striped_serves(pair) && pa_table_is_too_large(pair))
        return pa_trace_free_ends(pair, workspace, score, path);
    return pa_run_best_kernel(pair, workspace, known, score, path);
}

pa_status pa_score(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_value *score) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_KNOWLEDGE, score, NULL));
    *score = pa_result(scheme, *score);
    return PA_OK;
}

pa_status pa_align(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_path path;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, PA_NO_KNOWLEDGE, &alignment->score, &path));
    return pa_path_finish(&path, &pair, alignment->score, workspace, alignment);
}

static pa_status find_end(const pa_pair *pair, pa_workspace *workspace, pa_best *best) {
    if (!(pair->ends & PA_FREE_ENDS)) {
        best->cells[0] = (pa_cell){pair->m, pair->n};
        return pa_solve(pair, workspace, PA_NO_KNOWLEDGE, &best->score, NULL);
    }
    if (!pa_striped_serves(pair))
        return pa_general_solve(pair, workspace, best, NULL);
    pa_striped job;
    PA_TRY(pa_striped_run(pair, workspace, PA_FIND_END, 0, &job));
    *best = job.best;
    return PA_OK;
}

pa_status pa_locate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_best best;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(find_end(&pair, workspace, &best));
    alignment->score = pa_result(scheme, best.score);
    alignment->query_end = best.cells[0].i;
    alignment->target_end = best.cells[0].j;
    return PA_OK;
}
