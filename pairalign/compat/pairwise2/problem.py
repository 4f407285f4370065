"""The checked input of one call, and pairwise2's form of an alignment."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pairalign.compat.pairwise2.scoring import affine_penalty
from pairalign.text.rows import gapped_row

GapFunction = Callable[[int, int], float]
Cell = tuple[int, int]


class Alignment(NamedTuple):
    """Both whole sequences with their gaps, the score, and the columns that are aligned."""

    seqA: Any
    seqB: Any
    score: float
    start: int
    end: int


class Gaps(NamedTuple):
    """How the gaps in one sequence score."""

    function: GapFunction
    free_ends: bool

    @property
    def affine(self) -> tuple[float, float] | None:
        """The scores of a gap's first letter and of each later one, or None for a callback."""
        penalty = self.function
        if type(penalty) is not affine_penalty:
            return None
        first = (
            penalty.open + penalty.extend if penalty.penalize_extend_when_opening else penalty.open
        )
        return float(first), float(penalty.extend)


class Problem(NamedTuple):
    """The checked arguments of one call.

    `a`, `b` and `gap_char` are all strings or all lists, and neither sequence is empty.

    As in the engine, cell (i, j) stands after i letters of `a` and j of `b`. A deletion is a gap
    in `a`, and an insertion a gap in `b`.
    """

    a: Any
    b: Any
    gap_char: Any
    local: bool
    match: Callable[[Any, Any], float]
    gaps_a: Gaps
    gaps_b: Gaps

    def result(self, score: float, start: Cell, end: Cell, moves: str) -> Alignment:
        """The alignment whose moves, M, I or D for each column, lead from `start` to `end`.

        pairwise2 also shows the letters outside those cells, and pads the shorter side with gaps.
        """
        (i, j), rest_a, rest_b = start, len(self.a) - end[0], len(self.b) - end[1]
        if i or j or rest_a or rest_b:
            head = "I" * (i - j) + "D" * (j - i) + "M" * min(i, j)
            tail = "M" * min(rest_a, rest_b) + "I" * (rest_a - rest_b) + "D" * (rest_b - rest_a)
            moves, before, after = head + moves + tail, len(head) * self.local, len(tail)
        else:
            before = after = 0
        row_a = gapped_row(self.a, moves, "D", self.gap_char)
        row_b = gapped_row(self.b, moves, "I", self.gap_char)
        return Alignment(row_a, row_b, score, before, len(row_a) - after)
