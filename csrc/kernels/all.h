/* Compiles every kernel for one instruction set. The file in backends/ that includes this defines
 * PRIMITIVES (its header in simd/), KERNELS (the name of the table below) and NARROWER (the table
 * of the next narrower instruction set, or NULL). */
#define BY_WIDTH(with_8, with_16, with_32) \
    (bits == 8 ? (with_8) : bits == 16 ? (with_16) : (with_32))
#define LANES(bits) (VECTOR_BYTES * 8 / (bits))

#include PRIMITIVES
#ifndef SPREADS_MAX
#define SPREADS_MAX 0
#endif

#include "kernels/vector_ops.h"
#include "kernels/difference_step.h"
#include "kernels/edit_bits.h"
#include "kernels/encode.h"
#include "kernels/general_step.h"
#include "kernels/lane_block.h"
#include "kernels/pair_lanes.h"
#include "kernels/similar_seeds.h"
#include "kernels/striped_columns.h"
#include "kernels/striped_grid.h"
#include "kernels/target_lanes.h"
#include "kernels/tiny.h"
#include "kernels/wave_step.h"
/* These two come last, because they use `block_profile` from target_lanes.h. */
#include "kernels/bound_lanes.h"
#include "kernels/difference_lanes.h"

const pa_kernels KERNELS = {
    .vector_bytes = VECTOR_BYTES,
    .block_columns = BLOCK_COLUMNS,
    .narrower = NARROWER,
    .encode_letters = encode_letters,
    .striped = striped,
    .striped_grid = striped_grid,
    .general_step = general_step,
    .difference_step = difference_step,
    .wave_step = wave_step,
    .edits_step = edits_step,
    .edit_word = edit_word,
    .edit_lanes = edit_lanes,
    .target_lanes = target_lanes,
    .bound_lanes = bound_lanes,
    .difference_lanes = difference_lanes,
    .tiny_local = tiny_local,
    .pair_lanes = pair_lanes,
    .similar_seeds = similar_seeds,
};
