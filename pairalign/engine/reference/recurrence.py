"""The definition of an optimal alignment, in plain Python. Every kernel must agree with this.

Cell (i, j) stands after i query letters and j target letters. It holds the best score of an
alignment that ends there with each of the three moves: a pair of letters, an insertion (a query
letter alone) or a deletion (a target letter alone).

Cells are filled by anti-diagonals, i + j = 0, 1, 2 and so on. Each needs only the two before it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pairalign.engine.protocol import Watcher
from pairalign.model import modes
from pairalign.model.scheme import NO_EMPTY_END, Scheme

Cell = tuple[float, float, float]  # indexed by PAIR, INSERTION and DELETION
NO_PATH = -math.inf
DEAD: Cell = (NO_PATH, NO_PATH, NO_PATH)


class Front(NamedTuple):
    """One anti-diagonal, with all that the next needs. Cells are keyed by i."""

    diagonal: int
    cells: dict[int, Cell]
    previous: dict[int, Cell]
    peak: float  # the best score so far


START = Front(0, {0: (0, NO_PATH, NO_PATH)}, {}, 0)


class Recurrence:
    """The table of one pair of encoded sequences."""

    def __init__(self, scheme: Scheme, query: Sequence[int], target: Sequence[int]) -> None:
        self.scheme, self.query, self.target = scheme, query, target
        self.m, self.n = len(query), len(target)

    def cell(self, i: int, j: int, diagonal: Cell, above: Cell, left: Cell) -> Cell:
        """The recurrence. A gap never opens from its own kind, so a run is never split."""
        scheme = self.scheme
        pair = NO_PATH
        if i and j:
            pair = max(diagonal) + scheme.substitution(self.query[i - 1], self.target[j - 1])
        if pair < 0 and self.may_start(i, j):
            pair = 0
        paired, inserted, deleted = above
        insertion = max(inserted - scheme.gap_extend, max(paired, deleted) - scheme.gap_open)
        paired, inserted, deleted = left
        deletion = max(deleted - scheme.gap_extend, max(paired, inserted) - scheme.gap_open)
        return pair, insertion, deletion

    def before_gap(self, cell: Cell, i: int, j: int, gap: int, length: int) -> list[float]:
        """What each move into cell (i, j) is worth, if `length` moves of the kind `gap` follow it.

        Only the differences matter, so a cost that all three share is left out.
        """
        worth = [score - self.scheme.gap_open for score in cell]
        worth[gap] = cell[gap] - self.scheme.gap_extend
        return worth

    def may_start(self, i: int, j: int) -> bool:
        """Whether the letters before a cell may stay unaligned."""
        ends = self.scheme.ends
        return bool(
            ends & modes.ANY_START
            or i == j == 0
            or (j == 0 and ends & modes.FREE_QUERY_START)
            or (i == 0 and ends & modes.FREE_TARGET_START)
        )

    def may_end(self, i: int, j: int) -> bool:
        """Whether the letters after a cell may stay unaligned."""
        ends = self.scheme.ends
        if ends & NO_EMPTY_END and not (i and j) and self.m and self.n:
            return False
        return bool(
            ends & modes.ANY_END
            or (i == self.m and j == self.n)
            or (j == self.n and ends & modes.FREE_QUERY_END)
            or (i == self.m and ends & modes.FREE_TARGET_END)
        )

    def rows(self, diagonal: int) -> range:
        """The i of an anti-diagonal's cells, within the band if there is one."""
        first, last = max(0, diagonal - self.n), min(self.m, diagonal)
        if self.scheme.band is not None:
            lowest = min(0, self.n - self.m) - self.scheme.band  # bounds on j - i
            highest = max(0, self.n - self.m) + self.scheme.band
            first = max(first, math.ceil((diagonal - highest) / 2))
            last = min(last, (diagonal - lowest) // 2)
        return range(first, last + 1)

    def advance(self, front: Front) -> Front:
        """Fill the next anti-diagonal."""
        diagonal = front.diagonal + 1
        xdrop = self.scheme.xdrop
        rows = self.rows(diagonal)
        if xdrop is not None:  # skip the rows that no live cell reaches
            live = [*front.cells, *front.previous]
            rows = range(max(rows.start, min(live)), min(rows.stop, max(live) + 2))
        corner, beside = front.previous.get, front.cells.get
        cells = {
            i: self.cell(i, diagonal - i, corner(i - 1, DEAD), beside(i - 1, DEAD), beside(i, DEAD))
            for i in rows
        }
        if xdrop is not None:
            cells = {i: cell for i, cell in cells.items() if max(cell) >= front.peak - xdrop}
        peak = max(front.peak, max(map(max, cells.values()), default=NO_PATH))
        return Front(diagonal, cells, front.cells, peak)

    def fronts(self, front: Front, until: int) -> Iterator[Front]:
        """Yield `front`, then the anti-diagonals after it up to `until`, while any cell lives."""
        yield front
        while front.diagonal < until and (front.cells or front.previous):
            front = self.advance(front)
            yield front

    def all_fronts(self, watcher: Watcher | None = None) -> Iterator[Front]:
        """Yield every anti-diagonal, and tell the watcher now and then how far the fill is."""
        for front in self.fronts(START, self.m + self.n):
            if watcher and front.diagonal % 16 == 15:
                watcher(front.diagonal / (self.m + self.n))
            yield front
