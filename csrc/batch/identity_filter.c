#include "batch/identity_filter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoded_pair.h"
#include "core/word_table.h"

#define MAX_COUNT (UINT16_MAX - 1) /* a bin stops counting here */
#define MAX_GENE_LENGTH (1 << 20)
#define SEEDS_PER_BATCH 64 /* whose positions are fetched from memory together */

/* The costs that decide the seed length, in cells of a scan. */
#define CELLS_PER_SEED_HIT 24
#define CELLS_PER_WINDOW_CELL 3
#define SCAN_COST_DIVISOR 2    /* the filter must be this much faster than a scan */
#define REAL_SEQUENCE_BIAS 1.5 /* real sequences share more k-mers than uniform ones */

/* A gene's seed hits, by diagonal. Gene letter i and text letter j lie on diagonal j - i + length,
 * which is never negative. */
typedef struct {
    uint16_t *counts;
    uint64_t scale;        /* 2^32 / width, rounded down, so no bin is narrower than the width */
    uint32_t notable;      /* of two bins with enough hits, one has at least this many */
    size_t lowest, highest; /* the range of the bins that have reached `notable` */
} diagonal_bins;

/* The most edits in an alignment with this many matches. The last step makes the same comparison as
 * the caller's limit, so that rounding cannot lose an edit. */
static int64_t max_edits(double min_identity, int64_t matches) {
    const int64_t edits = (int64_t)((double)matches * (1 - min_identity) / min_identity);
    return edits + ((double)matches / (double)(matches + edits + 1) >= min_identity);
}

int64_t pa_min_exact_seeds(double min_identity, int64_t min_span, int seed_length) {
    /* A span of L holds at least (L - 2k + 2) / k seeds. If that exceeds its edits, it does so by
     * more for each longer span. The small term allows for rounding. */
    const double inside = (double)(min_span - 2 * seed_length + 2) / seed_length;
    const double edits = (double)min_span * (1 - min_identity) / min_identity;
    return inside - edits > 1e-6 ? (int64_t)ceil(inside - edits - 1e-6) : 0;
}

static int64_t bin_width(const pa_identity_filter *filter, int64_t length) {
    const int64_t diagonal_spread = max_edits(filter->min_identity, length);
    return PA_MAX(diagonal_spread, filter->min_bin_width);
}

int pa_choose_gene_seeds(const pa_identity_filter *filter, int64_t length, int64_t min_span) {
    const double chance_of_a_match = filter->bits_per_letter == 2 ? 0.25 : 0.08;
    double lowest_cost = (double)length / SCAN_COST_DIVISOR; /* per letter of text */
    int best = 0;
    for (int k = PA_INDEXED_BITS / filter->bits_per_letter; k && length <= MAX_GENE_LENGTH; k--) {
        const int64_t exact = pa_min_exact_seeds(filter->min_identity, min_span, k);
        if (!exact)
            continue;
        const double needed = (double)PA_MIN(exact, MAX_COUNT);
        const double width = (double)bin_width(filter, length);
        const double hits = (double)(length / k) * pow(chance_of_a_match, k) * REAL_SEQUENCE_BIAS;
        /* This is the Chernoff bound on the chance that two bins get enough random hits. */
        const double mean = 2 * width * hits;
        const double chance = mean < needed ? exp(needed - mean + needed * log(mean / needed)) : 1;
        const double window_cells = ((double)length + 4 * width) * (double)length;
        const double cost =
            CELLS_PER_SEED_HIT * hits + CELLS_PER_WINDOW_CELL * window_cells * chance / width;
        if (cost < lowest_cost) {
            lowest_cost = cost;
            best = k;
        }
    }
    return best;
}

/* Adds each position of the text under the k-mer of the longest seed length that starts there. The
 * k-mers with one prefix have neighbouring slots, so the table serves every shorter seed too. */
static void add_kmers(const pa_identity_filter *filter, pa_sequence text, pa_word_table index) {
    const uint8_t *letters = text.data, *class_of = filter->class_of;
    const int bits = filter->bits_per_letter;
    const uint32_t mask = (1u << bits) - 1;
    index.is_hashed = false; /* which lets the compiler drop that case */
    /* Going backward, each letter enters at the k-mer's front. The last k-mers end in zeros. */
    uint32_t kmer = 0;
    for (size_t at = text.length; at--;) {
        const uint32_t class = class_of[letters[at]];
        kmer = kmer >> bits | (class & mask) << (PA_INDEXED_BITS - bits);
        if (class != PA_MATCHES_NOTHING)
            pa_word_table_add(&index, kmer, (uint32_t)at);
    }
}

/* A seed, and its hits in the text. */
typedef struct {
    const uint32_t *first, *end;
    uint32_t to_diagonal; /* what to add to a hit's position */
} seed;

static seed look_up_seed(const pa_identity_filter *filter, const pa_word_table *index,
                         pa_sequence gene, size_t start, int length) {
    const int bits = filter->bits_per_letter, unused_bits = PA_INDEXED_BITS - bits * length;
    uint32_t kmer = 0;
    for (int k = 0; k < length; k++) {
        const uint32_t class = filter->class_of[((const uint8_t *)gene.data)[start + k]];
        if (class == PA_MATCHES_NOTHING)
            return (seed){index->values, index->values, 0};
        kmer = kmer << bits | class;
    }
    return (seed){index->values + index->slots[kmer << unused_bits],
                  index->values + index->slots[(kmer + 1) << unused_bits],
                  (uint32_t)(gene.length - start)};
}

/* Adds a seed's hits to their bins. This is the filter's inner loop. */
PA_INLINE void count_hits(diagonal_bins *bins, seed hits) {
    uint16_t *const counts = bins->counts;
    const uint64_t scale = bins->scale;
    const uint32_t notable = bins->notable;
    for (const uint32_t *position = hits.first; position < hits.end; position++) {
        const size_t bin = (*position + hits.to_diagonal) * scale >> 32;
        if (++counts[bin] < notable)
            continue;
        counts[bin] = PA_MIN(counts[bin], MAX_COUNT);
        bins->lowest = PA_MIN(bins->lowest, bin);
        bins->highest = PA_MAX(bins->highest, bin);
    }
}

static pa_status count_seeds(const pa_identity_filter *filter, pa_workspace *workspace,
                             const pa_word_table *index, pa_sequence gene, int seed_length,
                             diagonal_bins *bins) {
    for (size_t start = 0; start + seed_length <= gene.length;) {
        seed batch[SEEDS_PER_BATCH];
        int count = 0;
        int64_t hits = 0;
        for (; count < SEEDS_PER_BATCH && start + seed_length <= gene.length; count++) {
            batch[count] = look_up_seed(filter, index, gene, start, seed_length);
            pa_prefetch(batch[count].first);
            pa_prefetch(batch[count].end);
            hits += batch[count].end - batch[count].first;
            start += seed_length;
        }
        for (int each = 0; each < count; each++)
            count_hits(bins, batch[each]);
        PA_TRY(pa_tick(workspace, CELLS_PER_SEED_HIT * (hits + count), 0, 1));
    }
    return PA_OK;
}

static int64_t first_diagonal_of(const diagonal_bins *bins, size_t bin) {
    return (int64_t)((((uint64_t)bin << 32) + bins->scale - 1) / bins->scale);
}

/* Appends a window, or merges it with the last one if they overlap. */
static pa_status add_window(pa_gene_windows *windows, pa_gene_window window) {
    pa_gene_window *last = windows->count ? &windows->items[windows->count - 1] : NULL;
    if (last && last->gene == window.gene && window.start < last->end) {
        last->end = window.end;
        return PA_OK;
    }
    pa_gene_window *items =
        pa_grow_if_full(windows->items, sizeof *items, windows->count, &windows->capacity);
    if (!items)
        return PA_NO_MEMORY;
    windows->items = items;
    items[windows->count++] = window;
    return PA_OK;
}

static pa_status search_genes(const pa_identity_filter *filter, pa_workspace *workspace,
                              pa_collection genes, const int64_t *min_spans,
                              const int64_t *seed_lengths, pa_sequence text, pa_word_table *index,
                              pa_gene_windows *windows) {
    if (!pa_word_table_init(index, PA_INDEXED_BITS, false))
        return PA_NO_MEMORY;
    add_kmers(filter, text, *index);
    if (!pa_word_table_place(index, false))
        return PA_NO_MEMORY;
    add_kmers(filter, text, *index);
    for (size_t number = 0; number < genes.count; number++) {
        const int seed_length = (int)seed_lengths[number];
        if (!seed_length)
            continue;
        const pa_sequence gene = pa_sequence_at(genes, number);
        const int64_t length = (int64_t)gene.length, text_length = (int64_t)text.length;
        const int64_t exact =
            pa_min_exact_seeds(filter->min_identity, min_spans[number], seed_length);
        const uint32_t needed = (uint32_t)PA_MIN(exact, MAX_COUNT);
        diagonal_bins bins = {.scale = ((uint64_t)1 << 32) / (uint64_t)bin_width(filter, length),
                              .notable = (needed + 1) / 2,
                              .lowest = SIZE_MAX};
        const size_t bytes =
            (((text.length + gene.length) * bins.scale >> 32) + 2) * sizeof *bins.counts;
        if (!(bins.counts = pa_reserve(workspace, PA_TABLE, bytes)))
            return PA_NO_MEMORY;
        memset(bins.counts, 0, bytes);
        PA_TRY(count_seeds(filter, workspace, index, gene, seed_length, &bins));
        /* The rest of an alignment is within this many diagonals of each of its seeds. */
        const int64_t drift = max_edits(filter->min_identity, length);
        for (size_t bin = PA_MAX(bins.lowest, 1) - 1; bin <= bins.highest; bin++) {
            const uint32_t own = bins.counts[bin], next = bins.counts[bin + 1];
            if (!own || own + next < needed)
                continue;
            /* If this bin has too few hits, the alignment has a seed in the next one as well. */
            const int64_t start = first_diagonal_of(&bins, bin + (own < needed)) - drift - length;
            const int64_t end = first_diagonal_of(&bins, bin + 1) - 1 + drift;
            PA_TRY(add_window(windows, (pa_gene_window){(int64_t)number, PA_MAX(start, 0),
                                                        PA_MIN(end, text_length)}));
        }
    }
    return PA_OK;
}

pa_status pa_find_gene_windows(const pa_identity_filter *filter, pa_workspace *workspace,
                               pa_collection genes, const int64_t *min_spans,
                               const int64_t *seed_lengths, pa_sequence text,
                               pa_gene_windows *windows) {
    pa_word_table index;
    const pa_status status =
        search_genes(filter, workspace, genes, min_spans, seed_lengths, text, &index, windows);
    pa_word_table_free(&index);
    return status;
}
