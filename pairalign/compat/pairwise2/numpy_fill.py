"""The table of best scores, in numpy, for the calls that the engine cannot answer."""

import math
from typing import NamedTuple

import numpy as np

from pairalign.compat.pairwise2.pair_scores import Floats, as_scores, numbered, substitutions
from pairalign.compat.pairwise2.problem import Gaps, Problem
from pairalign.compat.pairwise2.scoring import identity_match
from pairalign.model.numbers import common_scale

_EXACT = 2**52  # whole numbers up to here add up without rounding


class GapScores(NamedTuple):
    """The gaps in one sequence, whose positions run from 0 to its length."""

    by_length: list[Floats]  # by_length[position][k] scores a gap of k letters
    free_at: tuple[int, ...]  # the positions of free gaps
    extend: float | None  # the score of each letter after the first; None for a callback


class Table:
    """The scores of a problem, times `scale`. Decimals become whole, so that ties are exact."""

    def __init__(self, problem: Problem) -> None:
        self.local, self.m, self.n = problem.local, len(problem.a), len(problem.b)
        scores, profile, self._codes = _profile(problem)
        affine_a, affine_b = problem.gaps_a.affine, problem.gaps_b.affine
        scale = None
        if affine_a and affine_b:
            distinct = {*scores, *as_scores(affine_a + affine_b).tolist()}
            if max(map(abs, distinct)) * (self.m + self.n) * 2 < _EXACT:
                scale = common_scale(distinct)
        self.exact, self.scale = scale is not None, scale or 1
        self._profile = list(profile if self.scale == 1 else np.rint(profile * self.scale))
        self.gaps_a = self._gap_scores(problem.gaps_a, self.m, self.n)
        self.gaps_b = self._gap_scores(problem.gaps_b, self.n, self.m)

    def pair(self, i: int, j: int) -> float:
        """The score of the pair that leads to a cell."""
        return float(self._profile[self._codes[i - 1]].item(j - 1))

    def fill(self, keep: bool) -> tuple[float, Floats]:
        """The best score, and the cells. Unless `keep`, affine gaps reuse two rows of cells."""
        affine = self.gaps_a.extend is not None and self.gaps_b.extend is not None
        cells = np.empty((self.m + 1 if keep or not affine else 2, self.n + 1))
        cells[0] = 0 if self.gaps_a.free_at else self.gaps_a.by_length[0]
        edge = [0.0] * (self.m + 1) if self.gaps_b.free_at else self.gaps_b.by_length[0].tolist()
        peak = self._fill_affine(cells, edge) if affine else self._fill_generic(cells, edge)
        return float(peak if self.local else cells[self.m % len(cells), -1]), cells

    def _gap_scores(self, gaps: Gaps, length: int, longest: int) -> GapScores:
        free_at = (0, length) if gaps.free_ends else ()
        affine = gaps.affine
        if affine is None:
            lengths = range(1, longest + 1)
            by_length = [
                as_scores([0, *[gaps.function(at, k) for k in lengths]]) for at in range(length + 1)
            ]
            if not gaps.free_ends:  # pairwise2 scores the first cell as a gap of no letters
                by_length[0][0] = as_scores([gaps.function(0, 0)])[0]
            return GapScores(by_length, free_at, None)
        first, extend = [round(x * self.scale) if self.exact else x for x in affine]
        scores = np.empty(longest + 1)
        scores[:2] = 0, first
        scores[2:] = np.arange(1.0, longest) * extend + first
        return GapScores([scores] * (length + 1), free_at, extend)

    def _fill_affine(self, cells: Floats, edge: list[float]) -> float:
        """Fill a row at a time, and return the best local score.

        No gap gains by being split, so a row's deletions all start from its pairs and insertions.
        Adding `climb` cancels the cost of extending them, and a running maximum then finds them.
        """
        n, maximum, add = self.n, np.maximum, np.add
        open_a, extend_a = self.gaps_a.by_length[0][1], self.gaps_a.extend or 0.0
        open_b, extend_b = np.full(n, self.gaps_b.by_length[0][1]), np.full(n, self.gaps_b.extend)
        if self.gaps_b.free_at:
            open_b[-1] = extend_b[-1] = 0
        climb = np.arange(n) * (-extend_a if self.exact else 0.0)
        descent = open_a - climb
        insertions, work, zeros = np.full(n, -math.inf), np.empty(n), np.zeros(n)
        peak = 0.0
        corner, above = cells[0, :-1], cells[0, 1:]
        for i, code in enumerate(self._codes, 1):
            row = cells[i % len(cells)]
            left, here = row[:-1], row[1:]
            row[0] = edge[i]
            add(insertions, extend_b, insertions)
            maximum(insertions, add(above, open_b, work), out=insertions)
            maximum(insertions, add(corner, self._profile[code], work), out=here)
            if i in self.gaps_a.free_at:
                maximum.accumulate(left, out=work)
            elif self.exact:
                add(maximum.accumulate(add(left, climb, work)), descent, work)
            else:
                _extend_by_doubling(add(left, open_a, work), extend_a)
            maximum(here, work, out=here)
            if self.local:
                maximum(here, zeros, out=here)
                if len(cells) <= self.m:
                    peak = max(peak, here.max())
            corner, above = left, here
        return max(peak, cells.max()) if self.local else peak

    def _fill_generic(self, cells: Floats, edge: list[float]) -> float:
        """Try every length of gap for every cell, and return the highest score."""
        insertions = np.array(self.gaps_b.by_length).T
        if self.gaps_b.free_at:
            insertions[:, -1] = 0
        for i, code in enumerate(self._codes, 1):
            row = cells[i]
            row[:] = (cells[:i] + insertions[i:0:-1]).max(axis=0)
            np.maximum(row[1:], cells[i - 1, :-1] + self._profile[code], out=row[1:])
            row[0] = edge[i]
            if self.local:
                np.maximum(row, 0, out=row)
            if i in self.gaps_a.free_at:
                np.maximum.accumulate(row, out=row)
                continue
            deletions = self.gaps_a.by_length[i]
            for j in range(self.n):
                later = row[j + 1 :]
                np.maximum(later, deletions[1 : self.n + 1 - j] + row[j], out=later)
        return float(cells.max())


def _extend_by_doubling(gaps: Floats, extend: float) -> None:
    """Extend gaps along a row without `climb`, whose large numbers would round inexact scores."""
    reach = 1
    while reach < len(gaps):
        np.maximum(gaps[reach:], gaps[:-reach] + reach * extend, out=gaps[reach:])
        reach *= 2


def _profile(problem: Problem) -> tuple[list[float], Floats, list[int]]:
    """The scores that occur, a row against `b` for each distinct letter, and `a` as row numbers."""
    match = problem.match
    if type(match) is not identity_match:
        table, codes_a, codes_b = substitutions(problem)
        return table.ravel().tolist(), table.take(list(codes_b), 1), list(codes_a)
    scores = as_scores([match.match, match.mismatch]).tolist()
    codes, m = list(numbered(problem.a + problem.b)[1]), len(problem.a)
    distinct, rows = numbered(codes[:m])
    return scores, np.where(np.equal.outer(distinct, codes[m:]), *scores), list(rows)
