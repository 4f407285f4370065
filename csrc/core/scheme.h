/* A scheme: the caller's options, converted to the forms that the kernels read. */
#ifndef PA_SCHEME_H
#define PA_SCHEME_H

#include "core/backend.h"

#define PA_SHUFFLE_LETTERS 32 /* the entries that one byte shuffle can look up */

#define PA_FREE_STARTS (PA_FREE_QUERY_START | PA_FREE_TARGET_START | PA_ANY_START)
#define PA_FREE_ENDS (PA_FREE_QUERY_END | PA_FREE_TARGET_END | PA_ANY_END)

/* Whether a global score follows from the lengths and a distance, so that bit vectors can find it.
 * PA_ALL_EDITS is the edit (Levenshtein) distance. With PA_INDELS_ONLY, a substitution never beats
 * a deletion plus an insertion. */
typedef enum { PA_NO_EDITS, PA_ALL_EDITS, PA_INDELS_ONLY } pa_edit_model;

struct pa_scheme {
    pa_method method;
    const pa_kernels *kernels; /* NULL on the scalar back end and for real scores */
    bool has_one_max_port;     /* see kernels/vector_ops.h */
    unsigned ends;
    bool whole;
    /* The fast kernels support neither a band nor X-drop. They keep one score per cell, which is
     * exact only if splitting a gap never lowers its cost, so open must be at least extend. */
    bool allows_fast_kernels;
    pa_edit_model edits;
    bool has_band, has_xdrop;
    int letters;
    int32_t positions;
    int64_t unit; /* integer scores are stored divided by this, their greatest common divisor */
    pa_value *matrix;
    pa_value match, mismatch, gap_open, gap_extend, xdrop;
    /* With two-piece gap costs, short gaps have an affine cost of their own. `gap_extend` is still
     * the least that a gap letter costs, and `gap_open` the most. Only the difference and wavefront
     * kernels can take such a scheme, so it does not set `allows_fast_kernels`. */
    bool has_two_pieces;
    int64_t short_open, short_extend;
    int64_t band;
    int64_t highest, lowest; /* the range of the integer substitution scores, including 0 */
    int64_t magnitude;       /* the most that one alignment column can gain or lose; at least 1 */
    int64_t longest_pair;    /* the largest m + n whose scores are sure to fit 64 bits */
    size_t max_memory;
    uint8_t tie_order[3][3];
    uint8_t code_of[256];
    uint8_t base_sets[256];    /* by code, as in the options; all 0 without them */
    bool matches_nothing[256]; /* by code: a CIGAR says X even against the same letter */
    /* Against the target codes below this, the matrix is just `match` and `mismatch`. */
    int simple_codes;
    int64_t best_as_query[256], best_as_target[256]; /* by code: its best score, or 0 */
    bool fits_shuffle; /* the matrix fits `by_target`, so a byte shuffle can look it up */
    int8_t by_target[PA_SHUFFLE_LETTERS][PA_SHUFFLE_LETTERS];
};

/* Like `pa_scheme_new`, with the options' gap costs for long gaps. It needs a SIMD back end, whole
 * scores within 4,000 and costs within 10,000 (for 16-bit differences), no band, no X-drop, and
 * gap_open > short_open >= short_extend > gap_extend. Only the calls for a single pair may use it,
 * and they decline an empty sequence with PA_BAD_LETTER. */
pa_scheme *pa_two_piece_scheme_new(const pa_options *options, int64_t short_open,
                                   int64_t short_extend);

/* Whether the kernels that need a lower bound can take the scheme. */
PA_INLINE bool pa_uses_bounds(const pa_scheme *scheme) {
    return scheme->allows_fast_kernels || scheme->has_two_pieces;
}

int64_t pa_gcd(int64_t a, int64_t b);

/* Returns the substitution score of two codes. For a profile, pass the query position as
 * `query_code`. */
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
    if (!length)
        return 0;
    const int64_t cost = scheme->gap_open.whole + (length - 1) * scheme->gap_extend.whole;
    if (!scheme->has_two_pieces)
        return cost;
    return PA_MIN(cost, scheme->short_open + (length - 1) * scheme->short_extend);
}

PA_INLINE int32_t pa_lane_max(int bits) {
    return bits == 8 ? INT8_MAX : bits == 16 ? INT16_MAX : 1 << 30;
}

/* The lowest score that a lane holds. Lanes of 8 and 16 bits saturate there. Lanes of 32 bits do
 * not saturate, so their negative half is kept as a margin against wrapping. */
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

/* Stores a score in an array of 8, 16 or 32-bit integers, or with 64 bits in an array of
 * pa_value. */
PA_INLINE void pa_put_score(int bits, void *scores, ptrdiff_t index, pa_value score) {
    if (bits == 64)
        ((pa_value *)scores)[index] = score;
    else
        pa_set_lane(bits, scores, (size_t)index, score.whole);
}

#endif
