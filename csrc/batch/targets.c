#include "batch/targets.h"

#include <stdlib.h>
#include <string.h>

#define TILE_COLUMNS 256 /* columns transposed at a time, to stay in the first-level cache */
#define TILE_ROWS 32     /* rows mirrored at a time, for the same reason */

bool pa_fills_lanes(const int32_t *lengths, int count, int lanes) {
    int64_t letters = 0;
    for (int lane = 0; lane < count; lane++)
        letters += lengths[lane];
    /* With under 8/15 of the lanes' cells in use, the striped kernel is as fast. This limit also
     * keeps the padding smaller than the letters. */
    return count > 1 && 15 * letters >= 8 * (int64_t)lanes * lengths[0];
}

void pa_targets_transpose(const pa_targets *targets, const size_t *indices, int count, int lanes,
                          uint8_t *columns) {
    const size_t longest = pa_sequence_at(targets->collection, indices[0]).length;
    const uint8_t *key_of = targets->key_of;
    for (size_t start = 0; start < longest; start += TILE_COLUMNS) {
        const size_t end = PA_MIN(start + TILE_COLUMNS, longest);
        memset(columns + start * lanes, PA_PADDING, (end - start) * lanes);
        for (int lane = 0; lane < count; lane++) {
            const pa_sequence target = pa_sequence_at(targets->collection, indices[lane]);
            const uint8_t *letters = target.data;
            for (size_t j = start, stop = PA_MIN(end, target.length); j < stop; j++)
                columns[j * lanes + lane] = key_of[letters[j]];
        }
    }
}

/* Numbers the bytes that occur, and returns whether one byte shuffle can look up that many keys. */
static bool assign_keys(pa_targets *targets, bool fold_case) {
    int keys = 0;
    for (int byte = 0; byte < 256; byte++) {
        const int upper = byte - 'a' + 'A';
        if (fold_case && byte >= 'a' && byte <= 'z' && targets->present[upper])
            targets->key_of[byte] = targets->key_of[upper];
        else if (targets->present[byte])
            targets->key_of[byte] = (uint8_t)keys++;
    }
    return keys <= PA_SHUFFLE_LETTERS;
}

/* Ranks the targets by length, and marks the bytes that occur. Returns false if memory runs out. */
static bool sort_targets(pa_targets *targets) {
    const size_t count = targets->collection.count;
    int32_t *lengths = pa_allocate(count * sizeof *lengths + 1);
    size_t *scratch = pa_allocate(count * sizeof *scratch + 1);
    targets->order = pa_allocate(count * sizeof *targets->order + 1);
    targets->lengths = pa_allocate(count * sizeof *targets->lengths + 1);
    const bool allocated = lengths && scratch && targets->order && targets->lengths;
    if (allocated) {
        for (size_t index = 0; index < count; index++) {
            const pa_sequence target = pa_sequence_at(targets->collection, index);
            targets->too_long |= target.length > PA_MAX_LENGTH;
            lengths[index] = (int32_t)PA_MIN(target.length, PA_MAX_LENGTH);
            for (size_t j = 0; j < target.length; j++)
                targets->present[((const uint8_t *)target.data)[j]] = true;
        }
        pa_sort_descending(lengths, count, targets->order, scratch);
        for (size_t rank = 0; rank < count; rank++)
            targets->lengths[rank] = lengths[targets->order[rank]];
    }
    free(lengths);
    free(scratch);
    return allocated;
}

/* Returns the size of the group that starts at `rank`. A target goes alone if it is so much longer
 * than the next ones, or they are so few, that too many lanes would be idle. */
static int group_size(const pa_targets *targets, size_t rank) {
    const int count = (int)PA_MIN((size_t)targets->lanes, targets->collection.count - rank);
    return pa_fills_lanes(targets->lengths + rank, count, targets->lanes) ? count : 1;
}

/* Divides the ranked targets into groups, and transposes each. Returns false if memory runs out. */
static bool form_groups(pa_targets *targets) {
    size_t bytes = 0;
    for (size_t rank = 0; rank < targets->collection.count; targets->group_count++) {
        const int count = group_size(targets, rank);
        bytes += count > 1 ? (size_t)targets->lengths[rank] * targets->lanes : 0;
        rank += count;
    }
    targets->groups = pa_allocate(targets->group_count * sizeof *targets->groups + 1);
    targets->columns = pa_allocate(bytes + 1);
    if (!targets->groups || !targets->columns)
        return false;
    uint8_t *columns = targets->columns;
    for (size_t rank = 0, k = 0; k < targets->group_count; k++) {
        const int count = group_size(targets, rank);
        targets->groups[k] = (pa_group){rank, count, count > 1 ? columns : NULL, targets->work};
        if (count > 1) {
            pa_targets_transpose(targets, targets->order + rank, count, targets->lanes, columns);
            columns += (size_t)targets->lengths[rank] * targets->lanes;
        }
        for (const size_t end = rank + count; rank < end; rank++)
            targets->work += targets->lengths[rank] + 1;
    }
    return true;
}

pa_targets *pa_targets_new(pa_backend backend, pa_collection collection) {
    pa_targets *targets = pa_allocate_zeroed(1, sizeof *targets);
    if (!targets)
        return NULL;
    targets->collection = collection;
    if (sort_targets(targets)) {
        const pa_kernels *kernels = pa_kernels_of(backend);
        const bool has_keys = assign_keys(targets, false) || assign_keys(targets, true);
        targets->lanes = kernels && has_keys && !targets->too_long ? kernels->vector_bytes : 1;
        if (form_groups(targets))
            return targets;
    }
    pa_targets_free(targets);
    return NULL;
}

void pa_targets_free(pa_targets *targets) {
    if (!targets)
        return;
    free(targets->order);
    free(targets->lengths);
    free(targets->groups);
    free(targets->columns);
    free(targets);
}

/* `pa_scan_half` is sure to have scored two targets with the longer as the query, or the earlier if
 * they are equally long. That score is copied to the other cell. */
void pa_mirror_scores(const pa_targets *targets, pa_value *scores) {
    const size_t count = targets->collection.count;
    const int64_t *starts = targets->collection.starts, *ends = targets->collection.ends;
    for (size_t top = 0; top < count; top += TILE_ROWS) {
        for (size_t column = top; column < count; column++) {
            const int64_t length = ends[column] - starts[column];
            for (size_t row = top; row < PA_MIN(top + TILE_ROWS, column); row++) {
                pa_value *both[2] = {&scores[column * count + row], &scores[row * count + column]};
                *both[0] = *both[1] = *both[ends[row] - starts[row] >= length];
            }
        }
    }
}
