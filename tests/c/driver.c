/* Holds every kernel of every usable back end to the scalar kernel.
 *
 * Usage: driver ROUNDS [FIRST_SEED]. A failure names its seed, which replays it alone.
 */
#include <stdio.h>

#include "cases.h"

static long seed, comparisons;
static long allocations_left = -1; /* until one fails; negative for never */
static unsigned kernels_run[PA_BACKEND_COUNT];

void *pa_allocate(size_t bytes) { return allocations_left-- == 0 ? NULL : malloc(bytes); }

static void require(bool holds, pa_backend backend, const char *what) {
    if (holds)
        return;
    printf("seed %ld, back end %s: %s\n", seed, pa_backend_name(backend), what);
    exit(1);
}

static bool same_alignment(const pa_alignment *a, const pa_alignment *b) {
    return a->score.whole == b->score.whole && a->query_start == b->query_start &&
           a->query_end == b->query_end && a->target_start == b->target_start &&
           a->target_end == b->target_end && a->positives == b->positives &&
           a->cigar_length == b->cigar_length && !memcmp(a->cigar, b->cigar, a->cigar_length);
}

/* Runs `call`. In some rounds each of its allocations first fails in turn. */
#define CALL(backend, workspace, call)                                            \
    for (long spared = seed % 8 ? -1 : 0;; spared++) {                            \
        if (spared >= 0)                                                          \
            pa_workspace_trim(workspace, 0);                                      \
        allocations_left = spared < 40 ? spared : -1;                             \
        const pa_status status = (call);                                          \
        const bool failed = spared >= 0 && spared < 40 && allocations_left < 0;   \
        allocations_left = -1;                                                    \
        require(status == (failed ? PA_NO_MEMORY : PA_OK), backend, "the status"); \
        if (!failed)                                                              \
            break;                                                                \
    }

static pa_scheme *scalar_scheme(const test_scheme *scheme) {
    pa_options options = scheme->options;
    options.backend = PA_SCALAR;
    options.max_memory = (size_t)1 << 30;
    return pa_scheme_new(&options);
}

static void check_pair(test_scheme *scheme) {
    const int longest = one_in(100) ? 2500 : one_in(8) ? 500 : 200;
    pa_sequence query = random_sequence(scheme, random_length(longest));
    pa_sequence target = random_partner(scheme, query, longest);
    if (one_in(2)) {
        const pa_sequence other = query;
        query = target;
        target = other;
    }
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *reference_workspace = pa_workspace_new();
    pa_alignment expected, found;
    require(pa_align(reference, reference_workspace, query, target, &expected) == PA_OK, PA_SCALAR,
            "the status");
    for (pa_backend backend = 0; backend < PA_BACKEND_COUNT; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        /* The scalar back end checks its checkpoints, in int64 and in float64 by turns. */
        pa_options options = scheme->options;
        options.backend = backend;
        options.whole = backend != PA_SCALAR || seed % 2;
        pa_scheme *tested = pa_scheme_new(&options);
        pa_workspace *workspace = pa_workspace_new();
        pa_value score;
        CALL(backend, workspace, pa_score(tested, workspace, query, target, &score));
        CALL(backend, workspace, pa_align(tested, workspace, query, target, &found));
        if (!options.whole) {
            score.whole = (int64_t)score.real;
            found.score.whole = (int64_t)found.score.real;
        }
        require(score.whole == expected.score.whole, backend, "the score differs");
        require(same_alignment(&found, &expected), backend, "the alignment differs");
        comparisons += 2;
        kernels_run[backend] |= pa_workspace_take_kernels(workspace);
        pa_workspace_free(workspace);
        pa_scheme_free(tested);
    }
    pa_workspace_free(reference_workspace);
    pa_scheme_free(reference);
    free((void *)query.data);
    free((void *)target.data);
}

static void report(pa_backend backend, bool expect_all) {
    printf("%s:", pa_backend_name(backend));
    for (pa_kernel kernel = 0; kernel < PA_KERNEL_COUNT; kernel++) {
        const bool ran = kernels_run[backend] >> kernel & 1;
        const bool is_scalar = kernel == PA_GENERAL_WHOLE || kernel == PA_GENERAL_REAL;
        if (ran)
            printf(" [%s]", pa_kernel_name(kernel));
        if (expect_all && is_scalar == (backend == PA_SCALAR))
            require(ran, backend, pa_kernel_name(kernel));
    }
    printf("\n");
}

int main(int count, char **arguments) {
    const long rounds = count > 1 ? atol(arguments[1]) : 2000;
    const long first = count > 2 ? atol(arguments[2]) : 1;
    for (seed = first; seed < first + rounds; seed++) {
        test_scheme scheme;
        random_state = (uint64_t)seed * 0xd1342543de82ef95u;
        random_scheme(&scheme);
        check_pair(&scheme);
    }
    for (pa_backend backend = 0; backend < PA_BACKEND_COUNT; backend++)
        if (pa_backend_usable(backend))
            report(backend, rounds >= 2000);
    printf("%ld results equal the scalar kernel's\n", comparisons);
    return 0;
}
