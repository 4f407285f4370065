# The binding of csrc/seeded/spaced.h.

cdef extern from "seeded/spaced.h" nogil:
    ctypedef struct pa_spaced_seeding:
        uint8_t class_of[32]
        int class_bits, repeat_length, min_identities
        int64_t min_ungapped_score, longest_whole

    ctypedef struct pa_spaced_text:
        pass

    ctypedef struct pa_seeded_diagonal:
        pass

    ctypedef struct pa_seeded_diagonals:
        pa_seeded_diagonal *items
        size_t count, capacity

    pa_spaced_text *pa_spaced_text_new(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                                       pa_collection sequences, bint are_queries,
                                       int64_t *unmasked)
    void pa_spaced_text_free(pa_spaced_text *text)
    size_t pa_spaced_text_length(const pa_spaced_text *text)
    pa_status pa_spaced_search(const pa_scheme *scheme, const pa_spaced_seeding *seeding,
                               pa_workspace *workspace, const pa_spaced_text *indexed,
                               size_t start, size_t end, const pa_spaced_text *streamed,
                               uint32_t shape, pa_seeded_diagonals *found)


@cython.final
cdef class SpacedText:
    cdef pa_spaced_text *text
    cdef pa_spaced_seeding seeding
    cdef NativeEngine engine
    cdef readonly size_t length
    cdef readonly object unmasked

    def __cinit__(self, NativeEngine engine not None, seeding, spans, bint are_queries):
        import numpy as np  # here, so that aligning one pair does not wait for it

        cdef pa_collection sequences = view_spans(spans)
        counts = np.empty(sequences.count + 1, np.int64)  # never empty, so that it has an address
        cdef int64_t[::1] unmasked = counts
        self.unmasked = counts[:sequences.count]
        self.engine = engine
        for code in range(32):
            self.seeding.class_of[code] = seeding.class_of[code]
        self.seeding.class_bits = seeding.class_bits
        self.seeding.repeat_length = seeding.repeat_length
        self.seeding.min_identities = seeding.min_identities
        self.seeding.min_ungapped_score = seeding.min_ungapped_score
        self.seeding.longest_whole = seeding.longest_whole
        with nogil:
            self.text = pa_spaced_text_new(engine.scheme, &self.seeding, sequences, are_queries,
                                           &unmasked[0])
        if self.text == NULL:
            raise MemoryError("not enough memory for the seeds of so many letters at once")
        self.length = pa_spaced_text_length(self.text)

    def __dealloc__(self):
        pa_spaced_text_free(self.text)

    def search(self, size_t start, size_t end, SpacedText streamed not None, uint32_t shape,
               watcher):
        import numpy as np

        cdef pa_seeded_diagonals found = pa_seeded_diagonals(NULL, 0, 0)
        cdef pa_status status
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_spaced_search(self.engine.scheme, &self.seeding, call.workspace, self.text,
                                      start, end, streamed.text, shape, &found)
        try:
            call.finish(status)
            memory = (<char *>found.items)[:found.count * sizeof(pa_seeded_diagonal)]
            return np.frombuffer(memory, np.int32).reshape(-1, 3)
        finally:
            free(found.items)
