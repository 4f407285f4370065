/* What blast.c and fasta.c take from the pass over a target, and how they report a segment. */
#ifndef PA_SEEDED_PAIR_H
#define PA_SEEDED_PAIR_H

#include "pair/align.h"
#include "seeded/word_index.h"

#define PA_MANY_COPIES 64 /* with fewer, the regions that find no room are taken for chance */

/* An alignment without gaps. */
typedef struct {
    int32_t query, score, query_start, target_start, length;
} pa_hsp;

/* One query meets one target. `hsps` has what they share, best first. */
typedef struct {
    const pa_seed_index *seeds;
    pa_workspace *workspace;
    pa_pair pair;
    const pa_hsp *hsps;
    size_t hsp_count;
    bool has_more_hsps;
    int64_t target, cutoff; /* the target's index, and the lowest score to report (1 or more) */
    pa_seeded_regions *found;
} pa_seeded_pair;

/* Adds a segment for the letters between two cells, if they score enough. */
pa_status pa_report_region(const pa_seeded_pair *seeded, pa_cell from, pa_cell to);

/* The last stages of BLAST and of FASTA. ungapped.c calls one of them for each meeting. */
pa_status pa_blast_extend_hsps(const pa_seeded_pair *seeded);
pa_status pa_fasta_join_hsps(const pa_seeded_pair *seeded);

#endif
