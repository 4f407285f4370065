# The binding of csrc/batch/pigeonhole_search.h.

cdef extern from "batch/pigeonhole_search.h" nogil:
    ctypedef struct pa_pigeonhole_region:
        pass

    ctypedef struct pa_pigeonhole_regions:
        pa_pigeonhole_region *items
        size_t count, capacity

    pa_status pa_pigeonhole_search(const pa_scheme *scheme, pa_workspace *workspace,
                                   pa_collection queries, pa_collection targets, int shortening,
                                   int64_t *max_missed, pa_pigeonhole_regions *regions)

# The NumPy dtype of `pa_pigeonhole_region`. The fields must be in the same order.
cdef list PIGEONHOLE_FIELDS = [(name, "i8") for name in "query target start end score".split()]


def pigeonhole_search(NativeEngine engine not None, queries, targets, int shortening, missed,
                      watcher):
    import numpy as np  # here, so that aligning one pair does not wait for it

    cdef pa_collection q = view_spans(queries), t = view_spans(targets)
    cdef int64_t *max_missed = <int64_t *>items_of(missed, q.count, 8, True)
    cdef pa_pigeonhole_regions found = pa_pigeonhole_regions(NULL, 0, 0)
    cdef pa_status status
    cdef Call call = begin(watcher)
    with nogil:
        status = pa_pigeonhole_search(
            engine.scheme, call.workspace, q, t, shortening, max_missed, &found
        )
    try:
        if call.finish(status):
            memory = bytearray((<char *>found.items)[:found.count * sizeof(pa_pigeonhole_region)])
            return np.frombuffer(memory, PIGEONHOLE_FIELDS)
    finally:
        free(found.items)
