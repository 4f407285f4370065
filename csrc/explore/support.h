/* What both algorithms need: memory, the band, and the link to whoever watches. */
#ifndef PX_SUPPORT_H
#define PX_SUPPORT_H

#include <stdlib.h>
#include <string.h>

#include "core/compiler.h"
#include "explore/explore.h"

#define PX_WORK_BETWEEN_WATCHES (1 << 26) /* in steps of about a nanosecond */

/* Every allocation goes through here, so that a test can make each one fail. */
#ifdef PX_CUSTOM_ALLOCATOR
void *px_reallocate(void *block, size_t bytes);
#else
#define px_reallocate realloc
#endif

/* Like realloc, for `count` items. */
PA_INLINE void *px_resize(void *block, int64_t count, size_t size) {
    if ((uint64_t)count >= PTRDIFF_MAX / size)
        return NULL;
    return px_reallocate(block, (size_t)PA_MAX(count, 1) * size);
}

PA_INLINE void *px_zeroed(int64_t count, size_t size) {
    void *block = px_resize(NULL, count, size);
    return block ? memset(block, 0, (size_t)count * size) : NULL;
}

/* Adds `work` to a tally, and returns whether to go on. */
PA_INLINE bool px_tick(const px_pair *pair, int64_t *unwatched, int64_t work, double done) {
    *unwatched += work;
    if (*unwatched < PX_WORK_BETWEEN_WATCHES)
        return true;
    *unwatched = 0;
    return pair->watcher(pair->context, done);
}

typedef struct {
    int64_t first, end;
} px_range;

PA_INLINE int64_t px_half_down(int64_t value) { return (value - (value & 1)) / 2; }

/* Those of `rows` whose cell on the anti-diagonal i + j is in the band. */
PA_INLINE px_range px_in_band(const px_pair *pair, int64_t diagonal, px_range rows) {
    if (pair->band < 0)
        return rows;
    const int64_t lowest = PA_MIN(0, pair->n - pair->m) - pair->band; /* bounds on j - i */
    const int64_t highest = PA_MAX(0, pair->n - pair->m) + pair->band;
    const int64_t first = px_half_down(diagonal - highest + 1);
    const int64_t end = px_half_down(diagonal - lowest) + 1;
    rows.first = PA_MIN(PA_MAX(first, rows.first), rows.end);
    rows.end = PA_MAX(PA_MIN(end, rows.end), rows.first);
    return rows;
}

/* Among ends of equal score, the earliest in the target wins, and then in the query. */
PA_INLINE bool px_ends_earlier(int64_t i, int64_t j, const px_path *other) {
    return j < other->target_end || (j == other->target_end && i < other->query_end);
}

/* Walks back by one move. */
PA_INLINE void px_take(px_path *path, int move) {
    path->moves[path->move_count++] = (uint8_t)move;
    path->query_start -= move != PX_DELETION;
    path->target_start -= move != PX_INSERTION;
}

#endif
