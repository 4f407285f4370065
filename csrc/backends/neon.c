#include "../backend.h"

#ifdef PA_ARM
#include <arm_neon.h>
#include <string.h>

#define KERNELS pa_neon_kernels
#define NARROWER NULL
#define PRIMITIVES "../simd/neon.h"
#include "../kernels/all.h"
#endif
