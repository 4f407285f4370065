/* BLAST's last stage: gapped X-drop extension, both ways from the middle of each ungapped HSP. */
#include "pair/choice.h"
#include "pair/general.h"
#include "seeded/seeded_pair.h"

#define MAX_BOXES 512
#define NEAR_LETTERS 96 /* an HSP's surroundings reach this far each way from its middle */
#define FIRST_EXTENSION_LETTERS 1024 /* few extensions go further */
/* The striped kernel fills this many cells in the time of a short extension. */
#define CELLS_PER_EXTENSION 1000000

/* A rectangle of the table, such as the one that a gapped HSP spans, and its score. */
typedef struct {
    pa_cell from, to;
    int64_t score;
} box;

/* Extends one way from `at` within `bounds`, adds to `*score`, and sets `*moved` to the letters
 * taken. Preparing the letters takes time, so it starts with a short slice, and tries again with a
 * longer one if the best end lies in the slice's far half. */
static pa_status extend_with_gaps(const pa_seeded_pair *seeded, const box *bounds, pa_cell at,
                                  bool leftwards, pa_cell *moved, int64_t *score) {
    const pa_pair *pair = &seeded->pair;
    const pa_cell available = leftwards ? (pa_cell){at.i - bounds->from.i, at.j - bounds->from.j}
                                        : (pa_cell){bounds->to.i - at.i, bounds->to.j - at.j};
    for (int64_t limit = FIRST_EXTENSION_LETTERS;; limit *= 8) {
        const pa_cell taken = {(int32_t)PA_MIN(available.i, limit),
                               (int32_t)PA_MIN(available.j, limit)};
        const pa_cell from = leftwards ? (pa_cell){at.i - taken.i, at.j - taken.j} : at;
        pa_pair part =
            pa_slice(pair, from, (pa_cell){from.i + taken.i, from.j + taken.j}, PA_ANY_END);
        part.scheme = &seeded->seeds->xdrop_scheme;
        if (leftwards)
            PA_TRY(pa_reverse(&part, seeded->workspace, PA_BATCH_CODES));
        pa_best best;
        PA_TRY(pa_general_solve(&part, seeded->workspace, &best, NULL));
        *moved = best.cells[0];
        const int64_t near_end = limit / 2;
        if (!(moved->i > near_end && available.i > limit) &&
            !(moved->j > near_end && available.j > limit)) {
            *score += best.score.whole;
            return PA_OK;
        }
    }
}

static pa_cell middle_of(const pa_hsp *hsp) {
    return (pa_cell){hsp->query_start + hsp->length / 2, hsp->target_start + hsp->length / 2};
}

static bool contains(const box *outer, pa_cell cell) {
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
                          (contains(other, one->from) && contains(other, one->to))))
            return true;
    }
    return false;
}

/* A prefilter for a whole pair. No extension beats the pair's optimal local score, so if that is
 * below the cutoff, the remaining HSPs can be skipped. The score is computed only once the
 * extensions that seem too weak to report would have taken as long. */
typedef struct {
    int64_t cells_spent;
    bool is_decided, rejects;
} pair_prefilter;

static pa_status update_prefilter(const pa_seeded_pair *seeded, int64_t near_score,
                                  pair_prefilter *prefilter) {
    const pa_pair *pair = &seeded->pair;
    prefilter->is_decided |= near_score >= seeded->cutoff;
    prefilter->cells_spent += CELLS_PER_EXTENSION;
    if (prefilter->is_decided || prefilter->cells_spent < (int64_t)pair->m * pair->n)
        return PA_OK;
    pa_best best;
    PA_TRY(
        pa_run_best_kernel(pair, seeded->workspace, PA_NO_LOWER_BOUND, PA_FIND_SCORE, &best, NULL));
    *prefilter = (pair_prefilter){.is_decided = true, .rejects = best.score.whole < seeded->cutoff};
    return PA_OK;
}

/* Extends one HSP with gaps. Most HSPs arise by chance, and the best local score of their
 * surroundings shows that far more cheaply than an extension. Such a weak HSP is extended only
 * within its surroundings, so if that score is below the cutoff, it is not extended at all. */
static pa_status extend_hsp(const pa_seeded_pair *seeded, const pa_hsp *hsp,
                            pair_prefilter *prefilter, box *found) {
    const int64_t strong_score = seeded->seeds->seeding.strong_score;
    const pa_pair *pair = &seeded->pair;
    const pa_cell middle = middle_of(hsp), end = {pair->m, pair->n};
    const box whole = {{0, 0}, end, 0};
    box near = {{PA_MAX(middle.i - NEAR_LETTERS, 0), PA_MAX(middle.j - NEAR_LETTERS, 0)},
                {PA_MIN(middle.i + NEAR_LETTERS, end.i), PA_MIN(middle.j + NEAR_LETTERS, end.j)},
                hsp->score};
    if (near.score < strong_score) {
        const pa_pair part = pa_slice(pair, near.from, near.to, pair->ends);
        pa_best best; /* the slice is too small for a lower bound to save time */
        PA_TRY(pa_run_best_kernel(&part, seeded->workspace, PA_NO_LOWER_BOUND, PA_FIND_SCORE, &best,
                                  NULL));
        near.score = best.score.whole;
    }
    *found = (box){middle, middle, 0};
    if (near.score < PA_MIN(strong_score, seeded->cutoff))
        return PA_OK;
    PA_TRY(update_prefilter(seeded, near.score, prefilter));
    if (prefilter->rejects)
        return PA_OK;
    const box *bounds = near.score < strong_score ? &near : &whole;
    pa_cell left, right;
    PA_TRY(extend_with_gaps(seeded, bounds, middle, true, &left, &found->score));
    PA_TRY(extend_with_gaps(seeded, bounds, middle, false, &right, &found->score));
    found->from = (pa_cell){middle.i - left.i, middle.j - left.j};
    found->to = (pa_cell){middle.i + right.i, middle.j + right.j};
    return PA_OK;
}

pa_status pa_blast_extend_hsps(const pa_seeded_pair *seeded) {
    const pa_seeding *seeding = &seeded->seeds->seeding;
    box boxes[MAX_BOXES];
    int count = 0, copies = 0;
    pair_prefilter prefilter = {0};
    for (size_t k = 0; k < seeded->hsp_count && count < MAX_BOXES; k++) {
        /* An HSP inside an earlier box is skipped, but only if that box is strong. Whether a weak
         * box exists depends on the cutoff, which must not change what else is found. */
        bool is_covered = false;
        for (int earlier = 0; earlier < count; earlier++)
            is_covered |= boxes[earlier].score >= seeding->strong_score &&
                          contains(&boxes[earlier], middle_of(&seeded->hsps[k]));
        if (!is_covered)
            PA_TRY(extend_hsp(seeded, &seeded->hsps[k], &prefilter, &boxes[count++]));
        if (prefilter.rejects)
            return PA_OK;
    }
    for (int k = 0; k < count; k++) {
        /* Reporting aligns a box afresh, which may raise its score. Only strong boxes get that
         * chance. */
        const bool may_rise = boxes[k].score >= seeding->strong_score;
        copies += may_rise;
        if ((may_rise || boxes[k].score >= seeded->cutoff) && !is_redundant(boxes, count, k))
            PA_TRY(pa_report_region(seeded, boxes[k].from, boxes[k].to));
    }
    seeded->found->cut_short |=
        copies > PA_MANY_COPIES && (count == MAX_BOXES || seeded->has_more_hsps);
    return PA_OK;
}
