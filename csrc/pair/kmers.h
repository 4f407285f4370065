/* K-mers packed into integers and hashed, for finding exact matches between sequences.
 *
 * A k-mer keeps only the low four bits of each letter's code. Equal k-mers therefore pack to equal
 * integers, but so may a few unequal ones.
 */
#ifndef PA_KMERS_H
#define PA_KMERS_H

#include "core/encoded_pair.h"

#define PA_LONGEST_KMER 16
#define PA_SAMPLED_LETTERS 32

/* Appends a letter to a k-mer. Apply `pa_kmer_mask` to drop the letters that have rolled out. */
PA_INLINE uint64_t pa_kmer_roll(uint64_t kmer, uint8_t code) { return kmer << 4 | (code & 15); }

PA_INLINE uint64_t pa_kmer_mask(int length) {
    return ~(uint64_t)0 >> 4 * (PA_LONGEST_KMER - length);
}

/* Returns a k-mer's slot in a table of 1 << bits, by Fibonacci hashing. */
PA_INLINE size_t pa_kmer_slot(uint64_t kmer, int bits) {
    return (size_t)(kmer * 0x9e3779b97f4a7c15u >> (64 - bits));
}

/* Returns the base-2 logarithm of `count`, rounded up, and at least 1. */
PA_INLINE int pa_bits_for(uint64_t count) {
    int bits = 1;
    while ((uint64_t)1 << bits < count)
        bits++;
    return bits;
}

/* Returns the k at which a k-mer occurs by chance about once in 1 << bits letters. The first
 * letters of `sample` tell whether the alphabet is as small as DNA's. */
PA_INLINE int pa_kmer_length(const uint8_t *sample, size_t length, int bits) {
    uint32_t seen = 0;
    int distinct = 0;
    for (size_t k = 0; k < PA_MIN(length, PA_SAMPLED_LETTERS); k++)
        seen |= (uint32_t)1 << (sample[k] & 31);
    for (; seen; seen &= seen - 1)
        distinct++;
    const int bits_per_letter = distinct > 7 ? 3 : 2;
    return PA_MIN((bits + bits_per_letter - 1) / bits_per_letter, PA_LONGEST_KMER);
}

#endif
