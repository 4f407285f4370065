#include "seeded/segments.h"

pa_status pa_report_box(const pa_meeting *meeting, pa_cell from, pa_cell to) {
    const int32_t query = meeting->regions->query;
    const pa_pair box = pa_slice(&meeting->pair, from, to, 0);
    pa_value score;
    PA_TRY(pa_solve(&box, meeting->workspace, PA_NO_KNOWLEDGE, &score, NULL));
    if (score.whole < meeting->least)
        return PA_OK;
    pa_segments *found = meeting->found;
    pa_segment *items =
        pa_room_for_one(found->items, sizeof *items, found->count, &found->capacity);
    if (!items)
        return PA_NO_MEMORY;
    found->items = items;
    items[found->count++] = (pa_segment){
        query, meeting->target, pa_result(box.scheme, score).whole, from.i, to.i, from.j, to.j};
    return PA_OK;
}
