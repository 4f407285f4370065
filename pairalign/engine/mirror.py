"""`gap_side="right"`: align the reversed sequences by the usual tie rule, and reverse the result.

The kernels play no part in this, so the result is the same on every back end.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.model.encoding import Encoded, Symbols
from pairalign.text.cigar import cigar_of, columns_of


class Mirror(NamedTuple):
    """A `Tracer` that applies the mirror image of the tie rule."""

    forward: Any  # the engine of the pair as it is given
    # The engine for the reversed pair. For a profile, it depends on the query's start and end.
    backward_for: Callable[[int, int], Any]
    # Whether `forward` chooses the ends. The reversed pair is then aligned globally between them.
    keeps_ends: bool
    # Whether scores may be rounded floats. Their sum depends on the order of the columns, so the
    # score is then taken from `forward`, and does not change with `gap_side`.
    may_round: bool

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment of a pair that `encode_pair` returned."""
        score = None
        query_start, query_end, target_start, target_end = 0, len(query), 0, len(target)
        if self.keeps_ends:
            first: RawAlignment | None = self.forward.align(query, target, watcher)
            if first is None or not ("I" in first[5] or "D" in first[5]):
                return first  # A CIGAR without gaps is the first choice from either side.
            score, query_start, query_end, target_start, target_end = first[:5]
        found = self.backward_for(query_start, query_end).align(
            reverse(query[query_start:query_end]), reverse(target[target_start:target_end]), watcher
        )
        if found is None:
            return None
        if score is None:
            is_rounded = self.may_round and isinstance(found[0], float)
            score = self.forward.score(query, target, watcher) if is_rounded else found[0]
        return score, *mirrored(found, query_end, target_end)[1:]

    def align_pairs(
        self,
        queries: Spans,
        targets: Spans,
        scores: NDArray[Any],
        numbers: NDArray[Any],
        watcher: Watcher | None,
    ) -> list[str] | None:
        """Align many pairs, with the arguments and the result of `NativeEngine.align_pairs`."""
        sides, own_scores = [queries, targets], scores
        ends = [side.lengths for side in sides]
        if self.keeps_ends:
            if self.forward.align_pairs(*sides, scores, numbers, watcher) is None:
                return None
            ends, own_scores = [numbers[1].copy(), numbers[3].copy()], np.empty_like(scores)
            sides = [
                side.within(start, end)
                for side, start, end in zip(sides, numbers[[0, 2]], ends, strict=True)
            ]
        backward = self.backward_for(0, 0)  # A profile is never in a batch.
        cigars = backward.align_pairs(*map(Spans.backward, sides), own_scores, numbers, watcher)
        if cigars is None:
            return None
        # The first four rows are query start and end, and target start and end. Counted from the
        # other end of the sequence, each start becomes an end and each end a start.
        numbers[:4] = np.repeat(ends, 2, axis=0) - numbers[[1, 0, 3, 2]]
        if self.may_round and not self.keeps_ends:
            self.forward.score_pairs(queries, targets, scores, watcher)
        return list(map(_reverse_cigar, cigars))


def reverse(sequence: Encoded) -> Encoded:
    """An encoded sequence, last letter first."""
    return sequence[::-1] if isinstance(sequence, bytes) else Symbols("I", sequence[::-1])


def mirrored(found: RawAlignment, query_end: int, target_end: int) -> RawAlignment:
    """Convert an alignment of sequences that were reversed at these ends to forward positions."""
    score, top, bottom, left, right, cigar, positives = found
    return (
        score,
        query_end - bottom,
        query_end - top,
        target_end - right,
        target_end - left,
        _reverse_cigar(cigar),
        positives,
    )


def _reverse_cigar(cigar: str) -> str:
    return cigar_of(columns_of(cigar)[::-1])
