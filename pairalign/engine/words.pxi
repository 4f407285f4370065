# Converts two short lists of words to symbols for the core, faster than `encode_pair` does.

from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport uint64_t

cdef enum:
    MAX_WORDS = 128  # in a list
    WORD_SLOTS = 512  # for a hash of 9 bits
    SHORTEST_SEQUENCE = 8  # a word this long may be a sequence, of which `encode_pair` warns

ctypedef struct Word:
    const uint8_t *letters
    size_t length
    uint64_t ending  # its last eight letters, which tell most words apart

ctypedef struct WordSymbols:
    uint32_t symbols[2 * MAX_WORDS]
    Word by_symbol[MAX_WORDS + 1]
    uint8_t symbol_in[WORD_SLOTS]  # a hash table; 0 in an empty slot


cdef inline uint64_t letters_before(const uint8_t *letters, size_t end,
                                    bint case_sensitive) noexcept:
    """Return up to eight ASCII letters before `end`, in lower case unless the case matters.

    A str's header lies just before its letters, so eight bytes can always be read.
    """
    cdef uint64_t packed, ones = 0x0101010101010101
    memcpy(&packed, letters + end - 8, 8)
    packed = packed >> 8 * (8 - min(end, <size_t>8)) if end else 0
    if case_sensitive:
        return packed
    # The top bit of a byte is set in the first sum from "A" on, and in the second beyond "Z".
    return packed | ((packed + 63 * ones) & ~(packed + 37 * ones) & 128 * ones) >> 2


cdef inline size_t slot_of(WordSymbols *words, Word word, bint case_sensitive) noexcept:
    """Return the slot that holds this word, or else the empty one where it belongs."""
    cdef size_t slot = word.ending * <uint64_t>0x9e3779b97f4a7c15 >> 55, end
    cdef Word *other
    while words.symbol_in[slot]:
        other = &words.by_symbol[words.symbol_in[slot]]
        if other.ending == word.ending and other.length == word.length:
            end = word.length
            while end > 8 and (letters_before(word.letters, end - 8, case_sensitive)
                               == letters_before(other.letters, end - 8, case_sensitive)):
                end -= 8
            if end <= 8:
                break
        slot = (slot + 1) % WORD_SLOTS
    return slot


cdef bint read_words(WordSymbols *words, query, target, bint case_sensitive, pa_sequence *q,
                     pa_sequence *t) except -1:
    """Point `q` and `t` at the pair's symbols. Return False to leave it to `encode_pair`.

    The query's words are numbered from 1, and those that it lacks are 0.
    """
    if not (type(query) is type(target) and (type(query) is list or type(query) is tuple)):
        return False
    cdef size_t m = len(query), n = len(target), k, slot
    cdef uint8_t count = 0
    cdef bint has_short_word = False
    cdef Word word
    if m > MAX_WORDS or n > MAX_WORDS:
        return False
    memset(words.symbol_in, 0, WORD_SLOTS)
    for k in range(m + n):
        text = <object>(PySequence_Fast_ITEMS(query)[k] if k < m
                        else PySequence_Fast_ITEMS(target)[k - m])
        if not (type(text) is str and PyUnicode_IS_COMPACT_ASCII(text)):
            return False
        word.letters, word.length = <uint8_t *>PyUnicode_DATA(text), PyUnicode_GET_LENGTH(text)
        word.ending = letters_before(word.letters, word.length, case_sensitive)
        has_short_word |= k < m and k < 10 and word.length < SHORTEST_SEQUENCE
        slot = slot_of(words, word, case_sensitive)
        if k < m and not words.symbol_in[slot]:
            count += 1
            words.symbol_in[slot], words.by_symbol[count] = count, word
        words.symbols[k] = words.symbol_in[slot]
    q[0], t[0] = pa_sequence(&words.symbols[0], m, True), pa_sequence(&words.symbols[m], n, True)
    return has_short_word
