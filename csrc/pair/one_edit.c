#include "pair/one_edit.h"

#include <stdlib.h>

/* The shortcut needs a match to be the best substitution score, and a tie rule that takes the whole
 * common suffix as pairs. */
static bool is_supported(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    return !pair->ends && scheme->allows_fast_kernels && !scheme->method && pair->query &&
           pa_is_match_mismatch(pair) && scheme->match.whole == scheme->highest &&
           scheme->mismatch.whole < scheme->highest && scheme->gap_open.whole > 0 &&
           scheme->tie_order[PA_PAIR][0] == PA_PAIR;
}

/* Whether what is left after trimming is a single edit that no other alignment beats. A mismatch
 * must cost no more than two gaps, and a long gap must cost less than it would if split. */
static bool is_one_best_edit(const pa_pair *middle) {
    const pa_scheme *scheme = middle->scheme;
    if (middle->m && middle->n)
        return middle->m == 1 && middle->n == 1 &&
               -scheme->mismatch.whole <= 2 * scheme->gap_open.whole;
    return middle->m + middle->n <= 1 || scheme->gap_open.whole > scheme->gap_extend.whole;
}

pa_status pa_solve_one_edit(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                            pa_path *path) {
    best->count = 0;
    if (!is_supported(pair))
        return PA_OK;
    int32_t before;
    const pa_pair middle = pa_trim_common_ends(pair, &before);
    if (!is_one_best_edit(&middle))
        return PA_OK;
    const pa_scheme *scheme = pair->scheme;
    const int32_t mismatches = PA_MIN(middle.m, middle.n), gap = abs(middle.m - middle.n);
    const int32_t matches = pair->m - middle.m;
    pa_note_kernel(workspace, PA_ONE_EDIT);
    pa_update_best(best, pair->m, pair->n,
                   matches * scheme->match.whole + mismatches * scheme->mismatch.whole -
                       pa_gap_cost(scheme, gap));
    if (!path)
        return PA_OK;
    PA_TRY(pa_path_begin(path, workspace, best->cells[0]));
    pa_path_take_pairs(path, matches + mismatches - before);
    for (int32_t k = 0; k < gap; k++)
        pa_path_step(path, middle.m ? PA_INSERTION : PA_DELETION);
    pa_path_take_pairs(path, before);
    return PA_OK;
}
