/* The NEON back end: every kernel, compiled with the primitives of simd/neon.h. */
#include "kernels/inputs.h"

#ifdef PA_ARM
#include <arm_neon.h>

#define KERNELS pa_neon_kernels
#define NARROWER NULL
#define PRIMITIVES "simd/neon.h"
#include "kernels/all.h"
#endif
