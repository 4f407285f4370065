/* Compiles every kernel over the header PRIMITIVES, as the set KERNELS. */
#define BY_WIDTH(with_8, with_16, with_32) \
    (bits == 8 ? (with_8) : bits == 16 ? (with_16) : (with_32))
#define LANES(bits) (VECTOR_BYTES * 8 / (bits))

#include PRIMITIVES

#include "common.h"
#include "general.h"
#include "striped.h"

const pa_kernels KERNELS = {
    .vector_bytes = VECTOR_BYTES,
    .narrower = NARROWER,
    .striped = striped,
    .general_step = general_step,
};
