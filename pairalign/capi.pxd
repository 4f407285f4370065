# The C core for other Cython modules; pairalign_api.h documents it.
from pairalign.engine.core cimport (
    PA_BAD_LETTER, PA_NO_MEMORY, PA_OK, PA_TOO_LONG, pa_alignment, pa_backend, pa_collection,
    pa_scheme, pa_sequence, pa_status, pa_targets, pa_value, pa_workspace,
)

cdef extern from "pairalign_api.h":
    const char *PA_API_CAPSULE

    ctypedef struct pa_aligner:
        const pa_scheme *scheme
        pa_backend backend
        bint whole
        double scale

    ctypedef struct pa_api:
        size_t size
        int (*view)(object aligner, pa_aligner *view) except -1
        pa_workspace *(*workspace_new)() noexcept nogil
        void (*workspace_free)(pa_workspace *) noexcept nogil
        pa_targets *(*targets_new)(pa_backend, pa_collection) noexcept nogil
        void (*targets_free)(pa_targets *) noexcept nogil
        pa_status (*score)(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence,
                           pa_value *) noexcept nogil
        pa_status (*align)(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence,
                           pa_alignment *) noexcept nogil
        pa_status (*scan)(const pa_scheme *, pa_workspace *, pa_collection, const pa_targets *,
                          double, double, pa_value *) noexcept nogil

    const pa_api *pa_import() except NULL
