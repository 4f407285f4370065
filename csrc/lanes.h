/* Kernels that give each lane an alignment of its own (Rognes): no lane ever waits for another. */
#ifndef PA_LANES_H
#define PA_LANES_H

#include "scorer.h"

#define PA_MOST_LANES PA_WIDEST_VECTOR
#define PA_MOST_BLOCK_COLUMNS 8 /* filled together, in registers */

/* One query against a target in each lane. */
typedef struct {
    const pa_pair *shape; /* the scheme, ends and m; its n is the longest target's */
    int bits;
    int32_t zero; /* the lane value of score 0 */
    const uint8_t *rows; /* for each query letter, its entry in `scores` */
    const int8_t (*scores)[PA_SHUFFLE_LETTERS];
    int score_rows;
    const uint8_t *columns; /* a byte a lane, and `column_bytes` from one column to the next */
    size_t column_bytes;
    const int32_t *lengths; /* falling */
    int count;
    char *state; /* two vectors a row, then the profile of a block */
    int64_t results[PA_MOST_LANES];
} pa_target_lanes;

#define PA_LANE_OVERFLOWED INT64_MIN

/* A pair in each lane. The lanes must be wide enough. */
typedef struct {
    const pa_pair *shape; /* the scheme and ends, with the largest m and n */
    int bits;
    int32_t zero;
    const pa_scorer *scorer;
    const char *query_keys, *target_keys; /* a vector a letter */
    char *state;                          /* two vectors a row */
    char *table;                          /* m vectors a column from column 0, or NULL */
    char *peaks;                          /* after each block, the best score so far */
    int block_columns;                    /* set by the kernel; n must be a multiple of any */
} pa_pair_lanes;

/* Sorts `order`, which comes uninitialised, by falling key. `spare` has `count` entries too. */
void pa_sort_falling(const int32_t *keys, size_t count, size_t *order, size_t *spare);

PA_INLINE pa_sequence pa_member(pa_collection collection, size_t index) {
    return (pa_sequence){collection.letters + collection.starts[index],
                         (size_t)(collection.ends[index] - collection.starts[index]), false};
}

#endif
