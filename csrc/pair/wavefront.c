#include "pair/wavefront.h"

#define POINTS_A_LETTER 24 /* with more points a letter, the difference kernel is faster */
#define CELLS_A_POINT 24   /* with fewer cells a point, the striped kernel is faster */
#define LEG_MISMATCHES 12
#define MOST_COST_STEP 64  /* with larger steps, most rows would only repeat the one before */
#define NOWHERE (-(1 << 30))

/* Finds the one match and the one mismatch score of the letters that occur. */
static bool find_scores(const pa_pair *pair, int64_t *match, int64_t *mismatch) {
    const pa_scheme *scheme = pair->scheme;
    *match = scheme->match.whole;
    *mismatch = scheme->mismatch.whole;
    if (!scheme->letters)
        return true;
    bool in_query[256] = {false}, in_target[256] = {false};
    pa_mark_codes(pair->query, pair->m, in_query);
    pa_mark_codes(pair->target, pair->n, in_target);
    bool found[2] = {false, false};
    int64_t *const scores[2] = {mismatch, match};
    for (int query = 0; query < scheme->letters; query++) {
        for (int target = 0; in_query[query] && target < scheme->letters; target++) {
            const int64_t score = pa_substitution(scheme, query, target).whole;
            const bool equal = query == target;
            if (!in_target[target])
                continue;
            if (found[equal] && *scores[equal] != score)
                return false;
            *scores[equal] = score;
            found[equal] = true;
        }
    }
    return found[0] && found[1];
}

static bool find_costs(const pa_pair *pair, pa_wavefront *wavefront) {
    const pa_scheme *scheme = pair->scheme;
    int64_t match, mismatch;
    if (!pair->query || scheme->positions || !find_scores(pair, &match, &mismatch))
        return false;
    const int64_t costs[3] = {2 * (match - mismatch),
                              2 * (scheme->gap_open.whole - scheme->gap_extend.whole),
                              2 * scheme->gap_extend.whole + match};
    if (costs[0] <= 0 || costs[2] <= 0)
        return false;
    const int64_t unit = pa_common_factor(pa_common_factor(costs[0], costs[1]), costs[2]);
    if (PA_MAX(costs[0], costs[1] + costs[2]) > MOST_COST_STEP * unit)
        return false;
    *wavefront = (pa_wavefront){.pair = pair,
                                .match = match,
                                .unit = unit,
                                .mismatch = (int32_t)(costs[0] / unit),
                                .opening = (int32_t)(costs[1] / unit),
                                .gap_letter = (int32_t)(costs[2] / unit)};
    return true;
}

/* How far from the main diagonal a path of this cost can get: one gap takes it furthest. */
static int32_t spread(const pa_wavefront *wavefront, int32_t cost) {
    return PA_MAX(cost - wavefront->opening, 0) / wavefront->gap_letter;
}

static int32_t largest_step(const pa_wavefront *wavefront) {
    return PA_MAX(wavefront->mismatch, wavefront->opening + wavefront->gap_letter);
}

/* Half the width of a stored row. It is as wide as the costliest later row that reads it. */
static int32_t half_row(const pa_wavefront *wavefront, int32_t cost) {
    return spread(wavefront, cost + largest_step(wavefront)) + 1;
}

int64_t pa_wavefront_score(const pa_wavefront *wavefront, int32_t i, int32_t j) {
    const int32_t diagonal = j - i, distance = PA_MAX(diagonal, -diagonal);
    int32_t low = 0, high = wavefront->last_cost + 1;
    while (low < high) {
        const int32_t cost = low + (high - low) / 2;
        if (distance <= spread(wavefront, cost) && wavefront->furthest[cost][diagonal] >= j)
            high = cost;
        else
            low = cost + 1;
    }
    const int64_t twice = wavefront->match * ((int64_t)i + j) - low * wavefront->unit;
    return low > wavefront->last_cost ? INT64_MIN / 2 : twice / 2;
}

PA_INLINE int32_t slide(const pa_pair *pair, int32_t diagonal, int32_t j, int32_t end) {
    const uint8_t *query = pair->query, *target = pair->target;
    for (; end - j >= 8; j += 8) {
        uint64_t ours, theirs;
        memcpy(&ours, query + (j - diagonal), 8);
        memcpy(&theirs, target + j, 8);
        if (ours != theirs)
            return j + pa_trailing_zeros(ours ^ theirs) / 8;
    }
    while (j < end && query[j - diagonal] == target[j])
        j++;
    return j;
}

/* A gap extends from the row `gap_letter` before, so a ring of that many rows and one holds
 * them. */
typedef struct {
    int32_t *nowhere, *insertions, *deletions;
    ptrdiff_t stride;
} gap_rows;

static void fill_row(const pa_wavefront *wavefront, const gap_rows *gaps, int32_t cost) {
    const pa_pair pair = *wavefront->pair;
    const int32_t step = wavefront->gap_letter, reach = spread(wavefront, cost);
    const int32_t first = -PA_MIN(reach, pair.m), last = PA_MIN(reach, pair.n);
#define EARLIER(by) (cost >= (by) ? wavefront->furthest[cost - (by)] : gaps->nowhere)
    const int32_t *cheaper = EARLIER(1), *paired = EARLIER(wavefront->mismatch);
    const int32_t *opened = EARLIER(wavefront->opening + step);
#undef EARLIER
    const ptrdiff_t now = cost % (step + 1) * gaps->stride;
    const ptrdiff_t before = (cost + 1) % (step + 1) * gaps->stride;
    int32_t *inserted = gaps->insertions + now, *deleted = gaps->deletions + now;
    int32_t *row = wavefront->furthest[cost];
    for (ptrdiff_t k = first; k <= last; k++)
        inserted[k] = PA_MAX(opened[k + 1], gaps->insertions[before + k + 1]);
    for (ptrdiff_t k = first; k <= last; k++)
        deleted[k] = PA_MAX(opened[k - 1], gaps->deletions[before + k - 1]) + 1;
    for (ptrdiff_t k = first; k <= last; k++) {
        const int32_t gapped = PA_MAX(inserted[k], deleted[k]), mismatched = paired[k] + 1;
        const int32_t edited = PA_MAX(gapped, mismatched);
        row[k] = PA_MAX(edited, cheaper[k]);
    }
    if (!cost)
        row[0] = 0;
    for (int32_t k = first; k <= last; k++) {
        /* A point past the table's edge is moved onto it, which the same edits reach one cell
         * earlier. */
        const int32_t end = PA_MIN(pair.n, pair.m + k);
        row[k] = slide(&pair, k, PA_MIN(row[k], end), end);
    }
}

static void fill_with_nowhere(int32_t *points, ptrdiff_t count) {
    for (ptrdiff_t k = 0; k < count; k++)
        points[k] = NOWHERE;
}

/* Bounds the points in the rows up to this cost. Row c has at most 2 * (c + largest step) /
 * gap_letter + 3 of them, and c averages cost / 2. */
static int64_t count_points(const pa_wavefront *wavefront, int64_t cost) {
    return (cost + 1) * ((cost + 2 * largest_step(wavefront)) / wavefront->gap_letter + 4);
}

/* Fills rows until the last cell or `most_cost`, and gives the cell that is furthest on. */
static pa_status spread_out(pa_wavefront *wavefront, pa_workspace *workspace, int32_t most_cost,
                            pa_cell *furthest) {
    const pa_pair *pair = wavefront->pair;
    const ptrdiff_t half = half_row(wavefront, most_cost), stride = 2 * half + 1;
    const ptrdiff_t turns = wavefront->gap_letter + 1, gap_points = (2 * turns + 1) * stride;
    const size_t points = (size_t)(gap_points + count_points(wavefront, most_cost));
    const size_t index_bytes = ((size_t)most_cost + 1) * sizeof *wavefront->furthest;
    wavefront->furthest = pa_reserve(workspace, PA_TABLE, index_bytes + points * sizeof(int32_t));
    if (!wavefront->furthest)
        return PA_NO_MEMORY;
    int32_t *next = (int32_t *)(wavefront->furthest + most_cost + 1);
    const gap_rows gaps = {next + half, next + half + stride, next + half + (1 + turns) * stride,
                           stride};
    fill_with_nowhere(next, gap_points);
    next += gap_points;

    const int32_t corner = pair->n - pair->m;
    *furthest = (pa_cell){pair->m, pair->n};
    for (int32_t cost = 0; cost <= most_cost; cost++) {
        const int32_t reach = half_row(wavefront, cost);
        fill_with_nowhere(next, 2 * reach + 1);
        wavefront->furthest[wavefront->last_cost = cost] = next + reach;
        next += 2 * reach + 1;
        fill_row(wavefront, &gaps, cost);
        if (PA_MAX(corner, -corner) <= reach && wavefront->furthest[cost][corner] == pair->n)
            return PA_OK;
        PA_TRY(pa_tick(workspace, 64 * (int64_t)reach, 0, 1));
    }
    *furthest = (pa_cell){0, 0};
    for (int32_t k = -half; k <= half; k++) {
        const int32_t j = wavefront->furthest[most_cost][k];
        if (j >= 0 && 2 * j - k > furthest->i + furthest->j)
            *furthest = (pa_cell){j - k, j};
    }
    return PA_OK;
}

/* The cost of some path, or -1 if finding it would take more than `points`. It goes in short legs,
 * each from the furthest cell of the one before, so it takes time linear in the differences. */
static pa_status guess_cost(const pa_wavefront *whole, pa_workspace *workspace, int64_t points,
                            int64_t *cost) {
    const pa_cell end = {whole->pair->m, whole->pair->n};
    int32_t leg_cost = LEG_MISMATCHES * whole->mismatch + whole->opening;
    while (leg_cost && 2 * count_points(whole, leg_cost) > points)
        leg_cost /= 2;
    pa_wavefront leg = *whole;
    pa_cell at = {0, 0}, step;
    for (*cost = 0; at.i < end.i && at.j < end.j; at = (pa_cell){at.i + step.i, at.j + step.j}) {
        const pa_pair rest = pa_slice(whole->pair, at, end, 0);
        leg.pair = &rest;
        points -= count_points(whole, leg_cost);
        if (points < 0) {
            *cost = -1;
            return PA_OK;
        }
        PA_TRY(spread_out(&leg, workspace, leg_cost, &step));
        *cost += leg.last_cost;
    }
    if (at.i < end.i || at.j < end.j)
        *cost += whole->opening + whole->gap_letter * (int64_t)(end.i - at.i + end.j - at.j);
    return PA_OK;
}

pa_status pa_wavefront_solve(const pa_pair *pair, pa_workspace *workspace, pa_knowledge *known,
                             pa_wavefront *wavefront, bool *solved) {
    *solved = false;
    if (!find_costs(pair, wavefront))
        return PA_OK;
    const int64_t letters = (int64_t)pair->m + pair->n;
    const int64_t points =
        PA_MIN(letters * POINTS_A_LETTER, (int64_t)pair->m * pair->n / CELLS_A_POINT);
    int64_t cost = (wavefront->match * letters - 2 * known->score) / wavefront->unit;
    if (known->kind != PA_EXACTLY) {
        PA_TRY(guess_cost(wavefront, workspace, points / 2, &cost));
        if (cost < 0)
            return PA_OK;
        /* The true score is whole and at least this quotient, so either rounding keeps it a
         * bound. */
        *known =
            (pa_knowledge){PA_AT_LEAST, (wavefront->match * letters - cost * wavefront->unit) / 2};
    }
    if (cost > points || count_points(wavefront, cost) > points ||
        (size_t)count_points(wavefront, cost) * sizeof(int32_t) > pair->scheme->max_memory)
        return PA_OK;

    pa_cell end;
    PA_TRY(spread_out(wavefront, workspace, (int32_t)cost, &end));
    pa_note_kernel(workspace, PA_WAVEFRONT);
    *solved = true;
    *known = (pa_knowledge){PA_EXACTLY, pa_wavefront_score(wavefront, end.i, end.j)};
    return PA_OK;
}
