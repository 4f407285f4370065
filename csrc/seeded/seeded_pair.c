#include "seeded/seeded_pair.h"

pa_status pa_report_region(const pa_seeded_pair *seeded, pa_cell from, pa_cell to) {
    const int32_t query = seeded->hsps->query;
    const pa_pair box = pa_slice(&seeded->pair, from, to, 0);
    pa_value score;
    PA_TRY(pa_solve(&box, seeded->workspace, PA_NO_LOWER_BOUND, &score, NULL));
    if (score.whole < seeded->cutoff)
        return PA_OK;
    pa_seeded_regions *found = seeded->found;
    pa_seeded_region *items =
        pa_grow_if_full(found->items, sizeof *items, found->count, &found->capacity);
    if (!items)
        return PA_NO_MEMORY;
    found->items = items;
    items[found->count++] = (pa_seeded_region){
        query, seeded->target, pa_to_caller_units(box.scheme, score).whole, from.i, to.i, from.j,
        to.j};
    return PA_OK;
}
