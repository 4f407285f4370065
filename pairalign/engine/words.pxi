# Converts two short lists of words to symbols for the core, faster than `encode_pair` does.

cdef enum:
    MAX_WORDS = 128  # in a list
    WORD_SLOTS = 512
    SHORTEST_SEQUENCE = 8  # a word this long may be a sequence, of which `encode_pair` warns

ctypedef struct WordSymbols:
    uint32_t symbols[2 * MAX_WORDS]
    const uint8_t *letters[MAX_WORDS + 1]  # by symbol
    size_t lengths[MAX_WORDS + 1]
    uint8_t symbol_in[WORD_SLOTS]  # a hash table; 0 in an empty slot


cdef inline uint8_t folded(uint8_t letter, bint case_sensitive) noexcept:
    return letter | 32 if not case_sensitive and <uint8_t>(letter - 65) < 26 else letter


cdef inline size_t slot_of(WordSymbols *words, const uint8_t *letters, size_t length,
                           bint case_sensitive) noexcept:
    """Return the slot that holds this word, or else the empty one where it belongs."""
    cdef uint32_t slot = length, symbol
    cdef size_t k
    for k in range(length):
        slot = 33 * slot + (letters[k] | 32)
    while True:
        slot = (slot + 1) % WORD_SLOTS
        symbol = words.symbol_in[slot]
        if not symbol:
            return slot
        if words.lengths[symbol] == length:
            k = 0
            while k < length and (folded(letters[k], case_sensitive)
                                  == folded(words.letters[symbol][k], case_sensitive)):
                k += 1
            if k == length:
                return slot


cdef bint read_words(WordSymbols *words, query, target, bint case_sensitive, pa_sequence *q,
                     pa_sequence *t) except -1:
    """Point `q` and `t` at the pair's symbols. Return False to leave it to `encode_pair`.

    The query's words are numbered from 1, and those that it lacks are 0.
    """
    if not (type(query) is type(target) and (type(query) is list or type(query) is tuple)):
        return False
    cdef size_t m = len(query), n = len(target), k, slot, length
    cdef uint8_t count = 0
    cdef bint has_short_word = False
    cdef const uint8_t *letters
    if m > MAX_WORDS or n > MAX_WORDS:
        return False
    memset(words.symbol_in, 0, WORD_SLOTS)
    for k in range(m + n):
        word = query[k] if k < m else target[k - m]
        if not (type(word) is str and PyUnicode_IS_COMPACT_ASCII(word)):
            return False
        letters, length = <const uint8_t *>PyUnicode_DATA(word), PyUnicode_GET_LENGTH(word)
        has_short_word |= k < m and k < 10 and length < SHORTEST_SEQUENCE
        slot = slot_of(words, letters, length, case_sensitive)
        if k < m and not words.symbol_in[slot]:
            count += 1
            words.symbol_in[slot] = count
            words.letters[count], words.lengths[count] = letters, length
        words.symbols[k] = words.symbol_in[slot]
    q[0], t[0] = pa_sequence(&words.symbols[0], m, True), pa_sequence(&words.symbols[m], n, True)
    return has_short_word
