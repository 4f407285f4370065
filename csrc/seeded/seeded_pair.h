/* What the ungapped stage hands to the gapped stages in blast.c and fasta.c, and how those report a
 * region. */
#ifndef PA_SEEDED_PAIR_H
#define PA_SEEDED_PAIR_H

#include "pair/align.h"
#include "seeded/word_index.h"

#define PA_MANY_COPIES 64 /* with fewer copies, HSPs dropped at a limit are taken to be random */

/* An ungapped high-scoring segment pair. */
typedef struct {
    int32_t query, score, query_start, target_start, length;
} pa_hsp;

/* One query and one target that share at least one HSP. `hsps` is sorted best first. */
typedef struct {
    const pa_seed_index *seeds;
    pa_workspace *workspace;
    pa_pair pair;
    const pa_hsp *hsps;
    size_t hsp_count;
    bool has_more_hsps;     /* the query reached its limit of HSPs, so some may have been dropped */
    int64_t target, cutoff; /* the target's index, and the lowest score to report (1 or more) */
    pa_seeded_regions *found;
} pa_seeded_pair;

/* Aligns the letters between two cells globally, and appends them to `found` as a region if the
 * score reaches the cutoff. */
pa_status pa_report_region(const pa_seeded_pair *seeded, pa_cell from, pa_cell to);

/* The gapped stages of BLAST and of FASTA. ungapped.c calls one of them for each seeded pair. */
pa_status pa_blast_extend_hsps(const pa_seeded_pair *seeded);
pa_status pa_fasta_join_hsps(const pa_seeded_pair *seeded);

#endif
