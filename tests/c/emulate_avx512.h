/* AVX-512 in portable C, from SIMDe, so that any x86-64 machine can test that back end.
 * The intrinsics that SIMDe 0.7 lacks follow Intel's definitions of them. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

typedef union {
    simde__m512i vector;
    int8_t bytes[64];
    int16_t halves[32];
    int32_t words[16];
    int64_t longs[8];
} lanes_512;

static inline simde__m512i emulate_alignr_epi8(simde__m512i high, simde__m512i low, int count) {
    const lanes_512 a = {high}, b = {low};
    lanes_512 out;
    for (int quarter = 0; quarter < 64; quarter += 16) {
        memcpy(out.bytes + quarter, b.bytes + quarter + count, 16 - count);
        memcpy(out.bytes + quarter + 16 - count, a.bytes + quarter, count);
    }
    return out.vector;
}

static inline simde__m512i emulate_alignr_epi64(simde__m512i high, simde__m512i low, int count) {
    const lanes_512 a = {high}, b = {low};
    lanes_512 out;
    memcpy(out.longs, b.longs + count, 8 * (8 - count));
    memcpy(out.longs + 8 - count, a.longs, 8 * count);
    return out.vector;
}

static inline simde__m512i emulate_cvtepi8_epi32(simde__m128i narrow) {
    int8_t bytes[16];
    lanes_512 out;
    memcpy(bytes, &narrow, sizeof bytes);
    for (int lane = 0; lane < 16; lane++)
        out.words[lane] = bytes[lane];
    return out.vector;
}

static inline simde__m512i emulate_srai_epi32(simde__m512i vector, int count) {
    lanes_512 out = {vector};
    for (int lane = 0; lane < 16; lane++)
        out.words[lane] >>= count;
    return out.vector;
}

static inline uint32_t emulate_compare_epi16(simde__m512i left, simde__m512i right, bool greater) {
    const lanes_512 a = {left}, b = {right};
    uint32_t mask = 0;
    for (int lane = 0; lane < 32; lane++)
        mask |= (uint32_t)(greater ? a.halves[lane] > b.halves[lane]
                                   : a.halves[lane] == b.halves[lane])
                << lane;
    return mask;
}

#undef _mm512_alignr_epi8
#undef _mm512_alignr_epi64
#undef _mm512_cvtepi8_epi32
#undef _mm512_srai_epi32
#undef _mm512_cmpeq_epi16_mask
#undef _mm512_cmpgt_epi16_mask
#define _mm512_alignr_epi8 emulate_alignr_epi8
#define _mm512_alignr_epi64 emulate_alignr_epi64
#define _mm512_cvtepi8_epi32 emulate_cvtepi8_epi32
#define _mm512_srai_epi32 emulate_srai_epi32
#define _mm512_cmpeq_epi16_mask(a, b) emulate_compare_epi16(a, b, false)
#define _mm512_cmpgt_epi16_mask(a, b) emulate_compare_epi16(a, b, true)
