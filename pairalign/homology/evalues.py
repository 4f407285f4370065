"""How the calls that report hits use the statistics."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.arrays.spans import Spans
from pairalign.batch.traced import Traced
from pairalign.homology.statistics import NotApplicable, Statistics, statistics_for
from pairalign.homology.statistics.composition import Correction


def statistics_or_warning(aligner: Aligner, molecule: str) -> Statistics | None:
    """The aligner's statistics, or None and a warning that says why there are none."""
    try:
        return statistics_for(aligner, molecule)
    except NotApplicable as reason:
        warnings.warn(f"no bit scores or E-values, only scores: {reason}", stacklevel=4)
        return None


class PairJudge:
    """Judges alignments with each target as the whole database."""

    def __init__(
        self, statistics: Statistics, aligner: Aligner, molecule: str, composition: bool
    ) -> None:
        self._statistics = statistics
        self._correction = Correction(aligner, molecule) if composition else None

    def bit_scores_and_evalues(
        self, traced: Traced, queries: Spans, targets: Spans
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The sequences are whole, and each query is on the strand that was aligned."""
        scores, correction = traced.score, self._correction
        biases = (
            correction.biases(traced, queries, targets) if correction else np.zeros(len(scores))
        )
        rates = self._statistics.rates(scores, queries.lengths, targets.lengths, biases)
        return self._statistics.bit_scores(scores - biases), rates * targets.lengths
