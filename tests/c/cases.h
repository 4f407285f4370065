/* Reproducible random schemes and sequences, biased towards the kernels' limits. */
#include <stdlib.h>
#include <string.h>

#include "pairalign.h"

static uint64_t random_state;

/* SplitMix64 */
static uint64_t random_bits(void) {
    uint64_t z = random_state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

static int between(int low, int high) { return low + (int)(random_bits() % (high - low + 1)); }
static bool one_in(int chances) { return between(1, chances) == 1; }

#define PICK(...) \
    ((const int[]){__VA_ARGS__}[between(0, sizeof((const int[]){__VA_ARGS__}) / sizeof(int) - 1)])

#define LONGEST_PROFILE 200

typedef struct {
    pa_options options;
    int alphabet;
    uint8_t code_of[256];
    double matrix[40 * LONGEST_PROFILE];
} test_scheme;

/* Changes the scoring to one that only counts edits, or to one that narrowly fails to. */
static void count_edits(test_scheme *scheme, double unit) {
    pa_options *options = &scheme->options;
    const int match = PICK(0, 0, 0, 2, 2, -2), gap = PICK(1, 1, 2, 0) + (match < 0);
    const int mismatch = one_in(3) ? -2 * gap - PICK(0, 0, 3, -1) : match / 2 - gap;
    options->match = unit * match;
    options->mismatch = unit * mismatch;
    options->gap_open = options->gap_extend = unit * gap;
    options->ends = PICK(0, 0, 0, PA_FREE_TARGET_START, PA_FREE_TARGET_END,
                         PA_FREE_TARGET_START | PA_FREE_TARGET_END, (int)options->ends);
    options->xdrop = -1;
    const int letters = options->letters, stray = one_in(2) ? between(0, letters * letters) : -1;
    for (int entry = 0; entry < letters * letters; entry++)
        scheme->matrix[entry] =
            unit * (!(entry % (letters + 1)) != (entry == stray) ? match : mismatch);
}

static void random_scheme(test_scheme *scheme) {
    pa_options *options = &scheme->options;
    const double unit = PICK(1, 1, 1, 1, 1, 1, 1, 1, 3, 10, 25, 300, 6000, 3000000, 1000000000);
    *options = (pa_options){.whole = true, .code_of = scheme->code_of, .band = -1, .xdrop = -1};
    options->ends = PICK(PA_ANY_START | PA_ANY_END, PA_ANY_START | PA_ANY_END, PA_ANY_END, 0,
                         between(0, 15), between(0, 15));
    if (options->ends & (PA_FREE_QUERY_END | PA_FREE_TARGET_END))
        options->ends |= PICK(0, 0, PA_LAST_END, PA_NO_EMPTY_END, PA_LAST_END | PA_NO_EMPTY_END);
    scheme->alphabet = PICK(1, 2, 2, 4, 4, 4, 5, 17, 24, 32, 40);
    for (int byte = 0; byte < 256; byte++)
        scheme->code_of[byte] = (uint8_t)byte;
    if (one_in(2)) {
        options->letters = scheme->alphabet;
        options->matrix = scheme->matrix;
        memset(scheme->code_of + scheme->alphabet, PA_UNKNOWN_LETTER, 256 - scheme->alphabet);
        for (int entry = 0; entry < scheme->alphabet * scheme->alphabet; entry++)
            scheme->matrix[entry] =
                unit * (entry % (scheme->alphabet + 1) ? between(-5, 1) : between(0, 6));
    } else {
        options->match = unit * PICK(1, 1, 2, 2, 2, 5, 0, -1);
        options->mismatch = unit * PICK(-1, -1, -3, -4, -4, -20, 0, 1);
        if (one_in(20))
            scheme->alphabet = 256;
    }
    options->gap_extend = unit * PICK(0, 1, 1, 1, 2, 2, 4);
    options->gap_open = options->gap_extend + unit * PICK(0, 0, 1, 2, 4, 4, 11, 38, 120);
    if (one_in(2)) /* or the common factor would bring the scores back to bytes */
        options->gap_open += unit > 1;
    if (one_in(10))
        options->gap_extend += unit * between(1, 3);
    if (one_in(12))
        options->band = PICK(0, 1, 2, 7, 40);
    if (options->ends == PA_ANY_END && one_in(3))
        options->xdrop = unit * PICK(0, 3, 10, 40);
    if (one_in(8))
        count_edits(scheme, unit);
    options->max_memory = PICK(0, 3000, 40000, 1 << 26, 1 << 26, 1 << 26);
    const bool shuffled = one_in(3);
    for (int latest = 0; latest < 3; latest++) {
        const int first = shuffled ? between(0, 2) : 0, stride = shuffled ? between(1, 2) : 1;
        for (int choice = 0; choice < 3; choice++)
            options->tie_order[latest][choice] = (uint8_t)((first + choice * stride) % 3);
    }
}

/* Now and then, turns a matrix into a profile for a query of this length. */
static void maybe_make_profile(test_scheme *scheme, pa_sequence query) {
    const int letters = scheme->options.letters, length = (int)query.length;
    if (!letters || !length || length > LONGEST_PROFILE || !one_in(4))
        return;
    double square[40 * 40];
    memcpy(square, scheme->matrix, sizeof square);
    for (int position = 0; position < length; position++) {
        const int row =
            one_in(4) ? between(0, letters - 1) : ((const uint8_t *)query.data)[position];
        memcpy(scheme->matrix + position * letters, square + row * letters,
               letters * sizeof(double));
    }
    scheme->options.positions = length;
}

static int random_length(int longest) {
    const int near_lanes = PICK(4, 8, 16, 32, 64) * between(1, 3) + between(-1, 1);
    const int length = PICK(between(0, 5), between(1, 40), near_lanes, between(1, longest));
    return length < longest ? length : longest;
}

/* Each sequence has a block of its own, so the sanitizer sees a read past either end. */
static pa_sequence own_copy(const uint8_t *letters, int length) {
    uint8_t *copy = malloc(length ? length : 1);
    memcpy(copy, letters, length);
    return (pa_sequence){copy, (size_t)length, false};
}

#define LONGEST_SEQUENCE 4000

static pa_sequence random_sequence(const test_scheme *scheme, int length) {
    uint8_t letters[LONGEST_SEQUENCE];
    const int period = one_in(6) ? between(1, 7) : LONGEST_SEQUENCE;
    for (int k = 0; k < length; k++)
        letters[k] = k < period || one_in(30) ? (uint8_t)between(0, scheme->alphabet - 1)
                                              : letters[k - period];
    return own_copy(letters, length);
}

/* Returns an unrelated sequence, or a copy of `model` with edits, long gaps and flanks. */
static pa_sequence random_partner(const test_scheme *scheme, pa_sequence model, int longest) {
    if (one_in(3))
        return random_sequence(scheme, random_length(longest));
    uint8_t letters[LONGEST_SEQUENCE];
    const int rarity = PICK(4, 12, 50, 1000);
    int length = 0, inserting = one_in(3) ? between(0, 40) : 0;
    for (size_t k = one_in(4) ? between(0, 20) : 0; length < longest;) {
        if (inserting) {
            letters[length++] = (uint8_t)between(0, scheme->alphabet - 1);
            inserting--;
        } else if (k >= model.length) {
            if (!one_in(4))
                break;
            inserting = between(1, 30);
        } else if (one_in(rarity)) {
            const int size = one_in(8) ? between(1, longest / 4 + 1) : between(1, 2);
            const int kind = between(0, 2);
            k += kind == 0 ? size : kind == 1;
            inserting = kind == 2 ? size : kind == 1;
        } else {
            letters[length++] = ((const uint8_t *)model.data)[k++];
        }
    }
    return own_copy(letters, length);
}

/* Returns a copy with a few small edits, so that the wavefront kernel gets chosen. */
static pa_sequence near_copy(const test_scheme *scheme, pa_sequence model) {
    uint8_t letters[LONGEST_SEQUENCE];
    int length = 0;
    for (size_t k = 0; k < model.length; k++) {
        const bool is_edited = one_in((int)model.length / 2 + 1);
        for (int added = is_edited ? between(0, 3) : 0; added; added--)
            letters[length++] = (uint8_t)between(0, scheme->alphabet - 1);
        if (!is_edited || one_in(3))
            letters[length++] = ((const uint8_t *)model.data)[k];
    }
    return own_copy(letters, length);
}

/* Returns a longer sequence with up to three copies of `model`. They may be diverged or truncated,
 * adjacent, or at an end. */
static pa_sequence target_with_copies(const test_scheme *scheme, pa_sequence model, int longest) {
    uint8_t letters[LONGEST_SEQUENCE];
    const int capacity = LONGEST_SEQUENCE - 500;
    int length = 0;
    for (int part = 2 * between(1, 3); part >= 0; part--) {
        const pa_sequence added = part % 2 == 0
                                      ? random_sequence(scheme, PICK(0, 3, longest / 2, longest))
                                  : one_in(3) ? random_partner(scheme, model, longest)
                                              : near_copy(scheme, model);
        const int first = one_in(4) ? between(0, 4) : 0, end = (int)added.length - PICK(0, 0, 1, 3);
        for (int k = first; k < end && length < capacity; k++)
            letters[length++] = ((const uint8_t *)added.data)[k];
        free((void *)added.data);
    }
    return own_copy(letters, length);
}

/* Returns a copy that has lost its start and gained an end, so that the path is far from the main
 * diagonal. */
static pa_sequence shifted_copy(const test_scheme *scheme, pa_sequence model) {
    uint8_t letters[LONGEST_SEQUENCE];
    int length = 0;
    for (size_t k = PICK(between(0, 12), between(28, 35)); k < model.length; k++)
        letters[length++] = ((const uint8_t *)model.data)[k];
    for (int added = PICK(0, between(28, 35), between(28, 35)); added; added--)
        letters[length++] = (uint8_t)between(0, scheme->alphabet - 1);
    return own_copy(letters, length);
}
