/* BLAST's last stage: X-drop extension with gaps, both ways from the middle of each region. */
#include "../align.h"
#include "../general.h"
#include "seeds.h"

#define MOST_BOXES 256
#define CELLS_AN_EXTENSION 300000 /* the striped kernel fills this many in the time of one */
#define FIRST_STRETCH 256 /* letters; preparing a stretch takes time, and most extensions are short */

typedef struct {
    pa_cell from, to;
    int64_t score;
} box;

/* `scheme` extends with an X-drop. `*moved` gets the letters taken, away from `at`. */
static pa_status extend(const pa_meeting *meeting, const pa_scheme *scheme, pa_cell at,
                        bool leftwards, pa_cell *moved, int64_t *score) {
    const pa_pair *pair = &meeting->pair;
    const pa_cell room = leftwards ? at : (pa_cell){pair->m - at.i, pair->n - at.j};
    for (int64_t stretch = FIRST_STRETCH;; stretch *= 8) {
        const pa_cell taken = {(int32_t)PA_MIN(room.i, stretch), (int32_t)PA_MIN(room.j, stretch)};
        const pa_cell from = leftwards ? (pa_cell){at.i - taken.i, at.j - taken.j} : at;
        pa_pair part = pa_slice(pair, from, (pa_cell){from.i + taken.i, from.j + taken.j}, PA_ANY_END);
        part.scheme = scheme;
        if (leftwards)
            PA_TRY(pa_reverse(&part, meeting->workspace, PA_BATCH_CODES));
        pa_sweep sweep;
        PA_TRY(pa_sweep_init(&sweep, pa_general_kernel(&part), &part, meeting->workspace));
        PA_TRY(pa_sweep_run(&sweep, NULL));
        *moved = sweep.best.cells[0];
        const int64_t near_end = stretch - FIRST_STRETCH / 4;
        if (!(moved->i > near_end && room.i > stretch) && !(moved->j > near_end && room.j > stretch)) {
            *score += sweep.best.score.whole;
            return PA_OK;
        }
    }
}

static pa_status extend_both_ways(const pa_meeting *meeting, pa_scheme *scheme, int64_t drop,
                                  pa_cell middle, box *found) {
    pa_cell left, right;
    scheme->xdrop.whole = drop;
    found->score = 0;
    PA_TRY(extend(meeting, scheme, middle, true, &left, &found->score));
    PA_TRY(extend(meeting, scheme, middle, false, &right, &found->score));
    found->from = (pa_cell){middle.i - left.i, middle.j - left.j};
    found->to = (pa_cell){middle.i + right.i, middle.j + right.j};
    return PA_OK;
}

static bool holds(const box *outer, pa_cell cell) {
    return outer->from.i <= cell.i && cell.i <= outer->to.i && outer->from.j <= cell.j &&
           cell.j <= outer->to.j;
}

static bool same_cell(pa_cell a, pa_cell b) { return a.i == b.i && a.j == b.j; }

/* Whether a better box shares a corner with this one, or holds all of it. */
static bool is_redundant(const box *boxes, int count, int which) {
    const box *one = &boxes[which];
    for (int k = 0; k < count; k++) {
        const box *other = &boxes[k];
        const bool is_better = other->score > one->score || (other->score == one->score && k < which);
        if (is_better && (same_cell(one->from, other->from) || same_cell(one->to, other->to) ||
                          (holds(other, one->from) && holds(other, one->to))))
            return true;
    }
    return false;
}

pa_status pa_extend_regions(const pa_meeting *meeting) {
    const pa_seeding *seeding = &meeting->seeds->seeding;
    const int64_t least = meeting->seeds->queries[meeting->regions->query].limits.least;
    /* Where the pair's best score is cheaper than its extensions, it may show them to be in vain. */
    const int64_t cells = (int64_t)meeting->pair.m * meeting->pair.n;
    if (meeting->regions->score < least && meeting->pair.scheme->plain &&
        cells < CELLS_AN_EXTENSION * (int64_t)meeting->region_count) {
        pa_value best;
        PA_TRY(pa_solve(&meeting->pair, meeting->workspace, PA_NO_KNOWLEDGE, &best, NULL));
        if (best.whole < least)
            return PA_OK;
    }
    pa_scheme extending = *meeting->pair.scheme;
    extending.has_xdrop = true;
    box boxes[MOST_BOXES];
    int count = 0;
    for (size_t k = 0; k < meeting->region_count && count < MOST_BOXES; k++) {
        const pa_region *region = &meeting->regions[k];
        const pa_cell middle = {region->query_start + region->length / 2,
                                region->target_start + region->length / 2};
        bool is_known = false;
        for (int earlier = 0; earlier < count; earlier++)
            is_known |= holds(&boxes[earlier], middle);
        if (is_known)
            continue;
        box *found = &boxes[count++];
        found->score = region->score;
        if (found->score < seeding->promising)
            PA_TRY(extend_both_ways(meeting, &extending, seeding->first_drop, middle, found));
        if (found->score >= seeding->promising)
            PA_TRY(extend_both_ways(meeting, &extending, seeding->gapped_drop, middle, found));
    }
    for (int k = 0; k < count; k++) {
        /* Aligning a box afresh can only raise its score. For a weak one, that is not tried. */
        const bool may_rise = boxes[k].score >= seeding->promising;
        if ((may_rise || boxes[k].score >= least) && !is_redundant(boxes, count, k))
            PA_TRY(pa_report_box(meeting, boxes[k].from, boxes[k].to));
    }
    return PA_OK;
}
