/* Gotoh's table row by row, for callers that want its cells; see `pa_tabulate`. */
#ifndef PA_TABULATE_H
#define PA_TABULATE_H

#include "core/encoded_pair.h"

#define PA_GRID_LAYERS 4

/* The input of kernels/striped_grid.h. A row is `segments` vectors, and column j + 1 sits in lane
 * j / segments of vector j % segments. */
struct pa_striped_grid {
    const pa_pair *pair;
    pa_grid grid; /* its cells are int32_t */
    int bits;
    size_t segments;
    /* Scratch rows: one for the target's codes, two for each layer, and then one of scores for each
     * query code. */
    char *rows;
};

#endif
