/* Where queries nearly match a database, found in one pass for them all and with no table for the
 * rest. pair/pigeonhole.h has the proof. */
#ifndef PA_PIGEONHOLE_SEARCH_H
#define PA_PIGEONHOLE_SEARCH_H

#include "pairalign.h"

/* A stretch of a target, and the query's best score in it. */
typedef struct {
    int64_t query, target, start, end, score;
} pa_pigeonhole_region;

typedef struct {
    pa_pigeonhole_region *items; /* the caller frees them */
    size_t count, capacity;
} pa_pigeonhole_regions;

/* Raises each of `max_missed` to what the proof for that query needs, which may be INT64_MAX. Then each
 * alignment that scores more lies whole in one of the places, which do not overlap and are ordered
 * by query, target and start. The caller has checked the letters. */
pa_status pa_pigeonhole_search(const pa_scheme *scheme, pa_workspace *workspace,
                               pa_collection queries, pa_collection targets, int64_t *max_missed,
                               pa_pigeonhole_regions *regions);

#endif
