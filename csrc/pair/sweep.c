#include "pair/sweep.h"

#include <stdlib.h>
#include <string.h>

#define CHECKPOINT_SPACING 128  /* anti-diagonals, until memory runs short */
#define MAX_RECORDED_BYTES (4 << 20) /* of consecutive fronts; more would leave the cache */
#define OVERHEAD_CELLS_PER_DIAGONAL 64

typedef struct checkpoint {
    struct checkpoint *earlier;
    pa_front front;
} checkpoint;

typedef struct {
    checkpoint *latest;
    size_t bytes, budget;
    int32_t base, spacing; /* checkpoints lie at multiples of `spacing` after `base` */
} checkpoint_list;

/* A layer has a spare row on each side, and padding for a vector that starts on its last row. */
static size_t layer_bytes(const pa_sweep *sweep, int64_t rows) {
    return pa_round_up(((size_t)PA_MAX(rows, 0) + 2) * sweep->kernel->cell_bytes) +
           PA_WIDEST_VECTOR;
}

static int32_t window_rows(const pa_front *front) { return front->last - front->first + 1; }

/* The first row of the window is aligned, and its spare row lies just before. */
static size_t front_bytes(const pa_sweep *sweep, int64_t rows) {
    return PA_WIDEST_VECTOR + sweep->kernel->layers * layer_bytes(sweep, rows);
}

static void place_front(const pa_sweep *sweep, pa_front *front, char *memory) {
    front->origin = front->first;
    front->cells = memory + PA_WIDEST_VECTOR;
    front->layer_bytes = layer_bytes(sweep, window_rows(front));
}

/* Fills the next front in `memory`, and returns how many bytes it takes. */
static size_t advance(pa_sweep *sweep, pa_front *from, pa_front *to, char *memory) {
    to->diagonal = from->diagonal + 1;
    to->first = PA_MAX(from->first, to->diagonal - sweep->limit.j);
    to->last = PA_MIN(from->last + 1, sweep->limit.i);
    place_front(sweep, to, memory);
    sweep->kernel->advance(sweep, from, to);
    return PA_WIDEST_VECTOR + sweep->kernel->layers * to->layer_bytes;
}

static void drop_checkpoint(const pa_sweep *sweep, checkpoint_list *saved, checkpoint **link) {
    checkpoint *dropped = *link;
    *link = dropped->earlier;
    saved->bytes -= front_bytes(sweep, window_rows(&dropped->front));
    free(dropped);
}

static pa_status save_checkpoint(const pa_sweep *sweep, checkpoint_list *saved,
                                 const pa_front *front) {
    const int cell_bytes = sweep->kernel->cell_bytes;
    const size_t bytes = front_bytes(sweep, window_rows(front));
    checkpoint *added = pa_allocate(sizeof *added + bytes);
    if (!added)
        return PA_NO_MEMORY;
    *added = (checkpoint){saved->latest, *front};
    place_front(sweep, &added->front, (char *)(added + 1));
    for (int layer = 0; layer < sweep->kernel->layers && window_rows(front) > 0; layer++)
        memcpy(pa_front_cell(&added->front, cell_bytes, layer, front->first),
               pa_front_cell(front, cell_bytes, layer, front->first),
               (size_t)window_rows(front) * cell_bytes);
    saved->latest = added;
    saved->bytes += bytes;
    /* Over the budget, every second checkpoint is dropped. One always stays, so that the recursion
     * in `walk_to` works on ever shorter spans. */
    if (saved->bytes > saved->budget && added->earlier) {
        saved->spacing *= 2;
        for (checkpoint **link = &saved->latest; *link;) {
            if (((*link)->front.diagonal - saved->base) % saved->spacing)
                drop_checkpoint(sweep, saved, link);
            else
                link = &(*link)->earlier;
        }
    }
    return PA_OK;
}

/* Advances to anti-diagonal `until`, and saves checkpoints unless `saved` is NULL. */
static pa_status fill(pa_sweep *sweep, pa_front *from, int32_t until, checkpoint_list *saved) {
    pa_front fronts[2];
    const int64_t total = (int64_t)sweep->limit.i + sweep->limit.j;
    int32_t next_save = saved ? from->diagonal + saved->spacing : -1;
    for (int side = 0; from->diagonal < until; side ^= 1) {
        advance(sweep, from, &fronts[side], sweep->working[side]);
        from = &fronts[side];
        if (window_rows(from) <= 0) /* no path is left */
            break;
        if (from->diagonal == next_save) {
            PA_TRY(save_checkpoint(sweep, saved, from));
            next_save += saved->spacing - (next_save - saved->base) % saved->spacing;
        }
        PA_TRY(pa_tick(sweep->workspace, window_rows(from) + OVERHEAD_CELLS_PER_DIAGONAL,
                       sweep->retracing ? total : from->diagonal, total));
    }
    return PA_OK;
}

static int32_t diagonal_of(const pa_sweep *sweep, const pa_path *path) {
    return pa_sweep_row(sweep, path->at.i) + path->at.j;
}

static bool is_after(const pa_sweep *sweep, const pa_path *path, const pa_front *front) {
    return !sweep->at_start && diagonal_of(sweep, path) > front->diagonal;
}

/* Traces back through an array of consecutive fronts, as far as the first of them, or further. */
static void walk_through(pa_sweep *sweep, const pa_front *fronts, pa_path *path) {
    const pa_pair *pair = sweep->pair;
    const uint8_t(*const order)[3] = pair->scheme->tie_order;
    /* In an edit distance a pair of equal letters is always optimal, so no front need be read. */
    const bool skips_matches = sweep->kernel->name == PA_EDITS && pair->query &&
                               order[0][0] == PA_PAIR && order[1][0] == PA_PAIR &&
                               order[2][0] == PA_PAIR;
    while (is_after(sweep, path, fronts)) {
        const pa_front *before = &fronts[diagonal_of(sweep, path) - 1 - fronts->diagonal];
        const unsigned moves = sweep->kernel->moves_back(sweep, before, path);
        if (moves)
            pa_path_step(path, pa_preferred_move(pair->scheme, path->latest, moves));
        if (skips_matches)
            pa_path_take_pairs(path, pa_count_equal_before(pair, path->at));
        sweep->at_start = !moves || !path->at.i || !path->at.j;
    }
}

/* Fills and keeps every front from `base` to the path's cell, and traces back through them. */
static pa_status record_and_walk(pa_sweep *sweep, pa_front *base, pa_path *path, size_t bytes) {
    const int32_t span = diagonal_of(sweep, path) - base->diagonal;
    const size_t index_bytes = pa_round_up(((size_t)span + 1) * sizeof(pa_front));
    pa_front *fronts = pa_reserve(sweep->workspace, PA_TABLE, index_bytes + bytes);
    if (!fronts)
        return PA_NO_MEMORY;
    char *memory = (char *)fronts + index_bytes;
    fronts[0] = *base;
    for (int32_t k = 1; k <= span; k++)
        memory += advance(sweep, &fronts[k - 1], &fronts[k], memory);
    walk_through(sweep, fronts, path);
    return pa_tick(sweep->workspace, (int64_t)bytes, 1, 1);
}

static pa_status walk_to(pa_sweep *sweep, pa_front *base, pa_path *path, size_t budget);

/* Traces back through the checkpoints to `base`. It frees them even if `status` is a failure. */
static pa_status walk_checkpoints(pa_sweep *sweep, checkpoint_list *saved, pa_front *base,
                                  pa_path *path, pa_status status) {
    for (; saved->latest; drop_checkpoint(sweep, saved, &saved->latest))
        if (status == PA_OK)
            status = walk_to(sweep, &saved->latest->front, path, saved->budget);
    return status == PA_OK ? walk_to(sweep, base, path, saved->budget) : status;
}

/* Traces back to the front `base`. If the fronts in between do not fit the budget, it fills them
 * again with closer checkpoints, and recurses. */
static pa_status walk_to(pa_sweep *sweep, pa_front *base, pa_path *path, size_t budget) {
    if (!is_after(sweep, path, base))
        return PA_OK;
    const int32_t span = diagonal_of(sweep, path) - base->diagonal;
    int64_t rows = (int64_t)window_rows(base) + span;
    /* Only cells above and left of the path matter, unless X-drop compares them with all others. */
    if (!sweep->pair->scheme->has_xdrop) {
        sweep->limit = (pa_cell){pa_sweep_row(sweep, path->at.i), path->at.j};
        rows = span;
    }
    const size_t bytes = (size_t)span * front_bytes(sweep, PA_MIN(rows, sweep->max_rows));
    if (span <= 2 || bytes <= PA_MIN(budget, MAX_RECORDED_BYTES))
        return record_and_walk(sweep, base, path, bytes);
    checkpoint_list saved = {.budget = budget / 2,
                             .base = base->diagonal,
                             .spacing = PA_MIN(CHECKPOINT_SPACING, span / 2)};
    return walk_checkpoints(sweep, &saved, base, path,
                            fill(sweep, base, diagonal_of(sweep, path) - 1, &saved));
}

/* Fills and keeps the fronts after `start` for as long as they fit `bytes`. For a pair of genes
 * that is all of them, and none is filled twice. */
static pa_status keep_first_fronts(pa_sweep *sweep, const pa_front *start, size_t bytes,
                                   pa_front **fronts, pa_front **last) {
    const size_t total = (size_t)sweep->limit.i + sweep->limit.j + 1 - start->diagonal;
    const size_t count = PA_MIN(total, bytes / (sizeof *start + front_bytes(sweep, 1)) + 1);
    const size_t index_bytes = pa_round_up(count * sizeof *start);
    if (front_bytes(sweep, sweep->max_rows) < bytes / count)
        bytes = index_bytes + count * front_bytes(sweep, sweep->max_rows);
    pa_front *front = *fronts =
        pa_reserve(sweep->workspace, PA_FIRST_FRONTS, PA_MAX(bytes, index_bytes));
    if (!front)
        return PA_NO_MEMORY;
    *front = *start;
    for (size_t used = index_bytes; front + 1 < *fronts + count &&
                                    used + front_bytes(sweep, window_rows(front) + 1) <= bytes;) {
        used += advance(sweep, front, front + 1, (char *)*fronts + used);
        if (window_rows(++front) <= 0) /* no path is left */
            break;
    }
    *last = front;
    return pa_tick(sweep->workspace, (int64_t)bytes / 4, front->diagonal, (int64_t)total);
}

pa_status pa_sweep_run(pa_sweep *sweep, pa_path *path) {
    const pa_pair *pair = sweep->pair;
    pa_front start = {0};
    sweep->limit = (pa_cell){pa_sweep_row(sweep, pair->m), pair->n};
    const int32_t last = sweep->limit.i + pair->n;
    sweep->retracing = sweep->at_start = false;
    sweep->best.count = 0;
    place_front(sweep, &start, sweep->working[2]);
    sweep->kernel->start(sweep, &start);
    if (!path)
        return fill(sweep, &start, last, NULL);
    const size_t kept_bytes = PA_MIN(pair->scheme->max_memory / 8, MAX_RECORDED_BYTES);
    pa_front *kept, *base;
    PA_TRY(keep_first_fronts(sweep, &start, kept_bytes, &kept, &base));
    checkpoint_list saved = {.budget = (pair->scheme->max_memory - kept_bytes) / 2,
                             .base = base->diagonal,
                             .spacing = CHECKPOINT_SPACING};
    const bool has_ended = base > kept && window_rows(base) <= 0;
    pa_status status = has_ended ? PA_OK : fill(sweep, base, last, &saved);
    if (status == PA_OK)
        status = pa_path_begin(path, sweep->workspace, sweep->best.cells[0]);
    sweep->retracing = true;
    sweep->at_start = status == PA_OK && (!path->at.i || !path->at.j);
    PA_TRY(walk_checkpoints(sweep, &saved, base, path, status));
    walk_through(sweep, kept, path);
    pa_path_leave_edge(path, pair->ends);
    return PA_OK;
}

static pa_status prepare_keys(pa_sweep *sweep) {
    const pa_pair pair = *sweep->pair;
    pa_scorer_for_pair(&sweep->scorer, &pair);
    const size_t query_bytes = (size_t)pair.m + 1;
    const size_t bytes = query_bytes + pair.n + PA_WIDEST_VECTOR;
    uint8_t *keys = pa_reserve(sweep->workspace, PA_KEYS, bytes);
    if (!keys)
        return PA_NO_MEMORY;
    sweep->query_keys = keys;
    sweep->target_keys = keys + query_bytes;
    if (sweep->scorer.kind == PA_ONE_BY_ONE)
        return PA_OK;
    for (int32_t i = 1; i <= pair.m; i++)
        keys[i] = sweep->scorer.query_key[pair.query[i - 1]];
    for (int32_t j = 1; j <= pair.n; j++)
        keys[query_bytes + pair.n - j] = sweep->scorer.target_key[pair.target[j - 1]];
    memset(keys + query_bytes + pair.n, 0, PA_WIDEST_VECTOR);
    return PA_OK;
}

pa_status pa_sweep_init(pa_sweep *sweep, const pa_sweep_kernel *kernel, const pa_pair *pair,
                        pa_workspace *workspace) {
    sweep->kernel = kernel;
    sweep->pair = pair;
    sweep->workspace = workspace;
    sweep->max_rows = (int64_t)PA_MIN(pa_sweep_row(sweep, pair->m), pair->n) + 1;
    /* Half the band's diagonals cross a front, which has a few spare rows. */
    if (pair->scheme->has_band)
        sweep->max_rows =
            PA_MIN(sweep->max_rows, abs(pair->n - pair->m) / 2 + pair->scheme->band + 4);
    const size_t bytes = front_bytes(sweep, sweep->max_rows), start_bytes = front_bytes(sweep, 1);
    char *memory = pa_reserve(workspace, PA_KERNEL_STATE,
                              2 * bytes + start_bytes + layer_bytes(sweep, sweep->max_rows));
    if (!memory)
        return PA_NO_MEMORY;
    sweep->working[0] = memory;
    sweep->working[1] = memory + bytes;
    sweep->working[2] = memory + 2 * bytes;
    sweep->scores = memory + 2 * bytes + start_bytes;
    pa_note_kernel(workspace, kernel->name);
    return kernel->on_simd ? prepare_keys(sweep) : PA_OK;
}
