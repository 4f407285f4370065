# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
"""The binding of csrc/explore. _native.pyi documents it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t, uint32_t

import numpy as np

from pairalign.model import modes

cdef extern from "explore/explore.h" nogil:
    ctypedef bint px_bool "bool"
    enum: PX_LARGEST_TILE
    ctypedef enum px_status: PX_OK, PX_NO_MEMORY, PX_INTERRUPTED
    ctypedef struct px_pair:
        const uint32_t *query
        const uint32_t *target
        int64_t m, n, band
        px_bool whole
        int letters
        const double *matrix
        double match, mismatch
        px_bool (*watcher)(void *, double) noexcept nogil
        void *context
    ctypedef struct px_path:
        int64_t whole_score, query_start, query_end, target_start, target_end, move_count
        double real_score
        uint8_t *moves
    ctypedef struct px_hits
    px_hits *px_hits_new(const px_pair *, double, double, int, px_bool)
    px_status px_hits_next(px_hits *, px_path *)
    void px_hits_free(px_hits *)
    ctypedef struct px_gaps:
        const double *costs
        px_bool concave, any_start, free_query_start, free_target_start
        px_bool any_end, free_query_end, free_target_end
        double xdrop
        const uint8_t *barred
    px_status px_align(const px_pair *, const px_gaps *, px_bool, px_path *)


@cython.final
cdef class Problem:
    """Owns what a px_pair and a px_path point to."""

    cdef px_pair pair
    cdef px_path path
    cdef const uint32_t[::1] query, target
    cdef const double[::1] matrix
    cdef uint8_t[::1] moves
    cdef object watcher, error

    def __cinit__(self, table, watcher):
        scheme = table.scheme
        self.query = np.asarray(memoryview(table.query), np.uint32)
        self.target = np.asarray(memoryview(table.target), np.uint32)
        self.matrix = np.array(scheme.rows, np.float64).reshape(-1)
        self.moves = np.empty(table.m + table.n, np.uint8)
        self.watcher = watcher
        self.pair.query, self.pair.m = &self.query[0], self.query.shape[0]
        self.pair.target, self.pair.n = &self.target[0], self.target.shape[0]
        self.pair.matrix, self.pair.letters = &self.matrix[0], len(scheme.rows)
        self.pair.match, self.pair.mismatch = scheme.match, scheme.mismatch
        self.pair.whole = scheme.whole
        self.pair.band = -1 if scheme.band is None else scheme.band
        self.pair.watcher, self.pair.context = answer_watch, <void *>self
        self.path.moves = &self.moves[0]

    cdef outcome(self, px_status status):
        if status == PX_NO_MEMORY:
            raise MemoryError("not enough memory for this alignment")
        if status == PX_INTERRUPTED:
            error, self.error = self.error, None
            raise error
        cdef px_path *path = &self.path
        score = <object>path.whole_score if self.pair.whole else <object>path.real_score
        moves = (<char *>&self.moves[0])[:path.move_count]
        return score, path.query_start, path.query_end, path.target_start, path.target_end, moves


cdef px_bool answer_watch(void *context, double done) noexcept with gil:
    cdef Problem problem = <Problem>context
    try:
        PyErr_CheckSignals()
        if problem.watcher is not None:
            problem.watcher(done)
    except BaseException as error:
        problem.error = error
    return problem.error is None


@cython.final
cdef class Hits:
    cdef Problem problem
    cdef px_hits *hits

    def __cinit__(self, table, int tile_side, backend):
        assert 0 < tile_side <= PX_LARGEST_TILE
        cdef bint has_avx2 = backend in ("avx512", "avx2")
        cdef double gap_open = table.scheme.gap_open, gap_extend = table.scheme.gap_extend
        self.problem = Problem(table, None)
        with nogil:
            self.hits = px_hits_new(&self.problem.pair, gap_open, gap_extend, tile_side, has_avx2)
        if self.hits == NULL:
            raise MemoryError("not enough memory for the local hits of this pair")

    def __dealloc__(self):
        px_hits_free(self.hits)

    def take(self):
        cdef px_status status
        with nogil:
            status = px_hits_next(self.hits, &self.problem.path)
        return self.problem.outcome(status)


def solve(table, bint traces, watcher):
    cdef Problem problem = Problem(table, watcher)
    cdef const double[::1] costs = table.gaps.costs
    cdef const uint8_t[:, ::1] barred = table.barred
    cdef px_gaps gaps
    cdef px_status status
    assert costs.shape[0] > max(table.m, table.n)
    assert barred is None or table.barred.shape == (table.m + 1, table.n + 1)
    ends, xdrop = table.scheme.ends, table.scheme.xdrop
    gaps.costs, gaps.concave = &costs[0], table.gaps.concave
    gaps.any_start, gaps.any_end = ends & modes.ANY_START, ends & modes.ANY_END
    gaps.free_query_start = ends & modes.FREE_QUERY_START
    gaps.free_target_start = ends & modes.FREE_TARGET_START
    gaps.free_query_end = ends & modes.FREE_QUERY_END
    gaps.free_target_end = ends & modes.FREE_TARGET_END
    gaps.xdrop = -1 if xdrop is None else xdrop
    gaps.barred = NULL
    if barred is not None:
        gaps.barred = &barred[0, 0]
    with nogil:
        status = px_align(&problem.pair, &gaps, traces, &problem.path)
    return problem.outcome(status)
