# The binding of csrc/batch/close_pairs.h.

cdef extern from "batch/close_pairs.h" nogil:
    ctypedef struct pa_piece_index:
        pass

    ctypedef struct pa_close_pair:
        pass

    ctypedef struct pa_close_request:
        pass

    ctypedef struct pa_close_pairs:
        pa_close_pair *items
        size_t count, capacity

    pa_piece_index *pa_piece_index_new(const pa_scheme *scheme, pa_collection targets,
                                       int32_t max_edits)
    void pa_piece_index_free(pa_piece_index *index)
    pa_status pa_find_close_pairs(const pa_piece_index *index, pa_workspace *workspace,
                                  pa_collection queries, const pa_close_request *requests,
                                  size_t enough, size_t *next, pa_close_pairs *found)


@cython.final
cdef class PieceIndex:
    cdef pa_piece_index *index
    cdef NativeEngine engine

    def __cinit__(self, NativeEngine engine not None, spans, int32_t max_edits):
        cdef pa_collection targets = view_spans(spans)
        self.engine = engine
        with nogil:
            self.index = pa_piece_index_new(engine.scheme, targets, max_edits)
        if self.index == NULL:
            raise MemoryError("not enough memory to index the targets")

    def __dealloc__(self):
        pa_piece_index_free(self.index)

    def search(self, spans, requests, size_t enough, watcher):
        import numpy as np  # here, so that aligning one pair does not wait for it

        cdef pa_collection queries = view_spans(spans)
        cdef pa_close_request *asked = <pa_close_request *>items_of(requests, 3 * queries.count, 8)
        cdef pa_close_pairs found = pa_close_pairs(NULL, 0, 0)
        cdef size_t done = 0
        cdef pa_status status
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_find_close_pairs(self.index, call.workspace, queries, asked, enough, &done,
                                         &found)
        try:
            call.finish(status)
            memory = (<char *>found.items)[:found.count * sizeof(pa_close_pair)]
            return done, np.frombuffer(memory, np.int64).reshape(-1, 3)
        finally:
            free(found.items)
