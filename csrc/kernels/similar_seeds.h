/* Keeps the seed hits that have at least `min_identities` equal letters among the
 * PA_COMPARED_LETTERS that start at their two positions, and returns how many those are. */
static size_t similar_seeds(const uint8_t *indexed, const uint8_t *streamed, pa_seed_hit *hits,
                            size_t count, int min_identities) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        const pa_seed_hit hit = hits[k];
        const uint8_t *ahead = indexed + hits[PA_MIN(k + 16, count - 1)].indexed;
        pa_prefetch(ahead);
        pa_prefetch(ahead + PA_COMPARED_LETTERS - 1);
        uint64_t equal = 0;
        for (int at = 0; at < PA_COMPARED_LETTERS; at += VECTOR_BYTES)
            equal |= v_equal_bytes(v_load(indexed + hit.indexed + at),
                                   v_load(streamed + hit.streamed + at))
                     << at;
        if (pa_count_ones(equal) >= min_identities)
            hits[kept++] = hit;
    }
    return kept;
}
