#include <math.h>

#include "backend.h"

static bool may_start_at(const pa_pair *pair, int32_t i, int32_t j) {
    return (pair->ends & PA_ANY_START) || (i == 0 && j == 0) ||
           (j == 0 && (pair->ends & PA_FREE_QUERY_START)) ||
           (i == 0 && (pair->ends & PA_FREE_TARGET_START));
}

/* Narrows a window to the rows of an anti-diagonal whose j - i lies in the band. */
static void clip_to_band(const pa_pair *pair, int32_t diagonal, int32_t *first, int32_t *last) {
    if (!pair->scheme->has_band)
        return;
    const int64_t corner = pair->n - pair->m;
    const int64_t twice_first = diagonal - (PA_MAX(corner, 0) + pair->scheme->band);
    const int64_t twice_last = diagonal - (PA_MIN(corner, 0) - pair->scheme->band);
    *first = (int32_t)PA_MAX(*first, (twice_first + 1) / 2);
    *last = (int32_t)PA_MIN(*last, twice_last / 2);
}

#define SCORE int32_t
#define MEMBER whole
#define DEAD PA_DEAD_32
#define NAMED(name) name##_simd
#define KERNEL PA_GENERAL_SIMD
#define ON_SIMD 1
#include "kernels/general_sweep.h"

#define SCORE int64_t
#define MEMBER whole
#define DEAD (-((int64_t)1 << 62))
#define NAMED(name) name##_whole
#define KERNEL PA_GENERAL_WHOLE
#define ON_SIMD 0
#include "kernels/general_sweep.h"

#define SCORE double
#define MEMBER real
#define DEAD (-HUGE_VAL)
#define NAMED(name) name##_real
#define KERNEL PA_GENERAL_REAL
#define ON_SIMD 0
#include "kernels/general_sweep.h"

const pa_sweep_kernel *pa_general_kernel(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->whole)
        return &kernel_real;
    const bool fits = scheme->magnitude * ((int64_t)pair->m + pair->n + 4) < -(PA_DEAD_32 / 2);
    return scheme->kernels && fits ? &kernel_simd : &kernel_whole;
}
