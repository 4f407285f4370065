/* Finds the targets within a few edits of each query, by the pigeonhole principle (a similarity
 * join, as in Pass-Join by Li, Deng, Wang and Feng).
 *
 * A target is cut into `max_edits` + 1 pieces of one length, numbered from 0. Take the first piece
 * p such that the pieces up to it hold at most p of the edits. Those before it then hold exactly p,
 * so it has none, and lies in the query at most p letters from its own position. Only targets with
 * such a piece are compared with the query.
 */
#ifndef PA_CLOSE_PAIRS_H
#define PA_CLOSE_PAIRS_H

#include "pairalign.h"

typedef struct pa_piece_index pa_piece_index;

/* Letters are compared by the scheme's codes. Returns NULL if memory runs out, or if there are 2^32
 * pieces or more. */
pa_piece_index *pa_piece_index_new(const pa_scheme *scheme, pa_collection targets,
                                   int32_t max_edits);
void pa_piece_index_free(pa_piece_index *index);

typedef struct {
    int64_t query, target, distance;
} pa_close_pair;

typedef struct {
    pa_close_pair *items; /* the caller frees them */
    size_t count, capacity;
} pa_close_pairs;

/* What one query asks for. `max_edits` is at most that of the index. If over `max_compared` targets
 * share a piece with it, the search gives up, and its only pair has the target -1. */
typedef struct {
    int64_t max_edits, first_target, max_compared;
} pa_close_request;

/* Appends the pairs of the queries from `*next` on. It stops after the query with which `found`
 * reaches `enough` pairs, and moves `*next` past it. */
pa_status pa_find_close_pairs(const pa_piece_index *index, pa_workspace *workspace,
                              pa_collection queries, const pa_close_request *requests,
                              size_t enough, size_t *next, pa_close_pairs *found);

#endif
