# The binding of csrc/explore/explore.h.

from libc.stdint cimport UINT64_MAX, uint64_t

cdef extern from "explore/explore.h" nogil:
    enum: PA_LARGEST_TILE
    ctypedef struct pa_hits
    ctypedef struct pa_gap_costs:
        const double *costs
        bint concave
        uint8_t *barred

    pa_status pa_hits_new(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence, int,
                          pa_hits **)
    pa_status pa_hits_next(pa_hits *, pa_workspace *, pa_alignment *)
    void pa_hits_free(pa_hits *)
    pa_status pa_align_any_gap(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence,
                               pa_gap_costs, bint, pa_alignment *)
    pa_status pa_count_optimal(const pa_scheme *, pa_workspace *, pa_sequence, pa_sequence,
                               uint64_t *)


@cython.final
@cython.no_gc_clear
cdef class Hits:
    cdef pa_hits *hits
    cdef NativeEngine engine  # owns the scheme

    def __cinit__(self, NativeEngine engine not None, query, target, int tile_side):
        cdef pa_sequence q, t
        cdef pa_status status = PA_BAD_LETTER
        assert 0 < tile_side <= PA_LARGEST_TILE
        self.engine = engine
        cdef Call call = begin(None)
        if view(query, &q) and view(target, &t):
            with nogil:
                status = pa_hits_new(engine.scheme, call.workspace, q, t, tile_side, &self.hits)
        if not call.finish(status):
            raise ValueError("local hits need a pair that encode_pair returned")

    def __dealloc__(self):
        pa_hits_free(self.hits)

    def take(self):
        cdef pa_alignment found
        cdef pa_status status
        cdef Call call = begin(None)
        with nogil:
            status = pa_hits_next(self.hits, call.workspace, &found)
        return self.engine.finish_alignment(call, status, &found)


def align_any_gap(gaps, query, target, bint traces, barred, watcher):
    scheme = gaps.scheme._replace(gap_open=1, gap_extend=1)  # required; see explore.h
    cdef NativeEngine engine = NativeEngine(scheme, "scalar")
    cdef pa_sequence q, t
    cdef pa_alignment found
    cdef pa_status status
    if not (view(query, &q) and view(target, &t)):
        return None
    cdef void *costs = items_of(gaps.costs, max(q.length, t.length, <size_t>1) + 1, 8)
    cdef pa_gap_costs given = pa_gap_costs(<double *>costs, gaps.concave, NULL)
    if barred is not None:
        given.barred = <uint8_t *>items_of(barred, (q.length + 1) * (t.length + 1), 1, True)
    cdef Call call = begin(watcher)
    with nogil:
        status = pa_align_any_gap(engine.scheme, call.workspace, q, t, given, traces, &found)
    return engine.finish_alignment(call, status, &found)


def count_optimal(NativeEngine engine not None, query, target):
    cdef pa_sequence q, t
    cdef uint64_t count
    cdef pa_status status
    if not (view(query, &q) and view(target, &t)):
        return None
    cdef Call call = begin(None)
    with nogil:
        status = pa_count_optimal(engine.scheme, call.workspace, q, t, &count)
    return count if call.finish(status) and count < UINT64_MAX else None
