# A quick test for nucleotide pairs that would be misread if their letters were compared as plain
# symbols: U against T, N against N, degenerate bases, gap characters or white space. It may flag
# a harmless pair, which costs only time: sequences/cleaning.py then decides whether to warn.

from libc.string cimport memcpy

cdef enum:
    NOT_NUCLEOTIDE = 1  # must be 1, because `kind_of` gets it from a bool
    HAS_T = 2
    HAS_U = 4
    HAS_N = 8
    DEGENERATE = 16
    GAP_OR_SPACE = 32

# The flags of each byte, in either case. A, C and G have none.
cdef unsigned char kind_of[256]
kind_of[:] = [
    sum(kind for kind, members in ((HAS_T, b"T"), (HAS_U, b"U"), (HAS_N, b"N"),
                                   (DEGENERATE, b"RYSWKMBDHVI"),
                                   (GAP_OR_SPACE, b"-. \t\n\v\f\r"))
        if byte in members) or byte not in b"ACG"
    for byte in bytes(range(256)).upper()
]


cdef inline bint are_32_plain_bases(const unsigned char *letters) noexcept:
    """Whether 32 letters are all A, C, G or T. Compilers turn this loop into SIMD."""
    cdef unsigned char are_plain = 1, upper
    cdef int k
    for k in range(32):
        upper = letters[k] & 0xdf
        are_plain &= (upper == b"A") + (upper == b"C") + (upper == b"G") + (upper == b"T")
    return are_plain


cdef inline unsigned kinds_in(pa_sequence sequence) noexcept:
    """Return the union of the flags of a sequence's letters.

    A block of plain bases counts as HAS_T even if it has no T. The scan stops at the first
    NOT_NUCLEOTIDE, because the other flags then do not matter.
    """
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
    while end - at >= 4 and not kinds & NOT_NUCLEOTIDE:
        kinds |= kind_of[at[0]] | kind_of[at[1]] | kind_of[at[2]] | kind_of[at[3]]
        at += 4
    while at < end and not kinds & NOT_NUCLEOTIDE:
        kinds |= kind_of[at[0]]
        at += 1
    return kinds


cdef inline bint may_be_misread(pa_sequence query, pa_sequence target) noexcept:
    cdef unsigned first = kinds_in(query), second = kinds_in(target), either = first | second
    if either & NOT_NUCLEOTIDE:
        return False
    return (first & DEGENERATE or first & second & HAS_N or either & GAP_OR_SPACE
            or (either & HAS_U and either & HAS_T))
