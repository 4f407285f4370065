"""The table under any gap cost (Waterman, Smith and Beyer), in plain Python.

A cell's best insertion is the best of all gaps that start higher in its column, and likewise for
deletions in its row. csrc/explore/any_gap.c takes the same steps, so that floats round alike.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from numpy.typing import NDArray

from pairalign.engine.protocol import Watcher
from pairalign.engine.reference.path import Path
from pairalign.engine.reference.recurrence import DEAD, NO_PATH, Cell, Front, Recurrence
from pairalign.engine.reference.traceback import Walk, best_end
from pairalign.model.gap_table import GapTable
from pairalign.model.modes import ANY_START
from pairalign.model.scheme import DELETION, INSERTION, PAIR


class GapStart(NamedTuple):
    """A place in a row or a column where a gap may have started."""

    score: float
    position: int
    last: int  # with concave costs: the last position at which this start is the best


class AnyGapTable(Recurrence):
    """`Recurrence` with a table of gap costs. No letters are paired where `barred[i, j]` is set."""

    def __init__(
        self,
        gaps: GapTable,
        query: Sequence[int],
        target: Sequence[int],
        barred: NDArray[Any] | None = None,
    ) -> None:
        super().__init__(gaps.scheme, query, target)
        self.gaps, self.barred = gaps, barred
        self._costs: list[float] = []
        self._rows: dict[int, list[GapStart]] = defaultdict(list)
        self._columns: dict[int, list[GapStart]] = defaultdict(list)
        self._fronts: list[Front] = []
        self._best_beyond: list[float] = []
        # A gap from a score this low is useless, as a local alignment could start afresh instead.
        self._floor = 0 if gaps.scheme.ends & ANY_START else NO_PATH

    def solve(self, traces: bool, watcher: Watcher | None) -> Path:
        """The best path; only its score and end unless `traces`. Call it once."""
        self._costs = self.gaps.costs.astype("i8" if self.scheme.whole else "f8").tolist()
        if not traces:
            return Walk(self, *best_end(self, self.all_fronts(watcher))).path()
        self._fronts = list(self.all_fronts(watcher))
        return Walk(self, *best_end(self, self._fronts)).through(self._fronts)

    def cell(self, i: int, j: int, diagonal: Cell, above: Cell, left: Cell) -> Cell:
        """Compute a cell. A gap opens only from another move, and never passes a dead cell."""
        if self.barred is not None and self.barred[i, j]:
            diagonal = DEAD
        pair = super().cell(i, j, diagonal, DEAD, DEAD)[PAIR]
        column, row = self._columns[j], self._rows[i]
        if above == DEAD:
            column.clear()
        if left == DEAD:
            row.clear()
        step = self._step_concave if self.gaps.concave else self._step
        insertion = step(column, GapStart(max(above[PAIR], above[DELETION]), i - 1, self.m))
        deletion = step(row, GapStart(max(left[PAIR], left[INSERTION]), j - 1, self.n))
        return pair, insertion, deletion

    def before_gap(self, cell: Cell, i: int, j: int, gap: int, length: int) -> list[float]:
        """The score of each move into (i, j), if a gap of `length` follows it.

        Continuing the gap scores as much as its best start further back in the row or column.
        """
        worth = [score - self._costs[length] for score in cell]
        if length == 1:  # The traceback has just entered this gap, so score all its starts once.
            self._best_beyond = self._longer_gaps(i, j, gap)
        worth[gap] = self._best_beyond.pop()
        return worth

    def _longer_gaps(self, i: int, j: int, gap: int) -> list[float]:
        """For each cell in the row or column before (i, j), the best gap that starts before it."""
        inserts, starts = gap == INSERTION, []
        for more in range(1, (i if inserts else j) + 1):
            cell = self._fronts[i + j - more].cells.get(i - more if inserts else i, DEAD)
            if cell == DEAD:
                break
            score = max(cell[PAIR], cell[DELETION if inserts else INSERTION])
            starts.append(score - self._costs[1 + more])
        return list(accumulate(reversed(starts), max, initial=NO_PATH))

    def _gap_score(self, start: GapStart, position: int) -> float:
        return start.score - self._costs[position - start.position]

    def _step(self, line: list[GapStart], fresh: GapStart) -> float:
        """Add a candidate start, and return the best gap that ends one position after it."""
        if fresh.score > self._floor:
            line.append(fresh)
        return max((self._gap_score(start, fresh.position + 1) for start in line), default=NO_PATH)

    def _step_concave(self, line: list[GapStart], fresh: GapStart) -> float:
        """`_step` in logarithmic time, with a list of candidates (Miller and Myers).

        Under a concave gap cost, an older start that has caught up with a newer one stays
        ahead. So the useful starts form a stack, whose top is the best for the nearest positions.
        """
        here = fresh.position + 1
        while line and line[-1].last < here:
            line.pop()
        best = self._gap_score(line[-1], here) if line else NO_PATH
        if fresh.score <= self._floor or self._gap_score(fresh, here) <= best:
            return best

        def is_ahead(position: int) -> bool:
            return self._gap_score(fresh, position) > self._gap_score(line[-1], position)

        ahead = here
        while line and is_ahead(line[-1].last):
            ahead = line.pop().last
        span = line[-1].last - ahead if line else 0
        while span > 1:
            half = span // 2
            ahead += half if is_ahead(ahead + half) else 0
            span -= half
        line.append(fresh._replace(last=ahead) if line else fresh)
        return self._gap_score(fresh, here)
