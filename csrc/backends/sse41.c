/* The SSE4.1 back end: every kernel, compiled with the primitives of simd/sse41.h. */
#include "kernels/inputs.h"

#ifdef PA_X86
#include <immintrin.h>

#define KERNELS pa_sse41_kernels
#define NARROWER NULL
#define PRIMITIVES "simd/sse41.h"
PA_TARGET_BEGIN("sse4.1")
#include "kernels/all.h"
PA_TARGET_END
#endif
