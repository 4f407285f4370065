# The binding of csrc/batch/places.h.

cdef extern from "batch/places.h" nogil:
    ctypedef struct pa_place:
        pass

    ctypedef struct pa_places:
        pa_place *items
        size_t count, room

    pa_status pa_find_places(const pa_scheme *scheme, pa_workspace *workspace,
                             pa_collection queries, pa_collection targets, int64_t *missed,
                             pa_places *places)

cdef list PLACE_FIELDS = [(name, "i8") for name in "query target start end score".split()]


def find_places(NativeEngine engine not None, queries, targets, missed, watcher):
    import numpy as np  # here, so that aligning one pair does not wait for it

    cdef pa_collection q = view_spans(queries), t = view_spans(targets)
    cdef int64_t *levels = <int64_t *>items_of(missed, q.count, 8, True)
    cdef pa_places found = pa_places(NULL, 0, 0)
    cdef pa_status status
    cdef Call call = begin(watcher)
    with nogil:
        status = pa_find_places(engine.scheme, call.workspace, q, t, levels, &found)
    try:
        if call.finish(status):
            memory = bytearray((<char *>found.items)[:found.count * sizeof(pa_place)])
            return np.frombuffer(memory, PLACE_FIELDS)
    finally:
        free(found.items)
