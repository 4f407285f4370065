/* The inputs of the inter-sequence kernels, which give each SIMD lane an alignment of its own
 * (Rognes), so that no lane depends on another. */
#ifndef PA_LANES_H
#define PA_LANES_H

#include "core/scorer.h"

#define PA_MAX_LANES PA_WIDEST_VECTOR

/* How lanes hold scores. Wrapping arithmetic runs on more of a core's ports than saturating. */
typedef enum {
    /* The lowest possible score sits at the lane's floor, so saturation gives local mode its max
     * with 0, and shows an overflow. */
    PA_FULL_RANGE,
    /* The lowest score sits at 0, so wrapping arithmetic can dip into the negative half. One
     * saturating subtraction keeps the floor. Scores within one pair of the top count as an
     * overflow. */
    PA_HALF_RANGE,
    /* Every value has the gap bias extend * (i + j) added, so extending a gap is free. Cells on
     * different anti-diagonals can then not be compared directly, so this suits only modes that end
     * on an edge. The caller must make sure that no score overflows. */
    PA_BIASED
} pa_lane_form;

/* The bound kernel reads so many rows before and after a query. They score 0. */
#define PA_SPARE_ROWS 8

/* One query against a target in each lane. */
struct pa_target_lanes {
    const pa_pair *shape; /* the scheme, ends and m; its n is the longest target's */
    int bits;
    pa_lane_form form;
    int32_t zero;         /* the lane value of score 0 */
    const uint32_t *rows; /* for each query letter: the byte offset of its scores in a profile */
    const int8_t (*scores)[PA_SHUFFLE_LETTERS];
    int score_rows;
    const int8_t (*matches)[PA_SHUFFLE_LETTERS]; /* for edits: a bit for each of 8 rows, by key */
    const uint8_t *columns; /* the targets' keys: a byte per lane, `column_bytes` per column */
    size_t column_bytes;
    const int32_t *lengths; /* of the targets, longest first */
    int count;
    char *state; /* two vectors for each row, then two profiles of one block of columns */
    int64_t results[PA_MAX_LANES];
};

#define PA_LANE_OVERFLOWED INT64_MIN

/* What the pair lanes need to prune cells, for each 16-bit lane. `query` and `target` are the best
 * substitution score times that sequence's length. `too_low` is the lane value of the lower bound,
 * less 1. */
typedef struct {
    int16_t query[PA_MAX_LANES / 2], target[PA_MAX_LANES / 2], too_low[PA_MAX_LANES / 2];
} pa_lane_bounds;

/* A pair in each lane. The caller makes sure that no score overflows. */
struct pa_pair_lanes {
    const pa_pair *shape; /* the scheme and ends, the largest m, and n in whole blocks */
    int bits;
    int32_t zero;
    const pa_scorer *scorer;
    const uint8_t *query_keys, *target_keys; /* for each position, a byte per lane */
    pa_band filled, kept;                    /* the band to compute, and the band to store */
    const pa_lane_bounds *bounds;            /* or NULL, to fill all of the band */
    pa_cell first_ends;  /* no pair may end both above this row and left of this column */
    size_t column_step;  /* in vectors, from row 1 of one column of the table to the next */
    char *state;         /* two vectors per row */
    char *table;         /* the kept cells, from column 0; or NULL */
    char *peaks;         /* after each block, the best score so far */
    char *unkept_peak;   /* the best score where a pair may end, of the cells not kept */
};

/* Exponential back-off for a shortcut that may not help. After each failure in a row the shortcut
 * is skipped for longer, but it is tried again, because it may suit later inputs. */
typedef struct {
    int skips_left, next_skips;
} pa_backoff;

/* Whether to skip the shortcut this time. A call that returns true uses up one skip. */
PA_INLINE bool pa_backoff_skips(pa_backoff *backoff) {
    const bool skips = backoff->skips_left > 0;
    backoff->skips_left -= skips;
    return skips;
}

/* Records whether the shortcut helped. A success ends the back-off. */
PA_INLINE void pa_backoff_update(pa_backoff *backoff, bool succeeded, int max_skips) {
    backoff->skips_left = succeeded ? 0 : backoff->next_skips;
    backoff->next_skips = succeeded ? 0 : PA_MIN(2 * backoff->next_skips + 1, max_skips);
}

/* Sets `order` to the indices of the keys, largest key first. `scratch` must be as large as
 * `order`. */
void pa_sort_descending(const int32_t *keys, size_t count, size_t *order, size_t *scratch);

/* Transposes a matrix of bytes. Both of its sizes must be multiples of 8. */
void pa_transpose(const uint8_t *from, size_t rows, size_t columns, uint8_t *to);

#endif
