#include "pair/wavefront.h"

#define MAX_COST_STEP 64 /* with larger steps, most waves would only repeat the one before */
#define MAX_COST (1 << 24)
#define UNREACHED (-(1 << 30))

/* Finds the match and mismatch scores, and returns false unless the letters that occur have just
 * one of each. A letter that scores the mismatch against itself too, as N may, is unmatchable. */
static bool find_scores(const pa_pair *pair, int64_t *match, int64_t *mismatch,
                        bool *has_unmatchable) {
    const pa_scheme *scheme = pair->scheme;
    *match = scheme->match.whole;
    *mismatch = scheme->mismatch.whole;
    if (pa_is_match_mismatch(pair))
        return true;
    bool in_query[256] = {false}, in_target[256] = {false};
    pa_mark_codes(pair->query, pair->m, in_query);
    pa_mark_codes(pair->target, pair->n, in_target);
    bool found[2] = {false, false};
    int64_t *const scores[2] = {mismatch, match};
    for (int query = 0; query < scheme->letters; query++) {
        for (int target = 0; in_query[query] && target < scheme->letters; target++) {
            const int64_t score = pa_substitution(scheme, query, target).whole;
            const bool matches = query == target && !scheme->matches_nothing[query];
            if (!in_target[target])
                continue;
            if (found[matches] && *scores[matches] != score)
                return false;
            *scores[matches] = score;
            found[matches] = true;
            *has_unmatchable |= query == target && !matches;
        }
    }
    return found[0] && found[1];
}

static bool find_costs(const pa_pair *pair, pa_wavefront *wavefront) {
    const pa_scheme *scheme = pair->scheme;
    int64_t match, mismatch;
    bool has_unmatchable = false;
    if (!pair->query || scheme->positions ||
        !find_scores(pair, &match, &mismatch, &has_unmatchable))
        return false;
    const int pieces = 1 + scheme->has_two_pieces;
    const int64_t opens[2] = {scheme->gap_open.whole, scheme->short_open};
    const int64_t extends[2] = {scheme->gap_extend.whole, scheme->short_extend};
    const int64_t substitution = 2 * (match - mismatch), free_letter = pair->ends ? match : 0;
    /* If a match scored nothing, a start or an end inside the table would not be the furthest. */
    const int64_t min_match = pair->ends & (PA_ANY_START | PA_ANY_END) ? 1 : 0;
    if (substitution <= 0 || 2 * extends[0] + match <= 0 || free_letter < min_match)
        return false;
    int64_t unit = pa_gcd(substitution, free_letter);
    for (int piece = 0; piece < pieces; piece++)
        unit = pa_gcd(unit, pa_gcd(2 * opens[piece] + match, 2 * extends[piece] + match));
    if (PA_MAX(substitution, 2 * opens[0] + match) > MAX_COST_STEP * unit)
        return false;
    *wavefront = (pa_wavefront){.pair = pair,
                                .match = match,
                                .unit = unit,
                                .mismatch = (int32_t)(substitution / unit),
                                .free_letter = (int32_t)(free_letter / unit),
                                .pieces = pieces,
                                .has_unmatchable = has_unmatchable};
    for (int piece = 0; piece < pieces; piece++) {
        wavefront->opening[piece] = (int32_t)(2 * (opens[piece] - extends[piece]) / unit);
        wavefront->gap_letter[piece] = (int32_t)((2 * extends[piece] + match) / unit);
    }
    return true;
}

/* How many diagonals a path can cross for this cost: as letters left out, or else in one gap. */
PA_INLINE int32_t reach(const pa_wavefront *wavefront, unsigned is_free, int32_t cost,
                        bool pays_opening) {
    if (is_free)
        return wavefront->free_letter ? cost / wavefront->free_letter : 2 * PA_MAX_LENGTH;
    if (!pays_opening)
        return cost / wavefront->gap_letter[0];
    int32_t most = 0;
    for (int piece = 0; piece < wavefront->pieces; piece++)
        most = PA_MAX(most, (cost - wavefront->opening[piece]) / wavefront->gap_letter[piece]);
    return most;
}

/* Returns the diagonals that can be reached from a start with this cost, and can reach an end with
 * what is left. The way to the end pays no gap opening, because a gap may be open already. */
static pa_wave bounds_of_wave(const pa_wavefront *wavefront, int32_t cost) {
    const pa_pair *pair = wavefront->pair;
    const unsigned ends = pair->ends;
    const int32_t corner = pair->n - pair->m, left = wavefront->max_cost - cost;
    const int32_t down = reach(wavefront, pa_query_start_is_free(ends), cost, true);
    const int32_t right = reach(wavefront, pa_target_start_is_free(ends), cost, true);
    const int32_t before = reach(wavefront, ends & (PA_FREE_TARGET_END | PA_ANY_END), left, false);
    const int32_t after = reach(wavefront, ends & (PA_FREE_QUERY_END | PA_ANY_END), left, false);
    const int32_t first = PA_MAX(-PA_MIN(down, pair->m), corner - before);
    const int32_t last = PA_MIN(PA_MIN(right, pair->n), corner + after);
    return (pa_wave){first, PA_MAX(last, first - 1), NULL};
}

/* The padding on each side of a wave, for the later and wider waves that read it. */
static int32_t padding(const pa_wavefront *wavefront) {
    const int32_t gap_letter = wavefront->gap_letter[0];
    const int32_t step = PA_MAX(wavefront->mismatch, wavefront->opening[0] + gap_letter);
    const int32_t per_letter = wavefront->free_letter ? wavefront->free_letter : gap_letter;
    return step / per_letter + 2;
}

bool pa_wavefront_plan(const pa_pair *pair, int64_t lower_bound, pa_wavefront *wavefront,
                       double *points) {
    if (!find_costs(pair, wavefront))
        return false;
    const int64_t letters = (int64_t)pair->m + pair->n;
    const int64_t cost = (wavefront->match * letters - 2 * lower_bound) / wavefront->unit;
    if (cost > MAX_COST)
        return false;
    wavefront->max_cost = (int32_t)cost;
    /* The waves widen and then narrow, so none is twice as wide as the middle one. */
    const pa_wave middle = bounds_of_wave(wavefront, wavefront->max_cost / 2);
    const pa_wave early = bounds_of_wave(wavefront, wavefront->max_cost / 8);
    const pa_wave late = bounds_of_wave(wavefront, wavefront->max_cost - wavefront->max_cost / 8);
    const double widths = middle.last - middle.first + 1.0 + (early.last - early.first + 1.0) +
                          (late.last - late.first + 1.0);
    *points = (double)(cost + 1) * (widths / 3 + padding(wavefront));
    return 2 * *points * sizeof(int32_t) <= (double)pair->scheme->max_memory;
}

/* Returns the highest cost at which this diagonal can still lead to an end within `max_cost`. */
static int64_t last_cost_on(const pa_wavefront *wavefront, int32_t diagonal) {
    const pa_pair *pair = wavefront->pair;
    const int64_t surplus = (int64_t)diagonal - (pair->n - pair->m);
    const unsigned free_end_flags =
        PA_ANY_END | (surplus > 0 ? PA_FREE_QUERY_END : PA_FREE_TARGET_END);
    const int32_t per_letter =
        pair->ends & free_end_flags ? wavefront->free_letter : wavefront->gap_letter[0];
    return wavefront->max_cost - PA_MAX(surplus, -surplus) * per_letter;
}

int64_t pa_wavefront_score(const pa_wavefront *wavefront, int32_t i, int32_t j) {
    const int32_t diagonal = j - i;
    const int32_t last =
        (int32_t)PA_MAX(PA_MIN(last_cost_on(wavefront, diagonal), wavefront->last_cost), -1);
    int32_t low = 0, high = last + 1;
    while (low < high) {
        const int32_t cost = low + (high - low) / 2;
        const pa_wave *wave = &wavefront->waves[cost];
        if (wave->first <= diagonal && diagonal <= wave->last && wave->furthest[diagonal] >= j)
            high = cost;
        else
            low = cost + 1;
    }
    const int64_t twice = wavefront->match * ((int64_t)i + j) - low * wavefront->unit;
    return low > last ? INT64_MIN / 2 : twice / 2;
}

/* The furthest points of paths in a gap. A gap extends from the wave that costs `gap_letter` less,
 * so a ring of `gap_letter` + 1 rows holds them. Stale points in a reused row were reached at a
 * lower cost, so they are still valid. */
typedef struct {
    int32_t *unreached, *insertions[2], *deletions[2]; /* the last two by piece */
    ptrdiff_t stride;
} gap_rows;

/* Computes a wave's points from the earlier waves by one more edit, or from a start. */
static void begin_wave(const pa_wavefront *wavefront, const gap_rows *gaps, int32_t cost) {
    const pa_pair *pair = wavefront->pair;
#define EARLIER(by) (cost >= (by) ? wavefront->waves[cost - (by)].furthest : gaps->unreached)
    pa_wave_step job;
    job.wave = wavefront->waves[cost];
    job.cheaper = EARLIER(1);
    job.paired = EARLIER(wavefront->mismatch);
    job.skipped = pair->ends & PA_ANY_START ? cost / wavefront->free_letter : 0;
    for (int piece = 0; piece < wavefront->pieces; piece++) {
        const int32_t step = wavefront->gap_letter[piece];
        const ptrdiff_t now = cost % (step + 1) * gaps->stride;
        const ptrdiff_t before = (cost + 1) % (step + 1) * gaps->stride;
        job.gaps[piece] = (pa_wave_gaps){.opened = EARLIER(wavefront->opening[piece] + step),
                                         .inserting = gaps->insertions[piece] + before,
                                         .deleting = gaps->deletions[piece] + before,
                                         .inserted = gaps->insertions[piece] + now,
                                         .deleted = gaps->deletions[piece] + now};
    }
#undef EARLIER
    pair->scheme->kernels->wave_step(pair, &job);
}

/* Extends each point along its diagonal over matching letters, and returns the largest i + j. */
static int32_t extend_wave(const pa_pair *shared, pa_wave wave) {
    const pa_pair pair = *shared; /* a local copy stays in registers while points are written */
    int32_t furthest = 0;
    for (int32_t k = wave.first; k <= wave.last; k++) {
        const int32_t j = wave.furthest[k], end = PA_MIN(pair.n, pair.m + k);
        wave.furthest[k] = j + pa_count_equal(pair.query + (j - k), pair.target + j, end - j);
        furthest = PA_MAX(furthest, 2 * wave.furthest[k] - k);
    }
    return furthest;
}

static void update_best_in_wave(const pa_wavefront *wavefront, int32_t cost, pa_best *best) {
    const pa_pair *pair = wavefront->pair;
    const pa_wave *wave = &wavefront->waves[cost];
    for (int32_t k = wave->first; k <= wave->last; k++) {
        const int32_t j = wave->furthest[k], i = j - k;
        const int64_t twice = wavefront->match * ((int64_t)i + j) - cost * wavefront->unit;
        /* An odd value is not this cell's score: the cell was reached and recorded at a lower
         * cost. */
        if (twice % 2 == 0 && pa_may_end(pair, i, j) && !pa_end_is_barred(pair, i, j))
            pa_update_best_unordered(pair, best, i, j, twice / 2);
    }
}

static void fill_unreached(int32_t *points, ptrdiff_t count) {
    for (ptrdiff_t k = 0; k < count; k++)
        points[k] = UNREACHED;
}

/* Gives every wave its bounds and its memory. */
static pa_status lay_out(pa_wavefront *wavefront, pa_workspace *workspace, gap_rows *gaps) {
    const size_t count = (size_t)wavefront->max_cost + 1, spare = (size_t)padding(wavefront);
    pa_wave *waves = pa_reserve(workspace, PA_KERNEL_STATE, count * sizeof *waves);
    if (!waves)
        return PA_NO_MEMORY;
    int32_t lowest = INT32_MAX, highest = INT32_MIN;
    size_t points = spare;
    for (size_t cost = 0; cost < count; cost++) {
        waves[cost] = bounds_of_wave(wavefront, (int32_t)cost);
        lowest = PA_MIN(lowest, waves[cost].first);
        highest = PA_MAX(highest, waves[cost].last);
        points += (size_t)(waves[cost].last - waves[cost].first + 1) + spare;
    }
    const ptrdiff_t stride = highest - lowest + 3;
    const ptrdiff_t ring = (wavefront->gap_letter[wavefront->pieces - 1] + 1) * stride;
    const ptrdiff_t gap_points = stride + 2 * wavefront->pieces * ring;
    int32_t *next = pa_reserve(workspace, PA_TABLE, ((size_t)gap_points + points) * sizeof *next);
    if (!next)
        return PA_NO_MEMORY;
    fill_unreached(next, gap_points + (ptrdiff_t)spare);
    *gaps = (gap_rows){.unreached = next + 1 - lowest, .stride = stride};
    for (int piece = 0; piece < wavefront->pieces; piece++) {
        gaps->insertions[piece] = gaps->unreached + stride + 2 * piece * ring;
        gaps->deletions[piece] = gaps->insertions[piece] + ring;
    }
    next += gap_points + (ptrdiff_t)spare;
    for (size_t cost = 0; cost < count; cost++) {
        waves[cost].furthest = next - waves[cost].first;
        next += waves[cost].last - waves[cost].first + 1 + (ptrdiff_t)spare;
    }
    wavefront->waves = waves;
    return PA_OK;
}

/* Gives the query's unmatchable letters a code that the target lacks, so that `extend_wave` stops
 * at them. */
static pa_status mask_unmatchable(pa_pair *pair, pa_workspace *workspace) {
    uint8_t *codes = pa_reserve(workspace, PA_KEYS, (size_t)pair->m);
    if (!codes)
        return PA_NO_MEMORY;
    for (int32_t i = 0; i < pair->m; i++)
        codes[i] = pair->scheme->matches_nothing[pair->query[i]] ? PA_PADDING : pair->query[i];
    pair->query = codes;
    return PA_OK;
}

pa_status pa_wavefront_fill(pa_wavefront *wavefront, pa_workspace *workspace, pa_best *best) {
    pa_pair compared = *wavefront->pair;
    gap_rows gaps;
    PA_TRY(lay_out(wavefront, workspace, &gaps));
    if (wavefront->has_unmatchable)
        PA_TRY(mask_unmatchable(&compared, workspace));
    pa_note_kernel(workspace, PA_WAVEFRONT);
    const int64_t letters = (int64_t)compared.m + compared.n;
    const int32_t spare = padding(wavefront);
    int64_t max_cost = wavefront->max_cost;
    best->count = 0;
    for (int32_t cost = 0; cost <= max_cost; cost++) {
        const pa_wave wave = wavefront->waves[wavefront->last_cost = cost];
        begin_wave(wavefront, &gaps, cost);
        fill_unreached(wave.furthest + wave.last + 1, spare);
        const int64_t left_out = letters - extend_wave(&compared, wave);
        if (compared.ends ? cost + left_out * wavefront->free_letter <= max_cost : !left_out)
            update_best_in_wave(wavefront, cost, best);
        if (best->count) {
            const int64_t found = wavefront->match * letters - 2 * best->score.whole;
            max_cost = PA_MIN(max_cost, found / wavefront->unit);
        }
        PA_TRY(pa_tick(workspace, 32 * (int64_t)(wave.last - wave.first + 1), cost, max_cost + 1));
    }
    return PA_OK;
}
