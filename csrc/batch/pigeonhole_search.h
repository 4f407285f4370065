/* The pigeonhole finder: the regions of a database that the queries nearly match.
 *
 * One pass over the targets finds the seed hits of all queries, and only the windows around those
 * hits are scored. pair/pigeonhole.h shows why no alignment above a cutoff is missed.
 */
#ifndef PA_PIGEONHOLE_SEARCH_H
#define PA_PIGEONHOLE_SEARCH_H

#include "pairalign.h"

/* A range of a target, and the query's best score in it. */
typedef struct {
    int64_t query, target, start, end, score;
} pa_pigeonhole_region;

typedef struct {
    pa_pigeonhole_region *items; /* the caller frees them */
    size_t count, capacity;
} pa_pigeonhole_regions;

/* Appends the regions in which a query scores more than its entry of `max_missed`. Each entry is
 * first raised to the highest score that the seeds might miss, which is INT64_MAX if they guarantee
 * nothing. Every alignment that scores more lies entirely in one region. A query's regions do not
 * overlap, and they are ordered by query, target and start. The caller must have checked the
 * letters. `shortening` is as for `pa_pigeonhole_new`. */
pa_status pa_pigeonhole_search(const pa_scheme *scheme, pa_workspace *workspace,
                               pa_collection queries, pa_collection targets, int shortening,
                               int64_t *max_missed, pa_pigeonhole_regions *regions);

#endif
