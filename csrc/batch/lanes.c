#include "batch/lanes.h"

#include <string.h>

/* This is a stable radix sort, which takes one or two passes for usual sequence lengths. */
void pa_sort_descending(const int32_t *keys, size_t count, size_t *order, size_t *scratch) {
    enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };
    int64_t largest = 0;
    for (size_t k = 0; k < count; k++) {
        order[k] = k;
        largest = PA_MAX(largest, keys[k]);
    }
    for (int shift = 0; largest >> shift; shift += DIGIT_BITS) {
        size_t next[DIGITS] = {0}, placed = 0;
        for (size_t k = 0; k < count; k++)
            next[keys[k] >> shift & (DIGITS - 1)]++;
        for (int digit = DIGITS; digit-- > 0;) {
            const size_t members = next[digit];
            next[digit] = placed;
            placed += members;
        }
        for (size_t k = 0; k < count; k++)
            scratch[next[keys[order[k]] >> shift & (DIGITS - 1)]++] = order[k];
        memcpy(order, scratch, count * sizeof *order);
    }
}

/* Swaps the off-diagonal squares of `bytes` x `bytes` in a tile of eight little-endian words. */
PA_INLINE void swap_squares(uint64_t tile[8], int bytes, uint64_t low_halves) {
    for (int row = 0; row < 8; row++) {
        if (row & bytes)
            continue;
        const uint64_t change = (tile[row] >> 8 * bytes ^ tile[row + bytes]) & low_halves;
        tile[row] ^= change << 8 * bytes;
        tile[row + bytes] ^= change;
    }
}

void pa_transpose(const uint8_t *from, size_t rows, size_t columns, uint8_t *to) {
    for (size_t column = 0; column < columns; column += 8) {
        for (size_t row = 0; row < rows; row += 8) {
            uint64_t tile[8];
            for (size_t k = 0; k < 8; k++)
                memcpy(&tile[k], from + (row + k) * columns + column, 8);
            swap_squares(tile, 1, 0x00ff00ff00ff00ffu);
            swap_squares(tile, 2, 0x0000ffff0000ffffu);
            swap_squares(tile, 4, 0x00000000ffffffffu);
            for (size_t k = 0; k < 8; k++)
                memcpy(to + (column + k) * rows + row, &tile[k], 8);
        }
    }
}
