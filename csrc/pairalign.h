/* The C interface of pairalign: exact pairwise alignment on SIMD.
 *
 * A scheme holds the scoring and the alignment mode. It never changes, so threads may share it. A
 * workspace holds the memory that calls reuse, and only one thread may use it at a time.
 */
#ifndef PAIRALIGN_H
#define PAIRALIGN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PA_MAX_LENGTH 500000000 /* letters in one sequence */
#define PA_UNKNOWN_LETTER 255   /* in `code_of`: the matrix cannot score this byte */

typedef enum {
    PA_OK,
    PA_NO_MEMORY,
    PA_INTERRUPTED, /* the watcher asked to stop */
    PA_BAD_LETTER,
    PA_TOO_LONG /* past PA_MAX_LENGTH, or a score could pass 64 bits */
} pa_status;

typedef enum { PA_AVX512, PA_AVX2, PA_SSE41, PA_NEON, PA_SCALAR, PA_BACKEND_COUNT } pa_backend;

/* Where an alignment may start and end. With no flag it is global. */
enum {
    PA_FREE_QUERY_START = 1,
    PA_FREE_TARGET_START = 2,
    PA_FREE_QUERY_END = 4,
    PA_FREE_TARGET_END = 8,
    PA_ANY_START = 16, /* only together with PA_ANY_END */
    PA_ANY_END = 32,
    /* The next two flags are valid only with PA_FREE_QUERY_END or PA_FREE_TARGET_END. */
    PA_LAST_END = 64,     /* of equally good ends, the last in the target, then in the query */
    PA_NO_EMPTY_END = 128 /* no end before the first letter of a sequence, unless one is empty */
};

/* An insertion consumes a query letter, a deletion a target letter. */
typedef enum { PA_PAIR, PA_INSERTION, PA_DELETION } pa_move;

typedef union {
    int64_t whole;
    double real;
} pa_value;

typedef struct {
    pa_backend backend;
    unsigned ends;
    bool whole;             /* scores are integers; this selects the member of every pa_value */
    const uint8_t *code_of; /* 256 entries: the code of each byte */
    int letters;            /* the matrix's size; 0 to compare codes with match and mismatch */
    const double *matrix;   /* [query code * letters + target code] */
    /* If not 0, the matrix is a profile (PSSM) with a row for each of this many query positions,
     * and every query must be that long. */
    int32_t positions;
    double match, mismatch;
    double gap_open, gap_extend; /* a gap of k letters costs open + (k - 1) * extend */
    int64_t band;                /* negative for none */
    double xdrop;                /* negative for none */
    size_t max_memory;           /* bytes that a traceback may hold */
    /* Ties are broken in the traceback, from the end: `tie_order[the move just taken]` lists the
     * moves in order of preference. The traceback starts as if it had just taken a pair. */
    uint8_t tie_order[3][3];
    /* NULL, or for each letter of the matrix a set of bases. A CIGAR then has a match wherever the
     * target's set is not empty and lies within the query's. */
    const uint8_t *base_sets;
} pa_options;

typedef struct {
    const void *data; /* bytes, or uint32_t symbols */
    size_t length;
    bool symbols; /* compared as they are, without a matrix; both sequences or neither */
} pa_sequence;

typedef struct {
    pa_value score;
    int64_t query_start, query_end, target_start, target_end;
    int64_t positives;
    const char *cigar; /* in the workspace until its next use; not terminated */
    size_t cigar_length;
} pa_alignment;

typedef struct pa_scheme pa_scheme;
typedef struct pa_workspace pa_workspace;

/* A progress callback, called about 20 times a second with the fraction of the current pair that is
 * done. Returning false stops the call with PA_INTERRUPTED. */
typedef bool (*pa_watcher)(void *context, double done);

bool pa_backend_usable(pa_backend backend);
const char *pa_backend_name(pa_backend backend);

/* Returns NULL if memory runs out. The caller must have checked the options and the back end. */
pa_scheme *pa_scheme_new(const pa_options *options);
void pa_scheme_free(pa_scheme *scheme);

pa_workspace *pa_workspace_new(void);
void pa_workspace_free(pa_workspace *workspace);
void pa_workspace_watch(pa_workspace *workspace, pa_watcher watcher, void *context);
/* Frees all of the workspace's buffers if together they exceed `keep` bytes. */
void pa_workspace_trim(pa_workspace *workspace, size_t keep);

/* The inner loops that a call can run. docs/architecture.md describes them. */
typedef enum {
    PA_TINY,
    PA_STRIPED_8,
    PA_STRIPED_16,
    PA_STRIPED_32,
    PA_GENERAL_SIMD,
    PA_GENERAL_WHOLE,
    PA_GENERAL_REAL,
    PA_DIFFERENCE,
    PA_WAVEFRONT,
    PA_TARGET_LANES_7,
    PA_TARGET_LANES_8,
    PA_TARGET_LANES_16,
    PA_BOUND_LANES,
    PA_DIFFERENCE_LANES,
    PA_PAIR_LANES_8,
    PA_PAIR_LANES_16,
    PA_BAND_LANES,
    PA_PIECES,
    PA_ONE_EDIT,
    PA_EDITS,
    PA_EDIT_WORD,
    PA_EDIT_LANES,
    PA_STRIPED_GRID,
    PA_DIFFERENCE_16,
    PA_KERNEL_COUNT
} pa_kernel;
/* Returns the kernels that ran since the last call of this function, as a set of 1 << pa_kernel. */
unsigned pa_workspace_take_kernels(pa_workspace *workspace);
const char *pa_kernel_name(pa_kernel kernel);

/* For tests and benchmarks: `pa_scheme_prefer` makes a new scheme use one method for every pair
 * that the method supports. The results do not change. PA_BY_WAVES is the wavefront algorithm,
 * PA_BY_BITS is Myers' bit-vector algorithm, and PA_BY_PIECES is the pigeonhole prefilter. */
typedef enum {
    PA_CHEAPEST,
    PA_BY_TABLE,
    PA_BY_DIFFERENCES,
    PA_BY_WAVES,
    PA_BY_BITS,
    PA_BY_PIECES
} pa_method;
void pa_scheme_prefer(pa_scheme *scheme, pa_method method);

/* `pa_score` finds the optimal score of one pair, and `pa_align` an optimal alignment. */
pa_status pa_score(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_value *score);
pa_status pa_align(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                   pa_sequence target, pa_alignment *alignment);

/* Sets only the score and the two end positions that `pa_align` would give. This usually takes
 * about as long as `pa_score`. */
pa_status pa_locate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                    pa_sequence target, pa_alignment *alignment);

/* Gotoh's table as other programs show it, without row 0 and column 0. */
typedef struct {
    /* 1 for the scores, or 4 to add what each cell's path has after it leaves row 0 and column 0:
     * pairs of equal codes, pairs that score above zero, and columns. */
    int layers;
    bool rim_only; /* a layer holds only the last row, followed by the last column */
    bool wide;     /* the cells are int64_t, or else int32_t */
    void *cells;
} pa_grid;

/* Fills a grid, for a scheme with integer scores. It ignores the band, X-drop and tie order: ties
 * go to a pair, then an insertion, and to the longer gap. Off row 0 and column 0, a gap is split
 * wherever that is cheaper. */
pa_status pa_tabulate(const pa_scheme *scheme, pa_workspace *workspace, pa_sequence query,
                      pa_sequence target, pa_grid grid);

/* Sequence k is `letters[starts[k]]` up to `letters[ends[k]]`. They may overlap. */
typedef struct {
    const uint8_t *letters;
    const int64_t *starts, *ends;
    size_t count;
} pa_collection;

/* A collection sorted by length and laid out for a back end's lanes. It suits any scheme, never
 * changes, and borrows the collection's arrays. */
typedef struct pa_targets pa_targets;
/* Returns NULL if memory runs out. */
pa_targets *pa_targets_new(pa_backend backend, pa_collection collection);
void pa_targets_free(pa_targets *targets);

/* Scores every query against the targets, and sets `scores[query * number of targets + target]`. So
 * that threads can share the work, a call takes only the targets between the fractions `from` and
 * `to` of their total length. Pass 0 and 1 for all of them. */
pa_status pa_scan(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                  const pa_targets *targets, double from, double to, pa_value *scores);

/* The lowest scores that a search can report for one query. */
#define PA_LONG_TARGET 128
typedef struct {
    int64_t any_target, long_target; /* `long_target` applies from PA_LONG_TARGET letters up */
} pa_cutoff;

/* Like `pa_scan`, but a local score below its query's cutoff may be set to 0. That allows a faster
 * prefilter. */
pa_status pa_scan_above(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                        const pa_cutoff *cutoffs, const pa_targets *targets, double from, double to,
                        pa_value *scores);

/* An all-against-all `pa_scan` of the targets. Of the scores at (a, b) and (b, a), it may set only
 * one. A call takes the queries from `first` up to `end`, ranked from the longest. */
pa_status pa_scan_half(const pa_scheme *scheme, pa_workspace *workspace, const pa_targets *targets,
                       size_t first, size_t end, pa_value *scores);

/* Completes the symmetric matrix of scores that `pa_scan_half` has half filled. */
void pa_mirror_scores(const pa_targets *targets, pa_value *scores);

/* `pa_score_pairs` and `pa_align_pairs` take query k against target k, for every k. */
pa_status pa_score_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_value *scores);
pa_status pa_align_pairs(const pa_scheme *scheme, pa_workspace *workspace, pa_collection queries,
                         pa_collection targets, pa_alignment *alignments);

#ifdef __cplusplus
}
#endif
#endif
