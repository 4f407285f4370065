# Converts text beyond ASCII to symbols for the core, faster than `encode_pair` does in Python.

cdef enum:
    PLANE = 0x10000  # Unicode's Basic Multilingual Plane; `encode_pair` handles higher characters

# Characters that `casefold` makes equal share a key. A key of 0 is not yet computed.
cdef uint32_t key_of[PLANE]
cdef dict keys_by_folding = {}
cdef uint32_t symbol_of[PLANE + 1]  # by key; all 0 between calls, and used under the GIL


cdef int learn_key(Py_UCS4 character) except -1:
    key_of[character] = keys_by_folding.setdefault(chr(character).casefold(),
                                                   len(keys_by_folding) + 1)
    return 0


cdef bint write_keys(str text, bint case_sensitive, uint32_t *keys) except -1:
    """Write each character's key. Return False if a character lies beyond PLANE."""
    cdef Py_UCS4 character
    for character in text:
        if <uint32_t>character >= PLANE:
            return False
        if not (case_sensitive or key_of[character]):
            learn_key(character)
        keys[0] = <uint32_t>character if case_sensitive else key_of[character]
        keys += 1
    return True


@cython.final
cdef class TextSymbols:
    """The query's characters are numbered from 1, and those that it lacks are 0. Most pairs then
    need few enough symbols for the byte kernels."""

    cdef uint32_t *symbols

    def __dealloc__(self):
        PyMem_Free(self.symbols)

    cdef bint read(self, str query, str target, bint case_sensitive, pa_sequence *q,
                   pa_sequence *t) except -1:
        """Point `q` and `t` at the pair's symbols. Return False to leave it to `encode_pair`."""
        cdef size_t m = len(query), n = len(target), k
        cdef uint32_t count = 0
        self.symbols = <uint32_t *>PyMem_Malloc((2 * m + n) * sizeof(uint32_t))
        if self.symbols == NULL:
            return False
        cdef uint32_t *query_keys = self.symbols + m + n
        cdef uint32_t *of_target = self.symbols + m
        if not (write_keys(query, case_sensitive, query_keys)
                and write_keys(target, case_sensitive, of_target)):
            return False
        for k in range(m):
            if not symbol_of[query_keys[k]]:
                count += 1
                symbol_of[query_keys[k]] = count
            self.symbols[k] = symbol_of[query_keys[k]]
        for k in range(n):
            of_target[k] = symbol_of[of_target[k]]
        for k in range(m):
            symbol_of[query_keys[k]] = 0
        q[0], t[0] = pa_sequence(self.symbols, m, True), pa_sequence(of_target, n, True)
        return True
