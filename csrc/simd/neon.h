/* AArch64 NEON primitives; see README.md. */
typedef int8x16_t vec;
#define VECTOR_BYTES 16
#define VECTOR_REGISTERS 32

#define AS_16(v) vreinterpretq_s16_s8(v)
#define AS_32(v) vreinterpretq_s32_s8(v)
#define FROM_16(v) vreinterpretq_s8_s16(v)
#define FROM_32(v) vreinterpretq_s8_s32(v)
#define COMPARE(test, a, b)                                                        \
    BY_WIDTH(test##_s8(a, b), vreinterpretq_u8_u16(test##_s16(AS_16(a), AS_16(b))), \
             vreinterpretq_u8_u32(test##_s32(AS_32(a), AS_32(b))))

PA_INLINE vec v_load(const void *from) { return vld1q_s8((const int8_t *)from); }
PA_INLINE void v_store(void *to, vec v) { vst1q_s8((int8_t *)to, v); }

PA_INLINE vec v_splat(int bits, int32_t x) {
    return BY_WIDTH(vdupq_n_s8((int8_t)x), FROM_16(vdupq_n_s16((int16_t)x)),
                    FROM_32(vdupq_n_s32(x)));
}
/* `v_add` and `v_sub` use unsigned lanes, because GCC defines these intrinsics as C arithmetic, in
 * which signed overflow is undefined. */
PA_INLINE vec v_add(int bits, vec a, vec b) {
    return BY_WIDTH(
        vreinterpretq_s8_u8(vaddq_u8(vreinterpretq_u8_s8(a), vreinterpretq_u8_s8(b))),
        vreinterpretq_s8_u16(vaddq_u16(vreinterpretq_u16_s8(a), vreinterpretq_u16_s8(b))),
        vreinterpretq_s8_u32(vaddq_u32(vreinterpretq_u32_s8(a), vreinterpretq_u32_s8(b))));
}
PA_INLINE vec v_sub(int bits, vec a, vec b) {
    return BY_WIDTH(
        vreinterpretq_s8_u8(vsubq_u8(vreinterpretq_u8_s8(a), vreinterpretq_u8_s8(b))),
        vreinterpretq_s8_u16(vsubq_u16(vreinterpretq_u16_s8(a), vreinterpretq_u16_s8(b))),
        vreinterpretq_s8_u32(vsubq_u32(vreinterpretq_u32_s8(a), vreinterpretq_u32_s8(b))));
}
PA_INLINE vec v_adds(int bits, vec a, vec b) {
    return BY_WIDTH(vqaddq_s8(a, b), FROM_16(vqaddq_s16(AS_16(a), AS_16(b))), v_add(32, a, b));
}
PA_INLINE vec v_subs(int bits, vec a, vec b) {
    return BY_WIDTH(vqsubq_s8(a, b), FROM_16(vqsubq_s16(AS_16(a), AS_16(b))), v_sub(32, a, b));
}
PA_INLINE vec v_subs_to_zero(int bits, vec a, vec b) {
    if (bits == 8)
        return vreinterpretq_s8_u8(vqsubq_u8(vreinterpretq_u8_s8(a), vreinterpretq_u8_s8(b)));
    return vreinterpretq_s8_u16(vqsubq_u16(vreinterpretq_u16_s8(a), vreinterpretq_u16_s8(b)));
}
PA_INLINE vec v_max(int bits, vec a, vec b) {
    return BY_WIDTH(vmaxq_s8(a, b), FROM_16(vmaxq_s16(AS_16(a), AS_16(b))),
                    FROM_32(vmaxq_s32(AS_32(a), AS_32(b))));
}
PA_INLINE vec v_extend_byte(int bits, vec v) {
    return BY_WIDTH(v, FROM_16(vshrq_n_s16(vshlq_n_s16(AS_16(v), 8), 8)),
                    FROM_32(vshrq_n_s32(vshlq_n_s32(AS_32(v), 24), 24)));
}

PA_INLINE vec v_select_equal(int bits, vec a, vec b, vec yes, vec no) {
    return vbslq_s8(COMPARE(vceqq, a, b), yes, no);
}
PA_INLINE vec v_select_greater(int bits, vec a, vec b, vec yes, vec no) {
    return vbslq_s8(COMPARE(vcgtq, a, b), yes, no);
}
PA_INLINE bool v_any_greater(int bits, vec a, vec b) {
    return vmaxvq_u32(vreinterpretq_u32_u8(COMPARE(vcgtq, a, b))) != 0;
}

PA_INLINE vec v_and(vec a, vec b) { return vandq_s8(a, b); }
PA_INLINE vec v_and_not(vec a, vec b) { return vbicq_s8(a, b); }
PA_INLINE vec v_or(vec a, vec b) { return vorrq_s8(a, b); }
PA_INLINE vec v_xor(vec a, vec b) { return veorq_s8(a, b); }
PA_INLINE vec v_negative(int bits, vec v) {
    return bits == 8 ? vshrq_n_s8(v, 7) : FROM_32(vshrq_n_s32(AS_32(v), 31));
}
PA_INLINE uint64_t v_equal_bytes(vec a, vec b) {
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201u));
    const uint8x16_t set = vandq_u8(vceqq_s8(a, b), weights);
    return vaddv_u8(vget_low_u8(set)) | (uint64_t)vaddv_u8(vget_high_u8(set)) << 8;
}

PA_INLINE vec v_load_bytes(int bits, const void *from) {
    if (bits == 32) {
        int32_t four;
        memcpy(&four, from, sizeof four);
        return FROM_32(vmovl_s16(vget_low_s16(vmovl_s8(vreinterpret_s8_s32(vdup_n_s32(four))))));
    }
    return bits == 8 ? v_load(from) : FROM_16(vmovl_s8(vld1_s8((const int8_t *)from)));
}

PA_INLINE vec v_shift_up(vec v, int bytes, vec fill) {
    return bytes == 1   ? vextq_s8(fill, v, 15)
           : bytes == 2 ? vextq_s8(fill, v, 14)
           : bytes == 4 ? vextq_s8(fill, v, 12)
                        : vextq_s8(fill, v, 8);
}

PA_INLINE vec v_lookup(const int8_t *table, vec index) {
    const int8x16x2_t entries = {{v_load(table), v_load(table + 16)}};
    return vqtbl2q_s8(entries, vreinterpretq_u8_s8(index));
}
