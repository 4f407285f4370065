/* FASTA's last stages: join the best ungapped HSPs (FASTA's initial regions), then align in a band
 * around the best one. */
#include "seeded/seeded_pair.h"

#define MAX_JOINED_HSPS 10
#define MAX_ALIGNMENTS 1024
#define CELLS_PER_BAND_STEP 1000 /* cells that the striped kernel fills in one step of a band */

/* A range of target letters. */
typedef struct {
    int32_t start, end;
} interval;

static bool contains_middle(interval letters, const pa_hsp *hsp) {
    const int32_t middle = hsp->target_start + hsp->length / 2;
    return letters.start <= middle && middle < letters.end;
}

/* Returns the best score of a chain of HSPs, less `join_cost` for each join (FASTA's initn). It
 * uses the first few HSPs whose middle lies in `unused`. */
static int64_t join(const pa_hsp *given, const pa_hsp *end, interval unused, int64_t join_cost) {
    pa_hsp hsps[MAX_JOINED_HSPS];
    int count = 0;
    for (; given < end && count < MAX_JOINED_HSPS; given++) {
        if (!contains_middle(unused, given))
            continue;
        int slot = count++;
        for (; slot && hsps[slot - 1].query_start > given->query_start; slot--)
            hsps[slot] = hsps[slot - 1];
        hsps[slot] = *given;
    }
    int64_t ending_with[MAX_JOINED_HSPS], best = 0;
    for (int k = 0; k < count; k++) {
        int64_t before = 0;
        for (int earlier = 0; earlier < k; earlier++)
            if (hsps[earlier].query_start + hsps[earlier].length <= hsps[k].query_start &&
                hsps[earlier].target_start + hsps[earlier].length <= hsps[k].target_start)
                before = PA_MAX(before, ending_with[earlier] - join_cost);
        ending_with[k] = before + hsps[k].score;
        best = PA_MAX(best, ending_with[k]);
    }
    return best;
}

/* Aligns around an HSP within the `unused` target letters, and sets `*taken` to the letters that
 * the alignment covers. */
static pa_status align_hsp(const pa_seeded_pair *seeded, const pa_hsp *best, interval unused,
                           interval *taken) {
    const pa_seeding *seeding = &seeded->seeds->seeding;
    /* If the whole table is cheaper than the band, it is filled instead, since it holds the
     * band. */
    const int64_t m = seeded->pair.m, n = unused.end - unused.start;
    const int32_t diagonal = best->target_start - unused.start - best->query_start;
    pa_scheme banded = *seeded->pair.scheme;
    pa_cell from = {0, 0}, to = {(int32_t)m, (int32_t)n};
    if (m * n > 2 * CELLS_PER_BAND_STEP * PA_MIN(m, n)) {
        const int64_t band = seeding->band;
        from = (pa_cell){(int32_t)PA_MAX(-diagonal - band, 0), (int32_t)PA_MAX(diagonal - band, 0)};
        to = (pa_cell){(int32_t)PA_MIN(m, n - diagonal + band),
                       (int32_t)PA_MIN(n, m + diagonal + band)};
        banded.has_band = PA_MIN(to.i - from.i, to.j - from.j) > 2 * CELLS_PER_BAND_STEP;
        banded.allows_fast_kernels &= !banded.has_band;
        banded.band = 2 * band; /* the corners may lie `band` to one side of the diagonal */
    }
    from.j += unused.start;
    to.j += unused.start;
    pa_pair part = pa_slice(&seeded->pair, from, to, seeded->pair.ends);
    part.scheme = &banded;
    pa_value score;
    pa_path path;
    PA_TRY(pa_solve(&part, seeded->workspace, PA_NO_LOWER_BOUND, &score, NULL));
    /* A banded result goes on even below the cutoff, because aligning it afresh may raise its
     * score. With `every_hsp` any result goes on, so that the letters left for the next HSP do not
     * depend on the cutoff. */
    if (score.whole < (banded.has_band || seeding->every_hsp ? 1 : seeded->cutoff))
        return PA_OK;
    PA_TRY(pa_solve(&part, seeded->workspace, (pa_lower_bound){PA_AT_LEAST, score.whole}, &score,
                    &path));
    *taken = (interval){from.j + path.at.j, from.j + path.end.j};
    return pa_report_region(seeded, (pa_cell){from.i + path.at.i, taken->start},
                            (pa_cell){from.i + path.end.i, taken->end});
}

/* Returns the unused target letters around an HSP's middle. If an earlier alignment covers the
 * middle, the range does not contain it. */
static interval unused_around(const pa_seeded_pair *seeded, const pa_hsp *hsp,
                              const interval *taken, int count) {
    interval unused = {0, seeded->pair.n};
    for (int k = 0; k < count; k++) {
        if (contains_middle((interval){taken[k].start, seeded->pair.n}, hsp))
            unused.start = PA_MAX(unused.start, taken[k].end);
        else
            unused.end = PA_MIN(unused.end, taken[k].start);
    }
    return unused;
}

pa_status pa_fasta_join_hsps(const pa_seeded_pair *seeded) {
    const pa_seeding *seeding = &seeded->seeds->seeding;
    const int64_t trigger = seeded->seeds->queries[seeded->hsps->query].limits.trigger;
    const pa_hsp *hsp = seeded->hsps, *const end = hsp + seeded->hsp_count;
    const size_t reported_before = seeded->found->count;
    interval taken[MAX_ALIGNMENTS];
    int count = 0;
    for (; hsp < end && count < MAX_ALIGNMENTS; hsp++) {
        const interval unused = unused_around(seeded, hsp, taken, count);
        if (!contains_middle(unused, hsp))
            continue;
        interval used = {0, 0};
        if (join(hsp, end, unused, seeding->join_cost) >= trigger)
            PA_TRY(align_hsp(seeded, hsp, unused, &used));
        if (!seeding->every_hsp && (count || seeded->found->count == reported_before))
            return PA_OK;
        if (used.start < used.end)
            taken[count++] = used;
    }
    /* The HSPs come best first, so those left over are likely to be copies only if most of those
     * before them were. */
    const bool has_more = hsp < end || seeded->has_more_hsps;
    const size_t reported = seeded->found->count - reported_before;
    seeded->found->cut_short |= has_more && count > PA_MANY_COPIES && 2 * reported > (size_t)count;
    return PA_OK;
}
