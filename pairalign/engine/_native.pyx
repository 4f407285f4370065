# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, auto_pickle=False
"""The binding of the C core. _native.pyi and the `Engine` protocol document it."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memset

from pairalign.engine.core cimport *

from array import array

from pairalign.model.encoding import Symbols

cdef extern from "Python.h":
    bint PyUnicode_IS_COMPACT_ASCII(object text)
    void *PyUnicode_DATA(object text)
    Py_ssize_t PyUnicode_GET_LENGTH(object text)
    str PyUnicode_DecodeASCII(const char *text, Py_ssize_t size, const char *errors)

cdef extern from "core/scheme.h":
    pa_scheme *pa_two_piece_scheme_new(const pa_options *options, int64_t short_open,
                                       int64_t short_extend)

cdef extern from "pair/few_edits.h" nogil:
    pa_status pa_edit_distance_within(const pa_scheme *scheme, pa_workspace *workspace,
                                      pa_sequence query, pa_sequence target, int32_t limit,
                                      int32_t *distance)

cdef enum:
    TINY_CELLS = 32768  # smaller pairs keep the GIL: releasing it may add a tenth to the call
    KEPT_BYTES = 32 << 20  # an idle workspace frees its buffers if they exceed this

cdef Call idle_calls = None  # calls that wait to be reused, linked by `next_idle` under the GIL
cdef unsigned kernels_run = 0
cdef dict backend_numbers = {
    pa_backend_name(<pa_backend>number).decode(): number
    for number in range(<int>PA_BACKEND_COUNT)
    if pa_backend_usable(<pa_backend>number)
}

METHODS = ("cheapest", "table", "differences", "waves", "bits", "pieces")  # as in `pa_method`


def backends():
    """The C back ends that this processor can run, best first."""
    return list(backend_numbers)


def take_kernels():
    """The names of the kernels that ran since the last call, for tests and benchmarks."""
    global kernels_run
    cdef unsigned taken = kernels_run
    cdef int kernel
    kernels_run = 0
    return {
        pa_kernel_name(<pa_kernel>kernel).decode()
        for kernel in range(<int>PA_KERNEL_COUNT)
        if taken >> kernel & 1
    }


@cython.final
cdef class Call:
    """A workspace, and the way back to Python while the core uses it."""

    # `watcher` is the progress callback. `error` holds an exception from it or from a signal
    # handler, which cannot pass through C, until `finish` raises it.
    cdef pa_workspace *workspace
    cdef object watcher
    cdef object error
    cdef Call next_idle

    def __cinit__(self):
        self.workspace = pa_workspace_new()
        if self.workspace == NULL:
            raise MemoryError("no memory for an alignment's workspace")

    def __dealloc__(self):
        pa_workspace_free(self.workspace)

    cdef bint finish(self, pa_status status) except -1:
        """Release the call for reuse. Return False for bad input, and raise on other failures."""
        global idle_calls, kernels_run
        kernels_run |= pa_workspace_take_kernels(self.workspace)
        pa_workspace_trim(self.workspace, 0 if status == PA_NO_MEMORY else KEPT_BYTES)
        error = self.error
        self.error = self.watcher = None
        self.next_idle, idle_calls = idle_calls, self
        if status == PA_NO_MEMORY:
            raise MemoryError("not enough memory for this alignment")
        if status == PA_INTERRUPTED:
            raise error
        return status == PA_OK


cdef pa_bool keep_going(void *context, double done) noexcept with gil:
    """The core's progress callback. It stops the core if Ctrl-C or the watcher raises."""
    cdef Call call = <Call>context
    try:
        PyErr_CheckSignals()
        if call.watcher is not None:
            call.watcher(done)
    except BaseException as error:
        call.error = error
        return False
    return True


cdef inline Call begin(watcher):
    """Take an idle call, or make one. Reusing workspaces saves allocations for short pairs."""
    global idle_calls
    cdef Call call = idle_calls
    if call is None:
        call = Call()
    else:
        idle_calls, call.next_idle = call.next_idle, None
    call.watcher = watcher
    pa_workspace_watch(call.workspace, keep_going, <void *>call)
    return call


cdef inline int view(sequence, pa_sequence *out) except -1:
    """Point `out` into an immutable sequence, and return whether the core can read it."""
    out.symbols = False
    if type(sequence) is str:
        out.data = PyUnicode_DATA(sequence)
        out.length = PyUnicode_GET_LENGTH(sequence)
        return PyUnicode_IS_COMPACT_ASCII(sequence)
    if type(sequence) is bytes:
        out.data = PyBytes_AS_STRING(sequence)
        out.length = PyBytes_GET_SIZE(sequence)
        return True
    if type(sequence) is not Symbols:
        return False
    address, out.length = sequence.buffer_info()
    out.data = <const void *><size_t>address
    out.symbols = True
    return True


cdef inline bint is_tiny(pa_sequence query, pa_sequence target) noexcept:
    return <double>(query.length + 8) * (target.length + 8) <= TINY_CELLS


cdef void *items_of(owner, size_t count, int item_bytes, bint writable=False) except? NULL:
    """Point into a contiguous array of exactly `count` items, for as long as the array lives.

    Cython's typed memoryviews would do, but they double the time that this file takes to compile.
    """
    cdef Py_buffer buffer
    PyObject_GetBuffer(owner, &buffer, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if writable else 0))
    cdef void *items = buffer.buf
    cdef bint suits = buffer.itemsize == item_bytes and <size_t>buffer.len == count * item_bytes
    PyBuffer_Release(&buffer)
    if not suits:
        raise ValueError(f"the core needs an array of {count} items of {item_bytes} bytes")
    return items


cdef pa_collection view_spans(spans) except *:
    """Point a `pa_collection` into `spans`, without copying. It is valid while `spans` lives."""
    cdef bytes letters = spans.letters
    cdef size_t count = len(spans.starts)
    return pa_collection(letters, <int64_t *>items_of(spans.starts, count, 8),
                         <int64_t *>items_of(spans.ends, count, 8), count)


cdef pa_value *view_scores(scores, size_t count) except? NULL:
    return <pa_value *>items_of(scores, count, sizeof(pa_value), True)


@cython.final
cdef class Targets:
    cdef pa_targets *targets
    cdef size_t count
    cdef readonly object spans

    def __cinit__(self, spans, backend):
        cdef pa_collection collection = view_spans(spans)
        cdef pa_backend number = <pa_backend><int>backend_numbers[backend]
        self.spans = spans
        self.count = collection.count
        with nogil:
            self.targets = pa_targets_new(number, collection)
        if self.targets == NULL:
            raise MemoryError("not enough memory to lay out the targets")

    def __dealloc__(self):
        pa_targets_free(self.targets)

    def mirror(self, scores):
        cdef pa_value *square = view_scores(scores, self.count * self.count)
        with nogil:
            pa_mirror_scores(self.targets, square)


@cython.final
cdef class NativeEngine:
    cdef pa_scheme *scheme
    cdef bint whole, case_sensitive
    cdef double scale

    def __cinit__(self, scheme, backend, short_gaps=None):
        cdef pa_options options
        matrix = array("d", [score for row in scheme.rows for score in row])
        cdef bytes code_of = scheme.code_of, base_sets = scheme.base_sets
        cdef int latest, choice
        options.backend = <pa_backend><int>backend_numbers[backend]
        options.ends = scheme.ends
        options.whole = self.whole = scheme.whole
        options.code_of = code_of
        options.letters = len(scheme.rows[0]) if scheme.rows else 0
        options.positions = len(scheme.consensus)
        options.matrix = <double *>items_of(matrix, len(matrix), 8)
        options.match = scheme.match
        options.mismatch = scheme.mismatch
        options.gap_open = scheme.gap_open
        options.gap_extend = scheme.gap_extend
        options.band = -1 if scheme.band is None else scheme.band
        options.xdrop = -1 if scheme.xdrop is None else scheme.xdrop
        options.max_memory = scheme.max_memory
        options.base_sets = <const uint8_t *>base_sets if base_sets else NULL
        for latest in range(3):
            for choice in range(3):
                options.tie_order[latest][choice] = scheme.tie_order[latest][choice]
        self.scale = scheme.scale
        self.case_sensitive = scheme.case_sensitive
        if short_gaps is None:
            self.scheme = pa_scheme_new(&options)
        else:
            self.scheme = pa_two_piece_scheme_new(&options, short_gaps[0], short_gaps[1])
        if self.scheme == NULL:
            raise MemoryError("no memory for a scoring scheme")

    def __dealloc__(self):
        pa_scheme_free(self.scheme)

    def prefer(self, method):
        pa_scheme_prefer(self.scheme, <pa_method><int>METHODS.index(method))

    cdef inline unscaled(self, pa_value score):
        """Convert a score to a Python number, undoing the scale that made the scores integers."""
        if not self.whole:
            return score.real
        if self.scale == 1:
            return score.whole
        return <double>score.whole / self.scale

    cdef inline finish_alignment(self, Call call, pa_status status, const pa_alignment *found):
        """Finish the call, and return the alignment as a tuple, or None for bad input.

        The CIGAR lies in the workspace, so it is copied before the call is released.
        """
        if status == PA_OK:
            cigar = PyUnicode_DecodeASCII(found.cigar, found.cigar_length, NULL)
        if not call.finish(status):
            return None
        return (self.unscaled(found.score), found.query_start, found.query_end,
                found.target_start, found.target_end, cigar, found.positives)

    def score(self, query, target, watcher=None):
        return self.score_pair(query, target, watcher, False)

    def align(self, query, target, watcher=None):
        return self.align_pair(query, target, watcher, False)

    def screened_score(self, query, target):
        return self.score_pair(query, target, None, True)

    cdef inline view_pair(self, query, target, bint screens, pa_sequence *q, pa_sequence *t):
        """Point `q` and `t` at the pair, and return an object that must live while they are used.

        None means that Python must prepare the pair first. With `screens`, that includes
        nucleotides that may need a warning (screening.pxi), but text beyond ASCII is converted
        here (text.pxi).
        """
        if view(query, q) and view(target, t):
            return None if screens and may_be_misread(q[0], t[0]) else self
        if not (screens and type(query) is str and type(target) is str):
            return None
        cdef TextSymbols text = TextSymbols.__new__(TextSymbols)
        return text if text.read(query, target, self.case_sensitive, q, t) else None

    cdef inline view_pair_or_words(self, query, target, bint screens, WordSymbols *words,
                                   pa_sequence *q, pa_sequence *t):
        """`view_pair` that also takes lists of words, for a result that does not keep the pair."""
        holder = self.view_pair(query, target, screens, q, t)
        if holder is not None or not screens:
            return holder
        return self if read_words(words, query, target, self.case_sensitive, q, t) else None

    cdef inline score_pair(self, query, target, watcher, bint screens):
        cdef pa_sequence q, t
        cdef pa_value score
        cdef pa_status status
        cdef WordSymbols words
        holder = self.view_pair_or_words(query, target, screens, &words, &q, &t)
        if holder is None:
            return None
        cdef Call call = begin(watcher)
        if is_tiny(q, t):
            status = pa_score(self.scheme, call.workspace, q, t, &score)
        else:
            with nogil:
                status = pa_score(self.scheme, call.workspace, q, t, &score)
        return self.unscaled(score) if call.finish(status) else None

    def edit_distance(self, query, target, int32_t limit, bint screens):
        cdef pa_sequence q, t
        cdef int32_t distance
        cdef pa_status status
        cdef WordSymbols words
        holder = self.view_pair_or_words(query, target, screens, &words, &q, &t)
        if holder is None:
            return None
        cdef Call call = begin(None)
        if is_tiny(q, t):
            status = pa_edit_distance_within(self.scheme, call.workspace, q, t, limit, &distance)
        else:
            with nogil:
                status = pa_edit_distance_within(self.scheme, call.workspace, q, t, limit,
                                                 &distance)
        return distance if call.finish(status) else None

    cdef inline align_pair(self, query, target, watcher, bint screens):
        cdef pa_sequence q, t
        cdef pa_alignment found
        cdef pa_status status
        holder = self.view_pair(query, target, screens, &q, &t)
        if holder is None:
            return None
        cdef Call call = begin(watcher)
        if is_tiny(q, t):
            status = pa_align(self.scheme, call.workspace, q, t, &found)
        else:
            with nogil:
                status = pa_align(self.scheme, call.workspace, q, t, &found)
        return self.finish_alignment(call, status, &found)

    def locate(self, query, target):
        cdef pa_sequence q, t
        cdef pa_alignment found
        cdef pa_status status
        if not (view(query, &q) and view(target, &t)):
            return None
        cdef Call call = begin(None)
        if is_tiny(q, t):
            status = pa_locate(self.scheme, call.workspace, q, t, &found)
        else:
            with nogil:
                status = pa_locate(self.scheme, call.workspace, q, t, &found)
        if not call.finish(status):
            return None
        return self.unscaled(found.score), found.query_end, found.target_end

    def tabulate(self, query, target, cells):
        cdef pa_sequence q, t
        cdef pa_status status
        if not (view(query, &q) and view(target, &t)):
            return False
        cdef int layers = len(cells), item_bytes = cells.itemsize
        cdef bint rim_only = cells.ndim == 2
        if not (self.whole and layers in (1, 4) and item_bytes in (4, 8)):
            raise ValueError("the array does not suit this table")
        cdef size_t size = layers * (q.length + t.length if rim_only else q.length * t.length)
        cdef pa_grid grid = pa_grid(layers, rim_only, item_bytes == 8,
                                    items_of(cells, size, item_bytes, True))
        cdef Call call = begin(None)
        with nogil:
            status = pa_tabulate(self.scheme, call.workspace, q, t, grid)
        return call.finish(status)

    def scan(self, queries, cutoffs, Targets targets not None, double start, double stop, scores,
             watcher):
        cdef pa_collection q = view_spans(queries)
        cdef pa_value *out = view_scores(scores, q.count * targets.count)
        cdef pa_status status
        cdef const pa_cutoff *query_cutoffs = NULL
        if cutoffs is not None:
            query_cutoffs = <pa_cutoff *>items_of(cutoffs, 2 * q.count, 8)
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_scan_above(self.scheme, call.workspace, q, query_cutoffs, targets.targets,
                                   start, stop, out)
        return call.finish(status)

    def scan_half(self, Targets targets not None, size_t first, size_t end, scores, watcher):
        cdef pa_value *out = view_scores(scores, targets.count * targets.count)
        cdef pa_status status
        assert end <= targets.count
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_scan_half(self.scheme, call.workspace, targets.targets, first, end, out)
        return call.finish(status)

    def score_pairs(self, queries, targets, scores, watcher):
        cdef pa_collection q = view_spans(queries), t = view_spans(targets)
        cdef pa_value *out = view_scores(scores, q.count)
        cdef pa_status status
        assert q.count == t.count
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_score_pairs(self.scheme, call.workspace, q, t, out)
        return call.finish(status)

    def align_pairs(self, queries, targets, scores, numbers, watcher):
        cdef pa_collection q = view_spans(queries), t = view_spans(targets)
        cdef pa_value *out = view_scores(scores, q.count)
        cdef pa_status status
        cdef size_t k
        cdef int64_t *rows[5]
        assert q.count == t.count
        for k in range(5):
            rows[k] = <int64_t *>items_of(numbers[k], q.count, 8, True)
        cdef Call call = begin(watcher)
        cdef pa_alignment *found = <pa_alignment *>PyMem_Malloc(q.count * sizeof(pa_alignment))
        if found == NULL:
            return call.finish(PA_NO_MEMORY)
        cigars = []
        try:
            with nogil:
                status = pa_align_pairs(self.scheme, call.workspace, q, t, found)
            for k in range(q.count if status == PA_OK else 0):
                out[k] = found[k].score
                rows[0][k], rows[1][k] = found[k].query_start, found[k].query_end
                rows[2][k], rows[3][k] = found[k].target_start, found[k].target_end
                rows[4][k] = found[k].positives
                cigars.append(PyUnicode_DecodeASCII(found[k].cigar, found[k].cigar_length, NULL))
        finally:
            PyMem_Free(found)
        return cigars if call.finish(status) else None


include "capi.pxi"
include "screening.pxi"
include "text.pxi"
include "words.pxi"
include "results.pxi"
include "composition.pxi"
include "explore.pxi"
include "seeded.pxi"
include "pigeonhole.pxi"
include "identity_filter.pxi"
include "spaced.pxi"
include "close_pairs.pxi"
