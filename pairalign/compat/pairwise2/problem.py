"""One call's checked input, and the form of its results."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pairalign.compat.pairwise2.scoring import affine_penalty

GapFunction = Callable[[int, int], float]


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
        """The scores of a gap's first letter and of each other one, if those say it all."""
        if type(self.function) is not affine_penalty:
            return None
        return float(self.function(0, 1)), float(self.function.extend)


class Problem(NamedTuple):
    """`a`, `b` and `gap_char` are all strings or all lists, and neither sequence is empty.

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

    def result(
        self, score: float, start: tuple[int, int], end: tuple[int, int], row_a: Any, row_b: Any
    ) -> Alignment:
        """Put the letters outside the cells `start` and `end` around the rows between them."""
        if start == (0, 0) and end == (len(self.a), len(self.b)):
            return Alignment(row_a, row_b, score, 0, len(row_a))
        before = max(start)
        after = max(len(self.a) - end[0], len(self.b) - end[1])
        gap = self.gap_char
        whole_a, whole_b = [
            gap * (before - i) + letters[:i] + row + letters[k:] + gap * (after + k - len(letters))
            for letters, row, i, k in zip((self.a, self.b), (row_a, row_b), start, end, strict=True)
        ]
        return Alignment(whole_a, whole_b, score, before if self.local else 0, len(whole_a) - after)
