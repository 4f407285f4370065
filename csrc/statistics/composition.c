#include "statistics/composition.h"

#include <math.h>
#include <string.h>

#include "core/workspace.h"

#define PSEUDOCOUNTS 20.0
#define HIGHEST_RATIO 1.5
#define PERIODS 8
#define ENTER 0.01
#define LEAVE 0.02
#define SWITCH 0.02
#define HUGE_PRODUCT 1e100
#define CELLS_A_COLUMN 256 /* what a column costs, for the watcher */

/* One sequence's part in the alignment. */
typedef struct {
    const uint8_t *codes; /* of the aligned stretch; PA_FLANK + 1 more lie on either side */
    int64_t length, at;
    int width; /* above every code in reach */
    const double *rows;
    double shares[PA_MOST_LETTERS];
    /* For each letter of the other sequence, its odds summed over the letters around `at`. */
    double window[PA_MOST_LETTERS];
} side;

/* The forward algorithm's chances, over exp(`log_scale`). */
typedef struct {
    double plain, repeating, by_period[2][PERIODS], log_scale;
} repeat_model;

static size_t padded(int64_t length) { return (size_t)length + 2 * (PA_FLANK + 1); }

static void read_side(const pa_odds *odds, pa_sequence sequence, int64_t start, int64_t end,
                      uint8_t *memory, side *own) {
    const uint8_t *letters = sequence.data;
    uint8_t *codes = memory + PA_FLANK + 1;
    const int64_t length = end - start;
    memset(memory, 0, PA_FLANK + 1);
    memset(codes + length, 0, PA_FLANK + 1);
    const int64_t last = PA_MIN(end + PA_FLANK, (int64_t)sequence.length);
    int highest = 0;
    for (int64_t k = PA_MAX(start - PA_FLANK, 0); k < last; k++) {
        const int code = codes[k - start] = odds->code_of[letters[k]];
        highest = PA_MAX(highest, code);
    }
    int64_t counts[PA_MOST_LETTERS] = {0};
    for (int64_t k = 0; k < length; k++)
        counts[codes[k]]++;
    for (int code = 0; code < odds->letters; code++)
        own->shares[code] = ((double)counts[code] + PSEUDOCOUNTS * odds->background[code]) /
                            ((double)length + PSEUDOCOUNTS);
    own->codes = codes;
    own->length = length;
    own->at = 0;
    own->width = highest + 1;
}

static void open_window(side *own, const double *rows, int letters, int width) {
    own->rows = rows;
    memset(own->window, 0, (size_t)width * sizeof(double));
    for (int k = -PA_FLANK; k <= PA_FLANK; k++) {
        const double *row = rows + own->codes[k] * letters;
        for (int code = 0; code < width; code++)
            own->window[code] += row[code];
    }
}

PA_INLINE void advance(side *own, int letters, int width) {
    const double *leaving = own->rows + own->codes[own->at - PA_FLANK] * letters;
    const double *entering = own->rows + own->codes[++own->at + PA_FLANK] * letters;
    double *restrict window = own->window;
    for (int code = 0; code < width; code++)
        window[code] += entering[code] - leaving[code];
}

/* Each row holds the odds of one letter of the pair; the other sequence is read backwards. */
PA_INLINE void extend_repeats(repeat_model *model, const double *query_row, const uint8_t *target,
                              const double *target_row, const uint8_t *query) {
    const double arriving =
        model->plain * (ENTER / (2 * PERIODS)) + model->repeating * (SWITCH / (2 * PERIODS));
    model->plain = model->plain * (1 - ENTER) + model->repeating * LEAVE;
    double *first = model->by_period[0], *second = model->by_period[1], sums[PERIODS];
    for (int k = 0; k < PERIODS; k++) {
        first[k] = (first[k] * (1 - LEAVE - SWITCH) + arriving) * query_row[target[-1 - k]];
        second[k] = (second[k] * (1 - LEAVE - SWITCH) + arriving) * target_row[query[-1 - k]];
        sums[k] = first[k] + second[k];
    }
    model->repeating = ((sums[0] + sums[2]) + (sums[4] + sums[6])) +
                       ((sums[1] + sums[3]) + (sums[5] + sums[7]));
    const double total = model->plain + model->repeating;
    if (total < HUGE_PRODUCT && total > 1 / HUGE_PRODUCT)
        return;
    model->log_scale += log(total);
    model->plain /= total;
    model->repeating /= total;
    for (int k = 0; k < PERIODS; k++) {
        first[k] /= total;
        second[k] /= total;
    }
}

static pa_status walk(const pa_odds *odds, pa_workspace *workspace, const pa_alignment *alignment,
                      side *query, side *target, pa_measures *measures) {
    const int letters = odds->letters;
    repeat_model model = {.plain = 1};
    double product = 1, log_scale = 0; /* one logarithm serves many columns */
    int64_t run = 0;
    open_window(query, odds->by_query, letters, target->width);
    open_window(target, odds->by_target, letters, query->width);
    for (size_t k = 0; k < alignment->cigar_length; k++) {
        const char symbol = alignment->cigar[k];
        if (symbol >= '0' && symbol <= '9' && run <= PA_MAX_LENGTH) {
            run = 10 * run + (symbol - '0');
            continue;
        }
        const bool in_query = symbol != 'D', in_target = symbol != 'I';
        if ((in_query && run > query->length - query->at) ||
            (in_target && run > target->length - target->at))
            return PA_BAD_LETTER;
        for (; run; run--) {
            if (in_query && in_target) {
                const uint8_t *q = query->codes + query->at, *t = target->codes + target->at;
                const double *query_row = odds->by_query + *q * letters;
                const double around = query->window[*t] + target->window[*q] - 2 * query_row[*t];
                product *= around * (1.0 / (4 * PA_FLANK));
                if (product > HUGE_PRODUCT || product < 1 / HUGE_PRODUCT) {
                    log_scale += log(product);
                    product = 1;
                }
                extend_repeats(&model, query_row, t, odds->by_target + *t * letters, q);
            }
            if (in_query)
                advance(query, letters, target->width);
            if (in_target)
                advance(target, letters, query->width);
            PA_TRY(pa_tick(workspace, CELLS_A_COLUMN, query->at, query->length + 1));
        }
    }
    measures->neighbourhood = log_scale + log(product);
    measures->repeats = model.log_scale + log(model.plain + model.repeating);
    return query->at == query->length && target->at == target->length ? PA_OK : PA_BAD_LETTER;
}

/* `chances` has room for each level. */
static double lambda_ratio(const pa_odds *odds, const side *query, const side *target,
                           double *chances) {
    memset(chances, 0, (size_t)odds->level_count * sizeof(double));
    for (int a = 0; a < odds->letters; a++)
        for (int b = 0; query->shares[a] > 0 && b < odds->letters; b++)
            if (target->shares[b] > 0)
                chances[odds->level_of[a * odds->letters + b]] +=
                    query->shares[a] * target->shares[b];
    double expected = 0, ratio = HIGHEST_RATIO;
    for (int k = 0; k < odds->level_count; k++)
        expected += chances[k] * odds->levels[k];
    if (expected >= 0)
        return 0;
    for (int round = 0; round < 60; round++) {
        double mean = 0, slope = 0;
        for (int k = 0; k < odds->level_count; k++) {
            const double term = chances[k] > 0 ? chances[k] * exp(ratio * odds->levels[k]) : 0;
            mean += term;
            slope += term * odds->levels[k];
        }
        if (mean <= 1 + 1e-13)
            break;
        ratio -= log(mean) * mean / slope;
    }
    return ratio;
}

static bool lies_in(pa_sequence sequence, int64_t start, int64_t end) {
    return 0 <= start && start <= end && (uint64_t)end <= sequence.length;
}

pa_status pa_measure_composition(const pa_odds *odds, pa_workspace *workspace, pa_sequence query,
                                 pa_sequence target, const pa_alignment *alignment,
                                 pa_measures *measures) {
    const int64_t top = alignment->query_start, bottom = alignment->query_end;
    const int64_t left = alignment->target_start, right = alignment->target_end;
    if (!lies_in(query, top, bottom) || !lies_in(target, left, right))
        return PA_BAD_LETTER;
    uint8_t *codes = pa_reserve(workspace, PA_CODES, padded(bottom - top) + padded(right - left));
    double *chances = pa_reserve(workspace, PA_TABLE, (size_t)odds->level_count * sizeof(double));
    if (!codes || !chances)
        return PA_NO_MEMORY;
    side sides[2];
    read_side(odds, query, top, bottom, codes, &sides[0]);
    read_side(odds, target, left, right, codes + padded(bottom - top), &sides[1]);
    measures->lambda_ratio = lambda_ratio(odds, &sides[0], &sides[1], chances);
    pa_enter_stage(workspace, 0, 1);
    return walk(odds, workspace, alignment, &sides[0], &sides[1], measures);
}
