/* Two encoded sequences, and the cells of their dynamic-programming table.
 *
 * The query has m letters and runs down the rows, and the target has n. Cell (i, j) stands after i
 * query letters and j target letters. A "pair" in an alignment is a column without a gap.
 */
#ifndef PA_ENCODED_PAIR_H
#define PA_ENCODED_PAIR_H

#include <string.h>

#include "core/scheme.h"

#define PA_PADDING 255 /* fills lanes past the end of a sequence */
#define PA_MAX_TIES 8

typedef struct {
    int32_t i, j;
} pa_cell;

PA_INLINE pa_cell pa_cell_sum(pa_cell one, pa_cell other) {
    return (pa_cell){one.i + other.i, one.j + other.j};
}

/* The rows from `first` up to but not including `end`. */
typedef struct {
    int32_t first, end;
} pa_rows;

/* A band of diagonals, numbered j - i. Both limits are inside the band. */
typedef struct {
    int64_t lowest, highest;
} pa_band;

/* The narrowest band that contains both bands. */
PA_INLINE pa_band pa_band_union(pa_band one, pa_band other) {
    return (pa_band){PA_MIN(one.lowest, other.lowest), PA_MAX(one.highest, other.highest)};
}

struct pa_pair {
    const pa_scheme *scheme;
    unsigned ends; /* PA_FREE_QUERY_START and the like */
    int32_t m, n;
    const uint8_t *query, *target;             /* codes under PA_PADDING, or NULL */
    const uint32_t *wide_query, *wide_target;  /* used instead if some code does not fit a byte */
    int target_codes;                          /* every target code is below this */
    int32_t first_position, position_step; /* the query's rows in a profile; else the step is 0 */
};

/* The best score, and the end cells that reach it, ordered by target and then query position. */
typedef struct {
    pa_value score;
    int64_t count; /* how many cells reach it; `cells` holds only the first few */
    pa_cell cells[PA_MAX_TIES];
} pa_best;

/* A lower bound on a pair's optimal score, found before a kernel runs. The kernels use it to skip
 * cells. With PA_EXACTLY the bound is the optimal score itself. */
typedef struct {
    enum { PA_UNKNOWN, PA_AT_LEAST, PA_EXACTLY } kind;
    int64_t score;
} pa_lower_bound;

#define PA_NO_LOWER_BOUND ((pa_lower_bound){PA_UNKNOWN, 0})

/* Begins a pair: resets the progress, and copies the letters into the workspace as codes. Kernels
 * read only that copy, so a caller that changes its buffer cannot send them out of bounds. */
pa_status pa_encode(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_pair *pair);

/* Returns the letters between two cells as a pair of their own, without copying them. */
pa_pair pa_slice(const pa_pair *pair, pa_cell from, pa_cell to, unsigned ends);

/* Returns the pair without its common suffix and then without its common prefix, whose length goes
 * to `*before`. The codes must be bytes. */
pa_pair pa_trim_common_ends(const pa_pair *pair, int32_t *before);

/* Estimates how many cells of the table lie in a band. */
double pa_cells_in_band(const pa_pair *pair, pa_band band);

/* Reverses both sequences, into a copy in `buffer`. The codes must be bytes. */
pa_status pa_reverse(pa_pair *pair, pa_workspace *workspace, pa_buffer buffer);

PA_INLINE pa_sequence pa_sequence_at(pa_collection collection, size_t index) {
    return (pa_sequence){collection.letters + collection.starts[index],
                         (size_t)(collection.ends[index] - collection.starts[index]), false};
}

PA_INLINE int64_t pa_total_length(pa_collection collection) {
    int64_t letters = 0;
    for (size_t index = 0; index < collection.count; index++)
        letters += collection.ends[index] - collection.starts[index];
    return letters;
}

/* Writes a sequence's codes and returns the highest, which is PA_UNKNOWN_LETTER if the matrix lacks
 * one of the letters. */
uint32_t pa_encode_bytes(const pa_scheme *scheme, pa_sequence sequence, uint8_t *codes);

/* Lists the codes under `end` that are marked present, and returns how many there are. */
PA_INLINE int pa_list_codes(const bool present[256], int end, uint8_t *codes) {
    int count = 0;
    for (int code = 0; code < end; code++)
        if (present[code])
            codes[count++] = (uint8_t)code;
    return count;
}

PA_INLINE void pa_mark_codes(const uint8_t *codes, int32_t length, bool present[256]) {
    for (int32_t k = 0; k < length; k++)
        present[codes[k]] = true;
}

PA_INLINE uint32_t pa_query_code(const pa_pair *pair, int32_t i) {
    return pair->query ? pair->query[i - 1] : pair->wide_query[i - 1];
}

PA_INLINE uint32_t pa_target_code(const pa_pair *pair, int32_t j) {
    return pair->query ? pair->target[j - 1] : pair->wide_target[j - 1];
}

/* The row of the matrix that scores query letter i: its code, or its position in a profile. */
PA_INLINE uint32_t pa_matrix_row(const pa_pair *pair, int32_t i) {
    if (pair->position_step)
        return (uint32_t)(pair->first_position + pair->position_step * (i - 1));
    return pa_query_code(pair, i);
}

PA_INLINE pa_value pa_pair_score(const pa_pair *pair, int32_t i, int32_t j) {
    return pa_substitution(pair->scheme, pa_matrix_row(pair, i), pa_target_code(pair, j));
}

/* Whether, in this pair, equal codes score `match` and all others score `mismatch`. */
PA_INLINE bool pa_is_match_mismatch(const pa_pair *pair) {
    return !pair->scheme->letters || pair->target_codes <= pair->scheme->simple_codes;
}

PA_INLINE bool pa_query_start_is_free(unsigned ends) {
    return ends & (PA_FREE_QUERY_START | PA_ANY_START);
}

PA_INLINE bool pa_target_start_is_free(unsigned ends) {
    return ends & (PA_FREE_TARGET_START | PA_ANY_START);
}

PA_INLINE bool pa_may_start(unsigned ends, int32_t i, int32_t j) {
    return (ends & PA_ANY_START) || (j == 0 && (i == 0 || (ends & PA_FREE_QUERY_START))) ||
           (i == 0 && (ends & PA_FREE_TARGET_START));
}

PA_INLINE bool pa_may_end(const pa_pair *pair, int32_t i, int32_t j) {
    const unsigned ends = pair->ends;
    return (ends & PA_ANY_END) || (j == pair->n && (i == pair->m || (ends & PA_FREE_QUERY_END))) ||
           (i == pair->m && (ends & PA_FREE_TARGET_END));
}

/* Of two ends with equal scores, the earlier in the target wins, and then in the query. */
PA_INLINE bool pa_is_earlier(pa_cell one, pa_cell other) {
    return one.j < other.j || (one.j == other.j && one.i < other.i);
}

/* Whether the end `one` is preferred to an equally good end `other`. PA_LAST_END reverses the
 * order. */
PA_INLINE bool pa_wins_tie(const pa_pair *pair, pa_cell one, pa_cell other) {
    return pa_is_earlier(one, other) == !(pair->ends & PA_LAST_END);
}

/* Returns the length of the common prefix of two arrays of codes, up to `limit`. */
PA_INLINE int32_t pa_count_equal(const uint8_t *one, const uint8_t *other, int32_t limit) {
    int32_t count = 0;
    for (; limit - count >= 8; count += 8) {
        uint64_t ours, theirs;
        memcpy(&ours, one + count, 8);
        memcpy(&theirs, other + count, 8);
        if (ours != theirs)
            return count + pa_trailing_zeros(ours ^ theirs) / 8;
    }
    while (count < limit && one[count] == other[count])
        count++;
    return count;
}

/* Returns how many letters just before a cell are equal. The codes must be bytes. */
PA_INLINE int32_t pa_count_equal_before(const pa_pair *pair, pa_cell at) {
    const uint8_t *query = pair->query + at.i, *target = pair->target + at.j;
    const int32_t limit = PA_MIN(at.i, at.j);
    int32_t count = 0;
    while (limit - count >= 8 && !memcmp(query - count - 8, target - count - 8, 8))
        count += 8;
    while (count < limit && query[-count - 1] == target[-count - 1])
        count++;
    return count;
}

/* Returns those of `rows` whose cell on the anti-diagonal i + j = `diagonal` lies in the scheme's
 * band. There j - i, which is `diagonal` - 2 * i, is at most `band` outside the range between 0 and
 * n - m. */
PA_INLINE pa_rows pa_clip_to_band(const pa_pair *pair, int32_t diagonal, pa_rows rows) {
    if (!pair->scheme->has_band)
        return rows;
    const int64_t corner = pair->n - pair->m, band = pair->scheme->band;
    const int64_t first = (diagonal - PA_MAX(corner, 0) - band + 1) / 2;
    const int64_t end = (diagonal - PA_MIN(corner, 0) + band) / 2 + 1;
    rows.first = (int32_t)PA_MIN(PA_MAX(first, rows.first), rows.end);
    rows.end = (int32_t)PA_MAX(PA_MIN(end, rows.end), rows.first);
    return rows;
}

/* The score of cell (i, 0). */
PA_INLINE int64_t pa_left_score(const pa_pair *pair, int64_t i) {
    return pa_query_start_is_free(pair->ends) ? 0 : -pa_gap_cost(pair->scheme, i);
}

/* The score of cell (0, j). */
PA_INLINE int64_t pa_top_score(const pa_pair *pair, int64_t j) {
    return pa_target_start_is_free(pair->ends) ? 0 : -pa_gap_cost(pair->scheme, j);
}

/* No cell scores less than this, because gaps alone reach the last cell with this score. */
PA_INLINE int64_t pa_lowest_score(const pa_pair *pair) {
    if (pair->ends & PA_ANY_START)
        return 0;
    const int64_t down = pa_top_score(pair, pair->n) - pa_gap_cost(pair->scheme, pair->m);
    const int64_t across = pa_left_score(pair, pair->m) - pa_gap_cost(pair->scheme, pair->n);
    return PA_MAX(down, across);
}

/* Returns a score that some alignment is sure to reach: the lower bound if there is one, or else
 * the score of gaps alone. */
PA_INLINE int64_t pa_lower_bound_score(const pa_pair *pair, pa_lower_bound lower_bound) {
    const int64_t score =
        lower_bound.kind == PA_UNKNOWN ? pa_lowest_score(pair) : lower_bound.score;
    return pair->ends & PA_ANY_END ? PA_MAX(score, 0) : score;
}

/* Records a cell where the alignment may end, if it reaches the best score so far. Set
 * `best->count` to 0 first, and pass the cells by rising j and then rising i. */
PA_INLINE void pa_update_best(pa_best *best, int32_t i, int32_t j, int64_t score) {
    if (!best->count || score > best->score.whole) {
        best->score.whole = score;
        best->count = 0;
    } else if (score < best->score.whole) {
        return;
    }
    if (best->count < PA_MAX_TIES)
        best->cells[best->count] = (pa_cell){i, j};
    best->count++;
}

/* Records a cell where the alignment may end, for kernels that visit cells in any order. It keeps
 * only the cell that wins ties, and returns whether this cell is now the best. */
PA_INLINE bool pa_update_best_unordered(const pa_pair *pair, pa_best *best, int32_t i, int32_t j,
                                        int64_t score) {
    const bool wins =
        !best->count || score > best->score.whole ||
        (score == best->score.whole && pa_wins_tie(pair, (pa_cell){i, j}, best->cells[0]));
    if (wins) {
        best->score.whole = score;
        best->cells[0] = (pa_cell){i, j};
        best->count = 1;
    }
    return wins;
}

/* Whether PA_NO_EMPTY_END forbids ending in this cell of the last row or column. */
PA_INLINE bool pa_end_is_barred(const pa_pair *pair, int32_t i, int32_t j) {
    return (pair->ends & PA_NO_EMPTY_END) && (!i || !j) && pair->m && pair->n;
}

/* Records an end in the last row or column like `pa_update_best`, and also applies PA_LAST_END and
 * PA_NO_EMPTY_END. */
PA_INLINE void pa_update_best_on_edge(const pa_pair *pair, pa_best *best, int32_t i, int32_t j,
                                      int64_t score) {
    if ((best->count && score < best->score.whole) || pa_end_is_barred(pair, i, j))
        return;
    if (pair->ends & PA_LAST_END)
        best->count = 0;
    pa_update_best(best, i, j, score);
}

#endif
