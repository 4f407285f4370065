/* Random cases for csrc/explore. The two algorithms check each other, and each allocation of
 * some cases is made to fail. Usage: driver ROUNDS SEED */
#include <stdio.h>

#include "explore/support.h"

#define LONGEST 70
#define HITS 5

#define CHECK(condition)                                                                \
    do {                                                                                \
        if (!(condition)) {                                                             \
            fprintf(stderr, "round %ld, line %d: %s\n", round_now, __LINE__, #condition); \
            exit(1);                                                                    \
        }                                                                               \
    } while (0)

static long round_now, allocations, failing_allocation = -1, failures;
static uint64_t state;

void *px_reallocate(void *block, size_t bytes) {
    return allocations++ == failing_allocation ? NULL : realloc(block, bytes);
}

static int below(int bound) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)((state >> 33) % (uint64_t)bound);
}

static bool refuse(void *context, double done) {
    CHECK(!context && done >= 0 && done <= 1);
    return false;
}

/* Every array has its exact size, so that the sanitizer sees any overrun. */
static void *exactly(int64_t count, size_t size) {
    void *block = calloc((size_t)PA_MAX(count, 1), size);
    CHECK(block);
    return block;
}

static uint32_t *random_codes(int64_t length, int letters) {
    uint32_t *codes = exactly(length, sizeof *codes);
    for (int64_t k = 0; k < length; k++)
        codes[k] = (uint32_t)below(letters);
    return codes;
}

static void check_same(const px_path *a, const px_path *b) {
    CHECK(a->whole_score == b->whole_score && a->real_score == b->real_score);
    CHECK(a->query_start == b->query_start && a->query_end == b->query_end);
    CHECK(a->target_start == b->target_start && a->target_end == b->target_end);
    CHECK(a->move_count == b->move_count && !memcmp(a->moves, b->moves, (size_t)a->move_count));
}

typedef struct {
    px_pair pair;
    px_gaps local, any_mode;
    double open, extend;
    int side;
    bool has_avx2;
    px_path one, other;
    uint8_t *barred;
} trial;

/* Tiles give the hits that the general algorithm gives with the same pairs barred. */
static px_status compare_hits(trial *t) {
    px_hits *hits = px_hits_new(&t->pair, t->open, t->extend, t->side, t->has_avx2);
    px_status status = hits ? PX_OK : PX_NO_MEMORY;
    memset(t->barred, 0, (size_t)((t->pair.m + 1) * (t->pair.n + 1)));
    for (int k = 0; k < HITS && status == PX_OK; k++) {
        if ((status = px_hits_next(hits, &t->one)) != PX_OK ||
            (status = px_align(&t->pair, &t->local, true, &t->other)) != PX_OK)
            break;
        check_same(&t->one, &t->other);
        int64_t i = t->one.query_end, j = t->one.target_end;
        for (int64_t at = 0; at < t->one.move_count; at++) {
            t->barred[i * (t->pair.n + 1) + j] |= t->one.moves[at] == PX_PAIR;
            i -= t->one.moves[at] != PX_DELETION;
            j -= t->one.moves[at] != PX_INSERTION;
        }
    }
    px_hits_free(hits);
    return status;
}

/* Candidate lists give what a look at every start gives, with or without a trace. */
static px_status compare_methods(trial *t) {
    px_gaps plain = t->any_mode;
    plain.concave = false;
    px_status status;
    if ((status = px_align(&t->pair, &plain, true, &t->one)) != PX_OK ||
        (status = px_align(&t->pair, &t->any_mode, true, &t->other)) != PX_OK)
        return status;
    check_same(&t->one, &t->other);
    if ((status = px_align(&t->pair, &t->any_mode, false, &t->other)) == PX_OK)
        CHECK(t->one.whole_score == t->other.whole_score &&
              t->one.real_score == t->other.real_score);
    return status;
}

static void fail_each_allocation(px_status (*run)(trial *), trial *t) {
    allocations = 0;
    CHECK(run(t) == PX_OK);
    for (failing_allocation = allocations - 1; failing_allocation >= 0; failing_allocation--) {
        allocations = 0;
        CHECK(run(t) == PX_NO_MEMORY);
        failures++;
    }
}

static void run_round(void) {
    const bool injects = round_now % 25 == 0;
    const int64_t m = below(injects ? 20 : LONGEST), n = below(injects ? 20 : LONGEST);
    /* For 32-bit, 64-bit and real scores. Quarters are exact, so ties stay ties. */
    const double unit = (const double[]){1, 1e12, 0.25}[below(3)];
    const int letters = 1 + below(4);
    double *matrix = exactly(letters * letters, sizeof *matrix);
    double *affine = exactly(PA_MAX(m, n) + 1, sizeof *affine);
    double *concave = exactly(PA_MAX(m, n) + 1, sizeof *concave);
    uint32_t *query = random_codes(m, letters), *target = random_codes(n, letters);
    trial t = {.pair = {query, target, m, n, unit >= 1, .matrix = matrix, .watcher = refuse}};
    t.pair.letters = below(2) * letters;
    t.pair.match = below(5) * unit;
    t.pair.mismatch = -below(6) * unit;
    t.pair.band = below(3) ? -1 : below(12);
    t.open = below(8) * unit;
    t.extend = below(4) * unit;
    t.side = 1 + below(LONGEST);
#if defined(PA_X86) && defined(__GNUC__)
    t.has_avx2 = below(2) && __builtin_cpu_supports("avx2");
#endif
    for (int k = 0; k < letters * letters; k++)
        matrix[k] = (below(11) - 6) * unit;
    for (int k = 1, increment = below(7); k <= PA_MAX(m, n); k++) {
        affine[k] = t.open + (k - 1) * t.extend;
        concave[k] = k == 1 ? t.open : concave[k - 1] + increment * unit;
        increment -= increment && below(2);
    }
    t.one.moves = exactly(m + n, 1);
    t.other.moves = exactly(m + n, 1);
    t.barred = exactly((m + 1) * (n + 1), 1);
    t.local = (px_gaps){affine, below(2), .any_start = true, .any_end = true, .xdrop = -1};
    t.local.barred = t.barred;
    t.any_mode = (px_gaps){concave, true, .xdrop = -1};
    switch (below(3)) {
    case 0:
        t.any_mode.any_start = t.any_mode.any_end = true;
        break;
    case 1:
        t.any_mode.any_end = true;
        t.any_mode.xdrop = (below(20) - 4) * unit;
        break;
    default:
        t.any_mode.free_query_start = below(2);
        t.any_mode.free_target_start = below(2);
        t.any_mode.free_query_end = below(2);
        t.any_mode.free_target_end = below(2);
    }
    CHECK(compare_hits(&t) == PX_OK && compare_methods(&t) == PX_OK);
    if (injects) {
        fail_each_allocation(compare_hits, &t);
        fail_each_allocation(compare_methods, &t);
    }
    void *blocks[] = {matrix, affine, concave, query, target, t.one.moves, t.other.moves, t.barred};
    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        free(blocks[k]);
}

static void check_interruption(void) {
    enum { LENGTH = 9000 };
    uint32_t *codes = random_codes(LENGTH, 4);
    double *costs = exactly(LENGTH + 1, sizeof *costs);
    const px_pair pair = {codes, codes, LENGTH, LENGTH, true, .band = -1, .watcher = refuse};
    px_path path = {.moves = exactly(2 * LENGTH, 1)};
    px_hits *hits = px_hits_new(&pair, 1, 1, 64, false);
    CHECK(hits && px_hits_next(hits, &path) == PX_INTERRUPTED);
    CHECK(px_align(&pair, &(px_gaps){costs, .xdrop = -1}, false, &path) == PX_INTERRUPTED);
    px_hits_free(hits);
    free(path.moves);
    free(costs);
    free(codes);
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    state = strtoull(arguments[2], NULL, 10);
    for (; round_now < atol(arguments[1]); round_now++)
        run_round();
    check_interruption();
    CHECK(failures > 0);
    printf("explore: %ld rounds and %ld failed allocations passed\n", round_now, failures);
    return 0;
}
