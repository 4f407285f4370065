"""The table under any gap cost (Waterman, Smith and Beyer), in plain Python.

A cell's best insertion is the best of all gaps that start higher in its column, and likewise for
deletions in its row. csrc/explore/gaps.c takes the same steps, so that floats round alike.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from pairalign.engine.protocol import Watcher
from pairalign.engine.reference.recurrence import DEAD, NO_PATH, Cell, Front, Recurrence
from pairalign.engine.reference.traceback import Path, all_fronts, best_end
from pairalign.model.gap_table import GapTable
from pairalign.model.modes import ANY_START
from pairalign.model.scheme import DELETION, INSERTION, PAIR


class Start(NamedTuple):
    """A place in a row or a column where a gap may have started."""

    score: float
    position: int
    last: int  # with concave costs: the last position at which this start is the best


class AnyGapTable(Recurrence):
    """Cells are as in `Recurrence`. Where `barred[i, j]` is set, no pair of letters enters one."""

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
        self._rows: dict[int, list[Start]] = defaultdict(list)
        self._columns: dict[int, list[Start]] = defaultdict(list)
        self._floor = 0 if gaps.scheme.ends & ANY_START else NO_PATH  # no use starting from there

    def solve(self, traces: bool, watcher: Watcher | None) -> Path:
        """The best path; only its score and end unless `traces`. Call it once."""
        self._costs = self.gaps.costs.astype("i8" if self.scheme.whole else "f8").tolist()
        fronts = all_fronts(self, watcher)
        kept = list(fronts) if traces else []
        score, query_end, target_end = best_end(self, kept or fronts)
        i, j, moves = self._walk_back(kept, query_end, target_end) if traces else (0, 0, [])
        return score, i, query_end, j, target_end, moves

    def cell(self, i: int, j: int, diagonal: Cell, above: Cell, left: Cell) -> Cell:
        """A gap opens only from another kind of move, and never passes a dead cell."""
        if self.barred is not None and self.barred[i, j]:
            diagonal = DEAD
        pair = super().cell(i, j, diagonal, DEAD, DEAD)[PAIR]
        column, row = self._columns[j], self._rows[i]
        if above == DEAD:
            column.clear()
        if left == DEAD:
            row.clear()
        step = self._step_concave if self.gaps.concave else self._step
        insertion = step(column, Start(max(above[PAIR], above[DELETION]), i - 1, self.m))
        deletion = step(row, Start(max(left[PAIR], left[INSERTION]), j - 1, self.n))
        return pair, insertion, deletion

    def _worth(self, start: Start, position: int) -> float:
        return start.score - self._costs[position - start.position]

    def _step(self, line: list[Start], fresh: Start) -> float:
        """Offer a start, and return the best gap that ends one position after it."""
        if fresh.score > self._floor:
            line.append(fresh)
        return max((self._worth(start, fresh.position + 1) for start in line), default=NO_PATH)

    def _step_concave(self, line: list[Start], fresh: Start) -> float:
        """The same with a candidate list (Miller and Myers).

        Where increments never grow, an older start that has caught up with a newer one stays
        ahead. So the useful starts form a stack, whose top is the best for the nearest positions.
        """
        here = fresh.position + 1
        while line and line[-1].last < here:
            line.pop()
        best = self._worth(line[-1], here) if line else NO_PATH
        if fresh.score <= self._floor or self._worth(fresh, here) <= best:
            return best

        def is_ahead(position: int) -> bool:
            return self._worth(fresh, position) > self._worth(line[-1], position)

        ahead = here
        while line and is_ahead(line[-1].last):
            ahead = line.pop().last
        span = line[-1].last - ahead if line else 0
        while span > 1:
            half = span // 2
            ahead += half if is_ahead(ahead + half) else 0
            span -= half
        line.append(fresh._replace(last=ahead) if line else fresh)
        return self._worth(fresh, here)

    def _walk_back(self, fronts: list[Front], i: int, j: int) -> tuple[int, int, list[int]]:
        moves: list[int] = []
        move = None  # unless a gap has settled it, the move is chosen at the cell
        while True:
            cell = fronts[i + j].cells[i]
            move = cell.index(max(cell)) if move is None else move
            if move == PAIR and cell[PAIR] == 0 and self.may_start(i, j):
                return i, j, moves
            length, before = (1, None) if move == PAIR else self._gap(fronts, i, j, move)
            moves += [move] * length
            i -= length * (move != DELETION)
            j -= length * (move != INSERTION)
            move = before

    def _gap(self, fronts: list[Front], i: int, j: int, move: int) -> tuple[int, int]:
        """The length of the gap that ends at a cell, and the move before it.

        Column by column the tie rule prefers a pair, then an insertion, then a deletion. So the
        shortest optimal gap wins, except that an insertion would rather go on than follow a
        deletion.
        """
        inserts = move == INSERTION
        best, length, before = NO_PATH, 0, PAIR
        for k in range(1, (i if inserts else j) + 1):
            cell = fronts[i + j - k].cells.get(i - k if inserts else i, DEAD)
            if cell == DEAD:
                break
            for other in (PAIR, DELETION if inserts else INSERTION):
                worth = cell[other] - self._costs[k]
                if worth > best or (worth == best and before == DELETION):
                    best, length, before = worth, k, other
        return length, before
