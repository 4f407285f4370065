/* What blast.c and fasta.c take from the pass over a target, and how they report a segment. */
#ifndef PA_SEGMENTS_H
#define PA_SEGMENTS_H

#include "pair/align.h"
#include "seeded/word_index.h"

#define PA_MANY_COPIES 64 /* with fewer, the regions that find no room are taken for chance */

/* An alignment without gaps. */
typedef struct {
    int32_t query, score, query_start, target_start, length;
} pa_region;

/* One query meets one target. `regions` has what they share, best first. */
typedef struct {
    const pa_seeds *seeds;
    pa_workspace *workspace;
    pa_pair pair;
    const pa_region *regions;
    size_t region_count;
    bool has_more_regions;
    int64_t target, least; /* the target's index, and the lowest score to report (1 or more) */
    pa_segments *found;
} pa_meeting;

/* Adds a segment for the letters between two cells, if they score enough. */
pa_status pa_report_box(const pa_meeting *meeting, pa_cell from, pa_cell to);

/* The last stages of BLAST and of FASTA. regions.c calls one of them for each meeting. */
pa_status pa_extend_regions(const pa_meeting *meeting);
pa_status pa_join_regions(const pa_meeting *meeting);

#endif
