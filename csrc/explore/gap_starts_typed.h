/* The candidate list of one row or column: the positions where a gap may have started. This file is
 * included once for each VALUE type. */

#define START NAMED(start)
#define LINE NAMED(line)

typedef struct {
    VALUE score;
    int32_t position;
    int32_t last; /* with concave costs: the last position at which this start is the best */
} START;

typedef struct {
    START *starts;
    size_t count, capacity;
} LINE;

PA_INLINE VALUE NAMED(gap_score)(START start, const VALUE *costs, int32_t position) {
    return start.score - costs[position - start.position];
}

PA_INLINE bool NAMED(beats)(START one, START other, const VALUE *costs, int32_t position) {
    return NAMED(gap_score)(one, costs, position) > NAMED(gap_score)(other, costs, position);
}

/* With concave costs, an older start that has caught up with a newer one stays ahead (Miller and
 * Myers). So the useful starts form a stack, with the newest on top and the best for the nearest
 * positions. This drops the starts that `fresh` beats everywhere, and finds by binary search the
 * last position before an older start overtakes it. */
PA_INLINE void NAMED(drop_dominated)(LINE *line, START *fresh, const VALUE *costs) {
    int32_t ahead = fresh->position + 1;
    for (; line->count; line->count--) {
        const START top = line->starts[line->count - 1];
        if (NAMED(beats)(*fresh, top, costs, top.last)) {
            ahead = top.last;
            continue;
        }
        for (int32_t span = top.last - ahead; span > 1;) {
            const int32_t half = span / 2;
            ahead += NAMED(beats)(*fresh, top, costs, ahead + half) ? half : 0;
            span -= half;
        }
        fresh->last = ahead;
        return;
    }
}

/* Adds a start to the line, and sets `best` to the best gap that ends one position after it. A
 * start at or below `floor` can lead to no optimum, so it is left out. Returns false if memory runs
 * out. */
PA_INLINE bool NAMED(step)(LINE *line, START fresh, VALUE floor, const VALUE *costs, bool concave,
                           VALUE *best) {
    const int32_t next = fresh.position + 1;
    VALUE highest = NO_PATH;
    if (concave) {
        while (line->count && line->starts[line->count - 1].last < next)
            line->count--;
        if (line->count)
            highest = NAMED(gap_score)(line->starts[line->count - 1], costs, next);
    } else {
        for (size_t k = 0; k < line->count; k++)
            highest = PA_MAX(highest, NAMED(gap_score)(line->starts[k], costs, next));
    }
    *best = highest;
    if (fresh.score <= floor)
        return true;
    *best = PA_MAX(highest, fresh.score - costs[1]);
    if (concave) {
        if (*best == highest)
            return true;
        NAMED(drop_dominated)(line, &fresh, costs);
    }
    START *starts = pa_grow_if_full(line->starts, sizeof fresh, line->count, &line->capacity);
    if (!starts)
        return false;
    line->starts = starts;
    line->starts[line->count++] = fresh;
    return true;
}
