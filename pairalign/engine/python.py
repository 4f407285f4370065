"""The pure-Python engine: finds the best end, and walks back from it by the tie rule."""

import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from numpy.typing import NDArray

from pairalign.engine import RawAlignment, Watcher
from pairalign.engine.grid import fill_grid
from pairalign.engine.recurrence import START, Front, Recurrence
from pairalign.model.letters import UNKNOWN
from pairalign.model.scheme import DELETION, INSERTION, LAST_END, MAX_LENGTH, PAIR, Scheme
from pairalign.model.sequences import Symbols

_BYTES_A_CELL = 200


class PythonEngine:
    """The twin of the C core; see `Engine`."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score."""
        table = self._table(query, target)
        if table is None:
            return None
        score, _, _ = best_end(table, _all_fronts(table, watcher))
        return self._scheme.unscaled(score)

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment."""
        table = self._table(query, target)
        if table is None:
            return None
        fronts: Iterable[Front] = _all_fronts(table, watcher)
        kept = list(fronts) if _fits_budget(table, table.m + table.n) else None
        score, query_end, target_end = best_end(table, kept or fronts)
        walk = Walk(table, query_end, target_end)
        if kept:
            walk.through(kept)
        else:
            walk.back_to(START)
        cigar, positives = describe(table, walk.i, walk.j, reversed(walk.moves))
        score = self._scheme.unscaled(score)
        return score, walk.i, query_end, walk.j, target_end, cigar, positives

    def locate(self, query: Any, target: Any) -> tuple[int | float, int, int] | None:
        """The score, query end and target end of the best alignment."""
        table = self._table(query, target)
        if table is None:
            return None
        score, query_end, target_end = best_end(table, _all_fronts(table, None))
        return self._scheme.unscaled(score), query_end, target_end

    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool:
        """Fill `cells` as `fill_grid` does. Returns False for bad input."""
        table = self._table(query, target)
        if table is not None:
            fill_grid(table, cells)
        return table is not None

    def _table(self, query: Any, target: Any) -> Recurrence | None:
        scheme = self._scheme
        if type(query) is bytes and type(target) is bytes:
            query, target = query.translate(scheme.code_of), target.translate(scheme.code_of)
            if scheme.rows and (UNKNOWN in query or UNKNOWN in target):
                return None
        elif not (type(query) is Symbols and type(target) is Symbols):
            return None
        if scheme.consensus:
            query = range(len(query))
        lengths = len(query), len(target)
        if max(lengths) > MAX_LENGTH or sum(lengths) > scheme.longest_pair:
            return None
        return Recurrence(scheme, query, target)


def _all_fronts(table: Recurrence, watcher: Watcher | None) -> Iterator[Front]:
    last = table.m + table.n
    for front in table.fronts(START, last):
        if watcher and front.diagonal % 16 == 15:
            watcher(front.diagonal / last)
        yield front


def _fits_budget(table: Recurrence, diagonals: int) -> bool:
    widest = len(table.rows((table.m + table.n) // 2)) + 1
    return diagonals * widest * _BYTES_A_CELL <= table.scheme.max_memory


def best_end(table: Recurrence, fronts: Iterable[Front]) -> tuple[float, int, int]:
    """The best score and its cell. Ties go to the earliest in the target, then in the query."""
    sign = 1 if table.scheme.ends & LAST_END else -1
    score, signed_j, signed_i = max(
        (max(cell), sign * (front.diagonal - i), sign * i)
        for front in fronts
        for i, cell in front.cells.items()
        if table.may_end(i, front.diagonal - i)
    )
    return score, sign * signed_i, sign * signed_j


class Walk:
    """The path back from an end cell."""

    def __init__(self, table: Recurrence, i: int, j: int) -> None:
        self.table, self.i, self.j = table, i, j
        self.moves: list[int] = []  # last move first
        self.at_start = False

    def step(self, front: Front) -> None:
        """Stop if an optimal alignment can start here. Else take the first move that is optimal."""
        scheme = self.table.scheme
        cell = front.cells[self.i]
        latest = self.moves[-1] if self.moves else PAIR
        worth = list(cell)
        if latest != PAIR:
            for move in range(3):
                worth[move] -= scheme.gap_extend if move == latest else scheme.gap_open
        if cell[PAIR] == 0 and worth[PAIR] == max(worth) and self.table.may_start(self.i, self.j):
            self.at_start = True
            return
        move = max(scheme.tie_order[latest], key=worth.__getitem__)
        self.moves.append(move)
        self.i -= move != DELETION
        self.j -= move != INSERTION

    def through(self, fronts: list[Front]) -> None:
        """Walk back through consecutive fronts, until the path starts or leaves them."""
        first = fronts[0].diagonal
        while not self.at_start and self.i + self.j >= first:
            self.step(fronts[self.i + self.j - first])

    def back_to(self, base: Front) -> None:
        """The same in little memory: keep only the middle front, and walk each half in turn."""
        here = self.i + self.j
        if self.at_start or here < base.diagonal:
            return
        if here - base.diagonal < 2 or _fits_budget(self.table, here - base.diagonal):
            self.through(list(self.table.fronts(base, here)))
            return
        self.back_to(deque(self.table.fronts(base, (base.diagonal + here) // 2), maxlen=1).pop())
        self.back_to(base)


def describe(table: Recurrence, i: int, j: int, moves: Iterable[int]) -> tuple[str, int]:
    """The CIGAR of the moves that leave cell (i, j), and how many of their pairs score above 0."""
    columns, positives = [], 0
    for move in moves:
        if move == PAIR:
            columns.append("=" if table.scheme.is_match(table.query[i], table.target[j]) else "X")
            positives += table.scheme.substitution(table.query[i], table.target[j]) > 0
        else:
            columns.append("I" if move == INSERTION else "D")
        i += move != DELETION
        j += move != INSERTION
    runs = itertools.groupby(columns)
    return "".join(f"{len(list(run))}{operation}" for operation, run in runs), positives
