"""Karlin-Altschul statistics with the finite-size correction of Park et al. (2012)."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pairalign.pickles import stable_pickle

Floats: TypeAlias = NDArray[np.float64]

_MAX_TAIL_DEVIATIONS = 25.0  # The product of two such tails does not yet underflow.
_MAX_NATS = 1000.0  # Every rate has underflowed to 0 well before lambda * score gets here.
_MIN_RATE = 1e-300
_ROOT_2, _ROOT_2_PI = math.sqrt(2), math.sqrt(2 * math.pi)


@stable_pickle
class NotApplicable(Exception):
    """The scores of an aligner have no E-values. The message says why."""


@stable_pickle
class Line(NamedTuple):
    """A linear function of the score."""

    slope: float
    intercept: float

    @staticmethod
    def bending(ungapped_slope: float, slope: float, bend: float) -> "Line":
        """The line that meets the ungapped line at the score `bend`, where gaps begin to pay."""
        return Line(slope, bend * (ungapped_slope - slope))

    def at(self, score: Any) -> Any:
        """The value for a score or an array of them."""
        return self.slope * score + self.intercept


@stable_pickle
@dataclass(frozen=True, slots=True)
class Statistics:
    """How often a scoring scheme gives each local score by chance. Scores are in the user's units.

    Attributes:
        lambda_, k: Chance alignments that score S or more number `k * area * exp(-lambda_ * S)`.
        source: "published" or "simulated".
        span, variance, covariance: The length of a chance alignment in one sequence, by score:
            its mean, its variance, and its covariance with the length in the other sequence.
        step: If not 0, rates are for the score rounded down to a multiple of this.
    """

    lambda_: float
    k: float
    source: Literal["published", "simulated"]
    span: Line
    variance: Line
    covariance: Line
    step: float = 0.0

    def bit_scores(self, scores: ArrayLike) -> Floats:
        """The scores in bits, which can be compared between scoring schemes."""
        nats = self.lambda_ * np.asarray(scores, dtype=np.float64) - math.log(self.k)
        return nats / math.log(2)

    def rates(
        self,
        scores: ArrayLike,
        query_length: ArrayLike,
        target_lengths: ArrayLike,
        biases: ArrayLike = 0,
    ) -> Floats:
        """The E-values per residue of the database. Multiply them by its total length.

        `biases` are the parts of the scores that composition explains, which do not count.
        """
        y = np.asarray(scores, dtype=np.float64)
        if self.step:
            # Decimals may fall just short of a step.
            y = np.floor(y / self.step + 1e-9) * self.step
        y = np.clip(np.subtract(y, biases), 0, _MAX_NATS / self.lambda_)
        lengths = np.maximum(np.asarray(target_lengths, dtype=np.float64), 1)
        with np.errstate(under="ignore"):
            starts = self.area(y, query_length, lengths) / lengths
            rates: Floats = np.exp(np.log(self.k * starts) - self.lambda_ * y)
        return rates

    def area(self, scores: Floats, query_length: ArrayLike, target_lengths: ArrayLike) -> Floats:
        """The effective search space: the expected cells where an alignment of each score fits."""
        span = self.span.at(scores)
        deviation = np.sqrt(np.maximum(self.variance.at(scores), self._floor_of(self.variance)))
        covariance = np.maximum(self.covariance.at(scores), self._floor_of(self.covariance))
        effective_query, fits_query = _effective_length(np.subtract(query_length, span), deviation)
        effective_target, fits_target = _effective_length(target_lengths - span, deviation)
        area: Floats = effective_query * effective_target + covariance * fits_query * fits_target
        return area

    def lowest_score(self, query_length: int, max_rate: float, shortest_target: int = 0) -> float:
        """A score cutoff for the rate `max_rate`.

        Every lower score has a higher rate, in any target of at least `shortest_target` letters.
        """
        limit = _with_margin(max_rate)
        # Rates never rise with the score, so it is enough that `low` is above the limit.
        low, high = 0.0, math.log(self.k * (query_length + 1000)) - math.log(limit)
        while high - low > 0.05:
            middle = (low + high) / 2
            if self._rate_lower_bound(middle / self.lambda_, query_length, shortest_target) > limit:
                low = middle
            else:
                high = middle
        return low / self.lambda_

    def rules_out(self, score: float, query_length: int, max_rate: float) -> bool:
        """Whether every score up to this one has a rate above `max_rate`, in any target."""
        return self._rate_lower_bound(score, query_length, 0) > _with_margin(max_rate)

    def _rate_lower_bound(self, score: float, query_length: int, shortest_target: int) -> float:
        """A lower bound on a score's rate in any target of at least `shortest_target` letters.

        Each further letter adds at least P(span < shortest_target) to the target's effective
        length.
        """
        span: float = self.span.at(score)
        deviation = math.sqrt(max(self.variance.at(score), self._floor_of(self.variance)))

        def effective_length(length: int) -> float:
            z = (length - span) / deviation
            return deviation * (z * math.erfc(-z / _ROOT_2) / 2 + math.exp(-z * z / 2) / _ROOT_2_PI)

        share = math.erfc((span - shortest_target) / deviation / _ROOT_2) / 2
        if shortest_target:
            share = min(share, effective_length(shortest_target) / shortest_target)
        return self.k * effective_length(query_length) * share * math.exp(-self.lambda_ * score)

    def _floor_of(self, moment: Line) -> float:
        """The lowest value allowed for a variance or a covariance.

        Their lines go negative at low scores, but a span varies by at least one letter.
        """
        return max(2 * moment.slope / self.lambda_, 1.0)


def _with_margin(max_rate: float) -> float:
    return max(max_rate, _MIN_RATE) * (1 + 1e-6)


def _effective_length(mean: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    """E[max(X, 0)] and P(X > 0), for the normal X of a sequence's length minus an alignment's.

    These are the sequence's effective length, and the probability that the alignment fits in it.
    """
    z = np.maximum(mean / deviation, -_MAX_TAIL_DEVIATIONS)
    tails = map(math.erfc, np.ravel(-z / _ROOT_2).tolist())
    chance = np.fromiter(tails, np.float64, z.size).reshape(z.shape) / 2
    return deviation * (z * chance + np.exp(-z * z / 2) / _ROOT_2_PI), chance
