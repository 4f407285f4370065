/* Random cases for csrc/statistics, against the measures' definitions computed directly.
 * Usage: composition_driver ROUNDS SEED */
#include <math.h>
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-function" /* only the sequences of cases.h are needed */
#include "cases.h"
#include "core/workspace.h"
#include "statistics/composition.h"

#define CHECK(condition)                                                                  \
    do {                                                                                  \
        if (!(condition)) {                                                               \
            fprintf(stderr, "round %ld, line %d: %s\n", round_now, __LINE__, #condition); \
            exit(1);                                                                      \
        }                                                                                 \
    } while (0)
#define CHECK_NEAR(one, other) CHECK(fabs((one) - (other)) < 1e-7 * (1 + fabs(other)))

#define LONGEST 400
#define LEVELS 7

static long round_now, allocations, failing_allocation = -1;

void *pa_allocate(size_t bytes) {
    return allocations++ == failing_allocation ? NULL : malloc(bytes);
}

typedef struct {
    pa_odds tables;
    pa_sequence query, target;
    pa_alignment path;
    int pairs, at[LONGEST][2];
} test_case;

/* Each table has a block of its own, so the sanitizer sees a read past it. */
static pa_odds random_tables(int letters) {
    static const double levels[LEVELS] = {0, -1e9, -2, -0.5, 0.4, 1.5, 30};
    const int cells = letters * letters, highest = PICK(5, 6), is_harsh = one_in(2);
    uint8_t *code_of = malloc(256), *is_counted = calloc(letters, 1);
    double *background = calloc(letters, sizeof(double)), *odds = malloc(2 * cells * sizeof *odds);
    int32_t *level_of = malloc(cells * sizeof(int32_t)), *whole = malloc(2 * cells * sizeof *whole);
    for (int byte = 0; byte < 256; byte++)
        code_of[byte] = (uint8_t)(1 + byte % (letters - 1));
    for (int code = 1; code < letters; code++)
        is_counted[code] = code < 3 || !one_in(4);
    background[1] = background[2] = 0.5;
    for (int a = 0; a < letters; a++)
        for (int b = 0; b < letters; b++) {
            const int level = !a || !b ? 0 : a == b ? highest : between(2 - is_harsh, 4);
            const double wanted = round(exp(levels[level]) * PA_ODDS_UNIT);
            level_of[a * letters + b] = level;
            whole[a * letters + b] = whole[cells + b * letters + a] =
                (int32_t)fmin(fmax(wanted, 1), PA_ODDS_UNIT * PA_ODDS_UNIT);
        }
    for (int cell = 0; cell < 2 * cells; cell++)
        odds[cell] = (double)whole[cell] / PA_ODDS_UNIT;
    return (pa_odds){letters,    LEVELS, 20,       code_of, is_counted,
                     background, levels, level_of, odds,    whole};
}

static void free_case(const test_case *t) {
    const void *blocks[] = {t->tables.code_of, t->tables.is_counted, t->tables.background,
                            t->tables.level_of, t->tables.odds, t->tables.whole_odds,
                            t->query.data, t->target.data, t->path.cigar};
    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        free((void *)blocks[k]);
}

static void random_case(test_case *t) {
    static test_scheme scheme;
    scheme.alphabet = PICK(1, 2, 4, 20, 256);
    t->tables = random_tables(PICK(4, 8, 28, PA_MAX_LETTERS));
    t->query = random_sequence(&scheme, random_length(LONGEST));
    t->target = random_sequence(&scheme, random_length(LONGEST));
    const int m = (int)t->query.length, n = (int)t->target.length;
    int i = one_in(2) ? 0 : between(0, m), j = one_in(2) ? 0 : between(0, n), size = 0;
    char cigar[8 * LONGEST];
    t->path = (pa_alignment){.query_start = i, .target_start = j};
    for (t->pairs = 0; i < m && j < n && !one_in(30);) {
        const char kind = "===XID"[between(0, 5)];
        const int longest = PA_MIN(m - i, n - j),
                  run = between(1, one_in(4) ? longest : PA_MIN(longest, 9));
        size += snprintf(cigar + size, sizeof cigar - size, "%d%c", run, kind);
        for (int k = 0; k < run; k++, i += kind != 'D', j += kind != 'I')
            if (kind == '=' || kind == 'X') {
                t->at[t->pairs][0] = i;
                t->at[t->pairs++][1] = j;
            }
    }
    t->path.query_end = i;
    t->path.target_end = j;
    t->path.cigar = own_copy((uint8_t *)cigar, size).data;
    t->path.cigar_length = size;
}

static int code_at(const test_case *t, pa_sequence sequence, int64_t k) {
    const bool is_inside = k >= 0 && k < (int64_t)sequence.length;
    return is_inside ? t->tables.code_of[((const uint8_t *)sequence.data)[k]] : 0;
}

static double odds_at(const test_case *t, int i, int j) {
    return t->tables.odds[code_at(t, t->query, i) * t->tables.letters + code_at(t, t->target, j)];
}

static double neighbours_mean(const test_case *t, int i, int j, bool in_query) {
    double sum = 0, count = 0;
    for (int d = -40; d <= 40; d++)
        if (d && code_at(t, in_query ? t->query : t->target, (in_query ? i : j) + d)) {
            sum += in_query ? odds_at(t, i + d, j) : odds_at(t, i, j + d);
            count++;
        }
    return count ? sum / count : 1;
}

static void check_sums(const test_case *t, pa_measures found) {
    double neighbourhood = 0, helix = 0, repeats = 0, plain = 1, states[16] = {0};
    for (int pair = 0; pair < t->pairs; pair++) {
        const int i = t->at[pair][0], j = t->at[pair][1];
        neighbourhood +=
            log((neighbours_mean(t, i, j, true) + neighbours_mean(t, i, j, false)) / 2);
        const double arriving = (plain * 0.01 + (1 - plain) * 0.02) / 16;
        double total = plain = plain * 0.99 + (1 - plain) * 0.02;
        for (int k = 0; k < 16; k++) {
            const int by = k / 2 + 1;
            const double odds = k % 2 ? odds_at(t, i - by, j) : odds_at(t, i, j - by);
            total += states[k] = (states[k] * 0.96 + arriving) * odds;
            helix += ((by == 4 || by == 7) - (by <= 2)) * log(odds) / 2;
        }
        for (int k = 0; k < 16; k++)
            states[k] /= total;
        plain /= total;
        repeats += log(total);
    }
    CHECK_NEAR(found.neighbourhood, neighbourhood);
    CHECK_NEAR(found.helix, helix);
    CHECK_NEAR(found.repeats, repeats);
}

/* Returns the mean of exp(ratio * level) over the compositions of the two aligned ranges, each
 * widened by `flank`. With a ratio of 0 it returns the mean odds instead. */
static double mean_over(const test_case *t, int flank, double ratio) {
    const int letters = t->tables.letters;
    const int64_t ends[2][2] = {{t->path.query_start, t->path.query_end},
                                {t->path.target_start, t->path.target_end}};
    double weights[2][PA_MAX_LETTERS] = {{0, 10, 10}, {0, 10, 10}}, sum = 0, total = 0;
    for (int side = 0; side < 2; side++)
        for (int64_t k = ends[side][0] - flank; k < ends[side][1] + flank; k++) {
            const int code = code_at(t, side ? t->target : t->query, k);
            weights[side][code] += t->tables.is_counted[code];
        }
    for (int cell = 0; cell < letters * letters; cell++) {
        const double weight = weights[0][cell / letters] * weights[1][cell % letters];
        const double level = t->tables.levels[t->tables.level_of[cell]];
        sum += weight * (ratio ? exp(ratio * level) : t->tables.odds[cell]);
        total += weight;
    }
    return sum / total;
}

static pa_status measure(const test_case *t, pa_watcher watcher, pa_measures *found) {
    pa_workspace *workspace = pa_workspace_new();
    if (!workspace)
        return PA_NO_MEMORY;
    pa_workspace_watch(workspace, watcher, NULL);
    const pa_status status =
        pa_measure_composition(&t->tables, workspace, t->query, t->target, &t->path, found);
    pa_workspace_free(workspace);
    return status;
}

static void run_round(void) {
    test_case t;
    pa_measures found;
    random_case(&t);
    allocations = 0;
    CHECK(measure(&t, NULL, &found) == PA_OK);
    check_sums(&t, found);
    CHECK_NEAR(found.surroundings, t.pairs * log(mean_over(&t, PA_FLANK, 0)));
    if (found.lambda_ratio == 1.5)
        CHECK(mean_over(&t, 0, 1.5) <= 1 + 1e-9);
    else if (found.lambda_ratio == 0)
        CHECK(mean_over(&t, 0, 1e-11) >= 1 - 1e-12);
    else
        CHECK_NEAR(mean_over(&t, 0, found.lambda_ratio), 1.0);
    const long needed = allocations;
    CHECK(needed > 1);
    for (failing_allocation = 0; failing_allocation < needed; failing_allocation++) {
        allocations = 0;
        CHECK(measure(&t, NULL, &found) == PA_NO_MEMORY);
    }
    failing_allocation = -1;
    *(one_in(2) ? &t.path.query_end : &t.path.target_start) += PICK(-1, 1, 1000);
    CHECK(measure(&t, NULL, &found) == PA_BAD_LETTER);
    free_case(&t);
}

static bool refuse(void *context, double done) {
    (void)context, (void)done;
    return false;
}

static void check_interruption(void) {
    enum { LENGTH = 10000000 }; /* enough to outlast the watcher's interval */
    test_case t = {.tables = random_tables(4)};
    t.query = (pa_sequence){calloc(LENGTH, 1), LENGTH, false};
    t.target = (pa_sequence){calloc(LENGTH, 1), LENGTH, false};
    t.path = (pa_alignment){.query_end = LENGTH, .target_end = LENGTH, .cigar_length = 9};
    t.path.cigar = own_copy((const uint8_t *)"10000000=", 9).data;
    pa_measures found;
    CHECK(measure(&t, refuse, &found) == PA_INTERRUPTED);
    free_case(&t);
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    random_state = strtoull(arguments[2], NULL, 10);
    for (; round_now < atol(arguments[1]); round_now++)
        run_round();
    check_interruption();
    printf("composition: %ld rounds passed\n", round_now);
    return 0;
}
