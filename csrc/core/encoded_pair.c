#include "core/encoded_pair.h"

uint32_t pa_encode_bytes(const pa_scheme *scheme, pa_sequence sequence, uint8_t *codes) {
    if (sequence.symbols) {
        uint32_t highest = 0;
        const uint32_t *symbols = sequence.data;
        for (size_t k = 0; k < sequence.length; k++) {
            const uint32_t symbol = symbols[k];
            codes[k] = (uint8_t)symbol;
            highest = PA_MAX(highest, symbol);
        }
        return highest;
    }
    const uint8_t *letters = sequence.data, *code_of = scheme->code_of;
    const pa_kernels *kernels = scheme->kernels;
    while (kernels && sequence.length < (size_t)kernels->vector_bytes)
        kernels = kernels->narrower;
    const int found =
        kernels ? kernels->encode_letters(code_of, letters, sequence.length, codes) : -1;
    if (found >= 0)
        return (uint32_t)found;
    for (size_t k = 0; k < sequence.length; k++)
        codes[k] = code_of[letters[k]];
    uint8_t highest = 0; /* in a loop of its own, which compilers turn into SIMD */
    for (size_t k = 0; k < sequence.length; k++)
        highest = PA_MAX(highest, codes[k]);
    return highest;
}

static void encode_wide(const pa_scheme *scheme, pa_sequence sequence, uint32_t *codes) {
    for (size_t k = 0; k < sequence.length; k++)
        codes[k] = sequence.symbols ? ((const uint32_t *)sequence.data)[k]
                                    : scheme->code_of[((const uint8_t *)sequence.data)[k]];
}

pa_status pa_encode(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_pair *pair) {
    pa_enter_stage(workspace, 0, 1);
    const size_t letters = query.length + target.length;
    if (query.length > PA_MAX_LENGTH || target.length > PA_MAX_LENGTH ||
        (int64_t)letters > scheme->longest_pair)
        return PA_TOO_LONG;
    if ((scheme->letters && (query.symbols || target.symbols)) ||
        (scheme->positions && query.length != (size_t)scheme->positions) ||
        (scheme->has_two_pieces && !(query.length && target.length)))
        return PA_BAD_LETTER;
    uint8_t *codes = pa_reserve(workspace, PA_CODES, letters);
    if (!codes)
        return PA_NO_MEMORY;
    const uint32_t query_highest = pa_encode_bytes(scheme, query, codes);
    const uint32_t target_highest = pa_encode_bytes(scheme, target, codes + query.length);
    *pair = (pa_pair){.scheme = scheme,
                      .ends = scheme->ends,
                      .m = (int32_t)query.length,
                      .n = (int32_t)target.length,
                      .position_step = scheme->positions != 0};
    if (PA_MAX(query_highest, target_highest) < PA_PADDING) {
        pair->query = codes;
        pair->target = codes + query.length;
        pair->target_codes = (int)target_highest + 1;
        return PA_OK;
    }
    if (scheme->letters)
        return PA_BAD_LETTER;
    uint32_t *wide = pa_reserve(workspace, PA_CODES, letters * sizeof *wide);
    if (!wide)
        return PA_NO_MEMORY;
    encode_wide(scheme, query, wide);
    encode_wide(scheme, target, wide + query.length);
    pair->wide_query = wide;
    pair->wide_target = wide + query.length;
    return PA_OK;
}

pa_pair pa_slice(const pa_pair *pair, pa_cell from, pa_cell to, unsigned ends) {
    pa_pair slice = *pair;
    slice.ends = ends;
    slice.first_position += pair->position_step * from.i;
    slice.m = to.i - from.i;
    slice.n = to.j - from.j;
    if (pair->query) {
        slice.query += from.i;
        slice.target += from.j;
    } else {
        slice.wide_query += from.i;
        slice.wide_target += from.j;
    }
    return slice;
}

pa_pair pa_trim_common_ends(const pa_pair *pair, int32_t *before) {
    const int32_t limit = PA_MIN(pair->m, pair->n);
    const int32_t after = pa_count_equal_before(pair, (pa_cell){pair->m, pair->n});
    *before = pa_count_equal(pair->query, pair->target, limit - after);
    return pa_slice(pair, (pa_cell){*before, *before}, (pa_cell){pair->m - after, pair->n - after},
                    0);
}

/* Estimates the cells beyond a diagonal. They form a triangle, which the table's far edge may cut
 * short. */
static double cells_beyond(double along, double across, double diagonal) {
    const double side = PA_MAX(along - diagonal, 0), cut = PA_MAX(side - across, 0);
    const double before = PA_MAX(-diagonal, 0);
    return (side * side - cut * cut - before * before) / 2;
}

double pa_cells_in_band(const pa_pair *pair, pa_band band) {
    const double m = pair->m, n = pair->n;
    return m * n - cells_beyond(n, m, (double)band.highest) -
           cells_beyond(m, n, (double)-band.lowest);
}

pa_status pa_reverse(pa_pair *pair, pa_workspace *workspace, pa_buffer buffer) {
    uint8_t *codes = pa_reserve(workspace, buffer, (size_t)pair->m + pair->n);
    if (!codes)
        return PA_NO_MEMORY;
    for (int32_t i = 0; i < pair->m; i++)
        codes[i] = pair->query[pair->m - 1 - i];
    for (int32_t j = 0; j < pair->n; j++)
        codes[pair->m + j] = pair->target[pair->n - 1 - j];
    pair->first_position += pair->position_step * (pair->m - 1);
    pair->position_step *= -1;
    pair->query = codes;
    pair->target = codes + pair->m;
    return PA_OK;
}
