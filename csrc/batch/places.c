#include "batch/places.h"

#include <stdlib.h>

#include "pair/pieces.h"

#define WINDOWS_SHARE 16 /* windows with over one letter in this many are no faster than a scan */

typedef struct {
    const pa_scheme *scheme;
    pa_workspace *workspace;
    pa_collection queries, targets;
    int64_t target_letters;
    pa_pieces *pieces;
    pa_windows windows;
    pa_places *places;
} placer;

static pa_status add_place(pa_places *places, pa_place place) {
    pa_place *items = pa_room_for_one(places->items, sizeof *items, places->count, &places->room);
    if (!items)
        return PA_NO_MEMORY;
    places->items = items;
    items[places->count++] = place;
    return PA_OK;
}

static pa_status place_query(placer *work, size_t index, int64_t *missed) {
    const pa_sequence query = pa_member(work->queries, index);
    const int64_t unit = work->scheme->unit;
    const int64_t most_letters = work->target_letters / WINDOWS_SHARE + 2 * (int64_t)query.length;
    int64_t least = *missed / unit + (*missed >= 0 || *missed % unit == 0);
    work->windows.count = 0;
    PA_TRY(pa_pieces_windows(work->pieces, index, work->targets, most_letters, &least,
                             &work->windows));
    *missed = least == INT64_MAX ? least : PA_MAX(*missed, (least - 1) * unit);
    for (size_t k = 0; k < work->windows.count; k++) {
        const pa_window window = work->windows.items[k];
        const uint8_t *letters = pa_member(work->targets, (size_t)window.sequence).data;
        const pa_sequence part = {letters + window.start, (size_t)(window.end - window.start),
                                  false};
        pa_value score;
        PA_TRY(pa_score(work->scheme, work->workspace, query, part, &score));
        if (score.whole > *missed)
            PA_TRY(add_place(work->places, (pa_place){(int64_t)index, window.sequence, window.start,
                                                      window.end, score.whole}));
        PA_TRY(pa_tick(work->workspace, PA_CELLS_A_CALL, 0, 1));
    }
    return PA_OK;
}

/* Whether a stretch of a target is aligned as it would be if the rest were not there. */
static bool has_free_targets(const pa_scheme *scheme) {
    return scheme->ends == (PA_ANY_START | PA_ANY_END) ||
           scheme->ends == (PA_FREE_TARGET_START | PA_FREE_TARGET_END);
}

pa_status pa_find_places(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, int64_t *missed, pa_places *places) {
    if (!scheme->plain || scheme->positions || !has_free_targets(scheme) || !queries.count ||
        targets.count > INT32_MAX) {
        for (size_t index = 0; index < queries.count; index++)
            missed[index] = INT64_MAX;
        return PA_OK;
    }
    placer work = {scheme, workspace, queries, targets, pa_letters_in(targets), .places = places};
    work.pieces = pa_pieces_new(scheme, scheme->ends, queries, false, false, work.target_letters);
    pa_note_kernel(workspace, PA_PIECES);
    pa_status status = work.pieces ? pa_pieces_find(work.pieces, workspace, targets) : PA_NO_MEMORY;
    for (size_t index = 0; index < queries.count && status == PA_OK; index++)
        status = place_query(&work, index, &missed[index]);
    pa_pieces_free(work.pieces);
    free(work.windows.items);
    return status;
}
