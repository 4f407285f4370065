"""The significance of one pair's score, estimated by shuffling the target."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import solver_of
from pairalign.functions import aligner_for
from pairalign.model.encoding import Encoded, SequenceLike, encode_pair
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_count, read_only
from pairalign.model.options import Options
from pairalign.pickles import stable_pickle

_MIN_SHUFFLES, _MAX_SHUFFLES = 20, 10_000_000
_MAX_LETTERS_PER_BATCH = 1 << 24
_BISECTIONS = 50  # Each step fixes one more bit of the Gumbel scale, and a float has 53.
_MAX_EXPONENT = 700  # math.exp overflows just above 709.


@stable_pickle
@dataclass(frozen=True, slots=True, kw_only=True)
class Significance:
    """The result of a shuffle test.

    Attributes:
        score: The score of the unshuffled pair.
        z_score: How many standard deviations `score` lies above the mean of the shuffles.
        p_value: The chance of that score or more, under the fitted Gumbel distribution.
        empirical_p_value: (1 + the shuffles that score as much or more) / (1 + all shuffles).
        location, scale: The fit, where P(S < x) = exp(-exp(-(x - location) / scale)).
            If all the shuffles score the same, `scale` is 0 and `p_value` is the empirical one.
        shuffled_scores: The score of each shuffle.
    """

    score: int | float
    z_score: float
    p_value: float
    empirical_p_value: float
    location: float
    scale: float
    shuffled_scores: NDArray[Any] = field(repr=False, compare=False)


@shows_options
def significance(
    query: SequenceLike,
    target: SequenceLike,
    *,
    shuffles: int = 1000,
    seed: int | None = 0,
    threads: int = 1,
    mode: str = "local",
    **options: Unpack[Options],
) -> Significance:
    """Compare a pair's score with those of the query against shuffled targets.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        shuffles: The number of shuffled targets, from 20 to 10 million.
        seed: The same seed gives the same result on every back end; None takes a fresh one.
        threads: The number of threads.
        mode: Any mode, but only local scores follow a Gumbel distribution. In the others, rely on
            `empirical_p_value`.
        **options: As for `Aligner`.

    Returns:
        The score, its z-score and p-values, and the scores of the shuffles.

    Raises:
        ValueError: An argument is out of range, an option is wrong, or the matrix does not know a
            letter.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> significance("MKTAYIAKQRQISFVK", "MKTAYIAKQRNISFVK", matrix="BLOSUM62").p_value < 0.001
    True
    """
    aligner = aligner_for(mode, **options)
    shuffles = as_count("shuffles", shuffles, least=_MIN_SHUFFLES)
    if shuffles > _MAX_SHUFFLES:
        raise ValueError(f"shuffles must be at most {_MAX_SHUFFLES:,}, not {shuffles:,}")
    rng = np.random.default_rng(None if seed is None else as_count("seed", seed))
    query, target = solver_of(aligner).read_pair(query, target)
    query_codes, target_codes = encode_pair(solver_of(aligner).scheme, query, target)
    batches = _shuffled(target_codes, shuffles, rng)
    scores = np.concatenate([aligner.scan(query_codes, each, threads=threads) for each in batches])
    score = aligner.score(query, target)

    p_value = empirical = (1 + int(np.count_nonzero(scores >= score))) / (1 + shuffles)
    distinct = np.unique(scores)
    if len(distinct) == 1:
        location, scale = float(distinct[0]), 0.0
        z_score = math.copysign(math.inf, score - location) if score != location else 0.0
    else:
        z_score = float((score - scores.mean()) / scores.std(ddof=1))
        location, scale = fit_gumbel(scores)
        # Continuity correction: a discrete score stands for the half step on either side of it.
        threshold = score - float(np.diff(distinct).min()) / 2
        p_value = -math.expm1(-math.exp(min((location - threshold) / scale, _MAX_EXPONENT)))
    return Significance(
        score=score,
        z_score=z_score,
        p_value=p_value,
        empirical_p_value=empirical,
        location=location,
        scale=scale,
        shuffled_scores=read_only(scores),
    )


def _shuffled(target: Encoded, shuffles: int, rng: np.random.Generator) -> Iterator[NDArray[Any]]:
    """Yield the shuffles in batches of bounded size, as arrays with one in each row."""
    letters = np.asarray(memoryview(target))
    batch_size = max(1, _MAX_LETTERS_PER_BATCH // (len(letters) + 1))
    for done in range(0, shuffles, batch_size):
        batch = np.repeat(letters[None], min(batch_size, shuffles - done), axis=0)
        yield rng.permuted(batch, axis=1, out=batch)


def fit_gumbel(scores: NDArray[Any]) -> tuple[float, float]:
    """The maximum-likelihood location and scale of a Gumbel fit. Scores must not all be equal."""
    values, counts = np.unique(scores, return_counts=True)
    excess = (values - values[0]).astype(np.float64)
    mean = float(np.average(excess, weights=counts))
    # The best scale equals the mean minus the mean weighted by exp(-x / scale). That difference
    # falls from the mean to 0 as the scale grows, so bisection finds the only solution.
    low, high = 0.0, mean
    for _ in range(_BISECTIONS):
        scale = (low + high) / 2
        with np.errstate(under="ignore"):
            weights = counts * np.exp(-excess / scale)
            is_low = scale < mean - np.average(excess, weights=weights)
        low, high = (scale, high) if is_low else (low, scale)
    return float(values[0]) - scale * math.log(weights.sum() / len(scores)), scale
