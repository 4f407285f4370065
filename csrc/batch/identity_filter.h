/* An exact prefilter for limits on identity and coverage, by the pigeonhole principle.
 *
 * A "gene" is a sequence of which an alignment must span at least `min_span` letters, and the
 * "text" is what it is searched in. An alignment that spans L letters of the gene at identity p has
 * at most L matches, and so at most L (1 - p) / p edits. Cut the gene into k-mer seeds that do not
 * overlap. At least floor((L - k + 1) / k) of them lie inside the alignment, and an edit breaks at
 * most one. The others match the text exactly, on diagonals that differ by no more than the edits.
 *
 * So the seed hits are counted in bins of that many diagonals, as in SWIFT (Rasmussen, Stoye and
 * Myers 2006). An alignment within the limits can lie only around two neighbouring bins that hold
 * enough hits between them. The scores play no part in this.
 */
#ifndef PA_IDENTITY_FILTER_H
#define PA_IDENTITY_FILTER_H

#include "pairalign.h"

#define PA_MATCHES_NOTHING 255
#define PA_INDEXED_BITS 16 /* in the longest seed */

typedef struct {
    double min_identity; /* matches over alignment columns; above 0 */
    /* For each byte, a number of `bits_per_letter` bits, or PA_MATCHES_NOTHING. Letters that match
     * must have the same number. If others share it too, that only adds windows. */
    const uint8_t *class_of;
    int bits_per_letter; /* 2 or 4 */
    int min_bin_width;   /* at least 1; narrow bins take longer to clear */
} pa_identity_filter;

/* A range of the text in which a gene may align. */
typedef struct {
    int64_t gene, start, end;
} pa_gene_window;

typedef struct {
    pa_gene_window *items; /* the caller frees them */
    size_t count, capacity;
} pa_gene_windows;

/* Returns how many seeds of this length are sure to match exactly, or 0 if none is. */
int64_t pa_min_exact_seeds(double min_identity, int64_t min_span, int seed_length);

/* Returns the seed length that rules out a random text fastest, or 0 if a scan would be as fast. */
int pa_choose_gene_seeds(const pa_identity_filter *filter, int64_t length, int64_t min_span);

/* Appends windows such that each alignment within the limits lies entirely in one of its gene's.
 * They are ordered by gene and start, and a gene's windows do not overlap. A gene is skipped if its
 * seed length is 0. For any other, `pa_min_exact_seeds` must be positive. The text may have up to
 * 2^30 letters, and its index takes 4 bytes for each. */
pa_status pa_find_gene_windows(const pa_identity_filter *filter, pa_workspace *workspace,
                               pa_collection genes, const int64_t *min_spans,
                               const int64_t *seed_lengths, pa_sequence text,
                               pa_gene_windows *windows);

#endif
