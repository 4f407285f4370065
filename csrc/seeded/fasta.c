/* FASTA's last stages: join the best regions, then align in a band around the best one. */
#include "seeded/segments.h"

#define JOINED_REGIONS 10
#define CELLS_A_BAND_LETTER 1000 /* cells that the striped kernel fills in one step of a band */

/* The best sum of regions that follow each other in both sequences, less a cost for each joint. */
static int64_t join(const pa_region *given, size_t given_count, int64_t join_cost) {
    const int count = (int)PA_MIN(given_count, JOINED_REGIONS);
    pa_region regions[JOINED_REGIONS];
    for (int k = 0; k < count; k++) {
        int place = k;
        for (; place && regions[place - 1].query_start > given[k].query_start; place--)
            regions[place] = regions[place - 1];
        regions[place] = given[k];
    }
    int64_t ending_with[JOINED_REGIONS], best = 0;
    for (int k = 0; k < count; k++) {
        int64_t before = 0;
        for (int earlier = 0; earlier < k; earlier++)
            if (regions[earlier].query_start + regions[earlier].length <= regions[k].query_start &&
                regions[earlier].target_start + regions[earlier].length <= regions[k].target_start)
                before = PA_MAX(before, ending_with[earlier] - join_cost);
        ending_with[k] = before + regions[k].score;
        best = PA_MAX(best, ending_with[k]);
    }
    return best;
}

pa_status pa_join_regions(const pa_meeting *meeting) {
    const pa_seeding *seeding = &meeting->seeds->seeding;
    const pa_region *best = meeting->regions;
    const pa_seed_limits limits = meeting->seeds->queries[best->query].limits;
    if (join(best, meeting->region_count, seeding->join_cost) < limits.trigger)
        return PA_OK;

    /* If the whole table is cheaper than the band, it is filled instead, since it holds the
     * band. */
    const int64_t m = meeting->pair.m, n = meeting->pair.n;
    const int32_t diagonal = best->target_start - best->query_start;
    pa_scheme banded = *meeting->pair.scheme;
    pa_cell from = {0, 0}, to = {(int32_t)m, (int32_t)n};
    if (m * n > 2 * CELLS_A_BAND_LETTER * PA_MIN(m, n)) {
        const int64_t band = seeding->band;
        from = (pa_cell){(int32_t)PA_MAX(-diagonal - band, 0), (int32_t)PA_MAX(diagonal - band, 0)};
        to = (pa_cell){(int32_t)PA_MIN(m, n - diagonal + band),
                       (int32_t)PA_MIN(n, m + diagonal + band)};
        banded.has_band = PA_MIN(to.i - from.i, to.j - from.j) > 2 * CELLS_A_BAND_LETTER;
        banded.plain &= !banded.has_band;
        banded.band = 2 * band; /* the corners may lie `band` to one side of the diagonal */
    }
    pa_pair part = pa_slice(&meeting->pair, from, to, meeting->pair.ends);
    part.scheme = &banded;
    pa_value score;
    pa_path path;
    PA_TRY(pa_solve(&part, meeting->workspace, PA_NO_KNOWLEDGE, &score, NULL));
    /* A band's result goes on even below `least`, because aligning it afresh may raise its
     * score. */
    if (score.whole < (banded.has_band ? 1 : meeting->least))
        return PA_OK;
    PA_TRY(pa_solve(&part, meeting->workspace, (pa_knowledge){PA_AT_LEAST, score.whole}, &score,
                    &path));
    return pa_report_box(meeting, (pa_cell){from.i + path.at.i, from.j + path.at.j},
                         (pa_cell){from.i + path.end.i, from.j + path.end.j});
}
