#include "seeded/segments.h"

static bool make_room(pa_segments *segments) {
    if (segments->count < segments->capacity)
        return true;
    const size_t capacity = 2 * segments->capacity + 64;
    pa_segment *items =
        pa_enlarge(segments->items, segments->count * sizeof *items, capacity * sizeof *items);
    if (!items)
        return false;
    segments->items = items;
    segments->capacity = capacity;
    return true;
}

pa_status pa_report_box(const pa_meeting *meeting, pa_cell from, pa_cell to) {
    const int32_t query = meeting->regions->query;
    const pa_pair box = pa_slice(&meeting->pair, from, to, 0);
    pa_value score;
    PA_TRY(pa_solve(&box, meeting->workspace, PA_NO_KNOWLEDGE, &score, NULL));
    if (score.whole < meeting->least)
        return PA_OK;
    if (!make_room(meeting->found))
        return PA_NO_MEMORY;
    meeting->found->items[meeting->found->count++] = (pa_segment){
        query, meeting->target, pa_result(box.scheme, score).whole, from.i, to.i, from.j, to.j};
    return PA_OK;
}
