/* Waterman-Eggert on a grid of tiles.
 *
 * Only the edges between tiles are kept, with each tile's best cell. A hit bars its pairs of
 * letters, which makes their tiles stale. A stale tile is filled again, and makes a neighbour
 * stale only if their edge changed. So a hit costs the area that it influenced, not the table. */
#include <math.h>

#include "explore/support.h"

typedef struct {
    px_path best;     /* its score and end */
    uint32_t *barred; /* see barred_key */
    int64_t barred_count, barred_room;
    bool is_fresh, is_sorted;
} tile;

/* Fills a tile, and updates its best cell and its edges. With `until` of 0 or more, it instead
 * records the choices of the tile's anti-diagonals up to that one. */
typedef px_status tile_filler(px_hits *hits, int64_t row, int64_t column, int64_t until);

struct px_hits {
    px_pair pair;
    double gap_open, gap_extend;
    int64_t side, rows, columns;
    tile *tiles;
    tile_filler *fill;
    /* In the filler's type. An edge holds, for each cell along it, the best score and then the
     * score of a gap that goes on across the edge. */
    void *matrix, *row_edges, *column_edges, *scratch;
    uint32_t *reversed_target;
    uint8_t *choices;       /* for each cell, two bits for each latest move: the move before it */
    int64_t *choice_origin; /* for each anti-diagonal, the index that its row 0 would have */
    int64_t unwatched;
};

/* Sorts as the cells are filled. `a` and `b` count rows and columns within the tile. */
PA_INLINE uint32_t barred_key(int64_t a, int64_t b) { return (uint32_t)((a + b) << 16 | a); }

static void make_stale(px_hits *hits, int64_t row, int64_t column) {
    if (row < hits->rows && column < hits->columns)
        hits->tiles[row * hits->columns + column].is_fresh = false;
}

#define NARROW_LIMIT (1 << 30)

#define VALUE double
#define SCORE real_score
#define BARRED (-HUGE_VAL)
#define NAMED(name) name##_real
#include "explore/local_hits_typed.h"
#undef VALUE
#undef SCORE
#undef BARRED

#define VALUE int64_t
#define SCORE whole_score
#define BARRED (INT64_MIN / 2)
#define NAMED(name) name##_wide
#include "explore/local_hits_typed.h"
#undef VALUE
#undef BARRED

#define VALUE int32_t
#define BARRED (-NARROW_LIMIT)
#define NAMED(name) name##_narrow
#include "explore/local_hits_typed.h"

#ifdef PA_X86
PA_TARGET_BEGIN("avx2")
#define NAMED(name) name##_avx2
#include "explore/local_hits_typed.h"
PA_TARGET_END
#endif

static tile_filler *narrow_filler(bool has_avx2) {
#ifdef PA_X86
    if (has_avx2)
        return fill_avx2;
#endif
    (void)has_avx2;
    return fill_narrow;
}

static bool fits_narrow(const px_pair *pair, double gap_open, double gap_extend) {
    double largest = PA_MAX(fabs(pair->match), fabs(pair->mismatch));
    for (int k = 0; k < pair->letters * pair->letters; k++)
        largest = PA_MAX(largest, fabs(pair->matrix[k]));
    const double pairs = (double)PA_MIN(pair->m, pair->n) + 1;
    return pair->whole && largest * pairs + gap_open + gap_extend < NARROW_LIMIT;
}

px_hits *px_hits_new(const px_pair *pair, double gap_open, double gap_extend, int tile_side,
                     bool has_avx2) {
    px_hits *hits = px_zeroed(1, sizeof *hits);
    if (!hits)
        return NULL;
    const bool narrow = fits_narrow(pair, gap_open, gap_extend);
    const size_t size = narrow ? sizeof(int32_t) : sizeof(int64_t);
    const int64_t height = PA_MIN(tile_side, pair->m), width = PA_MIN(tile_side, pair->n);
    hits->pair = *pair;
    hits->gap_open = gap_open;
    hits->gap_extend = gap_extend;
    hits->side = tile_side;
    hits->rows = (pair->m + tile_side - 1) / tile_side;
    hits->columns = (pair->n + tile_side - 1) / tile_side;
    hits->fill = narrow ? narrow_filler(has_avx2) : pair->whole ? fill_wide : fill_real;
    hits->tiles = px_zeroed(hits->rows * hits->columns, sizeof(tile));
    hits->matrix = px_resize(NULL, pair->letters * pair->letters, size);
    hits->row_edges = px_zeroed(PA_MAX(hits->rows - 1, 0) * pair->n, 2 * size);
    hits->column_edges = px_zeroed(PA_MAX(hits->columns - 1, 0) * pair->m, 2 * size);
    hits->scratch = px_resize(NULL, 5 * PA_MAX(height, width), size);
    hits->reversed_target = px_resize(NULL, width, sizeof(uint32_t));
    hits->choices = px_resize(NULL, height * width, 1);
    hits->choice_origin = px_resize(NULL, height + width, sizeof(int64_t));
    if (!(hits->tiles && hits->matrix && hits->row_edges && hits->column_edges && hits->scratch &&
          hits->reversed_target && hits->choices && hits->choice_origin)) {
        px_hits_free(hits);
        return NULL;
    }
    for (int k = 0; k < pair->letters * pair->letters; k++) {
        if (narrow)
            ((int32_t *)hits->matrix)[k] = (int32_t)pair->matrix[k];
        else if (pair->whole)
            ((int64_t *)hits->matrix)[k] = (int64_t)pair->matrix[k];
        else
            ((double *)hits->matrix)[k] = pair->matrix[k];
    }
    return hits;
}

void px_hits_free(px_hits *hits) {
    if (!hits)
        return;
    for (int64_t k = 0; hits->tiles && k < hits->rows * hits->columns; k++)
        free(hits->tiles[k].barred);
    free(hits->tiles);
    free(hits->matrix);
    free(hits->row_edges);
    free(hits->column_edges);
    free(hits->scratch);
    free(hits->reversed_target);
    free(hits->choices);
    free(hits->choice_origin);
    free(hits);
}

static int compare_keys(const void *one, const void *other) {
    const uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    return (a > b) - (a < b);
}

static bool is_better(const px_path *one, const px_path *other) {
    if (one->whole_score != other->whole_score)
        return one->whole_score > other->whole_score;
    if (one->real_score != other->real_score)
        return one->real_score > other->real_score;
    return px_ends_earlier(one->query_end, one->target_end, other);
}

/* Staleness spreads only down and to the right, so one pass in reading order settles it. */
static px_status find_best_end(px_hits *hits, px_path *best) {
    for (int64_t k = 0; k < hits->rows * hits->columns; k++) {
        tile *here = &hits->tiles[k];
        if (!here->is_fresh) {
            if (here->barred && !here->is_sorted)
                qsort(here->barred, (size_t)here->barred_count, sizeof(uint32_t), compare_keys);
            here->is_fresh = here->is_sorted = true;
            const px_status status = hits->fill(hits, k / hits->columns, k % hits->columns, -1);
            if (status != PX_OK)
                return status;
        }
        if (is_better(&here->best, best))
            *best = here->best;
    }
    return PX_OK;
}

static bool bar(tile *here, uint32_t key) {
    if (here->barred_count == here->barred_room) {
        const int64_t room = 2 * here->barred_room + 16;
        uint32_t *larger = px_resize(here->barred, room, sizeof *larger);
        if (!larger)
            return false;
        here->barred = larger;
        here->barred_room = room;
    }
    here->barred[here->barred_count++] = key;
    here->is_fresh = here->is_sorted = false;
    return true;
}

/* A path never returns to a tile, so its pairs can be barred on the way. */
static px_status walk_back(px_hits *hits, px_path *path) {
    const int64_t side = hits->side;
    int move = PX_PAIR;
    while (path->query_start > 0 && path->target_start > 0) {
        const int64_t row = (path->query_start - 1) / side;
        const int64_t column = (path->target_start - 1) / side;
        int64_t a = (path->query_start - 1) % side, b = (path->target_start - 1) % side;
        tile *here = &hits->tiles[row * hits->columns + column];
        const px_status status = hits->fill(hits, row, column, a + b);
        if (status != PX_OK)
            return status;
        for (; a >= 0 && b >= 0; a -= move != PX_DELETION, b -= move != PX_INSERTION) {
            move = hits->choices[hits->choice_origin[a + b] + a] >> 2 * move & 3;
            if (move == PX_STOP)
                return PX_OK;
            if (move == PX_PAIR && !bar(here, barred_key(a, b)))
                return PX_NO_MEMORY;
            px_take(path, move);
        }
    }
    return PX_OK;
}

px_status px_hits_next(px_hits *hits, px_path *path) {
    px_path best = {0};
    const px_status status = find_best_end(hits, &best);
    best.moves = path->moves;
    best.query_start = best.query_end;
    best.target_start = best.target_end;
    *path = best;
    return status == PX_OK ? walk_back(hits, path) : status;
}
