# The binding of csrc/statistics/composition.h.

from libc.stdint cimport int32_t

cdef extern from "core/encoded_pair.h" nogil:
    pa_sequence pa_sequence_at(pa_collection, size_t)

cdef extern from "statistics/composition.h" nogil:
    enum: PA_MAX_LETTERS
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


@cython.final
cdef class CompositionMeter:
    cdef pa_odds odds
    cdef object tables  # owns the memory

    def __cinit__(self, tables):
        cdef size_t letters = len(tables.background), levels = len(tables.levels)
        assert max(tables.code_of) < letters <= PA_MAX_LETTERS and letters % 4 == 0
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

    def measure(self, alignments, queries, targets):
        import numpy as np  # here, so that aligning one pair does not wait for it

        cigar_spans = alignments.cigar_text
        cdef pa_collection q = view_spans(queries), t = view_spans(targets)
        cdef pa_collection cigars = view_spans(cigar_spans)
        assert q.count == t.count == cigars.count
        ranges = np.column_stack(
            [alignments.query_start, alignments.query_end,
             alignments.target_start, alignments.target_end]
        )
        measures = np.empty((q.count, 5))
        cdef const int64_t *at = <int64_t *>items_of(ranges, 4 * q.count, 8)
        cdef pa_measures *found = <pa_measures *>items_of(measures, 5 * q.count, 8, True)
        cdef pa_alignment path
        cdef pa_status status = PA_OK
        cdef size_t k
        cdef Call call = begin(None)
        with nogil:
            for k in range(q.count):
                path.query_start, path.query_end = at[4 * k], at[4 * k + 1]
                path.target_start, path.target_end = at[4 * k + 2], at[4 * k + 3]
                path.cigar = <const char *>pa_sequence_at(cigars, k).data
                path.cigar_length = pa_sequence_at(cigars, k).length
                status = pa_measure_composition(&self.odds, call.workspace, pa_sequence_at(q, k),
                                                pa_sequence_at(t, k), &path, found + k)
                if status != PA_OK:
                    break
        if not call.finish(status):
            raise ValueError("the alignment does not lie within these sequences")
        return measures
