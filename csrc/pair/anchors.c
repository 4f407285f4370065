#include "pair/anchors.h"

#include "pair/kmers.h"

#define MIN_ANCHOR_LENGTH 8
#define NEARBY 12              /* letters to search for the next anchor before using the index */
#define NEARBY_SHIFT 3         /* diagonals to search on either side */
#define MIN_INDEXED_LENGTH 256 /* a shorter pair is solved about as fast as it is indexed */
#define MIN_CELLS_PER_ANCHOR 16000 /* with denser anchors, filling the table is as fast */
#define MAX_INDEXED_KMERS (1 << 20)
#define CHAIN_LOOK_BACK 12

/* A hash table of the end positions of the target's k-mers, sampled every few letters. On a
 * collision the later k-mer wins. */
typedef struct {
    int32_t *ends;
    int bits, kmer_length;
} kmer_index;

static pa_status build_index(const pa_pair *pair, pa_workspace *workspace, kmer_index *index) {
    const int32_t n = pair->n, stride = PA_MAX(4, n / MAX_INDEXED_KMERS);
    const int bits = pa_bits_for((uint64_t)(n / stride)) + 1;
    const int length = pa_kmer_length(pair->target, (size_t)n, bits + 7);
    int32_t *ends = pa_reserve(workspace, PA_KMER_INDEX, sizeof *ends << bits);
    if (!ends)
        return PA_NO_MEMORY;
    memset(ends, 0, sizeof *ends << bits);
    const uint64_t mask = pa_kmer_mask(length);
    const uint8_t *target = pair->target;
    uint64_t kmer = 0;
    for (int32_t end = length, j = 0; end <= n; end += stride) {
        while (j < end)
            kmer = pa_kmer_roll(kmer, target[j++]);
        ends[pa_kmer_slot(kmer & mask, bits)] = end;
    }
    *index = (kmer_index){ends, bits, length};
    return PA_OK;
}

PA_INLINE bool starts_anchor(const pa_pair *pair, int32_t i, int32_t j) {
    return i <= pair->m - MIN_ANCHOR_LENGTH && j <= pair->n - MIN_ANCHOR_LENGTH &&
           !memcmp(pair->query + i, pair->target + j, MIN_ANCHOR_LENGTH);
}

/* Looks for an anchor just past a small edit. Staying near the diagonal keeps the chain on course
 * through tandem repeats. */
static bool find_nearby(const pa_pair *pair, pa_cell from, pa_cell *found) {
    for (int32_t ahead = 0; ahead <= NEARBY; ahead++) {
        for (int32_t shift = 0; shift <= PA_MIN(ahead, NEARBY_SHIFT); shift++) {
            *found = (pa_cell){from.i + ahead, from.j + ahead - shift};
            if (starts_anchor(pair, found->i, found->j))
                return true;
            *found = (pa_cell){from.i + ahead - shift, from.j + ahead};
            if (shift && starts_anchor(pair, found->i, found->j))
                return true;
        }
    }
    return false;
}

/* Finds the first k-mer of the query between `from` and `until` that has a match in the index. */
static bool find_anywhere(const pa_pair *pair, const kmer_index *index, int32_t from, int32_t until,
                          pa_cell *found) {
    const int length = index->kmer_length, bits = index->bits;
    const uint64_t mask = pa_kmer_mask(length);
    const uint8_t *query = pair->query, *target = pair->target;
    const int32_t compared = PA_MAX(length, MIN_ANCHOR_LENGTH);
    uint64_t kmer = 0;
    for (int32_t i = from; i < until;) {
        kmer = pa_kmer_roll(kmer, query[i++]);
        if (i - from < compared)
            continue;
        /* An empty slot is compared too, which is cheaper than an unpredictable branch. */
        const int32_t end = index->ends[pa_kmer_slot(kmer & mask, bits)], j = PA_MAX(end, compared);
        if (!memcmp(query + i - MIN_ANCHOR_LENGTH, target + j - MIN_ANCHOR_LENGTH,
                    MIN_ANCHOR_LENGTH) &&
            !memcmp(query + i - compared, target + j - compared, (size_t)compared)) {
            *found = (pa_cell){i - compared, j - compared};
            return true;
        }
    }
    return false;
}

/* Extends an exact match both ways from a cell, but not back past query position `first_row`. */
static pa_anchor anchor_around(const pa_pair *pair, pa_cell at, int32_t first_row) {
    while (at.i > first_row && at.j && pair->query[at.i - 1] == pair->target[at.j - 1])
        at = (pa_cell){at.i - 1, at.j - 1};
    const int32_t limit = PA_MIN(pair->m - at.i, pair->n - at.j);
    return (pa_anchor){at, pa_count_equal(pair->query + at.i, pair->target + at.j, limit), -1, 0};
}

/* The cost of the one gap between two cells' diagonals, or 0 if the surplus letters may be skipped
 * for free. */
PA_INLINE int64_t cost_between(const pa_pair *pair, pa_cell from, pa_cell to, bool query_is_free,
                               bool target_is_free) {
    const int64_t surplus = (int64_t)(to.i - from.i) - (to.j - from.j);
    const bool is_free = surplus > 0 ? query_is_free : target_is_free;
    return is_free ? 0 : pa_gap_cost(pair->scheme, PA_MAX(surplus, -surplus));
}

/* Estimates how much more a pair scores inside an anchor than between anchors. */
PA_INLINE int64_t match_weight(const pa_scheme *scheme) {
    return scheme->highest ? scheme->highest : -scheme->lowest;
}

static void try_link(const pa_pair *pair, pa_anchor *anchors, int32_t before, int32_t latest) {
    pa_anchor *anchor = &anchors[latest];
    const int32_t length = anchor->length - pa_anchor_overlap(&anchors[before], anchor);
    const int64_t chain_score =
        anchors[before].chain_score + length * match_weight(pair->scheme) -
        cost_between(pair, pa_anchor_end(&anchors[before]), anchor->start, false, false);
    if (length > 0 && chain_score >= anchor->chain_score) {
        anchor->chain_score = chain_score;
        anchor->previous = before;
    }
}

/* Chains the latest anchor to its best predecessor: one of the last few anchors, or the end of the
 * best chain so far. */
static void link_anchor(const pa_pair *pair, pa_anchor *anchors, int32_t latest, int32_t best) {
    anchors[latest].chain_score =
        anchors[latest].length * match_weight(pair->scheme) -
        cost_between(pair, (pa_cell){0, 0}, anchors[latest].start,
                     pa_query_start_is_free(pair->ends), pa_target_start_is_free(pair->ends));
    const int32_t first = PA_MAX(latest - CHAIN_LOOK_BACK, 0);
    if (best >= 0 && best < first)
        try_link(pair, anchors, best, latest);
    for (int32_t before = first; before < latest; before++)
        try_link(pair, anchors, before, latest);
}

static int64_t score_to_end(const pa_pair *pair, const pa_anchor *anchor) {
    return anchor->chain_score - cost_between(pair, pa_anchor_end(anchor),
                                              (pa_cell){pair->m, pair->n},
                                              pair->ends & (PA_FREE_QUERY_END | PA_ANY_END),
                                              pair->ends & (PA_FREE_TARGET_END | PA_ANY_END));
}

pa_status pa_chain_anchors(const pa_pair *pair, pa_workspace *workspace, const pa_anchor **found,
                           int32_t *last) {
    const int32_t shorter = PA_MIN(pair->m, pair->n);
    const size_t max_anchors = (size_t)PA_MIN(pair->m, 4 * (int64_t)shorter) / MIN_ANCHOR_LENGTH;
    pa_anchor *anchors = pa_reserve(workspace, PA_ANCHORS, max_anchors * sizeof *anchors);
    if (!anchors)
        return PA_NO_MEMORY;
    /* Scorings that count edits need few waves, and two-piece gap costs have no quick kernel for
     * the whole table. So both tolerate denser anchors. */
    const bool needs_bound = pair->scheme->edits || pair->scheme->has_two_pieces;
    const int64_t cells_per_anchor = MIN_CELLS_PER_ANCHOR / (needs_bound ? 8 : 1);
    kmer_index index = {0};
    pa_cell at = {0, 0}, next;
    *found = anchors;
    *last = -1;
    for (int32_t count = 0, best = -1; (size_t)count < max_anchors; count++) {
        if (!find_nearby(pair, at, &next)) {
            if (PA_MAX(pair->m, pair->n) < MIN_INDEXED_LENGTH || pair->m - at.i < 2 * NEARBY)
                break;
            if (!index.ends)
                PA_TRY(build_index(pair, workspace, &index));
            /* A chain that starts later covers under half of the letters, so its bound is weak. */
            const int32_t until = count ? pair->m : pair->m - shorter / 2;
            if (!find_anywhere(pair, &index, at.i, until, &next))
                break;
        }
        anchors[count] = anchor_around(pair, next, at.i);
        link_anchor(pair, anchors, count, best);
        if (best < 0 || anchors[count].chain_score > anchors[best].chain_score)
            best = count;
        if (*last < 0 || score_to_end(pair, &anchors[count]) > score_to_end(pair, &anchors[*last]))
            *last = count;
        const int32_t row = at.i;
        at = pa_anchor_end(&anchors[count]);
        if ((count - 2) * cells_per_anchor > (int64_t)at.i * pair->n && !pair->scheme->method) {
            *last = -1;
            break;
        }
        PA_TRY(pa_tick(workspace, 32 * (int64_t)(at.i - row), 0, 1));
    }
    return PA_OK;
}
