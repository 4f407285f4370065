/* Random cases for csrc/explore. Waterman-Eggert and Waterman-Smith-Beyer check each other, and in
 * some cases each allocation is made to fail in turn. Usage: explore_driver ROUNDS SEED */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/workspace.h"
#include "explore/explore.h"

#define LONGEST 70
#define HITS 5
#define LOCAL (PA_ANY_START | PA_ANY_END)

#define CHECK(condition)                                                                \
    do {                                                                                \
        if (!(condition)) {                                                             \
            fprintf(stderr, "round %ld, line %d: %s\n", round_now, __LINE__, #condition); \
            exit(1);                                                                    \
        }                                                                               \
    } while (0)

static long round_now, allocations, failing_allocation = -1, failures;
static uint64_t state;
static uint8_t same_codes[256];
/* Each algorithm has a workspace to itself, since that holds its latest CIGAR. */
static pa_workspace *one_space, *other_space;

void *pa_allocate(size_t bytes) {
    return allocations++ == failing_allocation ? NULL : malloc(bytes);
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

static pa_sequence random_letters(int length, int letters) {
    uint8_t *codes = exactly(length, 1);
    for (int k = 0; k < length; k++)
        codes[k] = (uint8_t)below(letters);
    return (pa_sequence){codes, (size_t)length, false};
}

static pa_scheme *new_scheme(pa_options options, unsigned ends, double open, double extend) {
    options.ends = ends;
    options.code_of = same_codes;
    options.gap_open = open;
    options.gap_extend = extend;
    pa_scheme *scheme = pa_scheme_new(&options);
    CHECK(scheme);
    return scheme;
}

static void check_same(const pa_alignment *a, const pa_alignment *b) {
    CHECK(a->score.whole == b->score.whole && a->positives == b->positives);
    CHECK(a->query_start == b->query_start && a->query_end == b->query_end);
    CHECK(a->target_start == b->target_start && a->target_end == b->target_end);
    CHECK(a->cigar_length == b->cigar_length && !memcmp(a->cigar, b->cigar, a->cigar_length));
}

typedef struct {
    pa_sequence query, target;
    pa_scheme *affine, *local, *any_mode; /* the last two are used with a `pa_gap_costs` */
    pa_gap_costs affine_costs, concave_costs;
    int side;
    bool has_matrix;
} trial;

/* Checks that the tiles give the same hits as `pa_align_any_gap` does with the same pairs
 * barred. */
static pa_status compare_hits(const trial *t) {
    pa_hits *hits;
    pa_alignment one, other;
    pa_status status = pa_hits_new(t->affine, one_space, t->query, t->target, t->side, &hits);
    memset(t->affine_costs.barred, 0, (t->query.length + 1) * (t->target.length + 1));
    for (int k = 0; k < HITS && status == PA_OK; k++) {
        if ((status = pa_hits_next(hits, one_space, &one)) == PA_OK &&
            (status = pa_align_any_gap(t->local, other_space, t->query, t->target, t->affine_costs,
                                       true, &other)) == PA_OK)
            check_same(&one, &other);
    }
    pa_hits_free(hits);
    return status;
}

/* Swapping the sequences of a scheme without a matrix leaves the number of optima the same. */
static pa_status compare_counts(const trial *t) {
    uint64_t one, other;
    PA_TRY(pa_count_optimal(t->affine, one_space, t->query, t->target, &one));
    PA_TRY(pa_count_optimal(t->affine, other_space, t->target, t->query, &other));
    CHECK(one && (t->has_matrix || one == other));
    return PA_OK;
}

/* Checks that the shortcut for concave costs agrees with trying every gap start, with and without a
 * traceback. */
static pa_status compare_methods(const trial *t) {
    const pa_gap_costs lists = t->concave_costs, plain = {lists.costs, false, NULL};
    pa_alignment one, other;
    PA_TRY(pa_align_any_gap(t->any_mode, one_space, t->query, t->target, plain, true, &one));
    PA_TRY(pa_align_any_gap(t->any_mode, other_space, t->query, t->target, lists, true, &other));
    check_same(&one, &other);
    PA_TRY(pa_align_any_gap(t->any_mode, other_space, t->query, t->target, lists, false, &other));
    CHECK(one.score.whole == other.score.whole);
    return PA_OK;
}

/* Runs a check with empty workspaces, so that each run makes the same allocations and every buffer
 * has its exact size. */
static pa_status run_afresh(pa_status (*run)(const trial *), const trial *t) {
    pa_workspace_trim(one_space, 0);
    pa_workspace_trim(other_space, 0);
    allocations = 0;
    return run(t);
}

static void fail_each_allocation(pa_status (*run)(const trial *), const trial *t) {
    CHECK(run_afresh(run, t) == PA_OK);
    for (failing_allocation = allocations - 1; failing_allocation >= 0; failing_allocation--) {
        CHECK(run_afresh(run, t) == PA_NO_MEMORY);
        failures++;
    }
}

static void run_round(void) {
    const bool injects = round_now % 25 == 0;
    const int m = below(injects ? 20 : LONGEST), n = below(injects ? 20 : LONGEST);
    /* The three units lead to 32-bit, 64-bit and real scores. Quarters are exact, so ties stay
     * ties. */
    const double unit = (const double[]){1, 1e12, 0.25}[below(3)];
    const int letters = 1 + below(4);
    double *matrix = exactly(letters * letters, sizeof *matrix);
    double *affine = exactly(PA_MAX(m, n) + 1, sizeof *affine);
    double *concave = exactly(PA_MAX(m, n) + 1, sizeof *concave);
    pa_options options = {.whole = unit >= 1, .matrix = matrix, .xdrop = -1};
    options.letters = below(2) * letters;
    options.match = below(5) * unit;
    options.mismatch = -below(6) * unit;
    options.band = below(3) ? -1 : below(12);
    do
        options.backend = (pa_backend)below(PA_BACKEND_COUNT);
    while (!pa_backend_usable(options.backend));
    /* A scheme divides by the common factor, so large scores need an odd one out to stay large. */
    const double open = below(8) * unit + (unit > 1 && below(4)), extend = below(4) * unit;
    for (int k = 0; k < letters * letters; k++)
        matrix[k] = (below(11) - 6) * unit;
    for (int k = 1, increment = below(7); k <= PA_MAX(m, n); k++) {
        affine[k] = open + (k - 1) * extend;
        concave[k] = k == 1 ? open : concave[k - 1] + increment * unit;
        increment -= increment && below(2);
    }
    trial t = {.query = random_letters(m, letters), .concave_costs = {concave, true, NULL}};
    t.target = random_letters(n, letters);
    t.has_matrix = options.letters;
    t.side = 1 + below(LONGEST);
    t.affine_costs = (pa_gap_costs){affine, below(2), exactly((m + 1) * (n + 1), 1)};
    t.affine = new_scheme(options, LOCAL, open, extend);
    t.local = new_scheme(options, LOCAL, 1, 1);
    const unsigned ends = (const unsigned[]){LOCAL, PA_ANY_END, (unsigned)below(16)}[below(3)];
    if (ends == PA_ANY_END)
        options.xdrop = (below(20) - 4) * unit;
    t.any_mode = new_scheme(options, ends, 1, 1);
    CHECK(run_afresh(compare_hits, &t) == PA_OK && run_afresh(compare_methods, &t) == PA_OK);
    CHECK(run_afresh(compare_counts, &t) == PA_OK);
    if (injects) {
        fail_each_allocation(compare_counts, &t);
        fail_each_allocation(compare_hits, &t);
        fail_each_allocation(compare_methods, &t);
    }
    const void *blocks[] = {matrix, affine, concave, t.query.data, t.target.data,
                            t.affine_costs.barred};
    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        free((void *)blocks[k]);
    pa_scheme_free(t.affine);
    pa_scheme_free(t.local);
    pa_scheme_free(t.any_mode);
}

static void check_interruption(void) {
    enum { LENGTH = 9000 };
    const pa_sequence letters = random_letters(LENGTH, 4);
    double *costs = exactly(LENGTH + 1, sizeof *costs);
    const pa_options options = {.backend = PA_SCALAR, .whole = true, .band = -1, .xdrop = -1};
    pa_scheme *scheme = new_scheme(options, LOCAL, 1, 1);
    pa_hits *hits;
    pa_alignment found;
    pa_workspace_watch(one_space, refuse, NULL);
    pa_workspace_watch(other_space, refuse, NULL);
    CHECK(pa_hits_new(scheme, one_space, letters, letters, 64, &hits) == PA_OK);
    CHECK(pa_hits_next(hits, one_space, &found) == PA_INTERRUPTED);
    CHECK(pa_align_any_gap(scheme, other_space, letters, letters, (pa_gap_costs){.costs = costs},
                           false, &found) == PA_INTERRUPTED);
    pa_hits_free(hits);
    pa_scheme_free(scheme);
    free(costs);
    free((void *)letters.data);
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    state = strtoull(arguments[2], NULL, 10);
    for (int byte = 0; byte < 256; byte++)
        same_codes[byte] = (uint8_t)byte;
    one_space = pa_workspace_new();
    other_space = pa_workspace_new();
    CHECK(one_space && other_space);
    for (; round_now < atol(arguments[1]); round_now++)
        run_round();
    check_interruption();
    CHECK(failures > 0);
    pa_workspace_free(one_space);
    pa_workspace_free(other_space);
    printf("explore: %ld rounds and %ld failed allocations passed\n", round_now, failures);
    return 0;
}
