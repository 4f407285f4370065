# A quick test for pairs that comparing symbols may misread. model/reading.py judges those.

from libc.string cimport memcpy

cdef enum:
    OTHER = 1  # no nucleotide text has it
    HAS_T = 2
    HAS_U = 4
    HAS_N = 8
    DEGENERATE = 16
    LAYOUT = 32

cdef unsigned char kind_of[256]
kind_of[:] = [
    sum(kind for kind, members in ((HAS_T, b"T"), (HAS_U, b"U"), (HAS_N, b"N"),
                                   (DEGENERATE, b"RYSWKMBDHVI"), (LAYOUT, b"-. \t\n\v\f\r"))
        if byte in members) or byte not in b"ACG"
    for byte in bytes(range(256)).upper()
]


cdef inline bint are_32_plain_bases(const unsigned char *letters) noexcept:
    """Compilers turn this loop into SIMD."""
    cdef unsigned char are_plain = 1, upper
    cdef int k
    for k in range(32):
        upper = letters[k] & 0xdf
        are_plain &= (upper == b"A") + (upper == b"C") + (upper == b"G") + (upper == b"T")
    return are_plain


cdef inline unsigned kinds_in(pa_sequence sequence) noexcept:
    """All the kinds of its letters and perhaps HAS_T, or at least OTHER, which ends this early."""
    cdef const unsigned char *at = <const unsigned char *>sequence.data
    cdef const unsigned char *end = at + sequence.length
    cdef unsigned kinds = 0
    cdef unsigned char both_ends[32]
    if 16 <= sequence.length < 32:
        memcpy(both_ends, at, 16)
        memcpy(both_ends + 16, end - 16, 16)
        if are_32_plain_bases(both_ends):
            return HAS_T
    elif sequence.length >= 32 and are_32_plain_bases(end - 32):
        kinds = HAS_T
        end -= 32
        while at < end and are_32_plain_bases(at):
            at += 32
    while end - at >= 4 and not kinds & OTHER:
        kinds |= kind_of[at[0]] | kind_of[at[1]] | kind_of[at[2]] | kind_of[at[3]]
        at += 4
    while at < end and not kinds & OTHER:
        kinds |= kind_of[at[0]]
        at += 1
    return kinds


cdef inline bint may_be_misread(pa_sequence query, pa_sequence target) noexcept:
    cdef unsigned first = kinds_in(query), second = kinds_in(target), either = first | second
    if either & OTHER:
        return False
    return (first & DEGENERATE or first & second & HAS_N or either & LAYOUT
            or (either & HAS_U and either & HAS_T))
