#include "pair/general.h"

#include <math.h>

#define SCORE int32_t
#define MEMBER whole
#define DEAD PA_DEAD_32
#define NAMED(name) name##_simd
#define KERNEL PA_GENERAL_SIMD
#define ON_SIMD 1
#include "pair/general_typed.h"

#define SCORE int64_t
#define MEMBER whole
#define DEAD (-((int64_t)1 << 62))
#define NAMED(name) name##_whole
#define KERNEL PA_GENERAL_WHOLE
#define ON_SIMD 0
#include "pair/general_typed.h"

#define SCORE double
#define MEMBER real
#define DEAD (-HUGE_VAL)
#define NAMED(name) name##_real
#define KERNEL PA_GENERAL_REAL
#define ON_SIMD 0
#include "pair/general_typed.h"

static const pa_sweep_kernel *kernel_for(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->whole)
        return &kernel_real;
    /* A path has at most m + n columns, and a step looks a few further. */
    const bool fits = scheme->magnitude * ((int64_t)pair->m + pair->n + 4) < -(PA_DEAD_32 / 2);
    return scheme->kernels && fits ? &kernel_simd : &kernel_whole;
}

pa_status pa_general_solve(const pa_pair *pair, pa_workspace *workspace, pa_best *best,
                           pa_path *path) {
    pa_sweep sweep;
    PA_TRY(pa_sweep_init(&sweep, kernel_for(pair), pair, workspace));
    PA_TRY(pa_sweep_run(&sweep, path));
    *best = sweep.best;
    return PA_OK;
}
