/* The two classic heuristic searches. Many queries share one pass over the targets.
 *
 * What a query finds in a target never depends on the other queries or targets of a call, so any
 * division of the work gives the same segments.
 */
#ifndef PA_SEEDED_H
#define PA_SEEDED_H

#include "pairalign.h"

#define PA_SEEDED_LETTERS 31 /* the largest matrix */

/* Scores are in the units of the scheme's options. */
typedef struct {
    bool fasta; /* or else BLAST */
    const uint8_t *seed_letters; /* the bytes that words are made of */
    int seed_letter_count;
    int word_size;
    int64_t ungapped_drop;
    /* BLAST */
    bool neighbours;   /* whether words that score `threshold` against a query word seed too */
    int64_t threshold;
    int32_t window;    /* two hits on a diagonal must lie this close; 0 if one hit is enough */
    int64_t gapped_drop;
    int64_t strong_score; /* a region whose surroundings score less is extended only within them */
    /* FASTA: each word adds `word_gain` to its diagonal, and each letter takes 1. */
    int32_t word_gain, diagonal_level;
    int64_t min_hsp_score, join_cost;
    int32_t band;
    bool every_hsp; /* or else only the best, and one more that shows if there are copies */
} pa_seeding;

typedef struct {
    int64_t trigger; /* the ungapped or joined score that earns a gapped alignment */
    pa_cutoff cutoff; /* the lowest score to report */
} pa_seed_limits;

/* What a search finds. `score` is that of the best global alignment of the two ranges. */
typedef struct {
    int64_t query, target, score, query_start, query_end, target_start, target_end;
} pa_seeded_region;

typedef struct {
    pa_seeded_region *items; /* the caller frees this, whatever the status */
    size_t count, capacity;
    bool cut_short; /* some target has more copies of a query than were aligned */
} pa_seeded_regions;

typedef struct pa_seed_index pa_seed_index;

/* Indexes the queries, whose letters must all be known to the scheme: a local one with whole scores
 * and a matrix, which must outlive the result. `may_seed` has a flag for each of
 * `queries.letters`, for the word that starts there. Returns NULL without memory. */
pa_seed_index *pa_seed_index_new(const pa_scheme *scheme, const pa_seeding *seeding,
                                 pa_collection queries, const uint8_t *may_seed,
                                 const pa_seed_limits *limits);
void pa_seed_index_free(pa_seed_index *seeds);

/* Appends the segments of these targets to `found`. */
pa_status pa_seeded_search(const pa_seed_index *seeds, pa_workspace *workspace,
                           pa_collection targets, pa_seeded_regions *found);

#endif
