/* Anchors, which are exact matches between two sequences, and the best chain of them.
 *
 * The search is greedy: it looks for the next anchor just past the last one, and uses a k-mer index
 * only if that fails. The chain gives only a lower bound (lower_bound.h), so it need not be
 * optimal.
 */
#ifndef PA_ANCHORS_H
#define PA_ANCHORS_H

#include "core/encoded_pair.h"

typedef struct {
    pa_cell start;
    int32_t length;
    int32_t previous;    /* the anchor before this one in its best chain, or -1 */
    int64_t chain_score; /* an estimate for that chain */
} pa_anchor;

PA_INLINE pa_cell pa_anchor_end(const pa_anchor *anchor) {
    return (pa_cell){anchor->start.i + anchor->length, anchor->start.j + anchor->length};
}

/* How many target letters at the start of `anchor` are already covered by the anchor before it. */
PA_INLINE int32_t pa_anchor_overlap(const pa_anchor *before, const pa_anchor *anchor) {
    return PA_MAX(pa_anchor_end(before).j - anchor->start.j, 0);
}

/* Finds and chains the anchors. `*anchors` points into the workspace, and `*last` is the index of
 * the best chain's last anchor, or -1 if there is no useful chain. It takes linear time, and gives
 * up early on unrelated sequences. */
pa_status pa_chain_anchors(const pa_pair *pair, pa_workspace *workspace, const pa_anchor **anchors,
                           int32_t *last);

#endif
