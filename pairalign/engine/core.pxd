# Cython declarations of pairalign.h, which documents them.
from libc.stdint cimport int64_t, uint8_t

cdef extern from "<stdbool.h>":
    ctypedef bint pa_bool "bool"

cdef extern from "pairalign.h" nogil:
    ctypedef enum pa_status: PA_OK, PA_NO_MEMORY, PA_INTERRUPTED, PA_BAD_LETTER, PA_TOO_LONG
    ctypedef enum pa_backend: PA_BACKEND_COUNT
    ctypedef enum pa_kernel: PA_KERNEL_COUNT
    ctypedef enum pa_method: PA_CHEAPEST

    ctypedef union pa_value:
        int64_t whole
        double real

    ctypedef struct pa_options:
        pa_backend backend
        unsigned ends
        bint whole
        const uint8_t *code_of
        int letters
        const double *matrix
        int positions
        double match, mismatch, gap_open, gap_extend
        int64_t band
        double xdrop
        size_t max_memory
        uint8_t tie_order[3][3]
        const uint8_t *base_sets

    ctypedef struct pa_sequence:
        const void *data
        size_t length
        bint symbols

    ctypedef struct pa_alignment:
        pa_value score
        int64_t query_start, query_end, target_start, target_end, positives
        const char *cigar
        size_t cigar_length

    ctypedef struct pa_collection:
        const uint8_t *letters
        const int64_t *starts
        const int64_t *ends
        size_t count

    ctypedef struct pa_grid:
        int layers
        bint rim_only, wide
        void *cells

    ctypedef struct pa_cutoff
    ctypedef struct pa_targets
    ctypedef struct pa_scheme
    ctypedef struct pa_workspace
    ctypedef pa_bool (*pa_watcher)(void *context, double done) noexcept nogil

    bint pa_backend_usable(pa_backend backend)
    const char *pa_backend_name(pa_backend backend)
    pa_scheme *pa_scheme_new(const pa_options *options)
    void pa_scheme_prefer(pa_scheme *scheme, pa_method method)
    void pa_scheme_free(pa_scheme *scheme)
    pa_workspace *pa_workspace_new()
    void pa_workspace_free(pa_workspace *workspace)
    void pa_workspace_watch(pa_workspace *workspace, pa_watcher watcher, void *context)
    void pa_workspace_trim(pa_workspace *workspace, size_t keep)
    unsigned pa_workspace_take_kernels(pa_workspace *workspace)
    const char *pa_kernel_name(pa_kernel kernel)
    pa_status pa_score(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_value *)
    pa_status pa_align(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_alignment *)
    pa_status pa_locate(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_alignment *)
    pa_status pa_tabulate(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, pa_grid)
    pa_targets *pa_targets_new(pa_backend, pa_collection)
    void pa_targets_free(pa_targets *)
    pa_status pa_scan(const pa_scheme *, pa_workspace *, pa_collection, const pa_targets *, double,
                      double, pa_value *)
    pa_status pa_scan_above(const pa_scheme *, pa_workspace *, pa_collection, const pa_cutoff *,
                            const pa_targets *, double, double, pa_value *)
    void pa_mirror_scores(const pa_targets *, pa_value *)
    pa_status pa_scan_half(const pa_scheme *, pa_workspace *, const pa_targets *, size_t, size_t,
                           pa_value *)
    pa_status pa_score_pairs(const pa_scheme *, pa_workspace *, pa_collection, pa_collection,
                             pa_value *)
    pa_status pa_align_pairs(const pa_scheme *, pa_workspace *, pa_collection, pa_collection,
                             pa_alignment *)
