# cython: language_level=3, boundscheck=False, wraparound=False
"""Short cuts for clean FASTA. None means that Python has more to do."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.string cimport memchr, memcpy

from array import array

cdef extern from "Python.h":
    str PyUnicode_DecodeASCII(const char *text, Py_ssize_t size, const char *errors)


cdef inline bint is_plain(const unsigned char *letters, Py_ssize_t size) noexcept:
    """Whether every byte is an ASCII letter or "*". The loop has no branch, so it vectorises."""
    cdef unsigned char others = 0
    cdef Py_ssize_t k
    for k in range(size):
        others |= (<unsigned char>((letters[k] | 0x20) - 0x61) >= 26) & (letters[k] != 0x2a)
    return not others


cdef inline bint is_printable(const unsigned char *text, Py_ssize_t size) noexcept:
    """Whether every byte is printable ASCII, from the space to the tilde."""
    cdef unsigned char others = 0
    cdef Py_ssize_t k
    for k in range(size):
        others |= <unsigned char>(text[k] - 0x20) >= 0x5f
    return not others


cdef inline const char *find(const char *start, const char *end, char wanted) noexcept:
    """Return the first occurrence of a byte, or `end` if there is none."""
    cdef const char *found = <const char *>memchr(start, wanted, end - start)
    return found if found != NULL else end


# Splits FASTA text into its headers, its joined sequence lines, and the offsets at which the
# headers divide those. Returns None if a sequence line has anything but letters and "*".
def divide(bytes text):
    cdef const char *line = PyBytes_AS_STRING(text)
    cdef const char *end = line + len(text)
    cdef const char *line_end
    cdef bytes joined = PyBytes_FromStringAndSize(NULL, len(text))
    cdef char *letters = PyBytes_AS_STRING(joined)
    cdef Py_ssize_t used = 0
    cdef list headers = [], offsets = [0]
    while line < end:
        line_end = find(line, end, b"\n")
        if line[0] == b">":
            headers.append(PyBytes_FromStringAndSize(line + 1, line_end - line - 1))
            offsets.append(used)
        else:
            memcpy(letters + used, line, line_end - line)
            used += line_end - line
        line = line_end + 1
    if not is_plain(<const unsigned char *>letters, used):
        return None
    offsets.append(used)
    return headers, memoryview(joined)[:used], array("q", offsets)


# Returns each header's ID, which ends at the first space, or None if an ID is empty or is not
# printable ASCII.
def first_words(list headers):
    cdef list words = []
    cdef bytes header
    cdef const char *text
    cdef Py_ssize_t size
    for header in headers:
        text = PyBytes_AS_STRING(header)
        size = find(text, text + len(header), b" ") - text
        if not size or not is_printable(<const unsigned char *>text, size):
            return None
        words.append(PyUnicode_DecodeASCII(text, size, NULL))
    return words


# Returns each record's description and sequence as text, or None if a header is not printable
# ASCII.
def fields(list ids, list headers, bytes letters, list offsets):
    cdef list descriptions = [], sequences = []
    cdef bytes header
    cdef const char *text
    cdef Py_ssize_t k, start, end
    assert len(ids) == len(headers) == len(offsets) - 1
    for k in range(len(ids)):
        header = headers[k]
        text, start, end = PyBytes_AS_STRING(header), len(ids[k]), len(header)
        if start > end or not is_printable(<const unsigned char *>text, end):
            return None
        while start < end and text[start] == b" ":
            start += 1
        while start < end and text[end - 1] == b" ":
            end -= 1
        descriptions.append(PyUnicode_DecodeASCII(text + start, end - start, NULL))
        start, end = offsets[k], offsets[k + 1]
        assert 0 <= start <= end <= len(letters)
        text = PyBytes_AS_STRING(letters)
        sequences.append(PyUnicode_DecodeASCII(text + start, end - start, NULL))
    return descriptions, sequences
