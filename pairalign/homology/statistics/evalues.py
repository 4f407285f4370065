"""E-values for pairs that are aligned outside a search."""

from typing import Any

from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.spans import Spans
from pairalign.homology.statistics.choice import statistics_for
from pairalign.homology.statistics.composition import Correction


class PairStatistics:
    """The statistics of pairs, with each target as a database of its own.

    Raises `NotApplicable` if the aligner's scores have none.
    """

    def __init__(self, aligner: Aligner, molecule: str, composition: bool) -> None:
        self._statistics = statistics_for(aligner, molecule)
        self._correction = Correction(aligner, molecule) if composition else None

    def bit_scores_and_evalues(
        self, found: AlignmentColumns, queries: Spans, targets: Spans
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The sequences are whole, and each query is on the strand that was aligned."""
        scores, correction = found.score, self._correction
        biases = correction.biases(found, queries, targets) if correction else 0
        rates = self._statistics.rates(scores, queries.lengths, targets.lengths, biases)
        return self._statistics.bit_scores(scores - biases), rates * targets.lengths
