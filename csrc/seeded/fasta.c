/* FASTA's last stages: join the best regions, then align in a band around the best one. */
#include "seeded/segments.h"

#define JOINED_REGIONS 10
#define MOST_ALIGNMENTS 1024
#define CELLS_A_BAND_LETTER 1000 /* cells that the striped kernel fills in one step of a band */

/* The target letters between two alignments. */
typedef struct {
    int32_t start, end;
} stretch;

static bool holds_middle(stretch letters, const pa_region *region) {
    const int32_t middle = region->target_start + region->length / 2;
    return letters.start <= middle && middle < letters.end;
}

/* The best sum of regions that follow each other in both sequences, less a cost for each joint.
 * It takes the first few regions that lie in `free`. */
static int64_t join(const pa_region *given, const pa_region *end, stretch free, int64_t join_cost) {
    pa_region regions[JOINED_REGIONS];
    int count = 0;
    for (; given < end && count < JOINED_REGIONS; given++) {
        if (!holds_middle(free, given))
            continue;
        int place = count++;
        for (; place && regions[place - 1].query_start > given->query_start; place--)
            regions[place] = regions[place - 1];
        regions[place] = *given;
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

/* Aligns around a region within the `free` letters, and sets `taken` to those that it uses. */
static pa_status align_region(const pa_meeting *meeting, const pa_region *best, stretch free,
                              stretch *taken) {
    const pa_seeding *seeding = &meeting->seeds->seeding;
    /* If the whole table is cheaper than the band, it is filled instead, since it holds the
     * band. */
    const int64_t m = meeting->pair.m, n = free.end - free.start;
    const int32_t diagonal = best->target_start - free.start - best->query_start;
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
    from.j += free.start;
    to.j += free.start;
    pa_pair part = pa_slice(&meeting->pair, from, to, meeting->pair.ends);
    part.scheme = &banded;
    pa_value score;
    pa_path path;
    PA_TRY(pa_solve(&part, meeting->workspace, PA_NO_KNOWLEDGE, &score, NULL));
    /* A band's result goes on even below `least`, because aligning it afresh may raise its score.
     * With every region it does too, so that the letters left for the next do not depend on it. */
    if (score.whole < (banded.has_band || seeding->every_region ? 1 : meeting->least))
        return PA_OK;
    PA_TRY(pa_solve(&part, meeting->workspace, (pa_knowledge){PA_AT_LEAST, score.whole}, &score,
                    &path));
    *taken = (stretch){from.j + path.at.j, from.j + path.end.j};
    return pa_report_box(meeting, (pa_cell){from.i + path.at.i, taken->start},
                         (pa_cell){from.i + path.end.i, taken->end});
}

/* The free letters around a region's middle, which are none if an alignment has taken it. */
static stretch free_around(const pa_meeting *meeting, const pa_region *region, const stretch *taken,
                           int count) {
    stretch free = {0, meeting->pair.n};
    for (int k = 0; k < count; k++) {
        if (holds_middle((stretch){taken[k].start, meeting->pair.n}, region))
            free.start = PA_MAX(free.start, taken[k].end);
        else
            free.end = PA_MIN(free.end, taken[k].start);
    }
    return free;
}

pa_status pa_join_regions(const pa_meeting *meeting) {
    const pa_seeding *seeding = &meeting->seeds->seeding;
    const int64_t trigger = meeting->seeds->queries[meeting->regions->query].limits.trigger;
    const pa_region *region = meeting->regions, *const end = region + meeting->region_count;
    const size_t reported_before = meeting->found->count;
    stretch taken[MOST_ALIGNMENTS];
    int count = 0;
    for (; region < end && count < MOST_ALIGNMENTS; region++) {
        const stretch free = free_around(meeting, region, taken, count);
        if (!holds_middle(free, region))
            continue;
        stretch used = {0, 0};
        if (join(region, end, free, seeding->join_cost) >= trigger)
            PA_TRY(align_region(meeting, region, free, &used));
        if (!seeding->every_region && (count || meeting->found->count == reported_before))
            return PA_OK;
        if (used.start < used.end)
            taken[count++] = used;
    }
    /* The regions come best first, so those left are copies only if most before them were. */
    const bool has_more = region < end || meeting->has_more_regions;
    const size_t reported = meeting->found->count - reported_before;
    meeting->found->cut_short |= has_more && count > PA_MANY_COPIES && 2 * reported > (size_t)count;
    return PA_OK;
}
