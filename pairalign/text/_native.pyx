# cython: language_level=3, boundscheck=False, wraparound=False
"""Spelling out an alignment. cigar.py, rows.py and output/gapped.py have the same in Python."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.string cimport memcpy, memset

cdef extern from "Python.h":
    str PyUnicode_New(Py_ssize_t size, int highest_character)
    char *PyUnicode_DATA(str text)
    bint PyUnicode_IS_ASCII(str text)

cdef enum:
    PAIR_WIDTH = 50  # alignment columns per block of EMBOSS's srspair format
    PAIR_INDENT = 21  # characters before the first column of a block


cdef Py_ssize_t expand_cigar(str cigar, char *out) noexcept:
    """Return the number of columns, and write each column's operation unless `out` is NULL."""
    cdef Py_ssize_t total = 0, run = 0, at
    cdef const char *text = PyUnicode_DATA(cigar)
    for at in range(len(cigar) if PyUnicode_IS_ASCII(cigar) else 0):
        if b"0" <= text[at] <= b"9":
            run = 10 * run + (text[at] - 0x30)
            continue
        if out != NULL:
            memset(out + total, text[at], run)
        total, run = total + run, 0
    return total


# Expands a CIGAR to one operation per column.
def columns(str cigar not None):
    cdef str operations = PyUnicode_New(expand_cigar(cigar, NULL), 0x7f)
    expand_cigar(cigar, PyUnicode_DATA(operations))
    return operations


# Returns the letters with "-" in each column whose operation is `gap`.
def gapped_row(str letters not None, str operations not None, char gap):
    if not (PyUnicode_IS_ASCII(letters) and PyUnicode_IS_ASCII(operations)):
        raise ValueError("the row is not ASCII")
    cdef str row = PyUnicode_New(len(operations), 0x7f)
    cdef char *out = PyUnicode_DATA(row)
    cdef const char *kinds = PyUnicode_DATA(operations)
    cdef const char *given = PyUnicode_DATA(letters)
    cdef Py_ssize_t column, used = 0, count = len(letters)
    for column in range(len(operations)):
        if kinds[column] == gap or used == count:
            out[column] = b"-"
        else:
            out[column] = given[used]
            used += 1
    return row


# Returns the query's gapped row, the line of marks, and the target's gapped row. `marks` is indexed
# by 256 * query byte + target byte, and `gap_marks` has the marks of an insertion and a deletion.
def marked_rows(str cigar not None, bytes query not None, bytes target not None,
                bytes marks not None, bytes gap_marks not None):
    cdef Py_ssize_t length = expand_cigar(cigar, NULL), column, i = 0, j = 0
    if len(marks) != 1 << 16 or len(gap_marks) != 2:
        raise ValueError("the marks do not cover all columns")
    cdef bytes memory = PyBytes_FromStringAndSize(NULL, 3 * length)
    cdef unsigned char *top = memory
    cdef unsigned char *middle = top + length
    cdef unsigned char *bottom = middle + length
    cdef Py_ssize_t m = len(query), n = len(target)
    cdef const unsigned char *of_query = query
    cdef const unsigned char *of_target = target
    cdef const unsigned char *of_pair = marks
    cdef const unsigned char *of_gap = gap_marks
    cdef bint has_query, has_target
    expand_cigar(cigar, <char *>middle)
    for column in range(length):
        has_query, has_target = middle[column] != b"D", middle[column] != b"I"
        if i + has_query > m or j + has_target > n:
            raise ValueError("the CIGAR is longer than the sequences")
        top[column] = of_query[i] if has_query else 0x2d
        bottom[column] = of_target[j] if has_target else 0x2d
        middle[column] = (of_pair[256 * top[column] + bottom[column]] if has_query and has_target
                          else of_gap[has_target])
        i, j = i + has_query, j + has_target
    return (top[:length].decode("latin-1"), middle[:length].decode("latin-1"),
            bottom[:length].decode("latin-1"))


# Returns the query and target positions of both ends of an alignment that starts at (i, j), and of
# each point where a gap starts or ends.
def corners(str cigar not None, Py_ssize_t i, Py_ssize_t j):
    cdef list in_query = [], in_target = []
    cdef Py_ssize_t run = 0
    cdef Py_UCS4 character, kind = 0
    for character in cigar:
        if u"0" <= character <= u"9":
            run = 10 * run + (<int>character - 0x30)
            continue
        character = u"=" if character == u"X" else character
        if character != kind:
            in_query.append(i)
            in_target.append(j)
        i += run * (character != u"D")
        j += run * (character != u"I")
        kind, run = character, 0
    in_query.append(i)
    in_target.append(j)
    return in_query, in_target


cdef char *put_number(char *out, Py_ssize_t number, int digits) noexcept:
    """Write a space and then the number, right-aligned in `digits` characters. Return the end."""
    cdef int place = digits
    memset(out, b" ", digits + 1)
    while place == digits or (number and place):
        out[place] = 0x30 + number % 10
        number, place = number // 10, place - 1
    return out + digits + 1


cdef char *put_line(char *out, str name, const char *letters, const char *kinds, Py_ssize_t width,
                    char gap, Py_ssize_t *done, int digits) noexcept:
    """Write one sequence's line of a block: name, start, letters and end. Return the line's end.

    `done` counts the sequence's letters up to this block, and is advanced past it.
    """
    cdef Py_ssize_t column, before = done[0]
    cdef bint is_safe
    for column in range(width):
        done[0] += kinds[column] != gap
    memcpy(out, PyUnicode_DATA(name), len(name))
    out = put_number(out + len(name), before + (done[0] > before), digits)
    out[0] = b" "
    # A character that would break the line or start a record is written as "?".
    for column in range(width):
        is_safe = b" " < letters[column] < 0x7f and letters[column] != b">"
        out[1 + column] = letters[column] if is_safe else 0x3f
    out = put_number(out + 1 + width, done[0], digits)
    out[0] = b"\n"
    return out + 1


cdef char *put_marks(char *out, const char *query, const char *target, const char *kinds,
                     Py_ssize_t width, const char *similarity) noexcept:
    """Write a block's middle line: "|" for a match, ":" for similar letters, "." for others."""
    cdef Py_ssize_t column
    memset(out, b" ", PAIR_INDENT + width)
    out += PAIR_INDENT
    for column in range(width):
        if kinds[column] == b"=":
            out[column] = b"|"
        elif kinds[column] == b"X":
            out[column] = b":" if similarity[256 * query[column] + target[column]] else b"."
    out[width] = b"\n"
    return out + width + 1


# Returns an alignment's blocks in EMBOSS's srspair format, or None if any text is not ASCII.
def pair_blocks(str query_name, str target_name, str query, str target, str operations,
                Py_ssize_t query_done, Py_ssize_t target_done, int digits, bytes similarity):
    cdef Py_ssize_t at = 0, width, length = len(operations)
    cdef str text
    for text in (query_name, target_name, query, target, operations):
        if not PyUnicode_IS_ASCII(text):
            return None
    if not (len(query) == len(target) == length and len(similarity) == 1 << 16 and digits > 0):
        raise ValueError("the rows do not match")
    cdef Py_ssize_t margins = len(query_name) + len(target_name) + 4 * digits + PAIR_INDENT + 10
    text = PyUnicode_New((length + PAIR_WIDTH - 1) // PAIR_WIDTH * margins + 3 * length, 0x7f)
    cdef char *out = PyUnicode_DATA(text)
    cdef const char *top = PyUnicode_DATA(query)
    cdef const char *bottom = PyUnicode_DATA(target)
    cdef const char *kinds = PyUnicode_DATA(operations)
    while at < length:
        width = min(length - at, <Py_ssize_t>PAIR_WIDTH)
        out = put_line(out, query_name, top + at, kinds + at, width, b"D", &query_done, digits)
        out = put_marks(out, top + at, bottom + at, kinds + at, width, similarity)
        out = put_line(out, target_name, bottom + at, kinds + at, width, b"I", &target_done, digits)
        out[0] = b"\n"
        out, at = out + 1, at + width
    return text


include "fields.pxi"
