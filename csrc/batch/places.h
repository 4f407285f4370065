/* Where queries nearly match a database, found in one pass for them all and with no table for the
 * rest. pair/pieces.h has the proof. */
#ifndef PA_PLACES_H
#define PA_PLACES_H

#include "pairalign.h"

/* A stretch of a target, and the query's best score in it. */
typedef struct {
    int64_t query, target, start, end, score;
} pa_place;

typedef struct {
    pa_place *items; /* the caller frees them */
    size_t count, room;
} pa_places;

/* Raises each of `missed` to what the proof for that query needs, which may be INT64_MAX. Then each
 * alignment that scores more lies whole in one of the places, which do not overlap and are ordered
 * by query, target and start. The caller has checked the letters. */
pa_status pa_find_places(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, int64_t *missed, pa_places *places);

#endif
