#include "lanes.h"

#include <string.h>

/* A stable radix sort, which takes one or two passes for the usual lengths. */
void pa_sort_falling(const int32_t *keys, size_t count, size_t *order, size_t *spare) {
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
            spare[next[keys[order[k]] >> shift & (DIGITS - 1)]++] = order[k];
        memcpy(order, spare, count * sizeof *order);
    }
}
