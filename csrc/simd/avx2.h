/* AVX2 primitives; see README.md. */
typedef __m256i vec;
#define VECTOR_BYTES 32
#define VECTOR_REGISTERS 16

PA_INLINE vec v_load(const void *from) { return _mm256_loadu_si256((const vec *)from); }
PA_INLINE void v_store(void *to, vec v) { _mm256_storeu_si256((vec *)to, v); }

PA_INLINE vec v_splat(int bits, int32_t x) {
    return BY_WIDTH(_mm256_set1_epi8((char)x), _mm256_set1_epi16((short)x), _mm256_set1_epi32(x));
}
PA_INLINE vec v_add(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_add_epi8(a, b), _mm256_add_epi16(a, b), _mm256_add_epi32(a, b));
}
PA_INLINE vec v_sub(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_sub_epi8(a, b), _mm256_sub_epi16(a, b), _mm256_sub_epi32(a, b));
}
PA_INLINE vec v_adds(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_adds_epi8(a, b), _mm256_adds_epi16(a, b), _mm256_add_epi32(a, b));
}
PA_INLINE vec v_subs(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_subs_epi8(a, b), _mm256_subs_epi16(a, b), _mm256_sub_epi32(a, b));
}
PA_INLINE vec v_subs_to_zero(int bits, vec a, vec b) {
    return bits == 8 ? _mm256_subs_epu8(a, b) : _mm256_subs_epu16(a, b);
}
PA_INLINE vec v_max(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_max_epi8(a, b), _mm256_max_epi16(a, b), _mm256_max_epi32(a, b));
}
PA_INLINE vec v_extend_byte(int bits, vec v) {
    return BY_WIDTH(v, _mm256_srai_epi16(_mm256_slli_epi16(v, 8), 8),
                    _mm256_srai_epi32(_mm256_slli_epi32(v, 24), 24));
}

PA_INLINE vec greater_lanes(int bits, vec a, vec b) {
    return BY_WIDTH(_mm256_cmpgt_epi8(a, b), _mm256_cmpgt_epi16(a, b), _mm256_cmpgt_epi32(a, b));
}
/* Selects with bitwise operations, which is cheaper than a blend if `yes` and `no` do not change in
 * the loop. */
PA_INLINE vec select_lanes(vec mask, vec yes, vec no) {
    return _mm256_xor_si256(no, _mm256_and_si256(mask, _mm256_xor_si256(yes, no)));
}
PA_INLINE vec v_select_equal(int bits, vec a, vec b, vec yes, vec no) {
    const vec equal =
        BY_WIDTH(_mm256_cmpeq_epi8(a, b), _mm256_cmpeq_epi16(a, b), _mm256_cmpeq_epi32(a, b));
    return select_lanes(equal, yes, no);
}
PA_INLINE vec v_select_greater(int bits, vec a, vec b, vec yes, vec no) {
    return _mm256_blendv_epi8(no, yes, greater_lanes(bits, a, b));
}
PA_INLINE bool v_any_greater(int bits, vec a, vec b) {
    return _mm256_movemask_epi8(greater_lanes(bits, a, b)) != 0;
}

PA_INLINE vec v_and(vec a, vec b) { return _mm256_and_si256(a, b); }
PA_INLINE vec v_and_not(vec a, vec b) { return _mm256_andnot_si256(b, a); }
PA_INLINE vec v_or(vec a, vec b) { return _mm256_or_si256(a, b); }
PA_INLINE vec v_xor(vec a, vec b) { return _mm256_xor_si256(a, b); }
PA_INLINE vec v_negative(int bits, vec v) {
    return greater_lanes(bits, v_splat(bits, 0), v);
}
PA_INLINE uint64_t v_equal_bytes(vec a, vec b) {
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b));
}

PA_INLINE vec v_load_bytes(int bits, const void *from) {
    return BY_WIDTH(v_load(from), _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)from)),
                    _mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i *)from)));
}

/* AVX2 shifts bytes only within each 128-bit half, so `below` supplies the bytes that cross into
 * each half. */
PA_INLINE vec v_shift_up(vec v, int bytes, vec fill) {
    const vec below = _mm256_inserti128_si256(fill, _mm256_castsi256_si128(v), 1);
    return bytes == 1   ? _mm256_alignr_epi8(v, below, 15)
           : bytes == 2 ? _mm256_alignr_epi8(v, below, 14)
           : bytes == 4 ? _mm256_alignr_epi8(v, below, 12)
           : bytes == 8 ? _mm256_alignr_epi8(v, below, 8)
                        : below;
}

PA_INLINE vec shuffle_sixteen(const int8_t *table, vec index) {
    const __m128i entries = _mm_loadu_si128((const __m128i *)table);
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(entries), index);
}
/* Looks up each half of the table with its own shuffle, as in sse41.h. */
PA_INLINE vec v_lookup(const int8_t *table, vec index) {
    return _mm256_or_si256(shuffle_sixteen(table, _mm256_adds_epu8(index, v_splat(8, 0x70))),
                           shuffle_sixteen(table + 16, _mm256_subs_epi8(index, v_splat(8, 16))));
}
