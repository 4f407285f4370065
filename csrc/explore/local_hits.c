/* The best local alignments that share no pair of letters (Waterman-Eggert), on a grid of tiles.
 *
 * Only the edges between tiles are kept, with each tile's best cell. A hit bars its pairs of
 * letters from later hits, which makes their tiles stale. A stale tile is filled again, and makes a
 * neighbour stale only if their edge changed. So a hit costs the area that it influenced, not the
 * table.
 */
#include <math.h>
#include <stdlib.h>

#include "core/path.h"
#include "explore/explore.h"

#define STOP 3 /* stands in for a move where the alignment starts */
#define NARROW_LIMIT (1 << 30)

typedef struct {
    pa_value score; /* of its best cell, `end` */
    pa_cell end;
    uint32_t *barred; /* the pairs that earlier hits have used; see `barred_key` */
    size_t barred_count, barred_capacity;
    bool is_fresh, is_sorted;
} tile;

/* Fills a tile, and updates its best cell and its edges. With `until` of 0 or more, it instead
 * records the choices of the tile's anti-diagonals up to that one. */
typedef pa_status tile_filler(pa_hits *hits, pa_workspace *workspace, int64_t row, int64_t column,
                              int64_t until);

struct pa_hits {
    pa_pair pair;
    uint32_t *codes; /* the query, the target, and one tile's part of the target reversed */
    int64_t side, rows, columns;
    tile *tiles;
    tile_filler *fill;
    /* These arrays hold the score type of `fill`. For each cell along it, an edge has the best
     * score and then the score of a gap that continues across the edge. */
    void *matrix, *row_edges, *column_edges, *scratch;
    uint8_t *choices;       /* for each cell, two bits for each latest move: the move before it */
    int64_t *choice_origin; /* for each anti-diagonal, the index that its row 0 would have */
};

/* The key of the cell in row `a` and column `b` of a tile. Keys rise in the order of filling. */
PA_INLINE uint32_t barred_key(int64_t a, int64_t b) { return (uint32_t)((a + b) << 16 | a); }

static void make_stale(pa_hits *hits, int64_t row, int64_t column) {
    if (row < hits->rows && column < hits->columns)
        hits->tiles[row * hits->columns + column].is_fresh = false;
}

#define VALUE double
#define MEMBER real
#define BARRED (-HUGE_VAL)
#define NAMED(name) name##_real
#include "explore/local_hits_typed.h"
#undef VALUE
#undef MEMBER
#undef BARRED

#define VALUE int64_t
#define MEMBER whole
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

static tile_filler *narrow_filler(const pa_kernels *kernels) {
#ifdef PA_X86
    if (kernels && kernels->vector_bytes >= 32)
        return fill_avx2;
#endif
    (void)kernels;
    return fill_narrow;
}

/* A local path gains at most `highest` for each letter of the shorter sequence. No state falls
 * below 0 by more than one column's cost, so BARRED can be added to any score without wrapping. */
static bool fits_narrow(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    const int64_t highest_score = scheme->highest * PA_MIN(pair->m, pair->n);
    return scheme->whole && highest_score + 2 * scheme->magnitude < NARROW_LIMIT;
}

pa_status pa_hits_new(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                      pa_sequence target, int tile_side, pa_hits **made) {
    pa_hits *hits = *made = pa_allocate_zeroed(1, sizeof *hits);
    if (!hits)
        return PA_NO_MEMORY;
    pa_pair *pair = &hits->pair;
    PA_TRY(pa_encode(scheme, workspace, query, target, pair));
    const bool narrow = fits_narrow(pair);
    const size_t size = narrow ? sizeof(int32_t) : sizeof(pa_value), side = (size_t)tile_side;
    const size_t m = query.length, n = target.length, entries = scheme->letters * scheme->letters;
    const size_t height = PA_MIN(side, m), width = PA_MIN(side, n);
    hits->side = tile_side;
    hits->rows = (m + side - 1) / side;
    hits->columns = (n + side - 1) / side;
    hits->fill = narrow ? narrow_filler(scheme->kernels) : scheme->whole ? fill_wide : fill_real;
    hits->codes = pa_allocate_zeroed(m + n + width, sizeof(uint32_t));
    hits->tiles = pa_allocate_zeroed(hits->rows * hits->columns, sizeof(tile));
    hits->matrix = pa_allocate_zeroed(entries, size);
    hits->row_edges = pa_allocate_zeroed(PA_MAX(hits->rows - 1, 0) * n, 2 * size);
    hits->column_edges = pa_allocate_zeroed(PA_MAX(hits->columns - 1, 0) * m, 2 * size);
    hits->scratch = pa_allocate_zeroed(5 * PA_MAX(height, width), size);
    hits->choices = pa_allocate(height * width + 1);
    hits->choice_origin = pa_allocate_zeroed(height + width, sizeof(int64_t));
    if (!(hits->codes && hits->tiles && hits->matrix && hits->row_edges && hits->column_edges &&
          hits->scratch && hits->choices && hits->choice_origin))
        return PA_NO_MEMORY;
    for (size_t k = 0; k < entries; k++)
        pa_put_score(narrow ? 32 : 64, hits->matrix, k, scheme->matrix[k]);
    /* The codes are copied, because later calls reuse the workspace. The vector loops are faster on
     * 32-bit codes. */
    for (int32_t k = 1; k <= pair->m + pair->n; k++)
        hits->codes[k - 1] =
            k <= pair->m ? pa_query_code(pair, k) : pa_target_code(pair, k - pair->m);
    pair->query = pair->target = NULL;
    pair->wide_query = hits->codes;
    pair->wide_target = hits->codes + m;
    return PA_OK;
}

void pa_hits_free(pa_hits *hits) {
    if (!hits)
        return;
    for (int64_t k = 0; hits->tiles && k < hits->rows * hits->columns; k++)
        free(hits->tiles[k].barred);
    free(hits->tiles);
    free(hits->matrix);
    free(hits->row_edges);
    free(hits->column_edges);
    free(hits->scratch);
    free(hits->codes);
    free(hits->choices);
    free(hits->choice_origin);
    free(hits);
}

static int compare_keys(const void *one, const void *other) {
    const uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    return (a > b) - (a < b);
}

/* Refills the stale tiles, and copies the tile with the best cell to `*best`. A tile affects only
 * those below and right of it, so one pass in reading order is enough. */
static pa_status find_best_tile(pa_hits *hits, pa_workspace *workspace, tile *best) {
    for (int64_t k = 0; k < hits->rows * hits->columns; k++) {
        tile *here = &hits->tiles[k];
        if (!here->is_fresh) {
            if (here->barred && !here->is_sorted)
                qsort(here->barred, here->barred_count, sizeof(uint32_t), compare_keys);
            here->is_fresh = here->is_sorted = true;
            PA_TRY(hits->fill(hits, workspace, k / hits->columns, k % hits->columns, -1));
        }
        /* Comparing `whole` works for real scores too: float64s that are not negative have the same
         * order as their bits. */
        if (here->score.whole > best->score.whole ||
            (here->score.whole == best->score.whole && pa_is_earlier(here->end, best->end)))
            *best = *here;
    }
    return PA_OK;
}

static bool bar(tile *here, uint32_t key) {
    uint32_t *keys =
        pa_grow_if_full(here->barred, sizeof key, here->barred_count, &here->barred_capacity);
    if (!keys)
        return false;
    here->barred = keys;
    here->barred[here->barred_count++] = key;
    here->is_fresh = here->is_sorted = false;
    return true;
}

/* Traces a hit back, and bars its pairs. The core's tracebacks do not apply, because they do not
 * know the barred pairs. A path never returns to a tile, so its own pairs can be barred on the
 * way. */
static pa_status walk_back(pa_hits *hits, pa_workspace *workspace, pa_path *path) {
    const int64_t side = hits->side;
    while (path->at.i && path->at.j) {
        const int64_t row = (path->at.i - 1) / side, column = (path->at.j - 1) / side;
        int64_t a = (path->at.i - 1) % side, b = (path->at.j - 1) % side;
        PA_TRY(hits->fill(hits, workspace, row, column, a + b));
        tile *here = &hits->tiles[row * hits->columns + column];
        while (a >= 0 && b >= 0) {
            const int move = hits->choices[hits->choice_origin[a + b] + a] >> 2 * path->latest & 3;
            if (move == STOP)
                return PA_OK;
            if (move == PA_PAIR && !bar(here, barred_key(a, b)))
                return PA_NO_MEMORY;
            pa_path_step(path, (pa_move)move);
            a -= move != PA_DELETION;
            b -= move != PA_INSERTION;
        }
    }
    return PA_OK;
}

pa_status pa_hits_next(pa_hits *hits, pa_workspace *workspace, pa_alignment *alignment) {
    tile best = {0};
    pa_path path;
    pa_enter_stage(workspace, 0, 1);
    PA_TRY(find_best_tile(hits, workspace, &best));
    PA_TRY(pa_path_begin(&path, workspace, best.end));
    PA_TRY(walk_back(hits, workspace, &path));
    return pa_path_finish(&path, &hits->pair, best.score, workspace, alignment);
}
