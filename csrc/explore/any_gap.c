/* Waterman-Smith-Beyer: alignment under any cost for each gap length.
 * pairalign/engine/any_gap_table.py is its twin, step for step, so that floats round alike. */
#include <math.h>

#include "explore/support.h"

static px_range rows_of(const px_pair *pair, int64_t diagonal) {
    const px_range all = {PA_MAX(0, diagonal - pair->n), PA_MIN(pair->m, diagonal) + 1};
    return px_in_band(pair, diagonal, all);
}

PA_INLINE bool may_start(const px_gaps *gaps, int64_t i, int64_t j) {
    return gaps->any_start || (j == 0 && (i == 0 || gaps->free_query_start)) ||
           (i == 0 && gaps->free_target_start);
}

PA_INLINE bool may_end(const px_pair *pair, const px_gaps *gaps, int64_t i, int64_t j) {
    return gaps->any_end || (j == pair->n && (i == pair->m || gaps->free_query_end)) ||
           (i == pair->m && gaps->free_target_end);
}

PA_INLINE double substitution(const px_pair *pair, int64_t i, int64_t j) {
    const uint32_t a = pair->query[i - 1], b = pair->target[j - 1];
    if (pair->letters)
        return pair->matrix[a * (uint32_t)pair->letters + b];
    return a == b ? pair->match : pair->mismatch;
}

#define VALUE double
#define SCORE real_score
#define NO_PATH (-HUGE_VAL)
#define NAMED(name) name##_real
#include "explore/any_gap_typed.h"

#define VALUE int64_t
#define SCORE whole_score
#define NO_PATH (INT64_MIN / 2)
#define NAMED(name) name##_whole
#include "explore/any_gap_typed.h"

px_status px_align(const px_pair *pair, const px_gaps *gaps, bool traces, px_path *path) {
    *path = (px_path){.moves = path->moves};
    return (pair->whole ? align_whole : align_real)(pair, gaps, traces, path);
}
