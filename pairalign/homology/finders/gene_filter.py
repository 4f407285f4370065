"""The C core's identity filter for a batch of genes, with the very long ones cut into segments.

The filter counts seed hits in a band as wide as a hit's edits. For a gene of over about 10 kb, so
wide a band has enough hits by chance. But a hit spans many whole segments of its gene, and one of
those has no more than its share of the edits. So it is enough to look for the segments.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import members_of_ranges
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import Watcher
from pairalign.homology.plan import Plan

if TYPE_CHECKING:
    from pairalign.engine._native import IdentityFilter

_MATCHES_NOTHING = 255  # PA_MATCHES_NOTHING in the C core
_MIN_SEGMENTS = 20  # in the shortest span of a hit
_SHORTEST_SEGMENT, _LONGEST_SEGMENT = 200, 1000


class GeneFilter:
    """`is_provable` says for each gene whether the filter serves it. The others need a scan."""

    def __init__(self, plan: Plan, genes: Spans, min_spans: Integers) -> None:
        self._identity, self._lengths = plan.limits.similarity.identity, genes.lengths
        self._whole = _core_filter(plan, self._identity, genes, min_spans)
        self.is_provable: Flags = self._whole.seed_lengths > 0
        sizes = (min_spans // _MIN_SEGMENTS).clip(max=_LONGEST_SEGMENT)
        is_cut = ~self.is_provable & (sizes >= _SHORTEST_SEGMENT)
        counts = np.where(is_cut, genes.lengths // sizes.clip(1), 0)
        self._owners, numbers = members_of_ranges(np.zeros_like(counts), counts)
        sizes = sizes[self._owners]
        self._starts, self._ends = numbers * sizes, (numbers + 1) * sizes
        segments = genes.take(self._owners).within(self._starts, self._ends)
        # All but two segments' worth of a span is in whole segments, which may have all its edits.
        edit_rate = (1 / self._identity - 1) * _MIN_SEGMENTS / (_MIN_SEGMENTS - 2)
        self._segments = _core_filter(plan, 1 / (1 + edit_rate), segments, sizes)
        self.is_provable[self._owners[self._segments.seed_lengths > 0]] = True

    def windows(self, text: bytes, start: int, end: int, watcher: Watcher) -> NDArray[Any]:
        """Rows of gene, start and end, which hold every hit that lies in `text[start:end]`."""
        found = [np.zeros((0, 3), np.int64)]
        if self._whole.seed_lengths.any():
            found.append(self._whole.windows(text, start, end, watcher))
        if self._segments.seed_lengths.any():
            rows, starts, ends = self._segments.windows(text, start, end, watcher).T
            genes = self._owners[rows]
            edits = (self._lengths[genes] * (1 / self._identity - 1)).astype(np.int64) + 1
            before, after = self._starts[rows], self._lengths[genes] - self._ends[rows]
            found.append(np.column_stack([genes, starts - before - edits, ends + after + edits]))
        windows: NDArray[Any] = np.concatenate(found) + np.array([0, start, start])
        return windows.clip(0)


def _core_filter(
    plan: Plan, identity: float, genes: Spans, min_spans: Integers
) -> "IdentityFilter":
    from pairalign.engine._native import IdentityFilter

    scheme, is_dna = plan.solver.scheme, plan.molecule == "nucleotide"
    classes = bytearray()
    for code in scheme.code_of:
        # In ASCII, bits 1 and 2 tell the four bases apart.
        letter_class = scheme.code_of.index(code) >> 1 & 3 if is_dna else code & 15
        can_match = not scheme.rows or (code < len(scheme.rows) and scheme.is_match(code, code))
        classes.append(letter_class if can_match else _MATCHES_NOTHING)
    return IdentityFilter(identity, bytes(classes), 2 if is_dna else 4, genes, min_spans)
