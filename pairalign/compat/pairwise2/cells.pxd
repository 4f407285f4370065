# The C types of cells.py.

cimport cython

cdef double NO_PATH


@cython.final
cdef class GapScores:
    cdef Py_ssize_t length
    cdef bint free_ends, is_affine
    cdef double first, extend
    cdef double[:, ::1] listed

    cdef inline bint is_free(self, Py_ssize_t position) noexcept
    cdef inline double charged(self, Py_ssize_t position, Py_ssize_t k) noexcept
    cdef inline double score(self, Py_ssize_t position, Py_ssize_t k) noexcept


@cython.final
cdef class Cells:
    cdef double[:, ::1] cells, pairs
    cdef int[::1] a, b
    cdef double match, mismatch
    cdef bint has_pairs, local
    cdef GapScores gaps_a, gaps_b
    cdef public double best, slack
    cdef public str deletion, insertion

    cdef inline double pair(self, Py_ssize_t i, Py_ssize_t j) noexcept
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, rows=Py_ssize_t, n=Py_ssize_t)
    cpdef void fill(self, Py_ssize_t first, Py_ssize_t stop, double[::1] insertions)
    @cython.locals(j=Py_ssize_t, n=Py_ssize_t, is_free=bint, open_a=double, extend_a=double,
                   open_b=double, extend_b=double, floor=double, peak=double, deletion=double,
                   insertion=double, reached=double)
    cdef void _fill_affine(self, Py_ssize_t i, Py_ssize_t row, Py_ssize_t above,
                           double[::1] insertions)
    @cython.locals(j=Py_ssize_t, k=Py_ssize_t, best=double)
    cdef void _fill_any(self, Py_ssize_t i)
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t, needed=double)
    cpdef list local_ends(self)
    cpdef list steps_from(self, Py_ssize_t i, Py_ssize_t j, bint inserted)
    @cython.locals(k=Py_ssize_t, needed=double, by_deletion=double)
    cdef Py_ssize_t _forced_pairs(self, Py_ssize_t i, Py_ssize_t j)
    cdef inline bint _pairs(self, Py_ssize_t i, Py_ssize_t j, double needed) noexcept
    @cython.locals(position=Py_ssize_t, longest=Py_ssize_t, k=Py_ssize_t, gaps=GapScores,
                   needed=double, before=double, score=double, is_free=bint)
    cdef list _gap_lengths(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t down, Py_ssize_t across)
