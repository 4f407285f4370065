"""The table of best scores, for the calls that the engine cannot answer."""

import functools
import math
from array import array
from typing import Any

import numpy as np

from pairalign.compat.pairwise2.cells import Cells, GapScores
from pairalign.compat.pairwise2.pair_scores import as_scores, numbered, substitutions
from pairalign.compat.pairwise2.problem import Gaps, Problem
from pairalign.compat.pairwise2.scoring import identity_match
from pairalign.model.numbers import common_scale

_EXACT = 2**52  # whole numbers up to here add up without rounding
_ROUNDING = 1e-9  # scores that could not be made whole tie within this share of the best
_STEPS_AT_A_TIME = 1 << 22  # then Python gets to answer Ctrl-C


class Table:
    """A problem's cells, times `scale`. Decimals become whole, so that ties are exact."""

    def __init__(self, problem: Problem, keeps_rows: bool) -> None:
        m, n, match = len(problem.a), len(problem.b), problem.match
        pairs: Any = None
        if type(match) is identity_match:
            scores, (a, b) = (match.match, match.mismatch), _shared_codes(problem)
        else:
            pairs, *codes = substitutions(problem)
            scores, (a, b) = pairs.ravel().tolist(), (array("i", list(each)) for each in codes)
        affine_a, affine_b = problem.gaps_a.affine, problem.gaps_b.affine
        largest, scale = _range_of(frozenset([*scores, *(affine_a or ()), *(affine_b or ())]))
        is_affine = affine_a is not None and affine_b is not None
        self._is_exact = is_affine and scale is not None and largest * (m + n) * 2 < _EXACT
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
        step = max(_STEPS_AT_A_TIME // (n if is_affine else n * (m + n)), 1)
        for first in range(0, m + 1, step):
            cells.fill(first, min(first + step, m + 1), insertions)
        cells.slack = 0 if self._is_exact else _ROUNDING * max(1, abs(cells.best))
        self.score = float(cells.best) / self.scale

    def swapped(self) -> Cells:
        """The same cells, where the two sequences exchange their roles."""
        (a, b, pairs, match, mismatch), (gaps_a, gaps_b) = self._sides, self._gaps
        sides = b, a, None if pairs is None else pairs.T.copy(), match, mismatch
        cells = Cells(self._rows.T.copy(), *sides, gaps_b, gaps_a, self._local)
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
        if not gaps.free_ends:  # pairwise2 scores the first cell as a gap of no letters
            listed[0, 0] = as_scores([gaps.function(0, 0)])[0]
        return GapScores(length, gaps.free_ends, 0, 0, listed)


@functools.lru_cache(maxsize=64)
def _range_of(scores: frozenset[float]) -> tuple[float, int | None]:
    """The largest size, and the factor that makes them all whole."""
    largest = float(np.abs(as_scores(scores)).max())
    return largest, common_scale(scores) if largest < math.inf else None


def _shared_codes(problem: Problem) -> tuple[Any, Any]:
    """Numbers that are equal where the letters are."""
    letters, m = problem.a + problem.b, len(problem.a)
    is_ascii = isinstance(letters, str) and letters.isascii()
    codes = array("i", list(letters.encode() if is_ascii else numbered(letters)[1]))
    return codes[:m], codes[m:]
