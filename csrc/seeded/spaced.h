/* The filter of the `fast` method: spaced seeds on a reduced alphabet choose the pairs to align.
 *
 * A shape such as 1101011 says which letters of a window must be of the same class on both sides
 * (Ma, Tromp and Li 2002). A seed hit is kept if enough of the 64 letters around it are identical,
 * and if the best ungapped stretch among the 96 around it scores enough. DIAMOND filters likewise.
 *
 * Each test looks only at the letters near the hit, and treats both sides alike. So what a pair
 * gives depends neither on the other sequences nor on which side is indexed.
 */
#ifndef PA_SPACED_H
#define PA_SPACED_H

#include "pairalign.h"

#define PA_NO_CLASS 127

typedef struct {
    uint8_t class_of[32]; /* by code: a number of `class_bits` bits, or PA_NO_CLASS */
    int class_bits;       /* 2 or 4; a shape may span 64 / class_bits letters */
    /* No seed starts at so many letters if the same classes occur just before, which leaves one
     * unit of a tandem repeat. A stretch about twice as long with a very short period is masked. */
    int repeat_length;
    int min_identities;
    int64_t min_ungapped_score; /* in the units of the scheme's options */
    int64_t longest_whole;      /* two sequences up to this length are reported with diagonal 0 */
} pa_spaced_seeding;

/* The sequences of one side, joined and encoded. */
typedef struct pa_spaced_text pa_spaced_text;

/* The scheme must have integer scores, and a matrix of at most 31 letters with all those of the
 * sequences. `unmasked` gets the number of letters in each that are not masked. Returns NULL if
 * memory runs out, or if there are about 2^32 letters or more. */
pa_spaced_text *pa_spaced_text_new(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                                   pa_collection sequences, bool are_queries, int64_t *unmasked);
void pa_spaced_text_free(pa_spaced_text *text);
size_t pa_spaced_text_length(const pa_spaced_text *text);

#define PA_DIAGONAL_STEP 64

/* A pair with a seed hit that passed. The diagonal is the hit's position in the target less that in
 * the query, rounded down to a multiple of PA_DIAGONAL_STEP. */
typedef struct {
    int32_t query, target, diagonal;
} pa_seeded_diagonal;

typedef struct {
    pa_seeded_diagonal *items; /* the caller frees them */
    size_t count, capacity;
} pa_seeded_diagonals;

/* Indexes the seeds that start from `start` up to `end` in one side's text, and streams the other
 * side past them. Bit k of `shape` is set if letter k of a window counts. It appends what passes to
 * `found`, with some repeats. */
pa_status pa_spaced_search(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                           pa_workspace *workspace, const pa_spaced_text *indexed, size_t start,
                           size_t end, const pa_spaced_text *streamed, uint32_t shape,
                           pa_seeded_diagonals *found);

#endif
