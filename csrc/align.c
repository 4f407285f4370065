/* Chooses the kernel for one pair. */
#include "align.h"

#include "backend.h"

pa_status pa_solve(const pa_pair *pair, pa_workspace *workspace, int64_t known_score,
                   pa_value *score, pa_path *path) {
    pa_enter_stage(workspace, 0, 1);
    if (pa_striped_serves(pair) &&
        (!path || pa_striped_table_bytes(pair) <= pair->scheme->max_memory)) {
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
    pa_sweep sweep;
    PA_TRY(pa_sweep_init(&sweep, pa_general_kernel(pair), pair, workspace));
    PA_TRY(pa_sweep_run(&sweep, path));
    *score = sweep.best.score;
    return PA_OK;
}

pa_status pa_score(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_value *score) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, 0, score, NULL));
    *score = pa_result(scheme, *score);
    return PA_OK;
}

pa_status pa_align(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_alignment *alignment) {
    pa_pair pair;
    pa_path path;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    PA_TRY(pa_solve(&pair, workspace, 0, &alignment->score, &path));
    char *cigar = pa_reserve(workspace, PA_CIGAR, 2 * (size_t)path.length);
    if (!cigar)
        return PA_NO_MEMORY;
    alignment->score = pa_result(scheme, alignment->score);
    pa_path_describe(&path, &pair, cigar, alignment);
    return PA_OK;
}
