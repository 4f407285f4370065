"""How the calls that report hits use the statistics."""

import warnings

import numpy as np

from pairalign.aligner import Aligner
from pairalign.homology.statistics import NotApplicable, Statistics, statistics_for


def statistics_or_warning(aligner: Aligner, molecule: str) -> Statistics | None:
    """The aligner's statistics, or None and a warning that says why there are none."""
    try:
        return statistics_for(aligner, molecule)
    except NotApplicable as reason:
        warnings.warn(f"no bit scores or E-values, only scores: {reason}", stacklevel=4)
        return None


def judge_pair(
    statistics: Statistics, score: float, query_length: int, target_length: int
) -> tuple[float, float]:
    """The bit score and the E-value, with the target as the whole database."""
    scores = np.array([score])
    rate = statistics.rates(scores, query_length, np.array([max(target_length, 1)]))
    return float(statistics.bit_scores(scores)[0]), float(rate[0]) * target_length
