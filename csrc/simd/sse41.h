/* SSE4.1 primitives; see README.md. */
typedef __m128i vec;
#define VECTOR_BYTES 16
#define VECTOR_REGISTERS 16

PA_INLINE vec v_load(const void *from) { return _mm_loadu_si128((const vec *)from); }
PA_INLINE void v_store(void *to, vec v) { _mm_storeu_si128((vec *)to, v); }

PA_INLINE vec v_splat(int bits, int32_t x) {
    return BY_WIDTH(_mm_set1_epi8((char)x), _mm_set1_epi16((short)x), _mm_set1_epi32(x));
}
PA_INLINE vec v_add(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_add_epi8(a, b), _mm_add_epi16(a, b), _mm_add_epi32(a, b));
}
PA_INLINE vec v_sub(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_sub_epi8(a, b), _mm_sub_epi16(a, b), _mm_sub_epi32(a, b));
}
PA_INLINE vec v_adds(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_adds_epi8(a, b), _mm_adds_epi16(a, b), _mm_add_epi32(a, b));
}
PA_INLINE vec v_subs(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_subs_epi8(a, b), _mm_subs_epi16(a, b), _mm_sub_epi32(a, b));
}
PA_INLINE vec v_subs_to_zero(int bits, vec a, vec b) {
    return bits == 8 ? _mm_subs_epu8(a, b) : _mm_subs_epu16(a, b);
}
PA_INLINE vec v_max(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_max_epi8(a, b), _mm_max_epi16(a, b), _mm_max_epi32(a, b));
}
PA_INLINE vec v_extend_byte(int bits, vec v) {
    return BY_WIDTH(v, _mm_srai_epi16(_mm_slli_epi16(v, 8), 8),
                    _mm_srai_epi32(_mm_slli_epi32(v, 24), 24));
}

PA_INLINE vec greater_lanes(int bits, vec a, vec b) {
    return BY_WIDTH(_mm_cmpgt_epi8(a, b), _mm_cmpgt_epi16(a, b), _mm_cmpgt_epi32(a, b));
}
/* Selects with bitwise operations, which is cheaper than a blend if `yes` and `no` do not change in
 * the loop. */
PA_INLINE vec select_lanes(vec mask, vec yes, vec no) {
    return _mm_xor_si128(no, _mm_and_si128(mask, _mm_xor_si128(yes, no)));
}
PA_INLINE vec v_select_equal(int bits, vec a, vec b, vec yes, vec no) {
    const vec equal =
        BY_WIDTH(_mm_cmpeq_epi8(a, b), _mm_cmpeq_epi16(a, b), _mm_cmpeq_epi32(a, b));
    return select_lanes(equal, yes, no);
}
PA_INLINE vec v_select_greater(int bits, vec a, vec b, vec yes, vec no) {
    return _mm_blendv_epi8(no, yes, greater_lanes(bits, a, b));
}
PA_INLINE bool v_any_greater(int bits, vec a, vec b) {
    return _mm_movemask_epi8(greater_lanes(bits, a, b)) != 0;
}

PA_INLINE vec v_and(vec a, vec b) { return _mm_and_si128(a, b); }
PA_INLINE vec v_and_not(vec a, vec b) { return _mm_andnot_si128(b, a); }
PA_INLINE vec v_or(vec a, vec b) { return _mm_or_si128(a, b); }
PA_INLINE vec v_xor(vec a, vec b) { return _mm_xor_si128(a, b); }
PA_INLINE vec v_negative(int bits, vec v) {
    return greater_lanes(bits, v_splat(bits, 0), v);
}
PA_INLINE uint64_t v_equal_bytes(vec a, vec b) {
    return (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(a, b));
}

PA_INLINE vec v_load_bytes(int bits, const void *from) {
    if (bits == 32) {
        int32_t four;
        memcpy(&four, from, sizeof four);
        return _mm_cvtepi8_epi32(_mm_cvtsi32_si128(four));
    }
    return bits == 8 ? v_load(from) : _mm_cvtepi8_epi16(_mm_loadl_epi64((const vec *)from));
}

PA_INLINE vec v_shift_up(vec v, int bytes, vec fill) {
    return bytes == 1   ? _mm_alignr_epi8(v, fill, 15)
           : bytes == 2 ? _mm_alignr_epi8(v, fill, 14)
           : bytes == 4 ? _mm_alignr_epi8(v, fill, 12)
                        : _mm_alignr_epi8(v, fill, 8);
}

/* One shuffle looks up only 16 entries, and gives 0 where the index's top bit is set. So each half
 * of the table gets its own shuffle, with that bit set in the indices of the other half. */
PA_INLINE vec v_lookup(const int8_t *table, vec index) {
    const vec low = _mm_adds_epu8(index, v_splat(8, 0x70));
    const vec high = _mm_subs_epi8(index, v_splat(8, 16));
    return _mm_or_si128(_mm_shuffle_epi8(v_load(table), low),
                        _mm_shuffle_epi8(v_load(table + 16), high));
}
