"""How the calls that report hits use the statistics."""

import warnings

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment, shifted
from pairalign.homology.statistics import NotApplicable, Statistics, statistics_for
from pairalign.homology.statistics.composition import FLANK, Correction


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

    def bit_score_and_evalue(
        self, alignment: Alignment, query: str, target: str
    ) -> tuple[float, float]:
        """The sequences are whole, and the query is on the strand that was aligned."""
        bias = 0.0
        if self._correction:
            start = max(alignment.target_start - FLANK, 0)  # the target may be a chromosome
            near = target[start : alignment.target_end + FLANK].encode()
            bias = self._correction.bias(shifted(alignment, 0, -start), query.encode(), near)
        rate = self._statistics.rates([alignment.score], len(query), [len(target)], bias)[0]
        return float(self._statistics.bit_scores(alignment.score - bias)), float(rate) * len(target)
