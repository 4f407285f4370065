# A quick test for pairs that comparing symbols may misread. model/reading.py judges those.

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


cdef inline unsigned kinds_in(pa_sequence sequence) noexcept:
    """All the kinds of its letters, or at least OTHER. Text and proteins end this early."""
    cdef const unsigned char *at = <const unsigned char *>sequence.data
    cdef const unsigned char *end = at + sequence.length
    cdef unsigned kinds = 0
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
