/* The AVX-512 back end: every kernel, compiled with the primitives of simd/avx512.h. */
#include "kernels/inputs.h"

#ifdef PA_X86
#define KERNELS pa_avx512_kernels
#define NARROWER &pa_avx2_kernels
#define PRIMITIVES "simd/avx512.h"
#ifdef PA_EMULATE_AVX512
/* Lets the tests run this back end on any x86-64 processor. */
#include PA_EMULATE_AVX512
#include "kernels/all.h"
#else
#include <immintrin.h>
PA_TARGET_BEGIN("avx512f,avx512bw,avx512vl")
#include "kernels/all.h"
PA_TARGET_END
#endif
#endif
