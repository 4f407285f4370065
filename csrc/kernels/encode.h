/* Converts letters to codes, and returns the highest code. `length` must be at least one vector. It
 * returns -1, so that the caller uses a scalar loop, unless every byte is from 64 to 127 (where
 * ASCII has its letters) and every code is under 128. */
static int encode_letters(const uint8_t code_of[256], const uint8_t *letters, size_t length,
                          uint8_t *codes) {
    const int8_t *upper_case = (const int8_t *)code_of + 64, *lower_case = upper_case + 32;
    const vec zero = v_splat(8, 0);
    vec highest = zero, invalid = zero; /* a negative lane marks a byte that cannot be encoded */
    for (size_t next = 0; next < length; next += VECTOR_BYTES) {
        const size_t at = PA_MIN(next, length - VECTOR_BYTES);
        const vec given = v_load(letters + at), index = v_and(given, v_splat(8, 31));
        const vec found = v_select_greater(8, given, v_splat(8, 95), v_lookup(lower_case, index),
                                           v_lookup(upper_case, index));
        v_store(codes + at, found);
        highest = v_max(8, highest, found);
        invalid = v_or(invalid, v_or(found, v_subs(8, given, v_splat(8, 64))));
    }
    return v_any_greater(8, zero, invalid) ? -1 : v_largest(8, highest, zero);
}
