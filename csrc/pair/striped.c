/* Lane widths and memory for the striped kernel. */
#include "pair/striped.h"

/* For a query this long, finding which letters the target has is cheaper than a profile for all. */
#define LONG_QUERY 1024
#define LONGEST_NARROW_QUERY 4096

static int64_t score_range(const pa_pair *pair) {
    return pair->scheme->highest * PA_MIN(pair->m, pair->n) - pa_lowest_score(pair);
}

static bool surely_fits(const pa_pair *pair, int bits) {
    return pair->scheme->magnitude <= pa_lane_max(bits) && score_range(pair) < pa_lane_range(bits);
}

/* Lanes that might be too narrow are tried too: scores seldom come near their upper bound, and the
 * kernel reports an overflow. */
static bool may_fit(const pa_pair *pair, int bits, int64_t lower_bound) {
    const int64_t depth = -pa_lowest_score(pair);
    return surely_fits(pair, bits) ||
           (pair->scheme->magnitude <= pa_lane_max(bits) && depth < pa_lane_range(bits) / 2 &&
            depth + lower_bound < pa_lane_range(bits));
}

int pa_striped_likely_bits(const pa_pair *pair, int64_t lower_bound) {
    return may_fit(pair, 8, lower_bound) ? 8 : may_fit(pair, 16, lower_bound) ? 16 : 32;
}

bool pa_striped_supports(const pa_pair *pair) {
    const pa_scheme *scheme = pair->scheme;
    if (!scheme->allows_fast_kernels || !pair->query || !pair->m || !pair->n)
        return false;
    /* 32-bit lanes do not saturate, so a gap down all the rows must fit below them as well. */
    const int64_t below = scheme->magnitude * 4 + scheme->gap_extend.whole * pair->m;
    return surely_fits(pair, 32) && below < pa_lane_max(32);
}

/* Picks the vector width. A short column mostly waits for shifts, which narrow vectors do faster.
 * On a core with one port for the widest vectors, those are faster only for very long columns. */
static const pa_kernels *kernels_for(const pa_pair *pair) {
    const pa_kernels *kernels = pair->scheme->kernels;
    if (pair->scheme->has_one_max_port && pair->m < LONGEST_NARROW_QUERY)
        kernels = kernels->narrower;
    while (kernels->narrower && pair->m <= 3 * kernels->narrower->vector_bytes)
        kernels = kernels->narrower;
    return kernels;
}

static uint32_t count_segments(const pa_pair *pair, int bits) {
    const uint32_t vector = (uint32_t)kernels_for(pair)->vector_bytes;
    return ((uint32_t)pair->m * (uint32_t)(bits / 8) + vector - 1) / vector;
}

size_t pa_striped_table_bytes(const pa_pair *pair) {
    const int bits = surely_fits(pair, 8) ? 8 : surely_fits(pair, 16) ? 16 : 32;
    return ((size_t)count_segments(pair, bits) + 1) * kernels_for(pair)->vector_bytes *
           ((size_t)pair->n + 1);
}

static pa_status run_in_lanes(const pa_pair *pair, pa_workspace *workspace, int bits,
                              pa_striped *job) {
    const pa_kernels *kernels = kernels_for(pair);
    const uint32_t segments = count_segments(pair, bits);
    const size_t column_bytes = ((size_t)segments + 1) * kernels->vector_bytes;
    const size_t columns = job->goal == PA_FIND_PATH ? (size_t)pair->n + 1 : 2;
    job->state = pa_reserve(workspace, PA_KERNEL_STATE, (job->letter_count + 2) * column_bytes);
    job->columns = pa_reserve(workspace, PA_TABLE, columns * column_bytes);
    if (!job->state || !job->columns)
        return PA_NO_MEMORY;
    job->table = (pa_table){.pair = pair,
                            .cells = job->columns,
                            .column_bytes = column_bytes,
                            .bits = bits,
                            .lanes = kernels->vector_bytes >> (bits / 16),
                            .zero = (int32_t)(pa_lane_floor(bits) - pa_lowest_score(pair)),
                            .segments = segments};
    job->overflowed = false;
    pa_note_kernel(workspace, PA_STRIPED_8 + bits / 16);
    return kernels->striped(job, workspace);
}

pa_status pa_striped_run(const pa_pair *pair, pa_workspace *workspace, pa_goal goal,
                         int64_t lower_bound, pa_striped *job) {
    uint8_t codes[256];
    job->lower_bound = lower_bound;
    job->goal = goal;
    job->letters = NULL;
    job->letter_count = pair->target_codes;
    if (pair->m >= LONG_QUERY) {
        bool present[256] = {false};
        pa_mark_codes(pair->target, pair->n, present);
        job->letters = codes;
        job->letter_count = pa_list_codes(present, pair->target_codes, codes);
    }
    for (int bits = 8;; bits *= 2) {
        if (bits < 32 && !may_fit(pair, bits, lower_bound))
            continue;
        const pa_status status = run_in_lanes(pair, workspace, bits, job);
        if (status != PA_OK || !job->overflowed) {
            job->letters = NULL;
            return status;
        }
    }
}
