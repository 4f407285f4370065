# Whole columns at a time, without the GIL. fields.py, cigar.py and output/edits.py have the same
# in Python.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef enum:
    MOST_COLUMNS = 128
    LONGEST_NUMBER = 20  # characters

# Spans if it has letters and starts. With starts alone they are numbers, and with letters alone
# every row has all `size` of them.
cdef struct Column:
    const char *letters
    int64_t size
    const int64_t *starts
    const int64_t *ends


cdef int64_t *numbers_of(owner, Py_ssize_t count) except? NULL:
    """The memory of a contiguous array of exactly `count` int64, valid while the array lives."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(owner, &buffer, PyBUF_C_CONTIGUOUS)
    cdef int64_t *numbers = <int64_t *>buffer.buf
    cdef bint suits = buffer.itemsize == 8 and buffer.len == 8 * count
    PyBuffer_Release(&buffer)
    if not suits:
        raise ValueError(f"a column needs {count} numbers of 8 bytes")
    return numbers


cdef Column view_column(given, Py_ssize_t count) except *:
    if isinstance(given, bytes):
        return Column(<bytes>given, len(given), NULL, NULL)
    if not isinstance(given, tuple):
        return Column(NULL, 0, numbers_of(given, count), NULL)
    cdef bytes letters = given.letters
    cdef Column column = Column(letters, len(letters), numbers_of(given.starts, count),
                                numbers_of(given.ends, count))
    cdef Py_ssize_t row
    cdef bint are_inside = True
    for row in range(count):
        are_inside &= 0 <= column.starts[row] <= column.ends[row] <= column.size
    if not are_inside:
        raise ValueError("a row lies outside its column's text")
    return column


cdef int64_t most_bytes(const Column *column, Py_ssize_t count) noexcept nogil:
    cdef int64_t total = 0
    cdef Py_ssize_t row
    if column.ends == NULL:
        return count * (LONGEST_NUMBER if column.letters == NULL else column.size)
    for row in range(count):
        total += column.ends[row] - column.starts[row]
    return total


cdef inline char *put_text(char *out, const char *text, int64_t size) noexcept nogil:
    if size == 1:  # most are, and need no call
        out[0] = text[0]
    elif size:
        memcpy(out, text, size)
    return out + size


@cython.cdivision(True)
cdef inline char *put_whole(char *out, int64_t number) noexcept nogil:
    cdef uint64_t size = -<uint64_t>number if number < 0 else <uint64_t>number, rest = size
    out[0] = b"-"
    cdef char *end = out + (number < 0) + 1
    while rest >= 10:
        rest, end = rest // 10, end + 1
    out = end
    while out == end or size:
        out -= 1
        out[0] = 0x30 + size % 10
        size //= 10
    return end


def join_rows(list given, bytes separator, Py_ssize_t separated, offsets):
    cdef Py_ssize_t count = len(offsets) - 1, width = len(given), row, k
    cdef Column columns[MOST_COLUMNS]
    cdef Column between = view_column(separator, count)
    cdef int64_t *edges = numbers_of(offsets, count + 1)
    cdef int64_t room = count * width * between.size
    if width > MOST_COLUMNS:
        raise ValueError(f"a line may have {MOST_COLUMNS} columns")
    for k in range(width):
        columns[k] = view_column(given[k], count)
        room += most_bytes(&columns[k], count)
    cdef bytes text = PyBytes_FromStringAndSize(NULL, room)
    cdef char *first = PyBytes_AS_STRING(text)
    cdef char *out = first
    cdef const Column *column
    edges[0] = 0
    with nogil:
        for row in range(count):
            for k in range(width):
                column = &columns[k]
                if 0 < k < separated:
                    out = put_text(out, between.letters, between.size)
                if column.letters == NULL:
                    out = put_whole(out, column.starts[row])
                elif column.ends == NULL:
                    out = put_text(out, column.letters, column.size)
                else:
                    out = put_text(out, column.letters + column.starts[row],
                                   column.ends[row] - column.starts[row])
            edges[row + 1] = out - first
    return text[: out - first]


cdef inline char read_run(const Column *cigars, int64_t *at, int64_t end,
                          int64_t *length) noexcept nogil:
    """Moves `at` over one run of a CIGAR, and returns its operation."""
    length[0] = 0
    while at[0] + 1 < end and b"0" <= cigars.letters[at[0]] <= b"9":
        length[0] = 10 * length[0] + cigars.letters[at[0]] - 0x30
        at[0] += 1
    at[0] += 1
    return cigars.letters[at[0] - 1]


def tally(given, counts):
    cdef Py_ssize_t count = len(given.starts), row
    cdef Column cigars = view_column(given, count)
    cdef int64_t *out = numbers_of(counts, 4 * count)
    cdef int64_t at, length
    cdef char kind
    with nogil:
        for row in range(count):
            at = cigars.starts[row]
            while at < cigars.ends[row]:
                kind = read_run(&cigars, &at, cigars.ends[row], &length)
                out[(0 if kind == b"=" else 1 if kind == b"X" else 2) * count + row] += length
                out[3 * count + row] += kind == b"I" or kind == b"D"


cdef char *put_differences(char *out, const Column *sides, Py_ssize_t row, const uint8_t *stored,
                           const char *shown, int64_t *edits) noexcept nogil:
    """`sides` are the CIGARs, the reads and the references. NULL means that they disagree."""
    cdef const uint8_t *read = <const uint8_t *>sides[1].letters
    cdef const uint8_t *reference = <const uint8_t *>sides[2].letters
    cdef int64_t at = sides[0].starts[row], i = sides[1].starts[row], j = sides[2].starts[row]
    cdef int64_t length, k, run = 0, count = 0
    cdef char kind
    while at < sides[0].ends[row]:
        kind = read_run(&sides[0], &at, sides[0].ends[row], &length)
        if (length <= 0 or (kind != b"D" and length > sides[1].ends[row] - i)
                or (kind != b"I" and length > sides[2].ends[row] - j)):
            return NULL
        if kind == b"D":
            out = put_text(put_whole(out, run), b"^", 1)
            for k in range(length):
                out[k] = shown[reference[j + k]]
            out, run = out + length, 0
        if kind == b"I" or kind == b"D":
            count += length
        else:
            for k in range(length):
                if stored[read[i + k]] == stored[reference[j + k]] != b"N":
                    run += 1
                else:
                    out = put_text(put_whole(out, run), shown + reference[j + k], 1)
                    count, run = count + 1, 0
        i += length * (kind != b"D")
        j += length * (kind != b"I")
    edits[row] = count
    return put_whole(out, run)


def differences(cigars, reads, references, bytes stored, bytes shown, edits, offsets):
    cdef Py_ssize_t count = len(edits), row
    cdef Column sides[3]
    sides[:] = [view_column(cigars, count), view_column(reads, count),
                view_column(references, count)]
    cdef int64_t *counts = numbers_of(edits, count)
    cdef int64_t *edges = numbers_of(offsets, count + 1)
    cdef const uint8_t *as_stored = stored
    cdef const char *as_shown = shown
    assert len(stored) == len(shown) == 256
    # No letter of a reference takes more than "0^A", and a row ends in a number.
    cdef bytes text = PyBytes_FromStringAndSize(NULL, 3 * most_bytes(&sides[2], count) + count)
    cdef char *first = PyBytes_AS_STRING(text)
    cdef char *out = first
    edges[0] = 0
    with nogil:
        for row in range(count):
            out = put_differences(out, sides, row, as_stored, as_shown, counts)
            if out == NULL:
                break
            edges[row + 1] = out - first
    if out == NULL:
        raise ValueError("a CIGAR does not fit its letters")
    return text[: out - first]
