# cython: language_level=3
"""An extension that uses every released name of capi.pxd."""

from libc.stdint cimport int64_t

from pairalign.capi cimport (
    PA_API_CAPSULE, PA_BAD_LETTER, PA_NO_MEMORY, PA_OK, PA_TOO_LONG, pa_aligner, pa_alignment,
    pa_api, pa_backend, pa_collection, pa_import, pa_scheme, pa_sequence, pa_status, pa_targets,
    pa_value, pa_workspace,
)

cdef const pa_api *api = pa_import()
CAPSULE = <bytes>PA_API_CAPSULE
STATUSES = PA_OK, PA_NO_MEMORY, PA_BAD_LETTER, PA_TOO_LONG
TABLE_SIZE = api.size


cdef double unscaled(pa_aligner core, pa_value value):
    return value.whole / core.scale if core.whole else value.real


def call_all(aligner, str query_text, str target_text):
    """As in calls_table.c."""
    cdef bytes query = query_text.encode(), target = target_text.encode()
    cdef pa_aligner core
    api.view(aligner, &core)
    cdef const pa_scheme *scheme = core.scheme
    cdef pa_backend backend = core.backend
    cdef int64_t[2] starts = [0, 0], ends = [len(target), len(target) // 2]
    cdef int64_t query_end = len(query)
    cdef pa_collection queries = pa_collection(
        letters=query, starts=&starts[0], ends=&query_end, count=1
    )
    cdef pa_collection members = pa_collection(target, &starts[0], &ends[0], 2)
    cdef pa_sequence one = pa_sequence(data=<char *>query, length=len(query), symbols=False)
    cdef pa_sequence other = pa_sequence(<char *>target, len(target), False)
    cdef pa_workspace *workspace
    cdef pa_targets *targets
    cdef pa_value score
    cdef pa_value[2] scores
    cdef pa_alignment found
    cdef pa_status scored, aligned, scanned
    with nogil:
        workspace, targets = api.workspace_new(), api.targets_new(backend, members)
        scored = api.score(scheme, workspace, one, other, &score)
        scanned = api.scan(scheme, workspace, queries, targets, 0, 1, scores)
        aligned = api.align(scheme, workspace, one, other, &found)
    alignment = [
        unscaled(core, found.score), found.query_start, found.query_end, found.target_start,
        found.target_end, found.cigar[:found.cigar_length].decode(), found.positives,
    ]
    api.targets_free(targets)
    api.workspace_free(workspace)
    both = [unscaled(core, scores[0]), unscaled(core, scores[1])]
    return [scored, aligned, scanned], unscaled(core, score), alignment, both
