/* Checks every kernel of every usable back end against the scalar kernel.
 *
 * Usage: driver ROUNDS [FIRST_SEED [LONGEST]]. A failure names its seed, which replays it alone. A
 * lower LONGEST, the most letters in a single pair's sequence, gives more cases in the same time.
 */
#include <stdio.h>

#include "batch/pigeonhole_search.h"
#include "cases.h"
#include "core/scheme.h"
#include "explore/explore.h"
#include "seeded/seeded.h"

static long seed, comparisons, pairs;
static int longest_allowed = 2500;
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

static pa_method method_of_round(void) {
    return (pa_method)(seed % 11 > PA_BY_PIECES ? PA_CHEAPEST : seed % 11);
}

/* Makes the scheme under test. Rounds alternate between the variants for Intel's cores and for
 * others, and force each method in turn, because small pairs would seldom choose them. */
static pa_scheme *tested_scheme(const pa_options *given, pa_backend backend) {
    pa_options options = *given;
    options.backend = backend;
    pa_scheme *scheme = pa_scheme_new(&options);
    scheme->has_one_max_port = backend == PA_AVX512 && seed % 3 == 0;
    pa_scheme_prefer(scheme, method_of_round());
    return scheme;
}

/* Checks each back end's table, or its last row and column, against the scalar table, whose best
 * cell must hold the optimal score. */
static void check_grid(const test_scheme *scheme, const pa_scheme *reference, pa_sequence query,
                       pa_sequence target, const pa_alignment *best) {
    const size_t m = query.length, n = target.length, layers = PICK(1, 4);
    int64_t *full = malloc(layers * m * n * sizeof *full);
    pa_workspace *workspace = pa_workspace_new();
    CALL(PA_SCALAR, workspace,
         pa_tabulate(reference, workspace, query, target,
                     (pa_grid){(int)layers, false, true, full}));
    if (best->query_end && best->target_end)
        require(full[(best->query_end - 1) * n + best->target_end - 1] == best->score.whole,
                PA_SCALAR, "the table differs");
    const bool is_rim = one_in(2);
    const size_t size = is_rim ? m + n : m * n;
    int32_t *cells = malloc(layers * size * sizeof *cells);
    const bool fits =
        (double)reference->magnitude * (double)reference->unit * (double)(m + n) < INT32_MAX;
    for (pa_backend backend = 0; fits && backend < PA_BACKEND_COUNT; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        pa_scheme *tested = tested_scheme(&scheme->options, backend);
        const pa_grid grid = {(int)layers, is_rim, false, cells};
        CALL(backend, workspace, pa_tabulate(tested, workspace, query, target, grid));
        kernels_run[backend] |= pa_workspace_take_kernels(workspace);
        for (size_t layer = 0; m && n && layer < layers; layer++)
            for (size_t k = 0; k < size; k++) {
                const size_t cell = !is_rim ? k : k < n ? (m - 1) * n + k : (k - n) * n + n - 1;
                require(cells[layer * size + k] == full[layer * m * n + cell], backend,
                        "the grid differs");
            }
        pa_scheme_free(tested);
    }
    pa_workspace_free(workspace);
    free(full);
    free(cells);
}

/* Checks the score, end and alignment of one pair on each back end. */
static void check_pair(test_scheme *scheme) {
    const bool banded = one_in(scheme->options.ends ? 8 : 2) && longest_allowed > 200;
    const int wanted = one_in(40) ? 2500 : banded ? 700 : one_in(8) ? 500 : 200;
    const int longest = PA_MIN(wanted, longest_allowed);
    /* At about this length, a shift costs as many edits as staying in one word's band does. */
    const bool is_shifted = scheme->options.gap_open == scheme->options.gap_extend && one_in(4);
    const int length = is_shifted ? between(62, 70)
                       : banded   ? between(200, longest)
                                  : random_length(longest);
    pa_sequence query = random_sequence(scheme, length);
    pa_sequence target = is_shifted  ? shifted_copy(scheme, query)
                         : one_in(3) ? near_copy(scheme, query)
                         : one_in(3) ? target_with_copies(scheme, query, longest)
                                     : random_partner(scheme, query, longest);
    if (one_in(2)) {
        const pa_sequence other = query;
        query = target;
        target = other;
    }
    maybe_make_profile(scheme, query);
    pairs++;
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *reference_workspace = pa_workspace_new();
    pa_alignment expected, found;
    require(pa_align(reference, reference_workspace, query, target, &expected) == PA_OK, PA_SCALAR,
            "the status");
    const pa_options *given = &scheme->options;
    if (given->band < 0 && given->xdrop < 0 && given->gap_open >= given->gap_extend && !banded)
        check_grid(scheme, reference, query, target, &expected);
    for (pa_backend backend = 0; backend < PA_BACKEND_COUNT; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        /* The scalar back end checks its checkpoints, in int64 and in float64 by turns. */
        pa_options options = scheme->options;
        options.whole = backend != PA_SCALAR || seed % 2;
        pa_scheme *tested = tested_scheme(&options, backend);
        pa_workspace *workspace = pa_workspace_new();
        pa_value score;
        CALL(backend, workspace, pa_locate(tested, workspace, query, target, &found));
        require((options.whole ? found.score.whole : (int64_t)found.score.real) ==
                        expected.score.whole &&
                    found.query_end == expected.query_end &&
                    found.target_end == expected.target_end,
                backend, "the end differs");
        CALL(backend, workspace, pa_score(tested, workspace, query, target, &score));
        CALL(backend, workspace, pa_align(tested, workspace, query, target, &found));
        if (!options.whole) {
            score.whole = (int64_t)score.real;
            found.score.whole = (int64_t)found.score.real;
        }
        require(score.whole == expected.score.whole, backend, "the score differs");
        require(same_alignment(&found, &expected), backend, "the alignment differs");
        comparisons += 3;
        kernels_run[backend] |= pa_workspace_take_kernels(workspace);
        pa_workspace_free(workspace);
        pa_scheme_free(tested);
    }
    pa_workspace_free(reference_workspace);
    pa_scheme_free(reference);
    free((void *)query.data);
    free((void *)target.data);
}

#define MAX_MEMBERS 200

typedef struct {
    pa_collection view;
    int64_t offsets[MAX_MEMBERS + 1];
    uint8_t *letters;
} test_collection;

static void append(test_collection *collection, pa_sequence sequence) {
    const size_t count = collection->view.count, used = (size_t)collection->offsets[count];
    collection->letters = realloc(collection->letters, used + sequence.length + !used);
    memcpy(collection->letters + used, sequence.data, sequence.length);
    collection->offsets[count + 1] = (int64_t)(used + sequence.length);
    collection->view = (pa_collection){collection->letters, collection->offsets,
                                       collection->offsets + 1, count + 1};
    free((void *)sequence.data);
}

static pa_sequence member(const test_collection *collection, size_t k) {
    const int64_t *offsets = collection->offsets;
    return (pa_sequence){collection->letters + offsets[k], offsets[k + 1] - offsets[k], false};
}

/* Fills a collection with related and unrelated sequences of about the model's length. A few are
 * empty or much longer. */
static void fill_collection(test_collection *collection, const test_scheme *scheme,
                            pa_sequence model, int count) {
    const int length = (int)model.length;
    memset(collection, 0, sizeof *collection);
    while (count--) {
        pa_sequence sequence =
            seed % 2 ? random_partner(scheme, model, length + 8) : near_copy(scheme, model);
        if (4 * sequence.length < 3 * model.length || one_in(40)) {
            free((void *)sequence.data);
            sequence = random_sequence(
                scheme, one_in(12) ? PICK(0, 1, 3 * length) : between(length - length / 4, length));
        }
        append(collection, sequence);
    }
}

static pa_status new_targets(pa_backend backend, pa_collection collection, pa_targets **targets) {
    *targets = pa_targets_new(backend, collection);
    return *targets ? PA_OK : PA_NO_MEMORY;
}

/* Checks a scan of one query against many targets, and the scores and alignments of many pairs. */
static void check_batch(test_scheme *scheme) {
    /* With PA_BY_TABLE, similar pairs share a band if there are enough for the widest lanes. */
    const bool wants_bands = method_of_round() == PA_BY_TABLE;
    const int count =
        wants_bands ? between(64, 100) : PICK(1, 15, 33, 64, 65, between(1, MAX_MEMBERS));
    const pa_sequence model = random_sequence(
        scheme, wants_bands ? between(24, 60) : between(1, PICK(8, 20, 20, 60, 120)));
    if (scheme->options.xdrop < 0 && one_in(5))
        scheme->options.ends = 0;
    test_collection queries, targets;
    fill_collection(&queries, scheme, model, count);
    fill_collection(&targets, scheme, model, count);
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *reference_workspace = pa_workspace_new();
    pa_alignment expected[MAX_MEMBERS], found[MAX_MEMBERS];
    pa_value scanned[MAX_MEMBERS], scores[MAX_MEMBERS];
    for (int k = 0; k < count; k++)
        pa_score(reference, reference_workspace, model, member(&targets, k), &scanned[k]);
    require(pa_align_pairs(reference, reference_workspace, queries.view, targets.view, expected) ==
                PA_OK, PA_SCALAR, "the status");
    pairs += 2 * count;
    const int64_t span[2] = {0, (int64_t)model.length};
    const pa_collection one_query = {model.data, span, span + 1, 1};
    for (pa_backend backend = 0; backend < PA_SCALAR; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        pa_scheme *tested = tested_scheme(&scheme->options, backend);
        pa_workspace *workspace = pa_workspace_new();
        pa_targets *prepared;
        const double cut = between(0, 4) / 4.0;
        memset(scores, 0x55, sizeof scores);
        CALL(backend, workspace, new_targets(backend, targets.view, &prepared));
        CALL(backend, workspace, pa_scan(tested, workspace, one_query, prepared, 0, cut, scores));
        CALL(backend, workspace, pa_scan(tested, workspace, one_query, prepared, cut, 1, scores));
        require(!memcmp(scores, scanned, count * sizeof *scores), backend, "a scan differs");
        CALL(backend, workspace,
             pa_score_pairs(tested, workspace, queries.view, targets.view, scores));
        CALL(backend, workspace,
             pa_align_pairs(tested, workspace, queries.view, targets.view, found));
        for (int k = 0; k < count; k++) {
            require(scores[k].whole == expected[k].score.whole, backend, "a pair's score differs");
            require(same_alignment(&found[k], &expected[k]), backend, "a pair's alignment differs");
        }
        comparisons += 3 * count;
        kernels_run[backend] |= pa_workspace_take_kernels(workspace);
        pa_targets_free(prepared);
        pa_workspace_free(workspace);
        pa_scheme_free(tested);
    }
    pa_workspace_free(reference_workspace);
    pa_scheme_free(reference);
    free(queries.letters);
    free(targets.letters);
    free((void *)model.data);
}

/* Checks the prefilter on one related target among unrelated ones, with a cutoff that it only just
 * reaches. */
static void check_cutoff(test_scheme *scheme) {
    pa_options *options = &scheme->options;
    options->ends = PA_ANY_START | PA_ANY_END;
    options->xdrop = -1;
    const pa_sequence model = random_sequence(scheme, between(1, PICK(20, 40, 150)));
    const pa_sequence relative = random_partner(scheme, model, 200);
    maybe_make_profile(scheme, model);
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *workspace = pa_workspace_new();
    test_collection targets = {0};
    const int count = between(40, 70), length = (int)relative.length;
    pa_value expected[70], scores[70];
    append(&targets, relative);
    for (int k = 1; k < count; k++)
        append(&targets, random_sequence(scheme, between(length - length / 4, length + 3)));
    for (int k = 0; k < count; k++)
        pa_score(reference, workspace, model, member(&targets, k), &expected[k]);
    pairs += count;
    const pa_cutoff cutoff = {expected[0].whole - between(0, 1), expected[0].whole};
    const int64_t span[2] = {0, (int64_t)model.length};
    const pa_collection query = {model.data, span, span + 1, 1};
    for (pa_backend backend = 0; backend < PA_SCALAR; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        pa_scheme *tested = tested_scheme(options, backend);
        pa_targets *prepared = pa_targets_new(backend, targets.view);
        CALL(backend, workspace,
             pa_scan_above(tested, workspace, query, &cutoff, prepared, 0, 1, scores));
        for (int k = 0; k < count; k++) {
            const bool is_long = member(&targets, k).length >= PA_LONG_TARGET;
            const bool matters =
                expected[k].whole >= (is_long ? cutoff.long_target : cutoff.any_target);
            require(scores[k].whole == expected[k].whole || (!matters && !scores[k].whole), backend,
                    "a score above the cutoff is lost");
        }
        comparisons += count;
        kernels_run[backend] |= pa_workspace_take_kernels(workspace);
        pa_targets_free(prepared);
        pa_scheme_free(tested);
    }
    pa_workspace_free(workspace);
    pa_scheme_free(reference);
    free(targets.letters);
    free((void *)model.data);
}

static pa_status find_regions(const pa_scheme *scheme, pa_workspace *workspace,
                              pa_collection queries, pa_collection targets, int64_t lowest,
                              int64_t *max_missed, pa_pigeonhole_regions *found) {
    found->count = 0;
    for (size_t query = 0; query < queries.count; query++)
        max_missed[query] = lowest;
    return pa_pigeonhole_search(scheme, workspace, queries, targets, seed % 3, max_missed, found);
}

/* Returns the first of a query's best regions in a target, or NULL. */
static const pa_pigeonhole_region *best_region(const pa_pigeonhole_regions *regions, int64_t query,
                                               int64_t target) {
    const pa_pigeonhole_region *best = NULL;
    for (size_t k = 0; k < regions->count; k++) {
        const pa_pigeonhole_region *region = &regions->items[k];
        if (region->query == query && region->target == target &&
            (!best || region->score > best->score))
            best = region;
    }
    return best;
}

/* Checks that each optimal alignment above `max_missed` is found, in the first best region. */
static void check_pigeonhole(test_scheme *scheme) {
    pa_options *options = &scheme->options;
    options->ends = PICK(PA_ANY_START | PA_ANY_END, PA_FREE_TARGET_START | PA_FREE_TARGET_END);
    options->xdrop = options->band = -1;
    test_collection queries = {0}, targets = {0};
    for (int count = between(1, 3); count--;) {
        const pa_sequence model = random_sequence(scheme, between(0, 70));
        append(&targets, target_with_copies(scheme, model, 100));
        append(&queries, model);
    }
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *workspace = pa_workspace_new(), *reference_workspace = pa_workspace_new();
    pa_pigeonhole_regions regions = {0};
    const int64_t lowest = between(-20, 60);
    for (pa_backend backend = 0; backend < PA_SCALAR; backend++) {
        if (!pa_backend_usable(backend))
            continue;
        pa_scheme *tested = tested_scheme(options, backend);
        int64_t max_missed[3];
        CALL(backend, workspace,
             find_regions(tested, workspace, queries.view, targets.view, lowest, max_missed,
                          &regions));
        for (size_t k = 0; k < queries.view.count * targets.view.count; k++, comparisons++) {
            const size_t query = k / targets.view.count, target = k % targets.view.count;
            const pa_pigeonhole_region *region =
                best_region(&regions, (int64_t)query, (int64_t)target);
            pa_sequence letters = member(&targets, target);
            pa_alignment expected, found;
            pa_align(reference, reference_workspace, member(&queries, query), letters, &expected);
            require(!region == (expected.score.whole <= max_missed[query]), backend,
                    "a region is lost");
            if (!region || !expected.cigar_length)
                continue;
            letters = (pa_sequence){(const uint8_t *)letters.data + region->start,
                                    (size_t)(region->end - region->start), false};
            pa_align(tested, workspace, member(&queries, query), letters, &found);
            found.target_start += region->start;
            found.target_end += region->start;
            require(same_alignment(&found, &expected), backend, "a region's alignment differs");
        }
        pa_scheme_free(tested);
    }
    pa_workspace_free(workspace);
    pa_workspace_free(reference_workspace);
    pa_scheme_free(reference);
    free(regions.items);
    free(queries.letters);
    free(targets.letters);
}

static pa_status find_seeded_regions(const pa_scheme *scheme, pa_workspace *workspace,
                                     const pa_seeding *seeding, pa_collection queries,
                                     pa_collection targets, int64_t trigger,
                                     pa_seeded_regions *found) {
    uint8_t may_seed[8 * LONGEST_SEQUENCE];
    pa_seed_limits limits[8];
    memset(may_seed, 1, sizeof may_seed);
    for (size_t query = 0; query < queries.count; query++)
        limits[query] = (pa_seed_limits){trigger, {trigger, trigger + 5}};
    free(found->items);
    *found = (pa_seeded_regions){0};
    pa_seed_index *seeds = pa_seed_index_new(scheme, seeding, queries, may_seed, limits);
    const pa_status status =
        seeds ? pa_seeded_search(seeds, workspace, targets, found) : PA_NO_MEMORY;
    pa_seed_index_free(seeds);
    return status;
}

/* Checks that every back end finds the same seeded regions, and that none beats the exact score. */
static void check_seeded(test_scheme *scheme) {
    pa_options *options = &scheme->options;
    *options = (pa_options){.whole = true, .code_of = scheme->code_of, .matrix = scheme->matrix,
                            .ends = PA_ANY_START | PA_ANY_END, .band = -1, .xdrop = -1,
                            .gap_open = between(1, 12), .gap_extend = between(0, 2),
                            .max_memory = 1 << 26, .tie_order = {{0, 1, 2}, {0, 1, 2}, {0, 1, 2}}};
    const int letters = options->letters = scheme->alphabet = PICK(5, 21, 31);
    for (int entry = 0; entry < letters * letters; entry++)
        scheme->matrix[entry] = entry % (letters + 1) ? between(-4, 1) : between(2, 6);
    for (int byte = 0; byte < 256; byte++)
        scheme->code_of[byte] = (uint8_t)(byte < letters ? byte : PA_UNKNOWN_LETTER);
    const bool fasta = one_in(2), neighbours = !fasta && one_in(2);
    const int size = neighbours ? between(2, 3) : between(2, letters == 5 ? 12 : 5);
    const pa_seeding seeding = {.fasta = fasta,
                                .seed_letters = scheme->code_of,
                                .seed_letter_count = letters - 1,
                                .word_size = size,
                                .ungapped_drop = between(1, 20),
                                .neighbours = neighbours,
                                .threshold = 3 * size,
                                .window = fasta ? 0 : PICK(0, size, 40),
                                .every_hsp = one_in(2),
                                .copies_in_query = one_in(2),
                                .gapped_drop = 30,
                                .strong_score = 30,
                                .word_gain = fasta ? 24 : 0,
                                .diagonal_level = PICK(0, 24),
                                .min_hsp_score = 10,
                                .join_cost = 5,
                                .band = 8};
    const pa_sequence model = random_sequence(scheme, between(1, one_in(10) ? 600 : 80));
    test_collection queries, targets;
    fill_collection(&queries, scheme, model, between(1, 4));
    fill_collection(&targets, scheme, model, between(1, 4));
    pa_seeded_regions expected = {0}, found = {0};
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *workspace = pa_workspace_new();
    CALL(PA_SCALAR, workspace,
         find_seeded_regions(reference, workspace, &seeding, queries.view, targets.view, 15,
                             &expected));
    for (size_t k = 0; k < expected.count; k++) {
        const pa_seeded_region *each = &expected.items[k];
        pa_value best;
        pa_score(reference, workspace, member(&queries, each->query),
                 member(&targets, each->target), &best);
        require(each->score <= best.whole, PA_SCALAR, "a seeded region beats the exact score");
    }
    for (options->backend = 0; options->backend < PA_SCALAR; options->backend++) {
        if (!pa_backend_usable(options->backend))
            continue;
        pa_scheme *tested = pa_scheme_new(options);
        CALL(options->backend, workspace,
             find_seeded_regions(tested, workspace, &seeding, queries.view, targets.view, 15,
                                 &found));
        require(found.count == expected.count &&
                    (!found.count ||
                     !memcmp(found.items, expected.items, found.count * sizeof *found.items)),
                options->backend, "the seeded regions differ");
        comparisons++;
        pa_scheme_free(tested);
    }
    pa_workspace_free(workspace);
    pa_scheme_free(reference);
    free(expected.items);
    free(found.items);
    free(queries.letters);
    free(targets.letters);
    free((void *)model.data);
}

/* Checks two-piece gap costs against the table for any gap cost. */
static void check_two_piece(test_scheme *scheme) {
    pa_options *options = &scheme->options;
    options->band = options->xdrop = -1;
    /* That table knows only the usual tie rule. */
    options->ends &= ~(PA_LAST_END | PA_NO_EMPTY_END);
    for (int entry = 0; entry < 9; entry++)
        options->tie_order[entry / 3][entry % 3] = (uint8_t)(entry % 3);
    const int unit = PICK(1, 1, 1, 2, 30), extend = unit * PICK(0, 1, 1, 2);
    const int short_extend = extend + between(1, 2 * unit);
    const int short_open = short_extend + unit * PICK(0, 1, 4);
    const int open = short_open + PICK(1, 3 * unit, 19 * unit);
    options->match = unit * PICK(0, 1, 2, 2, -1);
    options->mismatch = unit * PICK(-1, -4, -4, -19);
    for (int entry = 0; entry < options->letters * options->letters; entry++)
        scheme->matrix[entry] = entry % (options->letters + 1) ? between(-5, 1) : between(0, 6);
    const int longest = PA_MIN(PICK(30, 100, 100, 400), longest_allowed);
    pa_sequence query = random_sequence(scheme, 1 + random_length(longest));
    pa_sequence target =
        one_in(3) ? near_copy(scheme, query) : random_partner(scheme, query, longest);
    if (one_in(2)) {
        const pa_sequence other = query;
        query = target;
        target = other;
    }
    double costs[LONGEST_SEQUENCE + 1] = {0};
    for (int k = 0; k < LONGEST_SEQUENCE; k++)
        costs[k + 1] = PA_MIN(open + k * extend, short_open + k * short_extend);
    options->gap_open = options->gap_extend = 1;
    pa_scheme *reference = scalar_scheme(scheme);
    pa_workspace *workspace = pa_workspace_new(), *reference_workspace = pa_workspace_new();
    pa_alignment expected, found;
    pa_align_any_gap(reference, reference_workspace, query, target,
                     (pa_gap_costs){costs, true, NULL}, true, &expected);
    options->gap_open = open;
    options->gap_extend = extend;
    for (options->backend = 0; options->backend < PA_SCALAR; options->backend++) {
        if (!pa_backend_usable(options->backend) || !query.length || !target.length)
            continue;
        pa_scheme *tested = pa_two_piece_scheme_new(options, short_open, short_extend);
        pa_scheme_prefer(tested, seed % 3 ? PA_BY_WAVES : seed % 2 ? PA_BY_DIFFERENCES : 0);
        pa_value score;
        CALL(options->backend, workspace, pa_score(tested, workspace, query, target, &score));
        CALL(options->backend, workspace, pa_align(tested, workspace, query, target, &found));
        require(score.whole == expected.score.whole && same_alignment(&found, &expected),
                options->backend, "the two-piece alignment differs");
        comparisons++;
        pa_scheme_free(tested);
    }
    pa_workspace_free(workspace);
    pa_workspace_free(reference_workspace);
    pa_scheme_free(reference);
    free((void *)query.data);
    free((void *)target.data);
}

/* Returns the name of a kernel that some usable back end has not run yet, or NULL. */
static const char *missed_kernel(void) {
    for (pa_backend backend = 0; backend < PA_BACKEND_COUNT; backend++) {
        for (pa_kernel kernel = 0; kernel < PA_KERNEL_COUNT; kernel++) {
            const bool is_scalar = kernel == PA_GENERAL_WHOLE || kernel == PA_GENERAL_REAL;
            if (is_scalar == (backend == PA_SCALAR) && !(kernels_run[backend] >> kernel & 1) &&
                pa_backend_usable(backend))
                return pa_kernel_name(kernel);
        }
    }
    return NULL;
}

static void run_round(void) {
    test_scheme scheme;
    random_state = (uint64_t)seed * 0xd1342543de82ef95u;
    random_scheme(&scheme);
    if (one_in(30))
        check_seeded(&scheme);
    else if (one_in(10))
        check_two_piece(&scheme);
    else if (one_in(20))
        check_cutoff(&scheme);
    else if (one_in(20))
        check_pigeonhole(&scheme);
    else if (one_in(method_of_round() == PA_BY_TABLE ? 3 : 10))
        check_batch(&scheme);
    else
        check_pair(&scheme);
}

int main(int count, char **arguments) {
    const long rounds = count > 1 ? atol(arguments[1]) : 1000;
    const long first = count > 2 ? atol(arguments[2]) : 1;
    longest_allowed = count > 3 ? atoi(arguments[3]) : longest_allowed;
    for (seed = first; seed < first + rounds; seed++)
        run_round();
    /* A full run goes on until every kernel has had its turn. */
    for (; rounds >= 1000 && count <= 3 && missed_kernel(); seed++) {
        require(seed < first + rounds + 5000, PA_SCALAR, missed_kernel());
        run_round();
    }
    for (pa_backend backend = 0; backend < PA_BACKEND_COUNT; backend++)
        if (pa_backend_usable(backend))
            printf("%s ", pa_backend_name(backend));
    printf("agree with the scalar kernel: %ld results on %ld pairs, in %ld rounds\n", comparisons,
           pairs, seed - first);
    return 0;
}
