/* Kernels that advance one anti-diagonal at a time, and their traceback from checkpoints.
 *
 * Cells with equal i + j do not depend on each other. A front holds a window of rows on one
 * anti-diagonal, and successive windows make a band. To trace back from a cell, only the triangle
 * between it and the last checkpoint is filled again. So a traceback costs little more than the
 * score, and takes the same moves as a full table would.
 */
#ifndef PA_SWEEP_H
#define PA_SWEEP_H

#include "core/path.h"
#include "core/scorer.h"

#define PA_LAYERS 4 /* in most kernels */

/* One anti-diagonal, with all that is needed to fill the next. Each cell has a value in each
 * layer, whose meaning depends on the kernel. */
struct pa_front {
    int32_t diagonal;    /* i + j */
    int32_t first, last; /* the window of rows */
    int32_t origin;      /* the row at index 0; one spare row lies on each side of the window */
    char *cells;
    size_t layer_bytes;
    pa_value peak; /* the general kernel: the best score so far */
    /* The difference kernel: the scores of the first and last cell, and whether the neighbour
     * above the first, or left of the last, was outside the window. */
    int64_t top, bottom;
    bool gap_above, gap_left;
};

/* The callbacks through which the general, difference and edit kernels plug into a sweep. */
typedef struct {
    pa_kernel name;
    bool on_simd;
    int cell_bytes, layers;
    int row_shift; /* a row of the sweep stands for 1 << this rows of the table */
    /* Sets up the first front. */
    void (*start)(pa_sweep *sweep, pa_front *front);
    /* Fills `to`, whose diagonal and largest window the caller has set. It may narrow the
     * window. */
    void (*advance)(pa_sweep *sweep, pa_front *from, pa_front *to);
    /* Returns the set of 1 << move for the optimal moves back from the path's current cell, or 0
     * where the alignment starts. That cell's front is `before[1]`. */
    unsigned (*moves_back)(pa_sweep *sweep, const pa_front *before, const pa_path *path);
} pa_sweep_kernel;

struct pa_sweep {
    const pa_sweep_kernel *kernel;
    const pa_pair *pair;
    pa_workspace *workspace;
    pa_cell limit;  /* no cell below or right of this is filled */
    bool retracing; /* the end is known, and fronts are being filled again */
    bool at_start;  /* the traceback has reached the alignment's start */
    pa_best best;
    pa_scorer scorer;
    const uint8_t *query_keys;  /* indexed by i */
    const uint8_t *target_keys; /* indexed by n - j, which rises with i on an anti-diagonal */
    void *scores;               /* scratch for one anti-diagonal's substitution scores */
    int64_t max_rows;
    char *working[3]; /* memory for two alternating fronts, and for the first front */
};

/* Returns the row of the sweep that holds row `i` of the table. */
PA_INLINE int32_t pa_sweep_row(const pa_sweep *sweep, int32_t i) {
    return (i + (1 << sweep->kernel->row_shift) - 1) >> sweep->kernel->row_shift;
}

PA_INLINE void *pa_front_cell(const pa_front *front, int cell_bytes, int layer, ptrdiff_t row) {
    return front->cells + layer * front->layer_bytes + (row - front->origin) * cell_bytes;
}

/* Writes the substitution scores of rows `first` to `last` to `sweep->scores`. */
PA_INLINE void pa_sweep_gather(const pa_sweep *sweep, int bits, int32_t diagonal, int32_t first,
                               int32_t last) {
    /* Local copies stay in registers, because storing a score cannot change them. */
    const pa_pair pair = *sweep->pair;
    const pa_value *const matrix = pair.scheme->matrix;
    const pa_value unequal_or_equal[2] = {pair.scheme->mismatch, pair.scheme->match};
    const size_t letters = (size_t)pair.scheme->letters;
    const ptrdiff_t i = first - 1, j = diagonal - first - 1, rows = last - first + 1;
    void *const scores = sweep->scores;
    if (bits < 64 && pair.scheme->fits_shuffle) { /* a small table, and a loop with few branches */
        const int8_t(*const by_target)[PA_SHUFFLE_LETTERS] = pair.scheme->by_target;
        const uint8_t *query = pair.query + i, *target = pair.target + j;
        ptrdiff_t k = 0;
        for (; k + 4 <= rows; k += 4)
            for (ptrdiff_t lane = k; lane < k + 4; lane++)
                pa_set_lane(bits, scores, (size_t)lane, by_target[target[-lane]][query[lane]]);
        for (; k < rows; k++)
            pa_set_lane(bits, scores, (size_t)k, by_target[target[-k]][query[k]]);
        return;
    }
    for (ptrdiff_t k = 0; pair.position_step && k < rows; k++)
        pa_put_score(
            bits, scores, k,
            matrix[pa_matrix_row(&pair, (int32_t)(first + k)) * letters + pair.target[j - k]]);
    for (ptrdiff_t k = 0; letters && !pair.position_step && k < rows; k++)
        pa_put_score(bits, scores, k, matrix[pair.query[i + k] * letters + pair.target[j - k]]);
    for (ptrdiff_t k = 0; !letters && k < rows; k++) {
        const bool equal = pair.query ? pair.query[i + k] == pair.target[j - k]
                                      : pair.wide_query[i + k] == pair.wide_target[j - k];
        pa_put_score(bits, scores, k, unequal_or_equal[equal]);
    }
}

pa_status pa_sweep_init(pa_sweep *sweep, const pa_sweep_kernel *kernel, const pa_pair *pair,
                        pa_workspace *workspace);

/* Fills the table and sets `sweep->best`, and traces the path unless `path` is NULL. */
pa_status pa_sweep_run(pa_sweep *sweep, pa_path *path);

#endif
