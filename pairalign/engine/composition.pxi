# The binding of csrc/statistics/composition.h.

from libc.stdint cimport int32_t

cdef extern from "statistics/composition.h" nogil:
    enum: PA_MOST_LETTERS
    ctypedef struct pa_odds:
        int letters, level_count
        double pseudocounts
        const uint8_t *code_of
        const uint8_t *is_counted
        const double *background
        const double *levels
        const int32_t *level_of
        const double *odds
        const int32_t *whole_odds
    ctypedef struct pa_measures:
        double lambda_ratio, surroundings, neighbourhood, repeats, helix

    pa_status pa_measure_composition(const pa_odds *, pa_workspace *, pa_sequence, pa_sequence,
                                     const pa_alignment *, pa_measures *)

cdef enum:
    BRIEF_LETTERS = 2048  # shorter alignments keep the GIL: winning it back would take longer


@cython.final
cdef class CompositionMeter:
    cdef pa_odds odds
    cdef object tables  # owns the memory

    def __cinit__(self, tables):
        cdef size_t letters = len(tables.background), levels = len(tables.levels)
        assert max(tables.code_of) < letters <= PA_MOST_LETTERS and letters % 4 == 0
        self.tables = tables
        self.odds = pa_odds(
            letters,
            levels,
            tables.pseudocounts,
            <uint8_t *>items_of(tables.code_of, 256, 1),
            <uint8_t *>items_of(tables.is_counted, letters, 1),
            <double *>items_of(tables.background, letters, 8),
            <double *>items_of(tables.levels, levels, 8),
            <int32_t *>items_of(tables.level_of, letters * letters, 4),
            <double *>items_of(tables.odds, 2 * letters * letters, 8),
            <int32_t *>items_of(tables.whole_odds, 2 * letters * letters, 4),
        )

    def measure(self, alignment, query, target):
        cdef pa_sequence q = pa_sequence(items_of(query, len(query), 1), len(query), False)
        cdef pa_sequence t = pa_sequence(items_of(target, len(target), 1), len(target), False)
        cdef bytes cigar = alignment.cigar.encode()
        cdef pa_alignment path
        cdef pa_measures found
        cdef pa_status status
        path.query_start, path.query_end = alignment.query_start, alignment.query_end
        path.target_start, path.target_end = alignment.target_start, alignment.target_end
        path.cigar, path.cigar_length = cigar, len(cigar)
        cdef Call call = begin(None)
        if path.query_end - path.query_start + path.target_end - path.target_start < BRIEF_LETTERS:
            status = pa_measure_composition(&self.odds, call.workspace, q, t, &path, &found)
        else:
            with nogil:
                status = pa_measure_composition(&self.odds, call.workspace, q, t, &path, &found)
        if not call.finish(status):
            raise ValueError("the alignment does not lie within these sequences")
        return (found.lambda_ratio, found.surroundings, found.neighbourhood, found.repeats,
                found.helix)
