"""The table of best scores, for the calls that the engine cannot answer."""

import functools
import math
from array import array
from typing import Any

import numpy as np

from pairalign.compat.pairwise2.cells import Cells, GapScores
from pairalign.compat.pairwise2.pair_scores import as_scores, shared_codes, substitutions
from pairalign.compat.pairwise2.problem import Gaps, Problem
from pairalign.compat.pairwise2.scoring import identity_match
from pairalign.model.numbers import common_scale

_MAX_EXACT_SUM = 2**52  # Whole numbers up to this add up in floats without rounding.
_RELATIVE_TIE_TOLERANCE = 1e-9  # For scores that cannot be scaled to whole numbers.
_MAX_STEPS_PER_FILL = 1 << 22  # Between two calls of the compiled loop, Python can handle Ctrl-C.


class Table:
    """A problem's filled table. Scores are multiplied by `scale`, so that decimals tie exactly."""

    def __init__(self, problem: Problem, keeps_rows: bool) -> None:
        m, n, match = len(problem.a), len(problem.b), problem.match
        pairs: Any = None
        if type(match) is identity_match:
            scores = [match.match, match.mismatch]
            codes_a, codes_b, _ = shared_codes(problem.a, problem.b)
        else:
            pairs, codes_a, codes_b = substitutions(problem)
            scores = pairs.ravel().tolist()
        a, b = array("i", list(codes_a)), array("i", list(codes_b))
        affine_a, affine_b = problem.gaps_a.affine, problem.gaps_b.affine
        largest, scale = _magnitude_and_scale(
            frozenset([*scores, *(affine_a or ()), *(affine_b or ())])
        )
        is_affine = affine_a is not None and affine_b is not None
        self._is_exact = is_affine and scale is not None and largest * (m + n) * 2 < _MAX_EXACT_SUM
        self.scale = scale if scale and self._is_exact else 1
        if pairs is not None and self.scale != 1:
            pairs = np.rint(pairs * self.scale)
        self._sides = a, b, pairs, self._scaled(scores[0]), self._scaled(scores[-1])
        self._gaps = (
            self._gap_scores(problem.gaps_a, affine_a, m, n),
            self._gap_scores(problem.gaps_b, affine_b, n, m),
        )
        self._local = problem.local
        self._rows = np.empty((m + 1 if keeps_rows or not is_affine else 2, n + 1))
        self.cells = cells = Cells(self._rows, *self._sides, *self._gaps, self._local)
        insertions = array("d", bytes(8 * (n + 1)))
        step = max(_MAX_STEPS_PER_FILL // (n if is_affine else n * (m + n)), 1)
        for first in range(0, m + 1, step):
            cells.fill(first, min(first + step, m + 1), insertions)
        cells.slack = 0 if self._is_exact else _RELATIVE_TIE_TOLERANCE * max(1, abs(cells.best))
        self.score = float(cells.best) / self.scale

    def swapped(self) -> Cells:
        """The transposed table, in which `a` and `b` exchange their roles."""
        (a, b, pairs, match, mismatch), (gaps_a, gaps_b) = self._sides, self._gaps
        cells = Cells(
            cells=self._rows.T.copy(),
            a=b,
            b=a,
            pairs=None if pairs is None else pairs.T.copy(),
            match=match,
            mismatch=mismatch,
            gaps_a=gaps_b,
            gaps_b=gaps_a,
            local=self._local,
        )
        cells.best, cells.slack = self.cells.best, self.cells.slack
        cells.deletion, cells.insertion = "I", "D"
        return cells

    def _scaled(self, score: float) -> float:
        return round(score * self.scale) if self._is_exact else score

    def _gap_scores(
        self, gaps: Gaps, affine: tuple[float, float] | None, length: int, longest: int
    ) -> GapScores:
        if affine:
            return GapScores(
                length, gaps.free_ends, self._scaled(affine[0]), self._scaled(affine[1]), None
            )
        listed = np.zeros((length + 1, longest + 1))
        for at in range(length + 1):
            listed[at, 1:] = as_scores([gaps.function(at, k) for k in range(1, longest + 1)])
        if not gaps.free_ends:  # pairwise2 scores the first cell as a gap of length 0.
            listed[0, 0] = as_scores([gaps.function(0, 0)])[0]
        return GapScores(length, gaps.free_ends, 0, 0, listed)


@functools.lru_cache(maxsize=64)
def _magnitude_and_scale(scores: frozenset[float]) -> tuple[float, int | None]:
    """The largest absolute score, and the factor that makes all scores whole, if any."""
    largest = float(np.abs(as_scores(scores)).max())
    return largest, common_scale(scores) if largest < math.inf else None
