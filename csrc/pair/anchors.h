/* The runs of letters that two related sequences share, and a chain through the best of them. */
#ifndef PA_ANCHORS_H
#define PA_ANCHORS_H

#include "core/encoded_pair.h"

typedef struct {
    pa_cell start;
    int32_t length;
    int32_t previous; /* in the best chain that ends with this run; -1 for none */
    int64_t chain_score; /* roughly that chain's score */
} pa_anchor;

PA_INLINE pa_cell pa_anchor_end(const pa_anchor *anchor) {
    return (pa_cell){anchor->start.i + anchor->length, anchor->start.j + anchor->length};
}

/* How many of a run's first letters the run before it has used already. */
PA_INLINE int32_t pa_anchor_overlap(const pa_anchor *before, const pa_anchor *anchor) {
    return PA_MAX(pa_anchor_end(before).j - anchor->start.j, 0);
}

/* Sets `*anchors`, which lie in the workspace, and `*last` to the last of the best chain, or to -1.
 * It takes time linear in the letters, and gives up early on unrelated ones. */
pa_status pa_chain_anchors(const pa_pair *pair, pa_workspace *workspace, const pa_anchor **anchors,
                           int32_t *last);

#endif
