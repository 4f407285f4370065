/* What the drivers of the filters share: seeded rounds, and allocations that can be made to fail.
 *
 * Usage of each: DRIVER ROUNDS [FIRST_SEED]. A failure names its seed, which replays it alone.
 */
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-function" /* most of cases.h is not needed */
#include "cases.h"

static long seed, allocations_left = -1; /* until one fails; negative for never */

void *pa_allocate(size_t bytes) { return allocations_left-- == 0 ? NULL : malloc(bytes); }

static void require(bool holds, const char *what) {
    if (holds)
        return;
    printf("seed %ld: %s\n", seed, what);
    exit(1);
}

/* Runs the rounds that the command line asks for, and returns the sum of their results. */
static long run_rounds(int count, char **arguments, long (*run_round)(void)) {
    const long rounds = count > 1 ? atol(arguments[1]) : 1000;
    const long first = count > 2 ? atol(arguments[2]) : 1;
    long sum = 0;
    for (seed = first; seed < first + rounds; seed++) {
        random_state = (uint64_t)seed * 0xd1342543de82ef95u;
        sum += run_round();
    }
    return sum;
}
