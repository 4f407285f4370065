# The binding of csrc/seeded/seeded.h.

from libc.stdint cimport int32_t
from libc.stdlib cimport free

cdef extern from "seeded/seeded.h" nogil:
    ctypedef struct pa_seeding:
        bint fasta
        const uint8_t *seed_letters
        int seed_letter_count, word_size
        int64_t ungapped_drop
        bint neighbours
        int64_t threshold
        int32_t window
        int64_t gapped_drop, strong_score
        int32_t word_gain, diagonal_level
        int64_t min_hsp_score, join_cost
        int32_t band
        bint every_hsp, copies_in_query

    ctypedef struct pa_seed_limits
    ctypedef struct pa_seed_index
    ctypedef struct pa_seeded_region:
        pass

    ctypedef struct pa_seeded_regions:
        pa_seeded_region *items
        size_t count, capacity
        bint cut_short

    pa_seed_index *pa_seed_index_new(const pa_scheme *scheme, const pa_seeding *seeding,
                                     pa_collection queries, const uint8_t *may_seed,
                                     const pa_seed_limits *limits)
    void pa_seed_index_free(pa_seed_index *seeds)
    pa_status pa_seeded_search(const pa_seed_index *seeds, pa_workspace *workspace,
                               pa_collection targets, pa_seeded_regions *found)

# The NumPy dtype of `pa_seeded_region`. The fields must be in the same order.
cdef list SEEDED_FIELDS = [
    (name, "i8")
    for name in "query target score query_start query_end target_start target_end".split()
]


@cython.final
@cython.no_gc_clear
cdef class Seeds:
    cdef pa_seed_index *seeds
    cdef NativeEngine engine  # owns the scheme

    def __cinit__(self, NativeEngine engine not None, seeding, queries, bytes may_seed, limits):
        cdef pa_collection q = view_spans(queries)
        cdef const uint8_t *flags = may_seed
        cdef bytes letters = seeding.seed_letters
        cdef pa_seeding settings = pa_seeding(
            seeding.fasta, letters, len(letters), seeding.word_size, seeding.ungapped_drop,
            seeding.neighbours, seeding.threshold, seeding.window,
            seeding.gapped_drop, seeding.strong_score, seeding.word_gain, seeding.diagonal_level,
            seeding.min_hsp_score, seeding.join_cost, seeding.band, seeding.every_hsp,
            seeding.copies_in_query,
        )
        assert len(may_seed) == len(queries.letters)
        cdef pa_seed_limits *per_query = <pa_seed_limits *>items_of(limits, 3 * q.count, 8)
        self.engine = engine
        with nogil:
            self.seeds = pa_seed_index_new(engine.scheme, &settings, q, flags, per_query)
        if self.seeds == NULL:
            raise MemoryError("not enough memory to index the queries")

    def __dealloc__(self):
        pa_seed_index_free(self.seeds)

    def search(self, targets, watcher):
        import numpy as np  # here, so that aligning one pair does not wait for it

        cdef pa_collection t = view_spans(targets)
        cdef pa_seeded_regions found = pa_seeded_regions(NULL, 0, 0, False)
        cdef pa_status status
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_seeded_search(self.seeds, call.workspace, t, &found)
        try:
            if call.finish(status):
                memory = bytearray((<char *>found.items)[:found.count * sizeof(pa_seeded_region)])
                return np.frombuffer(memory, SEEDED_FIELDS), found.cut_short
        finally:
            free(found.items)
