/* One pair on Farrar's striped layout.
 *
 * A column is `segments` vectors, and query letter r sits in lane r / segments of vector
 * r % segments. One more vector follows: the insertions carried into each lane from those above.
 */
#ifndef PA_STRIPED_H
#define PA_STRIPED_H

#include "pair/traceback.h"

/* What the caller needs from a kernel besides the score. */
typedef enum {
    PA_FIND_SCORE,
    PA_FIND_END,
    PA_FIND_TIES, /* every end that reaches `lower_bound` */
    PA_FIND_PATH  /* the end, with the whole table kept */
} pa_goal;

struct pa_striped {
    int64_t lower_bound; /* the best score is at least this; 0 if nothing is known */
    pa_goal goal;
    const uint8_t *letters; /* the target codes that need a profile, or NULL for 0, 1, 2... */
    int letter_count;
    char *state;   /* two columns of scratch, then the profile */
    char *columns; /* two columns, or all of them with PA_FIND_PATH */
    pa_table table;
    pa_best best;
    bool overflowed;
};

bool pa_striped_supports(const pa_pair *pair);

/* Returns the lane width, in bits, that `pa_striped_run` tries first. */
int pa_striped_likely_bits(const pa_pair *pair, int64_t lower_bound);

/* Returns the most memory that PA_FIND_PATH can need. */
size_t pa_striped_table_bytes(const pa_pair *pair);

/* Runs the kernel in the narrowest lanes that may hold the scores, and again in wider lanes after
 * an overflow. The results are in `job->best` and `job->table`. */
pa_status pa_striped_run(const pa_pair *pair, pa_workspace *workspace, pa_goal goal,
                         int64_t lower_bound, pa_striped *job);

#endif
