/* The kernels of one instruction set. */
#ifndef PA_BACKEND_H
#define PA_BACKEND_H

#include "difference.h"
#include "general.h"
#include "lanes.h"
#include "striped.h"

#define PA_LONGEST_TINY_TARGET 64

struct pa_kernels {
    int vector_bytes;
    int block_columns; /* that the lane kernels fill together, in registers */
    const pa_kernels *narrower; /* a set that every processor with this one also has, or NULL */
    pa_status (*striped)(pa_striped *job, pa_workspace *workspace);
    void (*general_step)(pa_general_step *step);
    void (*difference_step)(const pa_sweep *sweep, const pa_front *from, const pa_front *to);
    pa_status (*target_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    pa_status (*bound_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    pa_status (*difference_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    int32_t (*tiny_local)(const pa_pair *pair);
    void (*pair_lanes)(pa_pair_lanes *job);
};

extern const pa_kernels pa_avx512_kernels, pa_avx2_kernels, pa_sse41_kernels, pa_neon_kernels;

/* Only schemes ask, and Python makes those under the GIL. */
bool pa_is_intel(void);

/* NULL for the scalar back end. */
const pa_kernels *pa_kernels_of(pa_backend backend);

#endif
