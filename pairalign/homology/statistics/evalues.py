"""The lengths that E-values count, and E-values for pairs that are aligned outside a search."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.spans import Spans
from pairalign.homology.statistics.choice import statistics_for
from pairalign.homology.statistics.composition import Correction

LONG_TARGET_LENGTH = 10**6  # Beyond this, a target's length no longer changes an E-value.


def counted_lengths(molecule: str, target_lengths: NDArray[Any]) -> NDArray[Any]:
    """The lengths of targets in the correction for their ends.

    As in blastn, it is left out for nucleotides. It would let a short target with mismatches have
    a lower E-value than a perfect match in a long one.
    """
    is_left_out = molecule == "nucleotide"
    return np.full(len(target_lengths), LONG_TARGET_LENGTH) if is_left_out else target_lengths


class PairStatistics:
    """The statistics of pairs, with each target as a database of its own.

    Raises `NotApplicable` if the aligner's scores have none.
    """

    def __init__(self, aligner: Aligner, molecule: str, composition: bool) -> None:
        self._statistics, self._molecule = statistics_for(aligner, molecule), molecule
        self._correction = Correction(aligner, molecule) if composition else None

    def bit_scores_and_evalues(
        self, found: AlignmentColumns, queries: Spans, targets: Spans
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The sequences are whole, and each query is on the strand that was aligned."""
        scores, correction = found.score, self._correction
        biases = correction.biases(found, queries, targets) if correction else 0
        lengths = queries.lengths, counted_lengths(self._molecule, targets.lengths)
        rates = self._statistics.rates(scores, *lengths, biases)
        return self._statistics.bit_scores(scores - biases), rates * targets.lengths
