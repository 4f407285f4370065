# cython: language_level=3
"""An extension that scans with pairalign's C core, without the GIL."""

from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

from pairalign.capi cimport (
    PA_NO_MEMORY, PA_OK, pa_aligner, pa_api, pa_collection, pa_import, pa_status, pa_targets,
    pa_value, pa_workspace,
)

cdef const pa_api *api = pa_import()


def best_target(aligner, bytes query not None, bytes letters not None, const int64_t[::1] offsets):
    """The index and score of the best target. Target k is letters[offsets[k]:offsets[k + 1]]."""
    cdef pa_aligner core
    api.view(aligner, &core)
    cdef size_t count = max(offsets.shape[0] - 1, 0), best = 0, k
    if not (core.whole and count and 0 <= offsets[0] and offsets[count] <= len(letters)):
        raise ValueError("this example needs whole or decimal scores, and offsets into the letters")
    for k in range(count):
        if offsets[k] > offsets[k + 1]:
            raise ValueError("offsets must not fall")

    cdef int64_t[2] span = [0, len(query)]
    cdef pa_collection queries = pa_collection(query, &span[0], &span[1], 1)
    cdef pa_collection members = pa_collection(letters, &offsets[0], &offsets[1], count)
    cdef pa_status status = PA_NO_MEMORY
    cdef pa_workspace *workspace
    cdef pa_targets *targets
    cdef pa_value *scores
    cdef int64_t score = 0
    with nogil:
        workspace = api.workspace_new()
        targets = api.targets_new(core.backend, members)
        scores = <pa_value *>malloc(count * sizeof(pa_value))
        if workspace != NULL and targets != NULL and scores != NULL:
            status = api.scan(core.scheme, workspace, queries, targets, 0, 1, scores)
        if status == PA_OK:
            for k in range(count):
                if scores[k].whole > scores[best].whole:
                    best = k
            score = scores[best].whole
        free(scores)
        api.targets_free(targets)
        api.workspace_free(workspace)
    if status == PA_NO_MEMORY:
        raise MemoryError
    if status != PA_OK:
        raise ValueError("a sequence has an unknown letter, or is too long")
    return best, score / core.scale
