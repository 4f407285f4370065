"""Estimating the parameters of any scoring scheme from alignments of random sequences."""

import dataclasses
import math

import numpy as np

from pairalign.aligner import Aligner
from pairalign.engine import backends
from pairalign.homology.statistics.background import Background
from pairalign.homology.statistics.fit import fit_tail
from pairalign.homology.statistics.gumbel import Floats, Line, NotApplicable, Statistics
from pairalign.homology.statistics.ungapped import solve_ungapped
from pairalign.model.matrix import Matrix

_SEED = 1990
_CELLS = 2_000_000_000
_TARGETS_PER_QUERY = 64
_TRACED_FRACTION = 0.04
_PROHIBITIVE_NATS = 25  # No chance alignment in the sample can afford a cost this high.
_MIN_LENGTH, _MAX_LENGTH = 400, 1600
# Sequences four times as long score about 1.3 times as much if growth is logarithmic, and 4 times
# if it is linear. At the boundary, scores go with the cube root of the length.
_MAX_LOGARITHMIC_GROWTH = 4 ** (1 / 3)
_LINEAR_REGIME = "gaps are so cheap that chance scores grow linearly with length"


class _RandomPairs:
    """Random queries, each scored against its own random targets."""

    def __init__(self, aligner: Aligner, background: Background, length: int, queries: int) -> None:
        # numpy keeps a bit generator's raw output the same across versions, unlike its samplers.
        bits = np.random.PCG64([_SEED, length, queries])
        letters = np.frombuffer(background.matrix.alphabet.encode(), np.uint8)
        edges = np.cumsum(background.frequencies) * 2**16
        letter_of = letters[np.searchsorted(edges, np.arange(2**16) + 0.5)]
        shape = queries, 1 + _TARGETS_PER_QUERY, length
        draws = np.asarray(bits.random_raw(math.prod(shape) // 4 + 1), "<u8").view("<u2")
        groups = letter_of[draws[: math.prod(shape)]].reshape(shape)
        self._aligner = aligner
        self._groups = [[sequence.tobytes() for sequence in group] for group in groups]
        self.scores: Floats = np.concatenate(
            [aligner.scan(query, targets) for query, *targets in self._groups], dtype=np.float64
        )

    def typical_best(self, share: float) -> tuple[float, float]:
        """The mean score and mean span of the best-scoring `share` of the pairs."""
        best = np.argsort(-self.scores, kind="stable")[: math.ceil(share * len(self.scores))]
        letters = 0
        for index in best.tolist():
            group, target = divmod(index, _TARGETS_PER_QUERY)
            hit = self._aligner.align(self._groups[group][0], self._groups[group][1 + target])
            letters += hit.query_end - hit.query_start + hit.target_end - hit.target_start
        return float(self.scores[best].mean()), letters / (2 * len(best))


def simulate(background: Background, gap_open: float, gap_extend: float) -> Statistics:
    """Estimate the statistics of a scoring scheme from alignments of random sequences.

    The seed is fixed and scores are exact, so every back end would give the same result. The
    fastest one is used.
    """
    ungapped = solve_ungapped(background)
    prohibitive = _PROHIBITIVE_NATS / ungapped.lambda_
    if not gap_extend and gap_open < prohibitive:
        raise NotApplicable(_LINEAR_REGIME)
    aligner, unit = _fast_aligner(background.matrix, gap_open, gap_extend, prohibitive)
    pilot = _RandomPairs(aligner, background, _MIN_LENGTH, queries=4)
    longer = _RandomPairs(aligner, background, _MAX_LENGTH, queries=1)
    if longer.scores.mean() > _MAX_LOGARITHMIC_GROWTH * pilot.scores.mean():
        raise NotApplicable(_LINEAR_REGIME)

    # Longer sequences need less correction for their edges, and shorter ones give more scores.
    length = min(max(round(6 * pilot.typical_best(0.25)[1]), _MIN_LENGTH), _MAX_LENGTH)
    pairs = _RandomPairs(aligner, background, length, _CELLS // (_TARGETS_PER_QUERY * length**2))
    score, letters = pairs.typical_best(_TRACED_FRACTION)
    score, scores = score * unit, pairs.scores * unit
    # Gaps begin to pay at twice their opening cost. Near or past the scores seen, that would leave
    # nothing to measure the slope with, but then gaps are too rare to matter.
    bend = min(2 * gap_open, 0.6 * score)
    slope = max((letters - bend * ungapped.length) / (score - bend), ungapped.length)
    span = Line.bending(ungapped.length, slope, bend)
    variance = Line.bending(ungapped.variance, ungapped.variance_at(slope), bend)
    draft = Statistics(ungapped.lambda_, 1.0, "simulated", span, variance, variance)
    lambda_, k = fit_tail(scores, lambda y: draft.area(y, length, length), ungapped.lambda_)
    return dataclasses.replace(draft, lambda_=lambda_, k=k)


def _fast_aligner(
    matrix: Matrix, gap_open: float, gap_extend: float, prohibitive: float
) -> tuple[Aligner, float]:
    """An aligner with scores rounded to suit narrow SIMD lanes, and the size of its unit."""
    backend = backends()[0]
    if backend == "python":
        raise NotApplicable("this scoring scheme must be simulated, which needs the C extension")
    unit = 10.0 ** math.floor(math.log10(matrix.array.max() / 200))
    values = np.append(matrix.array, [-gap_open, -gap_extend])
    points = np.round(np.maximum(values, -prohibitive) / unit).astype(np.int64)
    divisor = int(np.gcd.reduce(points))
    points //= divisor
    aligner = Aligner(
        matrix=Matrix(matrix.alphabet, points[:-2].reshape(matrix.array.shape)),
        gap_open=-int(points[-2]),
        gap_extend=-int(points[-1]),
        case_sensitive=True,
        backend=backend,
    )
    return aligner, unit * divisor
