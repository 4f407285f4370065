/* The AVX2 back end: every kernel, compiled with the primitives of simd/avx2.h. */
#include "kernels/inputs.h"

#ifdef PA_X86
#include <immintrin.h>

#define KERNELS pa_avx2_kernels
#define NARROWER &pa_sse41_kernels
#define PRIMITIVES "simd/avx2.h"
PA_TARGET_BEGIN("avx2")
#include "kernels/all.h"
PA_TARGET_END
#endif
