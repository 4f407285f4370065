/* The C interface of the second extension: several local hits, and any gap cost.
 * It shares no code with the core, and the caller has checked all input. */
#ifndef PX_EXPLORE_H
#define PX_EXPLORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PX_LARGEST_TILE 16384

typedef enum { PX_OK, PX_NO_MEMORY, PX_INTERRUPTED } px_status;
typedef enum { PX_PAIR, PX_INSERTION, PX_DELETION, PX_STOP } px_move;

/* Called now and then with the share that is done. Returning false stops the call. */
typedef bool (*px_watcher)(void *context, double done);

/* Two encoded sequences, and all of the scoring but the gaps. No score may pass 2^60. */
typedef struct {
    const uint32_t *query, *target;
    int64_t m, n;
    bool whole;           /* compute in integers */
    int letters;          /* the matrix's size; 0 to use match and mismatch */
    const double *matrix; /* [query code * letters + target code] */
    double match, mismatch;
    int64_t band; /* negative for none */
    px_watcher watcher;
    void *context;
} px_pair;

typedef struct {
    int64_t whole_score; /* or, unless the pair is `whole`: */
    double real_score;
    int64_t query_start, query_end, target_start, target_end;
    uint8_t *moves; /* the caller's, with room for m + n; the last move comes first */
    int64_t move_count;
} px_path;

/* Local alignments that share no pair of letters, best first. */
typedef struct px_hits px_hits;

/* Returns NULL without memory. The pair's arrays must outlive the result. */
px_hits *px_hits_new(const px_pair *pair, double gap_open, double gap_extend, int tile_side,
                     bool has_avx2);
/* A path with no moves means that no hit is left. After a failure, only freeing is allowed. */
px_status px_hits_next(px_hits *hits, px_path *path);
void px_hits_free(px_hits *hits);

/* The gap costs and the mode, for sequences of fewer than 2^30 letters. */
typedef struct {
    const double *costs; /* by length, from 0 to the longer sequence's */
    bool concave;        /* whether their increments never grow */
    bool any_start, free_query_start, free_target_start;
    bool any_end, free_query_end, free_target_end;
    double xdrop;          /* negative for none */
    const uint8_t *barred; /* NULL, or [i * (n + 1) + j]: no pair of letters enters that cell */
} px_gaps;

/* The best path under any gap cost; only its score and end unless `traces`. */
px_status px_align(const px_pair *pair, const px_gaps *gaps, bool traces, px_path *path);

#endif
