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
    cpdef void fill(self, Py_ssize_t first, Py_ssize_t stop, double[::1] insertions)
    cdef void _fill_affine(self, Py_ssize_t i, Py_ssize_t row, Py_ssize_t above,
                           double[::1] insertions)
    cdef void _fill_any(self, Py_ssize_t i)
    cpdef list steps_from(self, Py_ssize_t i, Py_ssize_t j, bint inserted)
    cdef Py_ssize_t _forced_pairs(self, Py_ssize_t i, Py_ssize_t j)
    cdef inline bint _pairs(self, Py_ssize_t i, Py_ssize_t j, double needed) noexcept
    @cython.locals(position=Py_ssize_t, longest=Py_ssize_t, gaps=GapScores)
    cdef list _gap_lengths(self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t down, Py_ssize_t across)
