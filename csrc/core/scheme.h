/* The options, in the forms that the kernels read. */
#ifndef PA_SCHEME_H
#define PA_SCHEME_H

#include "core/backend.h"

#define PA_SHUFFLE_LETTERS 32 /* the entries that one byte shuffle can look up */

#define PA_FREE_STARTS (PA_FREE_QUERY_START | PA_FREE_TARGET_START | PA_ANY_START)
#define PA_FREE_ENDS (PA_FREE_QUERY_END | PA_FREE_TARGET_END | PA_ANY_END)

/* Whether a global score is a function of the lengths and of the fewest edits. A substitution is
 * one edit, or else it never beats a deletion and an insertion. */
typedef enum { PA_NO_EDITS, PA_ALL_EDITS, PA_INDELS_ONLY } pa_edit_model;

struct pa_scheme {
    pa_method method;
    const pa_kernels *kernels; /* NULL on the scalar back end and for real scores */
    bool has_one_max_port;     /* see kernels/vector_ops.h */
    unsigned ends;
    bool whole;
    /* Whether the fast kernels apply. They know neither band nor X-drop, and keep one score a cell,
     * which is exact only if splitting a gap never pays: open must be at least extend. */
    bool allows_fast_kernels;
    pa_edit_model edits;
    bool has_band, has_xdrop;
    int letters;
    int32_t positions;
    int64_t unit; /* whole scores are kept divided by this, their common factor */
    pa_value *matrix;
    pa_value match, mismatch, gap_open, gap_extend, xdrop;
    int64_t band;
    int64_t highest, lowest; /* the range of the whole substitution scores and 0 */
    int64_t magnitude;       /* the most that one column can add or take; at least 1 */
    int64_t longest_pair;    /* the most letters whose scores are sure to fit 64 bits */
    size_t max_memory;
    uint8_t tie_order[3][3];
    uint8_t code_of[256];
    uint8_t base_sets[256];    /* by code, as in the options; all 0 without them */
    bool matches_nothing[256]; /* by code: a CIGAR says X even against the same letter */
    /* Against the target codes below this, the matrix is just `match` and `mismatch`. */
    int simple_codes;
    int64_t best_as_query[256], best_as_target[256]; /* by code: its best pair, or 0 */
    bool fits_shuffle;                               /* the matrix fits `by_target` */
    int8_t by_target[PA_SHUFFLE_LETTERS][PA_SHUFFLE_LETTERS];
};

int64_t pa_gcd(int64_t a, int64_t b);

/* In a profile, `query_code` is the position. */
PA_INLINE pa_value pa_substitution(const pa_scheme *scheme, uint32_t query_code,
                                   uint32_t target_code) {
    if (scheme->letters)
        return scheme->matrix[query_code * (size_t)scheme->letters + target_code];
    return query_code == target_code ? scheme->match : scheme->mismatch;
}

/* Converts a score from the scheme's unit to the caller's. */
PA_INLINE pa_value pa_to_caller_units(const pa_scheme *scheme, pa_value score) {
    if (scheme->whole)
        score.whole *= scheme->unit;
    return score;
}

PA_INLINE int64_t pa_gap_cost(const pa_scheme *scheme, int64_t length) {
    return length ? scheme->gap_open.whole + (length - 1) * scheme->gap_extend.whole : 0;
}

PA_INLINE int32_t pa_lane_max(int bits) {
    return bits == 8 ? INT8_MAX : bits == 16 ? INT16_MAX : 1 << 30;
}

/* The lowest value in a lane. Lanes of 8 and 16 bits saturate there. Lanes of 32 bits cannot, so
 * their negative half is room to fall into. */
PA_INLINE int32_t pa_lane_floor(int bits) {
    return bits == 8 ? INT8_MIN : bits == 16 ? INT16_MIN : 0;
}

PA_INLINE int64_t pa_lane_range(int bits) {
    return (int64_t)pa_lane_max(bits) - pa_lane_floor(bits);
}

PA_INLINE int32_t pa_lane(int bits, const void *lanes, size_t index) {
    return bits == 8    ? ((const int8_t *)lanes)[index]
           : bits == 16 ? ((const int16_t *)lanes)[index]
                        : ((const int32_t *)lanes)[index];
}

PA_INLINE void pa_set_lane(int bits, void *lanes, size_t index, int64_t value) {
    if (bits == 8)
        ((int8_t *)lanes)[index] = (int8_t)value;
    else if (bits == 16)
        ((int16_t *)lanes)[index] = (int16_t)value;
    else
        ((int32_t *)lanes)[index] = (int32_t)value;
}

PA_INLINE void pa_put_score(int bits, void *scores, ptrdiff_t index, pa_value score) {
    if (bits == 64)
        ((pa_value *)scores)[index] = score;
    else
        pa_set_lane(bits, scores, (size_t)index, score.whole);
}

#endif
