#include "core/scheme.h"

#include <stdlib.h>
#include <string.h>

int64_t pa_gcd(int64_t a, int64_t b) {
    while (b) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return llabs(a);
}

static size_t count_entries(const pa_options *options) {
    return (size_t)(options->positions ? options->positions : options->letters) * options->letters;
}

/* The greatest common divisor of all scores and costs. Dividing by it lets them fit narrower
 * lanes. */
static int64_t unit_of(const pa_options *options, int64_t unit) {
    unit = pa_gcd(unit, pa_gcd((int64_t)options->gap_open, (int64_t)options->gap_extend));
    for (size_t entry = 0; entry < count_entries(options) && unit != 1; entry++)
        unit = pa_gcd(unit, (int64_t)options->matrix[entry]);
    if (!options->letters)
        unit = pa_gcd(pa_gcd(unit, (int64_t)options->match), (int64_t)options->mismatch);
    return PA_MAX(unit, 1);
}

static bool has_one_negative_score(const double *row, int letters) {
    for (int column = 1; column < letters; column++)
        if (row[column] != row[0])
            return false;
    return row[0] < 0;
}

static pa_value to_value(const pa_scheme *scheme, double number) {
    pa_value value;
    if (scheme->whole)
        value.whole = (int64_t)number / scheme->unit;
    else
        value.real = number;
    return value;
}

/* Converts a substitution score to the scheme's unit, and widens the scheme's range to include
 * it. */
static pa_value convert_substitution(pa_scheme *scheme, double number) {
    const pa_value value = to_value(scheme, number);
    if (scheme->whole) {
        scheme->highest = PA_MAX(scheme->highest, value.whole);
        scheme->lowest = PA_MIN(scheme->lowest, value.whole);
    }
    return value;
}

static void prepare_shuffles(pa_scheme *scheme) {
    scheme->fits_shuffle = !scheme->positions && scheme->letters &&
                           scheme->letters <= PA_SHUFFLE_LETTERS && scheme->highest <= INT8_MAX &&
                           scheme->lowest >= INT8_MIN;
    for (int query = 0; scheme->fits_shuffle && query < scheme->letters; query++)
        for (int target = 0; target < scheme->letters; target++)
            scheme->by_target[target][query] = (int8_t)pa_substitution(scheme, query, target).whole;
}

static void find_best_pairs(pa_scheme *scheme) {
    for (int query = 0; query < scheme->letters; query++) {
        for (int target = 0; target < scheme->letters; target++) {
            const int64_t score = pa_substitution(scheme, query, target).whole;
            scheme->best_as_query[query] = PA_MAX(scheme->best_as_query[query], score);
            scheme->best_as_target[target] = PA_MAX(scheme->best_as_target[target], score);
        }
    }
}

static int count_simple_codes(const pa_scheme *scheme) {
    for (int target = 0; target < scheme->letters; target++)
        for (int query = 0; query < scheme->letters; query++)
            if (pa_substitution(scheme, query, target).whole !=
                (query == target ? scheme->match : scheme->mismatch).whole)
                return target;
    return scheme->letters;
}

static void describe_matrix(pa_scheme *scheme) {
    scheme->match = scheme->matrix[0];
    scheme->mismatch = scheme->matrix[scheme->letters > 1 ? scheme->letters : 0];
    scheme->simple_codes = count_simple_codes(scheme);
    find_best_pairs(scheme);
}

/* Compares the cost of a substitution with that of one gap letter. Each cost is what the edit loses
 * against matching its letters, doubled to keep it an integer. */
static pa_edit_model edit_model_of(const pa_scheme *scheme) {
    const int64_t match = scheme->match.whole, mismatch = scheme->mismatch.whole;
    const int64_t substitution = 2 * (match - mismatch), indel = 2 * scheme->gap_open.whole + match;
    if (!scheme->allows_fast_kernels || scheme->positions ||
        scheme->gap_open.whole != scheme->gap_extend.whole || indel <= 0)
        return PA_NO_EDITS;
    for (int entry = 0; entry < scheme->letters * scheme->letters; entry++)
        if (scheme->matrix[entry].whole != match && scheme->matrix[entry].whole != mismatch)
            return PA_NO_EDITS;
    return substitution == indel       ? PA_ALL_EDITS
           : substitution >= 2 * indel ? PA_INDELS_ONLY
                                       : PA_NO_EDITS;
}

/* The scheme's unit also divides `other_costs`. */
static pa_scheme *make_scheme(const pa_options *options, int64_t other_costs) {
    const size_t entries = count_entries(options);
    pa_scheme *scheme = pa_allocate_zeroed(1, sizeof *scheme + entries * sizeof(pa_value));
    if (!scheme)
        return NULL;
    scheme->ends = options->ends;
    scheme->whole = options->whole;
    scheme->letters = options->letters;
    scheme->positions = options->positions;
    scheme->unit = options->whole ? unit_of(options, other_costs) : 1;
    for (int code = 0; !options->positions && code < options->letters; code++)
        scheme->matches_nothing[code] =
            has_one_negative_score(options->matrix + code * options->letters, options->letters);
    if (options->base_sets)
        memcpy(scheme->base_sets, options->base_sets, (size_t)options->letters);
    scheme->matrix = (pa_value *)(scheme + 1);
    for (size_t entry = 0; entry < entries; entry++)
        scheme->matrix[entry] = convert_substitution(scheme, options->matrix[entry]);
    if (!entries) {
        scheme->match = convert_substitution(scheme, options->match);
        scheme->mismatch = convert_substitution(scheme, options->mismatch);
    }
    scheme->gap_open = to_value(scheme, options->gap_open);
    scheme->gap_extend = to_value(scheme, options->gap_extend);
    scheme->has_band = options->band >= 0;
    scheme->band = PA_MIN(options->band, PA_MAX_LENGTH);
    scheme->has_xdrop = options->xdrop >= 0;
    scheme->xdrop = to_value(scheme, options->xdrop);
    scheme->max_memory = options->max_memory;
    memcpy(scheme->tie_order, options->tie_order, sizeof scheme->tie_order);
    memcpy(scheme->code_of, options->code_of, sizeof scheme->code_of);
    scheme->longest_pair = INT64_MAX;
    if (scheme->whole) {
        const int64_t gap = PA_MAX(scheme->gap_open.whole, scheme->gap_extend.whole);
        const int64_t substitution = PA_MAX(scheme->highest, -scheme->lowest);
        scheme->magnitude = PA_MAX(PA_MAX(gap, substitution), 1);
        scheme->longest_pair = ((int64_t)1 << 60) / (scheme->magnitude * scheme->unit);
        scheme->kernels = pa_kernels_of(options->backend);
        scheme->has_one_max_port = options->backend == PA_AVX512 && pa_is_intel();
        scheme->allows_fast_kernels = scheme->kernels && !scheme->has_band && !scheme->has_xdrop &&
                                      scheme->gap_open.whole >= scheme->gap_extend.whole;
        prepare_shuffles(scheme);
        if (scheme->letters && !scheme->positions)
            describe_matrix(scheme);
        scheme->edits = edit_model_of(scheme);
    }
    return scheme;
}

pa_scheme *pa_scheme_new(const pa_options *options) { return make_scheme(options, 0); }

pa_scheme *pa_two_piece_scheme_new(const pa_options *options, int64_t short_open,
                                   int64_t short_extend) {
    pa_scheme *scheme = make_scheme(options, pa_gcd(short_open, short_extend));
    if (scheme) {
        scheme->has_two_pieces = true;
        scheme->allows_fast_kernels = false;
        scheme->short_open = short_open / scheme->unit;
        scheme->short_extend = short_extend / scheme->unit;
    }
    return scheme;
}

void pa_scheme_prefer(pa_scheme *scheme, pa_method method) { scheme->method = method; }

void pa_scheme_free(pa_scheme *scheme) { free(scheme); }
