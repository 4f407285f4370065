/* The BLAST and FASTA heuristics: seed with words (k-mers), extend without gaps into HSPs, and
 * align the best HSPs with gaps. Many queries share one pass over the targets.
 *
 * These searches can miss alignments. But what a query finds in a target never depends on the other
 * queries or targets of a call, so any division of the work gives the same regions.
 */
#ifndef PA_SEEDED_H
#define PA_SEEDED_H

#include "pairalign.h"

#define PA_SEEDED_LETTERS 31 /* the most letters that the matrix may have */

/* The parameters of a search. Scores are in the units of the scheme's options. */
typedef struct {
    bool fasta; /* or else BLAST */
    const uint8_t *seed_letters; /* the bytes that words are made of */
    int seed_letter_count;
    int word_size;
    int64_t ungapped_drop; /* the X-drop of ungapped extension */
    /* BLAST */
    bool neighbours;   /* whether words that score `threshold` against a query word seed too */
    int64_t threshold;
    int32_t window;       /* the two-hit window; 0 if one hit is enough */
    int64_t gapped_drop;  /* the X-drop of gapped extension */
    int64_t strong_score; /* an HSP whose surroundings score less is extended only within them */
    /* FASTA: each word hit adds `word_gain` to its diagonal's score, and each target letter takes 1
     * away. A hit is extended if its diagonal's score had already reached `diagonal_level`. */
    int32_t word_gain, diagonal_level;
    int64_t min_hsp_score, join_cost;
    int32_t band;
    bool every_hsp; /* or else only the best HSP, and one more that shows if there are copies */
    bool copies_in_query; /* whether alignments may share target letters */
} pa_seeding;

/* The thresholds of one query. */
typedef struct {
    int64_t trigger; /* the ungapped or joined score that earns a gapped alignment */
    pa_cutoff cutoff; /* the lowest score to report */
} pa_seed_limits;

/* A region that a search finds. `score` is that of the best global alignment of the two ranges. */
typedef struct {
    int64_t query, target, score, query_start, query_end, target_start, target_end;
} pa_seeded_region;

typedef struct {
    pa_seeded_region *items; /* the caller frees this, whatever the status */
    size_t count, capacity;
    bool cut_short; /* some target has more copies of a query than were aligned */
} pa_seeded_regions;

typedef struct pa_seed_index pa_seed_index;

/* Indexes the queries' words. The scheme must be local, with integer scores and a matrix that has
 * all the queries' letters, and it must outlive the index. `may_seed` has a flag for each byte of
 * `queries.letters`, for the word that starts there. Returns NULL if memory runs out. */
pa_seed_index *pa_seed_index_new(const pa_scheme *scheme, const pa_seeding *seeding,
                                 pa_collection queries, const uint8_t *may_seed,
                                 const pa_seed_limits *limits);
void pa_seed_index_free(pa_seed_index *seeds);

/* Searches these targets, and appends the regions to `found`. */
pa_status pa_seeded_search(const pa_seed_index *seeds, pa_workspace *workspace,
                           pa_collection targets, pa_seeded_regions *found);

#endif
