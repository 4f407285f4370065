"""`gap_side="right"`: align the reversed sequences by the usual tie rule, and reverse the result.

No kernel knows of it, so it is the same on every back end.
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
    """Traces as an engine does, with the tie rule mirrored."""

    forward: Any  # the engine of the pair as it is given
    # The engine of the reversed pair. A profile's depends on the stretch of the query.
    backward_for: Callable[[int, int], Any]
    keeps_ends: bool  # `forward` chooses the ends, and the other goes globally between them
    # Rounded sums depend on their order, so then `forward` gives the score, as it does elsewhere.
    may_round: bool

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment of a pair that `encode_pair` returned."""
        score, top, bottom, left, right = None, 0, len(query), 0, len(target)
        if self.keeps_ends:
            first: RawAlignment | None = self.forward.align(query, target, watcher)
            if first is None or not ("I" in first[5] or "D" in first[5]):
                return first  # pairs alone are the first choice from either side
            score, top, bottom, left, right = first[:5]
        stretches = reverse(query[top:bottom]), reverse(target[left:right])
        found = self.backward_for(top, bottom).align(*stretches, watcher)
        if found is None:
            return None
        if score is None:
            is_rounded = self.may_round and isinstance(found[0], float)
            score = self.forward.score(query, target, watcher) if is_rounded else found[0]
        return score, *mirrored(found, bottom, right)[1:]

    def align_pairs(
        self,
        queries: Spans,
        targets: Spans,
        scores: NDArray[Any],
        numbers: NDArray[Any],
        watcher: Watcher | None,
    ) -> list[str] | None:
        """The same for many pairs, as `NativeEngine.align_pairs` takes them."""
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
        backward = self.backward_for(0, 0)  # a profile is never in a batch
        cigars = backward.align_pairs(*map(Spans.backward, sides), own_scores, numbers, watcher)
        if cigars is None:
            return None
        numbers[:4] = np.repeat(ends, 2, axis=0) - numbers[[1, 0, 3, 2]]
        if self.may_round and not self.keeps_ends:
            self.forward.score_pairs(queries, targets, scores, watcher)
        return list(map(_reverse_cigar, cigars))


def reverse(sequence: Encoded) -> Encoded:
    """An encoded sequence, last letter first."""
    return sequence[::-1] if isinstance(sequence, bytes) else Symbols("I", sequence[::-1])


def mirrored(found: RawAlignment, query_end: int, target_end: int) -> RawAlignment:
    """An alignment of two sequences that were read backward from these ends, read forward."""
    score, top, bottom, left, right, cigar, positives = found
    box = query_end - bottom, query_end - top, target_end - right, target_end - left
    return score, *box, _reverse_cigar(cigar), positives


def _reverse_cigar(cigar: str) -> str:
    return cigar_of(columns_of(cigar)[::-1])
