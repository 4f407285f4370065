/* BLAST's last stage: X-drop extension with gaps, both ways from the middle of each region. */
#include "pair/choice.h"
#include "pair/general.h"
#include "seeded/segments.h"

#define MOST_BOXES 512
#define NEAR 96           /* a region's surroundings reach this many letters each way */
#define FIRST_STRETCH 1024 /* letters taken first, as few extensions go further */
#define CELLS_AN_EXTENSION 1000000 /* that the striped kernel fills in the time of a short one */

typedef struct {
    pa_cell from, to;
    int64_t score;
} box;

/* Extends from `at`, adds to `*score`, and sets `*moved` to the letters taken. Preparing letters
 * takes time, so it starts with a short stretch, and takes more if the best end is far into it. */
static pa_status extend_with_gaps(const pa_meeting *meeting, const box *bounds, pa_cell at,
                                  bool leftwards, pa_cell *moved, int64_t *score) {
    const pa_pair *pair = &meeting->pair;
    const pa_cell room = leftwards ? (pa_cell){at.i - bounds->from.i, at.j - bounds->from.j}
                                   : (pa_cell){bounds->to.i - at.i, bounds->to.j - at.j};
    for (int64_t stretch = FIRST_STRETCH;; stretch *= 8) {
        const pa_cell taken = {(int32_t)PA_MIN(room.i, stretch), (int32_t)PA_MIN(room.j, stretch)};
        const pa_cell from = leftwards ? (pa_cell){at.i - taken.i, at.j - taken.j} : at;
        pa_pair part =
            pa_slice(pair, from, (pa_cell){from.i + taken.i, from.j + taken.j}, PA_ANY_END);
        part.scheme = &meeting->seeds->extending;
        if (leftwards)
            PA_TRY(pa_reverse(&part, meeting->workspace, PA_BATCH_CODES));
        pa_best best;
        PA_TRY(pa_general_solve(&part, meeting->workspace, &best, NULL));
        *moved = best.cells[0];
        const int64_t near_end = stretch / 2;
        if (!(moved->i > near_end && room.i > stretch) &&
            !(moved->j > near_end && room.j > stretch)) {
            *score += best.score.whole;
            return PA_OK;
        }
    }
}

static pa_cell middle_of(const pa_region *region) {
    return (pa_cell){region->query_start + region->length / 2,
                     region->target_start + region->length / 2};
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
        const bool is_better =
            other->score > one->score || (other->score == one->score && k < which);
        if (is_better && (same_cell(one->from, other->from) || same_cell(one->to, other->to) ||
                          (holds(other, one->from) && holds(other, one->to))))
            return true;
    }
    return false;
}

/* No box beats the best local score of the whole pair. That score is worth finding once the
 * extensions that seem too weak to report would take as long. */
typedef struct {
    int64_t cells_spent;
    bool is_known, is_hopeless;
} outlook;

static pa_status weigh_extension(const pa_meeting *meeting, int64_t near_score, outlook *seen) {
    const pa_pair *pair = &meeting->pair;
    seen->is_known |= near_score >= meeting->least;
    seen->cells_spent += CELLS_AN_EXTENSION;
    if (seen->is_known || seen->cells_spent < (int64_t)pair->m * pair->n)
        return PA_OK;
    pa_best best;
    PA_TRY(
        pa_run_best_kernel(pair, meeting->workspace, PA_NO_KNOWLEDGE, PA_FIND_SCORE, &best, NULL));
    *seen = (outlook){.is_known = true, .is_hopeless = best.score.whole < meeting->least};
    return PA_OK;
}

/* Most regions arise by chance, and the best local score of their surroundings shows that far more
 * cheaply than an extension. Such a weak region is extended only within its surroundings, so if
 * that score is too low to report, it is not extended at all. */
static pa_status extend_region(const pa_meeting *meeting, const pa_region *region, outlook *seen,
                               box *found) {
    const int64_t promising = meeting->seeds->seeding.promising;
    const pa_pair *pair = &meeting->pair;
    const pa_cell middle = middle_of(region), end = {pair->m, pair->n};
    const box whole = {{0, 0}, end, 0};
    box near = {{PA_MAX(middle.i - NEAR, 0), PA_MAX(middle.j - NEAR, 0)},
                {PA_MIN(middle.i + NEAR, end.i), PA_MIN(middle.j + NEAR, end.j)},
                region->score};
    if (near.score < promising) {
        const pa_pair part = pa_slice(pair, near.from, near.to, pair->ends);
        pa_best best; /* no guess would pay */
        PA_TRY(pa_run_best_kernel(&part, meeting->workspace, PA_NO_KNOWLEDGE, PA_FIND_SCORE, &best,
                                  NULL));
        near.score = best.score.whole;
    }
    *found = (box){middle, middle, 0};
    if (near.score < PA_MIN(promising, meeting->least))
        return PA_OK;
    PA_TRY(weigh_extension(meeting, near.score, seen));
    if (seen->is_hopeless)
        return PA_OK;
    const box *bounds = near.score < promising ? &near : &whole;
    pa_cell left, right;
    PA_TRY(extend_with_gaps(meeting, bounds, middle, true, &left, &found->score));
    PA_TRY(extend_with_gaps(meeting, bounds, middle, false, &right, &found->score));
    found->from = (pa_cell){middle.i - left.i, middle.j - left.j};
    found->to = (pa_cell){middle.i + right.i, middle.j + right.j};
    return PA_OK;
}

pa_status pa_extend_regions(const pa_meeting *meeting) {
    const pa_seeding *seeding = &meeting->seeds->seeding;
    box boxes[MOST_BOXES];
    int count = 0, copies = 0;
    outlook seen = {0};
    for (size_t k = 0; k < meeting->region_count && count < MOST_BOXES; k++) {
        /* A region inside an earlier box is skipped, but only if that box is strong. Weak boxes
         * come and go with `least`, which must not change what else is found. */
        bool is_known = false;
        for (int earlier = 0; earlier < count; earlier++)
            is_known |= boxes[earlier].score >= seeding->promising &&
                        holds(&boxes[earlier], middle_of(&meeting->regions[k]));
        if (!is_known)
            PA_TRY(extend_region(meeting, &meeting->regions[k], &seen, &boxes[count++]));
        if (seen.is_hopeless)
            return PA_OK;
    }
    for (int k = 0; k < count; k++) {
        /* Reporting aligns a box afresh, which may raise its score. Only strong boxes get that
         * chance. */
        const bool may_rise = boxes[k].score >= seeding->promising;
        copies += may_rise;
        if ((may_rise || boxes[k].score >= meeting->least) && !is_redundant(boxes, count, k))
            PA_TRY(pa_report_box(meeting, boxes[k].from, boxes[k].to));
    }
    meeting->found->cut_short |=
        copies > PA_MANY_COPIES && (count == MOST_BOXES || meeting->has_more_regions);
    return PA_OK;
}
