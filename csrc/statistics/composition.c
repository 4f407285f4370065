#include "statistics/composition.h"

#include <math.h>
#include <string.h>

#include "core/workspace.h"

#define SURROUNDING_PSEUDOCOUNTS 20.0
#define HIGHEST_RATIO 1.5
#define NEIGHBOURS 40 /* on either side; 81 odds of at most 2^24 fit 31 bits */
#define PERIODS 8     /* the longest period of a tandem repeat */
/* The repeat model's transition probabilities at each pair: into a repeat, out of one, and to
 * another period. */
#define ENTER 0.01
#define LEAVE 0.02
#define SWITCH 0.02
#define PAIRS_PER_RANGE_CHECK 8 /* a pair changes a product by a factor of at most 2^48 */
#define HUGE_PRODUCT 0x1p500    /* so 8 more pairs cannot take a product past 2^1023 */
#define CELLS_PER_COLUMN 256    /* the cost of an alignment column, for progress reports */

/* One sequence's part in the alignment. */
typedef struct {
    const uint8_t *at, *end;     /* the codes still to walk; PA_FLANK more lie on either side */
    const uint8_t *first, *last; /* the sequence's ends, or the flanks' if those are nearer */
    int width;                   /* a multiple of 4 above every code of the aligned range */
    const double *odds;
    const int32_t *whole_odds;
    double shares[PA_MAX_LETTERS], surrounding_shares[PA_MAX_LETTERS];
    /* For each letter of the other sequence, its odds summed over the letters around `at`. */
    int32_t window[PA_MAX_LETTERS];
} side;

/* A product of many odds. Its logarithm is taken only when it nears the end of a double's range. */
typedef struct {
    double factor, nats;
} product;

/* Running totals over the aligned pairs so far. */
typedef struct {
    int64_t pairs;
    product neighbourhood, same_face, other_face;
    /* The forward algorithm's probabilities, divided by exp(`repeat_nats`). */
    double plain, repeating, by_period[2][PERIODS], repeat_nats;
} totals;

static size_t with_flanks(int64_t length) { return (size_t)length + 2 * PA_FLANK; }

static void to_frequencies(const pa_odds *tables, const int64_t *counts, double pseudocounts,
                           double *shares) {
    double total = pseudocounts;
    for (int code = 0; code < tables->letters; code++)
        total += shares[code] = tables->is_counted[code] ? (double)counts[code] : 0;
    for (int code = 0; code < tables->letters; code++)
        shares[code] = (shares[code] + pseudocounts * tables->background[code]) / total;
}

static void read_side(const pa_odds *tables, pa_sequence sequence, int64_t start, int64_t end,
                      uint8_t *memory, side *own) {
    const uint8_t *letters = sequence.data, *code_of = tables->code_of;
    uint8_t *codes = memory + PA_FLANK;
    int64_t counts[PA_MAX_LETTERS] = {0};
    for (int64_t k = start; k < end; k++)
        counts[codes[k - start] = code_of[letters[k]]]++;
    to_frequencies(tables, counts, tables->pseudocounts, own->shares);
    own->width = 4;
    for (int code = 0; code < tables->letters; code++)
        own->width = counts[code] ? code / 4 * 4 + 4 : own->width;
    for (int64_t k = 0; k < PA_FLANK; k++) {
        counts[codes[-1 - k] = k < start ? code_of[letters[start - 1 - k]] : 0]++;
        const bool is_inside = (uint64_t)(end + k) < sequence.length;
        counts[codes[end - start + k] = is_inside ? code_of[letters[end + k]] : 0]++;
    }
    to_frequencies(tables, counts, SURROUNDING_PSEUDOCOUNTS, own->surrounding_shares);
    own->at = codes;
    own->end = codes + (end - start);
    own->first = codes - PA_MIN(start, PA_FLANK);
    own->last = own->end + PA_MIN((int64_t)sequence.length - end, PA_FLANK) - 1;
}

/* Moves the window by one letter. Each group of four sums becomes one vector, with no loop for a
 * remainder. */
PA_INLINE void slide(int32_t *window, const int32_t *entering, const int32_t *leaving,
                     size_t width) {
    for (size_t code = 0; code < width; code += 4) {
        int32_t sums[4];
        for (size_t k = 0; k < 4; k++)
            sums[k] = window[code + k] + entering[code + k] - leaving[code + k];
        memcpy(window + code, sums, sizeof sums);
    }
}

/* Fills the first window. It starts as if it lay beyond the sequence, where all odds are 1, and
 * then takes the letters in. */
static void open_window(side *own, size_t letters, size_t width) {
    for (size_t code = 0; code < width; code++)
        own->window[code] = (2 * NEIGHBOURS + 1) * PA_ODDS_UNIT;
    for (int k = -NEIGHBOURS; k <= NEIGHBOURS; k++)
        slide(own->window, own->whole_odds + own->at[k] * letters, own->whole_odds, width);
}

PA_INLINE void advance(side *own, size_t letters, size_t width) {
    const uint8_t *at = own->at++;
    slide(own->window, own->whole_odds + at[NEIGHBOURS + 1] * letters,
          own->whole_odds + at[-NEIGHBOURS] * letters, width);
}

/* A letter's mean odds against the neighbours of its partner, which is at `own->at`. */
PA_INLINE double neighbours_odds(const side *own, size_t letters, uint8_t letter) {
    const int64_t count =
        PA_MIN(own->at - own->first, NEIGHBOURS) + PA_MIN(own->last - own->at, NEIGHBOURS);
    /* 1 is subtracted for each position, so that those beyond the sequence add nothing. */
    const int32_t excess = own->window[letter] - own->whole_odds[*own->at * letters + letter] -
                           2 * NEIGHBOURS * PA_ODDS_UNIT;
    return 1 + excess / (double)(PA_MAX(count, 1) * PA_ODDS_UNIT);
}

PA_INLINE void add_pair(totals *sums, const side *query, const side *target, size_t letters) {
    const uint8_t *q = query->at, *t = target->at;
    sums->neighbourhood.factor *=
        (neighbours_odds(query, letters, *t) + neighbours_odds(target, letters, *q)) / 2;

    const double *of_q = query->odds + *q * letters, *of_t = target->odds + *t * letters;
    const double arriving =
        sums->plain * (ENTER / (2 * PERIODS)) + sums->repeating * (SWITCH / (2 * PERIODS));
    sums->plain = sums->plain * (1 - ENTER) + sums->repeating * LEAVE;
    double left[PERIODS], above[PERIODS], chance[PERIODS]; /* index k is the period k + 1 */
    for (int k = 0; k < PERIODS; k++) {
        left[k] = of_q[t[-1 - k]];
        above[k] = of_t[q[-1 - k]];
    }
    double *first = sums->by_period[0], *second = sums->by_period[1];
    for (int k = 0; k < PERIODS; k++) {
        first[k] = (first[k] * (1 - LEAVE - SWITCH) + arriving) * left[k];
        second[k] = (second[k] * (1 - LEAVE - SWITCH) + arriving) * above[k];
        chance[k] = first[k] + second[k];
    }
    sums->repeating = ((chance[0] + chance[2]) + (chance[4] + chance[6])) +
                      ((chance[1] + chance[3]) + (chance[5] + chance[7]));
    sums->same_face.factor *= (left[3] * above[3]) * (left[6] * above[6]);
    sums->other_face.factor *= (left[0] * above[0]) * (left[1] * above[1]);
}

PA_INLINE bool is_in_range(double value) {
    return value < HUGE_PRODUCT && value > 1 / HUGE_PRODUCT;
}

static double nats_of(product odds) { return odds.nats + log(odds.factor); }

static void keep_in_range(totals *sums) {
    product *products[] = {&sums->neighbourhood, &sums->same_face, &sums->other_face};
    for (int k = 0; k < 3; k++)
        if (!is_in_range(products[k]->factor))
            *products[k] = (product){1, nats_of(*products[k])};
    const double total = sums->plain + sums->repeating;
    if (is_in_range(total))
        return;
    sums->repeat_nats += log(total);
    sums->plain /= total;
    sums->repeating /= total;
    for (int k = 0; k < PERIODS; k++) {
        sums->by_period[0][k] /= total;
        sums->by_period[1][k] /= total;
    }
}

/* Adds `count` alignment columns of one CIGAR operation to the totals. */
static pa_status walk_block(pa_workspace *workspace, size_t letters, char kind, int64_t count,
                            side *query, side *target, totals *sums) {
    const bool in_query = kind != 'D', in_target = kind != 'I';
    if ((in_query && count > query->end - query->at) ||
        (in_target && count > target->end - target->at))
        return PA_BAD_LETTER;
    for (; count; count--) {
        if (in_query && in_target) {
            add_pair(sums, query, target, letters);
            if (++sums->pairs % PAIRS_PER_RANGE_CHECK == 0) {
                keep_in_range(sums);
                PA_TRY(pa_tick(workspace, PAIRS_PER_RANGE_CHECK * CELLS_PER_COLUMN, 0, 1));
            }
        }
        if (in_query)
            advance(query, letters, (size_t)target->width);
        if (in_target)
            advance(target, letters, (size_t)query->width);
    }
    return PA_OK;
}

static pa_status walk(pa_workspace *workspace, size_t letters, const pa_alignment *alignment,
                      side *query, side *target, totals *sums) {
    open_window(query, letters, (size_t)target->width);
    open_window(target, letters, (size_t)query->width);
    int64_t run = 0, pairs = 0; /* matches and mismatches wait to be walked as one block */
    for (size_t k = 0; k < alignment->cigar_length; k++) {
        const char symbol = alignment->cigar[k];
        if (symbol >= '0' && symbol <= '9' && run <= PA_MAX_LENGTH) {
            run = 10 * run + (symbol - '0');
            continue;
        }
        if (symbol == 'I' || symbol == 'D') {
            PA_TRY(walk_block(workspace, letters, 'M', pairs, query, target, sums));
            PA_TRY(walk_block(workspace, letters, symbol, run, query, target, sums));
            pairs = run = 0;
        }
        pairs += run;
        run = 0;
    }
    PA_TRY(walk_block(workspace, letters, 'M', pairs, query, target, sums));
    return query->at == query->end && target->at == target->end ? PA_OK : PA_BAD_LETTER;
}

/* Returns lambda for these two compositions over the background's lambda, by Newton's method, or 0
 * if the expected score is not negative. `chances` is scratch with an entry for each level. */
static double lambda_ratio(const pa_odds *tables, const double *query_shares,
                           const double *target_shares, double *chances) {
    const int letters = tables->letters;
    memset(chances, 0, (size_t)tables->level_count * sizeof(double));
    for (int a = 0; a < letters; a++)
        for (int b = 0; query_shares[a] > 0 && b < letters; b++)
            if (target_shares[b] > 0)
                chances[tables->level_of[a * letters + b]] += query_shares[a] * target_shares[b];
    double expected = 0, ratio = HIGHEST_RATIO;
    for (int k = 0; k < tables->level_count; k++)
        expected += chances[k] * tables->levels[k];
    if (expected >= 0)
        return 0;
    for (int round = 0; round < 60; round++) {
        double mean = 0, slope = 0;
        for (int k = 0; k < tables->level_count; k++) {
            const double term = chances[k] > 0 ? chances[k] * exp(ratio * tables->levels[k]) : 0;
            mean += term;
            slope += term * tables->levels[k];
        }
        if (mean <= 1 + 1e-13)
            break;
        ratio -= log(mean) * mean / slope;
    }
    return ratio;
}

static double mean_odds(const pa_odds *tables, const double *query_shares,
                        const double *target_shares) {
    double mean = 0;
    for (int a = 0; a < tables->letters; a++) {
        double of_letter = 0;
        for (int b = 0; query_shares[a] > 0 && b < tables->letters; b++)
            of_letter += tables->odds[a * tables->letters + b] * target_shares[b];
        mean += query_shares[a] * of_letter;
    }
    return mean;
}

static bool lies_in(pa_sequence sequence, int64_t start, int64_t end) {
    return 0 <= start && start <= end && (uint64_t)end <= sequence.length;
}

pa_status pa_measure_composition(const pa_odds *tables, pa_workspace *workspace, pa_sequence query,
                                 pa_sequence target, const pa_alignment *alignment,
                                 pa_measures *measures) {
    const int64_t top = alignment->query_start, bottom = alignment->query_end;
    const int64_t left = alignment->target_start, right = alignment->target_end;
    if (!lies_in(query, top, bottom) || !lies_in(target, left, right))
        return PA_BAD_LETTER;
    const size_t letters = (size_t)tables->letters, query_bytes = with_flanks(bottom - top);
    uint8_t *codes = pa_reserve(workspace, PA_CODES, query_bytes + with_flanks(right - left));
    double *chances = pa_reserve(workspace, PA_TABLE, (size_t)tables->level_count * sizeof(double));
    if (!codes || !chances)
        return PA_NO_MEMORY;
    side q, t;
    q.odds = tables->odds;
    q.whole_odds = tables->whole_odds;
    t.odds = q.odds + letters * letters;
    t.whole_odds = q.whole_odds + letters * letters;
    read_side(tables, query, top, bottom, codes, &q);
    read_side(tables, target, left, right, codes + query_bytes, &t);
    totals sums = {.neighbourhood = {1, 0}, .same_face = {1, 0}, .other_face = {1, 0}, .plain = 1};
    pa_enter_stage(workspace, 0, 1);
    PA_TRY(walk(workspace, letters, alignment, &q, &t, &sums));
    *measures = (pa_measures){
        .lambda_ratio = lambda_ratio(tables, q.shares, t.shares, chances),
        .surroundings = (double)sums.pairs *
                        log(mean_odds(tables, q.surrounding_shares, t.surrounding_shares)),
        .neighbourhood = nats_of(sums.neighbourhood),
        .repeats = sums.repeat_nats + log(sums.plain + sums.repeating),
        .helix = (nats_of(sums.same_face) - nats_of(sums.other_face)) / 2,
    };
    return PA_OK;
}
