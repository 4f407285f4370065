#include "pair/runs.h"

#include "pair/words.h"

#define SHORTEST_RUN 8
#define NEARBY 12            /* letters to look ahead for the next run, before the index is asked */
#define NEARBY_SHIFT 3       /* and diagonals to either side */
#define SHORTEST_INDEXED 256 /* letters; a shorter pair is solved about as fast as indexed */
#define CELLS_A_RUN 16000    /* a table with fewer for each run is filled as fast as guessed at */
#define MOST_INDEXED (1 << 20)
#define CHAIN_LOOK_BACK 12

/* Where words of the target end, for one in every few positions. A slot keeps its latest word. */
typedef struct {
    int32_t *ends;
    int bits, word_length;
} word_index;

static pa_status build_index(const pa_pair *pair, pa_workspace *workspace, word_index *index) {
    const int32_t n = pair->n, stride = PA_MAX(4, n / MOST_INDEXED);
    const int bits = pa_bits_for((uint64_t)(n / stride)) + 1;
    const int length = pa_word_length(pair->target, (size_t)n, bits + 7);
    int32_t *ends = pa_reserve(workspace, PA_WORD_INDEX, sizeof *ends << bits);
    if (!ends)
        return PA_NO_MEMORY;
    memset(ends, 0, sizeof *ends << bits);
    const uint64_t mask = pa_word_mask(length);
    const uint8_t *target = pair->target;
    uint64_t word = 0;
    for (int32_t end = length, j = 0; end <= n; end += stride) {
        while (j < end)
            word = pa_roll(word, target[j++]);
        ends[pa_word_slot(word & mask, bits)] = end;
    }
    *index = (word_index){ends, bits, length};
    return PA_OK;
}

PA_INLINE bool starts_run(const pa_pair *pair, int32_t i, int32_t j) {
    return i <= pair->m - SHORTEST_RUN && j <= pair->n - SHORTEST_RUN &&
           !memcmp(pair->query + i, pair->target + j, SHORTEST_RUN);
}

/* Looks past a small edit. Staying near the diagonal is what leads through tandem repeats. */
static bool find_nearby(const pa_pair *pair, pa_cell from, pa_cell *found) {
    for (int32_t ahead = 0; ahead <= NEARBY; ahead++) {
        for (int32_t shift = 0; shift <= PA_MIN(ahead, NEARBY_SHIFT); shift++) {
            *found = (pa_cell){from.i + ahead, from.j + ahead - shift};
            if (starts_run(pair, found->i, found->j))
                return true;
            *found = (pa_cell){from.i + ahead - shift, from.j + ahead};
            if (shift && starts_run(pair, found->i, found->j))
                return true;
        }
    }
    return false;
}

/* Finds the next word of the query, between two of its positions, that is anywhere in the index. */
static bool find_anywhere(const pa_pair *pair, const word_index *index, int32_t from, int32_t until,
                          pa_cell *found) {
    const int length = index->word_length, bits = index->bits;
    const uint64_t mask = pa_word_mask(length);
    const uint8_t *query = pair->query, *target = pair->target;
    const int32_t compared = PA_MAX(length, SHORTEST_RUN);
    uint64_t word = 0;
    for (int32_t i = from; i < until;) {
        word = pa_roll(word, query[i++]);
        if (i - from < compared)
            continue;
        /* An empty slot is compared too, which is cheaper than a branch that cannot be foreseen. */
        const int32_t end = index->ends[pa_word_slot(word & mask, bits)], j = PA_MAX(end, compared);
        if (!memcmp(query + i - SHORTEST_RUN, target + j - SHORTEST_RUN, SHORTEST_RUN) &&
            !memcmp(query + i - compared, target + j - compared, (size_t)compared)) {
            *found = (pa_cell){i - compared, j - compared};
            return true;
        }
    }
    return false;
}

/* The whole run around a cell, but with no query letter before `first_row`. */
static pa_run run_around(const pa_pair *pair, pa_cell at, int32_t first_row) {
    while (at.i > first_row && at.j && pair->query[at.i - 1] == pair->target[at.j - 1])
        at = (pa_cell){at.i - 1, at.j - 1};
    const int32_t most = PA_MIN(pair->m - at.i, pair->n - at.j);
    return (pa_run){at, pa_count_equal(pair->query + at.i, pair->target + at.j, most), -1, 0};
}

/* The cost of the one gap that leads from a cell's diagonal to another's, unless it is free. */
PA_INLINE int64_t cost_between(const pa_pair *pair, pa_cell from, pa_cell to, bool query_is_free,
                               bool target_is_free) {
    const int64_t surplus = (int64_t)(to.i - from.i) - (to.j - from.j);
    const bool is_free = surplus > 0 ? query_is_free : target_is_free;
    return is_free ? 0 : pa_gap_cost(pair->scheme, PA_MAX(surplus, -surplus));
}

/* What a pair in a run is worth, beside one between runs. */
PA_INLINE int64_t worth_of_match(const pa_scheme *scheme) {
    return scheme->highest ? scheme->highest : -scheme->lowest;
}

static void try_link(const pa_pair *pair, pa_run *runs, int32_t before, int32_t latest) {
    pa_run *run = &runs[latest];
    const int32_t length = run->length - pa_run_overlap(&runs[before], run);
    const int64_t worth = runs[before].worth + length * worth_of_match(pair->scheme) -
                          cost_between(pair, pa_run_end(&runs[before]), run->start, false, false);
    if (length > 0 && worth >= run->worth) {
        run->worth = worth;
        run->previous = before;
    }
}

/* Puts the latest run after the best of the few before it, or after the best chain of all. */
static void link_run(const pa_pair *pair, pa_run *runs, int32_t latest, int32_t best) {
    runs[latest].worth =
        runs[latest].length * worth_of_match(pair->scheme) -
        cost_between(pair, (pa_cell){0, 0}, runs[latest].start, pa_query_start_is_free(pair->ends),
                     pa_target_start_is_free(pair->ends));
    const int32_t first = PA_MAX(latest - CHAIN_LOOK_BACK, 0);
    if (best >= 0 && best < first)
        try_link(pair, runs, best, latest);
    for (int32_t before = first; before < latest; before++)
        try_link(pair, runs, before, latest);
}

static int64_t worth_to_end(const pa_pair *pair, const pa_run *run) {
    return run->worth - cost_between(pair, pa_run_end(run), (pa_cell){pair->m, pair->n},
                                     pair->ends & (PA_FREE_QUERY_END | PA_ANY_END),
                                     pair->ends & (PA_FREE_TARGET_END | PA_ANY_END));
}

pa_status pa_chain_runs(const pa_pair *pair, pa_workspace *workspace, const pa_run **found,
                        int32_t *last) {
    const int32_t shorter = PA_MIN(pair->m, pair->n);
    const size_t most_runs = (size_t)PA_MIN(pair->m, 4 * (int64_t)shorter) / SHORTEST_RUN;
    pa_run *runs = pa_reserve(workspace, PA_SHARED_RUNS, most_runs * sizeof *runs);
    if (!runs)
        return PA_NO_MEMORY;
    const int64_t cells_a_run =
        CELLS_A_RUN / (pair->scheme->edits ? 8 : 1); /* their waves are few */
    word_index index = {0};
    pa_cell at = {0, 0}, next;
    *found = runs;
    *last = -1;
    for (int32_t count = 0, best = -1; (size_t)count < most_runs; count++) {
        if (!find_nearby(pair, at, &next)) {
            if (PA_MAX(pair->m, pair->n) < SHORTEST_INDEXED || pair->m - at.i < 2 * NEARBY)
                break;
            if (!index.ends)
                PA_TRY(build_index(pair, workspace, &index));
            /* An alignment that starts later has under half of the letters, and proves little. */
            const int32_t until = count ? pair->m : pair->m - shorter / 2;
            if (!find_anywhere(pair, &index, at.i, until, &next))
                break;
        }
        runs[count] = run_around(pair, next, at.i);
        link_run(pair, runs, count, best);
        if (best < 0 || runs[count].worth > runs[best].worth)
            best = count;
        if (*last < 0 || worth_to_end(pair, &runs[count]) > worth_to_end(pair, &runs[*last]))
            *last = count;
        const int32_t row = at.i;
        at = pa_run_end(&runs[count]);
        if ((count - 2) * cells_a_run > (int64_t)at.i * pair->n &&
            !pair->scheme->method) {
            *last = -1;
            break;
        }
        PA_TRY(pa_tick(workspace, 32 * (int64_t)(at.i - row), 0, 1));
    }
    return PA_OK;
}
