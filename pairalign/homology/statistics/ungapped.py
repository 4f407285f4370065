"""The statistics of ungapped alignments, which can be computed exactly."""

from typing import NamedTuple

import numpy as np

from pairalign.homology.statistics.background import Background
from pairalign.homology.statistics.gumbel import NotApplicable

# Across BLAST's protein tables, gaps raise the variance by about this power of the rise in length.
_VARIANCE_POWER = 2.5


class Ungapped(NamedTuple):
    """Lambda, and the mean and variance of a chance alignment's length per unit of score."""

    lambda_: float
    length: float
    variance: float

    def variance_at(self, gapped_length: float) -> float:
        """An estimate of `variance` once gaps have stretched `length` to `gapped_length`."""
        return float(self.variance * (gapped_length / self.length) ** _VARIANCE_POWER)


def solve_ungapped(background: Background) -> Ungapped:
    """Solve E[exp(lambda * score)] = 1 for a positive lambda, and derive the length's moments."""
    scores = background.matrix.array.astype(np.float64).ravel()
    chances = np.outer(background.frequencies, background.frequencies).ravel()
    best = scores.argmax()
    if scores[best] <= 0:
        raise NotApplicable("no pair of letters has a positive score")
    if chances @ scores > -1e-9 * scores[best]:
        raise NotApplicable("the expected score of a random pair of letters is not negative")
    low, high = 0.0, float(-np.log(chances[best]) / scores[best])
    with np.errstate(under="ignore"):
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if chances @ np.expm1(middle * scores) < 0 else (low, middle)
        aligned = chances * np.exp(high * scores)  # the target frequencies of aligned pairs
        gain = float(aligned @ scores)
        return Ungapped(high, 1 / gain, float(aligned @ (scores - gain) ** 2) / gain**3)
