/* AVX-512F, BW and VL primitives; see README.md. */
typedef __m512i vec;
#define VECTOR_BYTES 64
#define VECTOR_REGISTERS 32
#define SPREADS_MAX 1

PA_INLINE vec v_load(const void *from) { return _mm512_loadu_si512((const vec *)from); }
PA_INLINE void v_store(void *to, vec v) { _mm512_storeu_si512((vec *)to, v); }

PA_INLINE vec v_splat(int bits, int32_t x) {
    return BY_WIDTH(_mm512_set1_epi8((char)x), _mm512_set1_epi16((short)x), _mm512_set1_epi32(x));
}
PA_INLINE vec v_add(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_add_epi8(a, b), _mm512_add_epi16(a, b), _mm512_add_epi32(a, b));
}
PA_INLINE vec v_sub(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_sub_epi8(a, b), _mm512_sub_epi16(a, b), _mm512_sub_epi32(a, b));
}
PA_INLINE vec v_adds(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_adds_epi8(a, b), _mm512_adds_epi16(a, b), _mm512_add_epi32(a, b));
}
PA_INLINE vec v_subs(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_subs_epi8(a, b), _mm512_subs_epi16(a, b), _mm512_sub_epi32(a, b));
}
PA_INLINE vec v_subs_to_zero(int bits, vec a, vec b) {
    return bits == 8 ? _mm512_subs_epu8(a, b) : _mm512_subs_epu16(a, b);
}
PA_INLINE vec v_max(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_max_epi8(a, b), _mm512_max_epi16(a, b), _mm512_max_epi32(a, b));
}
PA_INLINE vec v_extend_byte(int bits, vec v) {
    return BY_WIDTH(v, _mm512_srai_epi16(_mm512_slli_epi16(v, 8), 8),
                    _mm512_srai_epi32(_mm512_slli_epi32(v, 24), 24));
}

PA_INLINE vec v_select_equal(int bits, vec a, vec b, vec yes, vec no) {
    return BY_WIDTH(_mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), no, yes),
                    _mm512_mask_blend_epi16(_mm512_cmpeq_epi16_mask(a, b), no, yes),
                    _mm512_mask_blend_epi32(_mm512_cmpeq_epi32_mask(a, b), no, yes));
}
PA_INLINE vec v_select_greater(int bits, vec a, vec b, vec yes, vec no) {
    return BY_WIDTH(_mm512_mask_blend_epi8(_mm512_cmpgt_epi8_mask(a, b), no, yes),
                    _mm512_mask_blend_epi16(_mm512_cmpgt_epi16_mask(a, b), no, yes),
                    _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(a, b), no, yes));
}
PA_INLINE bool v_any_greater(int bits, vec a, vec b) {
    return BY_WIDTH(_mm512_cmpgt_epi8_mask(a, b) != 0, _mm512_cmpgt_epi16_mask(a, b) != 0,
                    _mm512_cmpgt_epi32_mask(a, b) != 0);
}

PA_INLINE vec v_and(vec a, vec b) { return _mm512_and_si512(a, b); }
PA_INLINE vec v_and_not(vec a, vec b) { return _mm512_andnot_si512(b, a); }
PA_INLINE vec v_or(vec a, vec b) { return _mm512_or_si512(a, b); }
PA_INLINE vec v_xor(vec a, vec b) { return _mm512_xor_si512(a, b); }
PA_INLINE vec v_negative(int bits, vec v) {
    return bits == 8 ? _mm512_movm_epi8(_mm512_movepi8_mask(v)) : _mm512_srai_epi32(v, 31);
}
PA_INLINE uint64_t v_equal_bytes(vec a, vec b) {
    return _mm512_cmpeq_epi8_mask(a, b);
}

PA_INLINE vec v_load_bytes(int bits, const void *from) {
    return BY_WIDTH(v_load(from), _mm512_cvtepi8_epi16(_mm256_loadu_si256((const __m256i *)from)),
                    _mm512_cvtepi8_epi32(_mm_loadu_si128((const __m128i *)from)));
}

/* AVX-512 shifts bytes only within each 128-bit quarter, so `below` supplies the bytes that cross
 * into each quarter. */
PA_INLINE vec v_shift_up(vec v, int bytes, vec fill) {
    const vec below = _mm512_alignr_epi64(v, fill, 6);
    return bytes == 1    ? _mm512_alignr_epi8(v, below, 15)
           : bytes == 2  ? _mm512_alignr_epi8(v, below, 14)
           : bytes == 4  ? _mm512_alignr_epi8(v, below, 12)
           : bytes == 8  ? _mm512_alignr_epi8(v, below, 8)
           : bytes == 16 ? below
                         : _mm512_alignr_epi64(v, fill, 4);
}

PA_INLINE vec sixteen_entries(const int8_t *table) {
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
}
PA_INLINE vec v_lookup(const int8_t *table, vec index) {
    const uint64_t is_high = _mm512_cmpgt_epi8_mask(index, v_splat(8, 15));
    return _mm512_mask_shuffle_epi8(_mm512_shuffle_epi8(sixteen_entries(table), index), is_high,
                                    sixteen_entries(table + 16), index);
}
