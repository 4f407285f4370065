/* FASTA's last stages: join the best ungapped HSPs (FASTA's initial regions), then align in a band
 * around the best one. */
#include "seeded/seeded_pair.h"

#define MAX_JOINED_HSPS 10
#define MAX_ALIGNMENTS 1024
#define CELLS_PER_BAND_STEP 1000 /* cells that the striped kernel fills in one step of a band */

/* A range of the query and one of the target. */
typedef struct {
    pa_cell from, to;
} box;

static pa_cell middle_of(const pa_hsp *hsp) {
    return (pa_cell){hsp->query_start + hsp->length / 2, hsp->target_start + hsp->length / 2};
}

static bool contains_middle(box letters, const pa_hsp *hsp) {
    const pa_cell middle = middle_of(hsp);
    return letters.from.i <= middle.i && middle.i < letters.to.i && letters.from.j <= middle.j &&
           middle.j < letters.to.j;
}

/* Returns the best score of a chain of HSPs, less `join_cost` for each join (FASTA's initn). It
 * uses the first few HSPs whose middle lies in `unused`. */
static int64_t join(const pa_hsp *given, const pa_hsp *end, box unused, int64_t join_cost) {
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

/* Aligns around an HSP within the `unused` letters, and sets `*taken` to the letters that
 * the alignment covers. */
static pa_status align_hsp(const pa_seeded_pair *seeded, const pa_hsp *best, box unused,
                           box *taken) {
    const pa_seeding *seeding = &seeded->seeds->seeding;
    /* If the whole table is cheaper than the band, it is filled instead, since it holds the
     * band. */
    const int64_t m = unused.to.i - unused.from.i, n = unused.to.j - unused.from.j;
    const int32_t diagonal =
        best->target_start - unused.from.j - (best->query_start - unused.from.i);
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
    from = (pa_cell){from.i + unused.from.i, from.j + unused.from.j};
    to = (pa_cell){to.i + unused.from.i, to.j + unused.from.j};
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
    *taken = (box){{from.i + path.at.i, from.j + path.at.j},
                   {from.i + path.end.i, from.j + path.end.j}};
    return pa_report_region(seeded, taken->from, taken->to);
}

/* Returns the letters around an HSP's middle that the earlier alignments leave unused. Each takes
 * its target letters, or with `may_take_query` its query letters if those are further away. If one
 * covers the middle, the box does not contain it. */
static box unused_around(const pa_seeded_pair *seeded, const pa_hsp *hsp, const box *taken,
                         int count, bool may_take_query) {
    const pa_cell middle = middle_of(hsp);
    box unused = {{0, 0}, {seeded->pair.m, seeded->pair.n}};
    for (const box *each = taken; each < taken + count; each++) {
        const int32_t in_query = PA_MAX(each->from.i - 1 - middle.i, middle.i - each->to.i);
        const int32_t in_target = PA_MAX(each->from.j - 1 - middle.j, middle.j - each->to.j);
        const bool takes_query = may_take_query && in_query > in_target;
        if (takes_query && middle.i >= each->from.i)
            unused.from.i = PA_MAX(unused.from.i, each->to.i);
        else if (takes_query)
            unused.to.i = PA_MIN(unused.to.i, each->from.i);
        else if (middle.j >= each->from.j)
            unused.from.j = PA_MAX(unused.from.j, each->to.j);
        else
            unused.to.j = PA_MIN(unused.to.j, each->from.j);
    }
    return unused;
}

/* Aligns around an HSP if the chain through it is good enough. Otherwise `*taken` is empty. */
static pa_status try_hsp(const pa_seeded_pair *seeded, const pa_hsp *hsp, box unused, box *taken) {
    const int64_t trigger = seeded->seeds->queries[hsp->query].limits.trigger;
    const pa_hsp *end = seeded->hsps + seeded->hsp_count;
    *taken = (box){{0, 0}, {0, 0}};
    if (join(hsp, end, unused, seeded->seeds->seeding.join_cost) < trigger)
        return PA_OK;
    return align_hsp(seeded, hsp, unused, taken);
}

/* Aligns the best HSP that has the first alignment's target letters in another part of the query,
 * so that the search can warn of that copy. */
static pa_status try_copy_in_query(const pa_seeded_pair *seeded, box first) {
    for (const pa_hsp *hsp = seeded->hsps; hsp < seeded->hsps + seeded->hsp_count; hsp++) {
        const box unused = unused_around(seeded, hsp, &first, 1, true);
        const int32_t middle = middle_of(hsp).j;
        if (first.from.j <= middle && middle < first.to.j && contains_middle(unused, hsp))
            return try_hsp(seeded, hsp, unused, &first);
    }
    return PA_OK;
}

pa_status pa_fasta_join_hsps(const pa_seeded_pair *seeded) {
    const pa_seeding *seeding = &seeded->seeds->seeding;
    const pa_hsp *hsp = seeded->hsps, *const end = hsp + seeded->hsp_count;
    const size_t reported_before = seeded->found->count;
    box taken[MAX_ALIGNMENTS];
    int count = 0;
    for (; hsp < end && count < MAX_ALIGNMENTS; hsp++) {
        const box unused = unused_around(seeded, hsp, taken, count, seeding->copies_in_query);
        if (!contains_middle(unused, hsp))
            continue;
        PA_TRY(try_hsp(seeded, hsp, unused, &taken[count]));
        if (!seeding->every_hsp && (count || seeded->found->count == reported_before))
            break;
        count += taken[count].from.j < taken[count].to.j;
    }
    /* The HSPs come best first, so those left over are likely to be copies only if most of those
     * before them were. */
    const bool has_more = hsp < end || seeded->has_more_hsps;
    const size_t reported = seeded->found->count - reported_before;
    seeded->found->cut_short |= has_more && count > PA_MANY_COPIES && 2 * reported > (size_t)count;
    return count && !seeding->copies_in_query ? try_copy_in_query(seeded, taken[0]) : PA_OK;
}
