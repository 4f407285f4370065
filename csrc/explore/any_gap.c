/* Alignment with an arbitrary cost for each gap length (Waterman-Smith-Beyer). The Python twin,
 * engine/reference/any_gap_recurrence.py, takes the same steps, so that both round floats in the
 * same way. */
#include <math.h>
#include <stdlib.h>

#include "core/path.h"
#include "explore/explore.h"

/* Returns the rows of an anti-diagonal that lie in the table and in the band. */
static pa_rows rows_of(const pa_pair *pair, int32_t diagonal) {
    const pa_rows all = {PA_MAX(0, diagonal - pair->n), PA_MIN(pair->m, diagonal) + 1};
    return pa_clip_to_band(pair, diagonal, all);
}

#define VALUE double
#define MEMBER real
#define NO_PATH (-HUGE_VAL)
#define NAMED(name) name##_real
#include "explore/any_gap_typed.h"

#define VALUE int64_t
#define MEMBER whole
#define NO_PATH (INT64_MIN / 2)
#define NAMED(name) name##_whole
#include "explore/any_gap_typed.h"

pa_status pa_align_any_gap(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                           pa_sequence target, pa_gap_costs gaps, bool traces,
                           pa_alignment *alignment) {
    pa_pair pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, &pair));
    return (scheme->whole ? align_whole : align_real)(&pair, workspace, gaps, traces, alignment);
}
