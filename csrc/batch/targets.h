/* Targets sorted longest first, in groups that fill a vector's 8-bit lanes. Each group is
 * transposed, so that one load gives the same position of all its targets. */
#ifndef PA_TARGETS_H
#define PA_TARGETS_H

#include "batch/lanes.h"

typedef struct {
    size_t first;     /* the rank of its longest member */
    int count;        /* a group of one has no columns, and goes to a kernel for pairs */
    uint8_t *columns; /* `lanes` keys for each position */
    int64_t work_before; /* the part of the targets' `work` that is in earlier groups */
} pa_group;

struct pa_targets {
    pa_collection collection;
    int lanes;
    size_t *order;    /* by rank: the index in the collection */
    int32_t *lengths; /* by rank */
    pa_group *groups;
    size_t group_count;
    int64_t work; /* the letters, and one more for each target */
    uint8_t *columns;
    bool too_long;
    /* Keys number the bytes that occur, so the layout does not depend on a scheme. Upper and lower
     * case share a key only if one shuffle could not tell them all apart. */
    bool present[256];
    uint8_t key_of[256];
};

/* Whether targets of these lengths, longest first, keep enough of `lanes` lanes busy. */
bool pa_fills_lanes(const int32_t *lengths, int count, int lanes);

/* Writes the keys of the targets with these indices, `lanes` bytes for each position. */
void pa_targets_transpose(const pa_targets *targets, const size_t *indices, int count, int lanes,
                          uint8_t *columns);

#endif
