# Formats tabular output for many rows at once, without the GIL. fields.py, cigar.py and
# output/edits.py have the Python twins of these functions.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef enum:
    MAX_COLUMNS = 128
    LONGEST_NUMBER = 20  # characters

# One column of the output, in one of three forms:
# - Text: row k is `letters[starts[k]:ends[k]]`.
# - Integers: `letters` is NULL, and row k is the number `starts[k]`.
# - A constant: `starts` is NULL, and every row is all `size` bytes of `letters`.
cdef struct Column:
    const char *letters
    int64_t size
    const int64_t *starts
    const int64_t *ends


cdef int64_t *numbers_of(owner, Py_ssize_t count) except? NULL:
    """Point into a contiguous array of exactly `count` int64, for as long as the array lives."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(owner, &buffer, PyBUF_C_CONTIGUOUS)
    cdef int64_t *numbers = <int64_t *>buffer.buf
    cdef bint suits = buffer.itemsize == 8 and buffer.len == 8 * count
    PyBuffer_Release(&buffer)
    if not suits:
        raise ValueError(f"a column needs {count} numbers of 8 bytes")
    return numbers


cdef Column view_column(given, Py_ssize_t count) except *:
    """Point a column into bytes (a constant), an array (integers) or `Spans` (text)."""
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


cdef int64_t max_bytes(const Column *column, Py_ssize_t count) noexcept nogil:
    """Return an upper bound on the bytes that a column's rows take as text."""
    cdef int64_t total = 0
    cdef Py_ssize_t row
    if column.ends == NULL:
        return count * (LONGEST_NUMBER if column.letters == NULL else column.size)
    for row in range(count):
        total += column.ends[row] - column.starts[row]
    return total


cdef inline char *put_text(char *out, const char *text, int64_t size) noexcept nogil:
    if size == 1:  # most texts are one character, which needs no call to memcpy
        out[0] = text[0]
    elif size:
        memcpy(out, text, size)
    return out + size


@cython.cdivision(True)
cdef inline char *put_integer(char *out, int64_t number) noexcept nogil:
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


# Joins the columns row by row, and writes the rows' boundaries to `offsets`. The separator goes
# only between the first `separated` columns.
def join_rows(list given, bytes separator, Py_ssize_t separated, offsets):
    cdef Py_ssize_t count = len(offsets) - 1, width = len(given), row, k
    cdef Column columns[MAX_COLUMNS]
    cdef Column between = view_column(separator, count)
    cdef int64_t *edges = numbers_of(offsets, count + 1)
    cdef int64_t capacity = count * width * between.size
    if width > MAX_COLUMNS:
        raise ValueError(f"a line may have {MAX_COLUMNS} columns")
    for k in range(width):
        columns[k] = view_column(given[k], count)
        capacity += max_bytes(&columns[k], count)
    cdef bytes text = PyBytes_FromStringAndSize(NULL, capacity)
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
                    out = put_integer(out, column.starts[row])
                elif column.ends == NULL:
                    out = put_text(out, column.letters, column.size)
                else:
                    out = put_text(out, column.letters + column.starts[row],
                                   column.ends[row] - column.starts[row])
            edges[row + 1] = out - first
    return text[: out - first]


cdef inline char read_run(const Column *cigars, int64_t *at, int64_t end,
                          int64_t *length) noexcept nogil:
    """Move `at` past one run of a CIGAR, set `length`, and return the run's operation."""
    length[0] = 0
    while at[0] + 1 < end and b"0" <= cigars.letters[at[0]] <= b"9":
        length[0] = 10 * length[0] + cigars.letters[at[0]] - 0x30
        at[0] += 1
    at[0] += 1
    return cigars.letters[at[0] - 1]


# Adds each CIGAR's matches, mismatches, gap columns and gap openings to the four rows of `counts`.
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
    """Write one row's SAM MD tag, and store its NM in `edits`. Return the end of the text.

    `sides` holds the CIGARs, the reads and the references. The result is NULL if the CIGAR does not
    fit the sequences.
    """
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
            out = put_text(put_integer(out, run), b"^", 1)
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
                    out = put_text(put_integer(out, run), shown + reference[j + k], 1)
                    count, run = count + 1, 0
        i += length * (kind != b"D")
        j += length * (kind != b"I")
    edits[row] = count
    return put_integer(out, run)


# Returns the MD tags of all rows, joined, and writes their boundaries to `offsets` and the NM tags
# to `edits`. `stored` maps a byte to the base that BAM stores, and `shown` to the letter that MD
# shows.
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
    # A reference letter takes at most three characters, as in "0^A", and a row ends in a number.
    cdef bytes text = PyBytes_FromStringAndSize(NULL, 3 * max_bytes(&sides[2], count) + count)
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
