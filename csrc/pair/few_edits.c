#include "pair/few_edits.h"

#include <math.h>
#include <stdlib.h>

#include "pair/align.h"
#include "pair/edits.h"

#define UNREACHED (-(1 << 30))
#define POINTS_PER_COLUMN 12 /* of the waves, in the time that the bit vectors take for a column */

pa_status pa_count_few_edits(const pa_pair *pair, pa_workspace *workspace, int32_t limit,
                             int32_t *distance) {
    const int32_t m = pair->m, n = pair->n, corner = n - m, most = PA_MIN(limit, PA_MAX(m, n));
    *distance = limit + 1;
    if (abs(corner) > limit)
        return PA_OK;
    int32_t *rows = pa_reserve(workspace, PA_KERNEL_STATE, (2 * (size_t)most + 3) * sizeof *rows);
    if (!rows)
        return PA_NO_MEMORY;
    rows += most + 1; /* by diagonal: the furthest row within the edits so far */
    rows[0] = -1;
    for (int32_t edits = 0; edits <= most; edits++) {
        /* Each diagonal between a point and the corner costs another edit. */
        const int32_t first = PA_MAX(-PA_MIN(edits, m), corner - (most - edits));
        const int32_t last = PA_MIN(PA_MIN(edits, n), corner + (most - edits));
        rows[-edits - 1] = rows[edits + 1] = UNREACHED;
        int32_t on_left = rows[first - 1];
        for (int32_t k = first; k <= last; k++) {
            const int32_t end = PA_MIN(m, n - k), edited = PA_MAX(rows[k], rows[k + 1]) + 1;
            const int32_t i = PA_MIN(PA_MAX(on_left, edited), end);
            on_left = rows[k];
            rows[k] = i + pa_count_equal(pair->query + i, pair->target + (i + k), end - i);
        }
        if (abs(corner) <= edits && rows[corner] == m) {
            *distance = edits;
            break;
        }
        PA_TRY(pa_tick(workspace, 64 * (int64_t)(last - first + 1), 0, 1));
    }
    return PA_OK;
}

pa_status pa_edit_distance_within(const pa_scheme *scheme, pa_workspace *workspace,
                                  pa_sequence query, pa_sequence target, int32_t limit,
                                  int32_t *distance) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    *distance = limit + 1;
    if (abs(pair.n - pair.m) > limit)
        return PA_OK;
    const bool has_bits = pa_edits_supports(&pair);
    if (pair.query && pa_is_match_mismatch(&pair)) {
        /* A short pair's bits fit one word, which is about as quick as a point. */
        const double points = pair.n * (pair.n > 4 * PA_WORD_DIAGONALS ? POINTS_PER_COLUMN : 1);
        const int32_t few = has_bits ? PA_MIN(limit, (int32_t)sqrt(points)) : limit;
        PA_TRY(pa_count_few_edits(&pair, workspace, few, distance));
        if (*distance <= few || few == limit)
            return PA_OK;
    }
    /* In the band of the limit, no distance is too low, and one within the limit is exact. */
    pa_best best = {0};
    if (has_bits && limit >= PA_WORD_DIAGONALS && limit < PA_MAX(pair.m, pair.n) / 4)
        PA_TRY(pa_edits_solve(&pair, workspace, -limit, &best, NULL));
    else
        PA_TRY(pa_solve(&pair, workspace, PA_NO_LOWER_BOUND, &best.score, NULL));
    *distance = (int32_t)PA_MIN(-best.score.whole, (int64_t)limit + 1);
    return PA_OK;
}
