/* A back end: the table of the kernels that were compiled for one instruction set. */
#ifndef PA_BACKEND_H
#define PA_BACKEND_H

#include "core/workspace.h"

#define PA_LONGEST_TINY_TARGET 64

/* The kernels' inputs. Each is defined in the folder that prepares it. */
typedef struct pa_pair pa_pair;
typedef struct pa_striped pa_striped;
typedef struct pa_striped_grid pa_striped_grid;
typedef struct pa_sweep pa_sweep;
typedef struct pa_front pa_front;
typedef struct pa_general_step pa_general_step;
typedef struct pa_wave_step pa_wave_step;
typedef struct pa_planes pa_planes;
typedef struct pa_target_lanes pa_target_lanes;
typedef struct pa_pair_lanes pa_pair_lanes;

#define PA_COMPARED_LETTERS 64 /* around a spaced seed's hit */

/* Where a seed starts in each of two texts. */
typedef struct {
    uint32_t indexed, streamed;
} pa_seed_hit;

typedef struct pa_kernels pa_kernels;
struct pa_kernels {
    int vector_bytes;
    int block_columns; /* how many columns the lane kernels fill together, in registers */
    const pa_kernels *narrower; /* a set that every processor with this one also has, or NULL */
    int (*encode_letters)(const uint8_t code_of[256], const uint8_t *letters, size_t length,
                          uint8_t *codes);
    pa_status (*striped)(pa_striped *job, pa_workspace *workspace);
    pa_status (*striped_grid)(const pa_striped_grid *job, pa_workspace *workspace);
    void (*general_step)(pa_general_step *step);
    void (*difference_step)(const pa_sweep *sweep, const pa_front *from, const pa_front *to,
                            void *clamped);
    void (*wave_step)(const pa_pair *pair, const pa_wave_step *step);
    void (*edits_step)(const pa_pair *pair, const pa_planes *planes, const pa_front *from,
                       const pa_front *to);
    int64_t (*edit_word)(const pa_pair *pair, int highest);
    pa_status (*edit_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    pa_status (*target_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    pa_status (*bound_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    pa_status (*difference_lanes)(pa_target_lanes *job, pa_workspace *workspace);
    int32_t (*tiny_local)(const pa_pair *pair);
    void (*pair_lanes)(pa_pair_lanes *job);
    size_t (*similar_seeds)(const uint8_t *indexed, const uint8_t *streamed, pa_seed_hit *hits,
                            size_t count, int min_identities);
};

extern const pa_kernels pa_avx512_kernels, pa_avx2_kernels, pa_sse41_kernels, pa_neon_kernels;

/* Caches its answer without a lock, which is safe because schemes are made under the GIL. */
bool pa_is_intel(void);

/* Returns NULL for the scalar back end. */
const pa_kernels *pa_kernels_of(pa_backend backend);

#endif
