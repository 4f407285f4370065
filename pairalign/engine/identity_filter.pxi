# The binding of csrc/batch/identity_filter.h.

cdef extern from "batch/identity_filter.h" nogil:
    ctypedef struct pa_identity_filter:
        double min_identity
        const uint8_t *class_of
        int bits_per_letter, min_bin_width

    ctypedef struct pa_gene_window:
        pass

    ctypedef struct pa_gene_windows:
        pa_gene_window *items
        size_t count, capacity

    int pa_choose_gene_seeds(const pa_identity_filter *filter, int64_t length, int64_t min_span)
    pa_status pa_find_gene_windows(const pa_identity_filter *filter, pa_workspace *workspace,
                                   pa_collection genes, const int64_t *min_spans,
                                   const int64_t *seed_lengths, pa_sequence text,
                                   pa_gene_windows *windows)


cdef class IdentityFilter:
    """Some genes, each with the seed length that suits its limits."""

    cdef pa_identity_filter filter
    cdef pa_collection genes
    cdef object class_of, gene_spans, min_spans
    cdef readonly object seed_lengths

    def __init__(self, double min_identity, bytes class_of not None, int bits, genes, min_spans):
        import numpy as np  # here, so that aligning one pair does not wait for it

        assert len(class_of) == 256 and bits in (2, 4) and min_identity > 0
        self.class_of, self.gene_spans, self.min_spans = class_of, genes, min_spans
        self.filter = pa_identity_filter(min_identity, <const uint8_t *><char *>class_of, bits, 64)
        self.genes = view_spans(genes)
        self.seed_lengths = np.empty(self.genes.count, np.int64)
        cdef int64_t *spans = <int64_t *>items_of(min_spans, self.genes.count, 8, False)
        cdef int64_t *chosen = <int64_t *>items_of(self.seed_lengths, self.genes.count, 8, True)
        for gene, length in enumerate(genes.lengths.tolist()):
            chosen[gene] = pa_choose_gene_seeds(&self.filter, length, spans[gene])

    def windows(self, bytes letters not None, size_t start, size_t end, watcher):
        import numpy as np

        assert start <= end <= <size_t>len(letters)
        cdef pa_sequence text = pa_sequence(<char *>letters + start, end - start, False)
        cdef int64_t *spans = <int64_t *>items_of(self.min_spans, self.genes.count, 8, False)
        cdef int64_t *seeds = <int64_t *>items_of(self.seed_lengths, self.genes.count, 8, False)
        cdef pa_gene_windows found = pa_gene_windows(NULL, 0, 0)
        cdef pa_status status
        cdef Call call = begin(watcher)
        with nogil:
            status = pa_find_gene_windows(
                &self.filter, call.workspace, self.genes, spans, seeds, text, &found
            )
        try:
            call.finish(status)
            memory = bytearray((<char *>found.items)[:found.count * sizeof(pa_gene_window)])
            return np.frombuffer(memory, np.int64).reshape(-1, 3)
        finally:
            free(found.items)
