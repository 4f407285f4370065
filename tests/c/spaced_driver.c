/* Checks the filter of the fast method against its definition, on every usable back end.
 *
 * Usage: spaced_driver ROUNDS [FIRST_SEED].
 */
#include "core/compiler.h"
#include "seeded/spaced.h"
#include "rounds.h"

#define MAX_COUNT 48
#define LONGEST 160
#define DIAGONALS (2 * (LONGEST / PA_DIAGONAL_STEP + 1))

typedef struct {
    uint8_t letters[MAX_COUNT * LONGEST];
    int64_t offsets[MAX_COUNT + 1];
    int count;
} side;

typedef bool hit_set[MAX_COUNT][MAX_COUNT][DIAGONALS]; /* by query, target and diagonal */

static test_scheme scheme;
static pa_spaced_seeding seeding;
static side sides[2];
static uint32_t shape;
static int span;

static int length_of(int which, int index) {
    return (int)(sides[which].offsets[index + 1] - sides[which].offsets[index]);
}

/* A letter, or -1 outside the sequence. */
static int letter_at(int which, int index, int at) {
    const bool is_inside = 0 <= at && at < length_of(which, index);
    return is_inside ? sides[which].letters[sides[which].offsets[index] + at] : -1;
}

static int class_at(int which, int index, int at) {
    const int letter = letter_at(which, index, at);
    return letter < 0 ? PA_NO_CLASS : seeding.class_of[letter];
}

static bool is_hit(int query, int i, int target, int j) {
    for (int k = 0; k < span; k++)
        if (shape >> k & 1 && (class_at(0, query, i + k) != class_at(1, target, j + k) ||
                               class_at(0, query, i + k) == PA_NO_CLASS))
            return false;
    int identities = 0, score = 0, best = 0;
    for (int k = -(64 - span) / 2, end = k + 64; k < end; k++)
        identities += letter_at(0, query, i + k) == letter_at(1, target, j + k) &&
                      letter_at(0, query, i + k) >= 0;
    for (int k = -(96 - span) / 2, end = k + 96; k < end; k++) {
        const int a = letter_at(0, query, i + k), b = letter_at(1, target, j + k);
        score = a < 0 || b < 0 ? 0 : score + (int)scheme.matrix[a * scheme.alphabet + b];
        score = PA_MAX(score, 0);
        best = PA_MAX(best, score);
    }
    return identities >= seeding.min_identities && best >= seeding.min_ungapped_score;
}

static int diagonal_number(int diagonal) {
    return (diagonal + DIAGONALS / 2 * PA_DIAGONAL_STEP) / PA_DIAGONAL_STEP;
}

static void find_by_definition(hit_set hits) {
    memset(hits, 0, sizeof(hit_set));
    for (int pair = 0; pair < sides[0].count * sides[1].count; pair++) {
        const int query = pair / sides[1].count, target = pair % sides[1].count;
        const int m = length_of(0, query), n = length_of(1, target);
        for (int cell = 0; cell < m * n; cell++) {
            const int i = cell / n, j = cell % n;
            const int diagonal = PA_MAX(m, n) <= seeding.longest_whole ? 0 : j - i;
            hits[query][target][diagonal_number(diagonal)] |= is_hit(query, i, target, j);
        }
    }
}

/* Whether the rule against repeats may bar some seeds of a sequence. */
static bool has_repeat(int which, int index) {
    for (int at = 0; at + seeding.repeat_length <= length_of(which, index); at++)
        for (int before = PA_MAX(at - 64, 0); before < at; before++) {
            int equal = 0;
            while (equal < seeding.repeat_length &&
                   class_at(which, index, at + equal) == class_at(which, index, before + equal))
                equal++;
            if (equal == seeding.repeat_length)
                return true;
        }
    return false;
}

static pa_status search(const pa_scheme *tested, pa_workspace *workspace, int indexed,
                        pa_seeded_diagonals *found) {
    pa_spaced_text *texts[2];
    int64_t unmasked[MAX_COUNT];
    for (int which = 0; which < 2; which++) {
        const side *own = &sides[which];
        const pa_collection view = {own->letters, own->offsets, own->offsets + 1, own->count};
        texts[which] = pa_spaced_text_new(tested, &seeding, view, which == 0, unmasked);
    }
    pa_status status = texts[0] && texts[1] ? PA_OK : PA_NO_MEMORY;
    const size_t cuts[] = {0, (size_t)between(0, 400), SIZE_MAX};
    for (int part = 0; part < 2 && status == PA_OK; part++)
        status = pa_spaced_search(tested, &seeding, workspace, texts[indexed], cuts[part],
                                  cuts[part + 1], texts[!indexed], shape, found);
    pa_spaced_text_free(texts[0]);
    pa_spaced_text_free(texts[1]);
    return status;
}

/* In some rounds each allocation first fails in turn. */
static void find_by_filter(pa_backend backend, int indexed, hit_set hits) {
    scheme.options.backend = backend;
    pa_scheme *tested = pa_scheme_new(&scheme.options);
    pa_workspace *workspace = pa_workspace_new();
    pa_seeded_diagonals found = {0};
    for (long spared = seed % 8 ? -1 : 0;; spared++) {
        found.count = 0;
        allocations_left = spared;
        const pa_status status = search(tested, workspace, indexed, &found);
        const bool failed = spared >= 0 && allocations_left < 0;
        allocations_left = -1;
        require(status == (failed ? PA_NO_MEMORY : PA_OK), "the status");
        if (!failed)
            break;
    }
    memset(hits, 0, sizeof(hit_set));
    for (size_t k = 0; k < found.count; k++) {
        const pa_seeded_diagonal each = found.items[k];
        hits[each.query][each.target][diagonal_number(each.diagonal)] = true;
    }
    free(found.items);
    pa_workspace_free(workspace);
    pa_scheme_free(tested);
}

static void make_case(void) {
    const int bits = PICK(2, 4), letters = scheme.alphabet = bits == 2 ? 5 : PICK(21, 31);
    scheme.options = (pa_options){.whole = true, .code_of = scheme.code_of, .matrix = scheme.matrix,
                                  .letters = letters, .ends = PA_ANY_START | PA_ANY_END,
                                  .band = -1, .xdrop = -1, .gap_open = 6, .gap_extend = 2};
    for (int entry = 0, unit = PICK(1, 2); entry < letters * letters; entry++)
        scheme.matrix[entry] = unit * (entry % (letters + 1) ? between(-4, 1) : between(2, 6));
    seeding = (pa_spaced_seeding){.class_bits = bits, .repeat_length = PICK(5, 8, 8),
                                  .min_identities = between(0, 40),
                                  .min_ungapped_score = between(1, 120),
                                  .longest_whole = PICK(0, 100, LONGEST)};
    for (int byte = 0; byte < 256; byte++)
        scheme.code_of[byte] = (uint8_t)(byte < letters ? byte : PA_UNKNOWN_LETTER);
    for (int code = 0; code < 32; code++)
        seeding.class_of[code] = code < letters - 1 ? code % (bits == 2 ? 4 : 10) : PA_NO_CLASS;
    span = between(2, 64 / bits);
    shape = (uint32_t)random_bits() >> (32 - span) | 1 | 1u << (span - 1);
    const pa_sequence model = random_sequence(&scheme, between(0, LONGEST / 2));
    const int family = one_in(8) ? between(0, 1) : -1; /* the side with many near copies */
    for (int which = 0; which < 2; which++) {
        side *own = &sides[which];
        own->count = which == family ? MAX_COUNT : between(0, 3);
        for (int k = 0; k < own->count; k++) {
            const pa_sequence added = which == family ? near_copy(&scheme, model)
                                                      : random_partner(&scheme, model, LONGEST);
            memcpy(own->letters + own->offsets[k], added.data, added.length);
            own->offsets[k + 1] = own->offsets[k] + (int64_t)added.length;
            free((void *)added.data);
        }
    }
    free((void *)model.data);
}

/* Returns the number of hits that had to be found. */
static long run_round(void) {
    static hit_set expected, scalar, other;
    make_case();
    find_by_definition(expected);
    find_by_filter(PA_SCALAR, 0, scalar);
    long required = 0;
    for (int query = 0; query < sides[0].count; query++)
        for (int target = 0; target < sides[1].count; target++) {
            const bool may_miss = has_repeat(0, query) || has_repeat(1, target);
            for (int k = 0; k < DIAGONALS; k++) {
                const bool is_due = expected[query][target][k], is_found = scalar[query][target][k];
                require(is_due || !is_found, "a hit is false");
                require(is_found || !is_due || may_miss, "a hit is lost");
                required += is_due && !may_miss;
            }
        }
    for (pa_backend backend = 0; backend <= PA_SCALAR; backend++)
        for (int indexed = 0; indexed < 2 && pa_backend_usable(backend); indexed++) {
            find_by_filter(backend, indexed, other);
            require(!memcmp(other, scalar, sizeof other), "the back ends or the sides differ");
        }
    return required;
}

int main(int count, char **arguments) {
    const long found = run_rounds(count, arguments, run_round);
    printf("the spaced seeds find all of %ld hits\n", found);
    return !found;
}
