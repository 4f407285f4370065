"""The best end of a table, and the walk back from it: the definition of the tie rule."""

from collections import deque
from collections.abc import Iterable

from pairalign.engine.protocol import Watcher
from pairalign.engine.reference.path import Path
from pairalign.engine.reference.recurrence import START, Cell, Front, Recurrence
from pairalign.model.scheme import DELETION, INSERTION, LAST_END, PAIR

_BYTES_PER_CELL = 200  # a dict entry, its key, and a tuple of three numbers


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


def best_path(table: Recurrence, watcher: Watcher | None = None) -> Path:
    """Fill the table, and walk back from its best end within the scheme's memory budget."""
    fronts = table.all_fronts(watcher)
    kept = list(fronts) if _fits_budget(table, table.m + table.n) else []
    walk = Walk(table, *best_end(table, kept or fronts))
    return walk.through(kept) if kept else walk.back_to(START)


class Walk:
    """The traceback from an end cell, for any gap cost, tie order and way of storing the cells."""

    def __init__(self, table: Recurrence, score: float, i: int, j: int) -> None:
        self.table, self.score, self.end = table, score, (i, j)
        self.i, self.j, self.at_start = i, j, False
        self.moves: list[int] = []  # last move first
        self.latest, self.run = PAIR, 0  # the move just taken, and how many times in a row

    def step(self, cell: Cell) -> None:
        """Stop if an optimal alignment can start here. Else take the first move that is optimal."""
        table, i, j, latest = self.table, self.i, self.j, self.latest
        worth = cell if latest == PAIR else table.before_gap(cell, i, j, latest, self.run)
        best = max(worth)
        if cell[PAIR] == 0 and worth[PAIR] == best and table.may_start(i, j):
            self.at_start = True
            return
        for move in table.scheme.tie_order[latest]:
            if worth[move] == best:
                break
        self.moves.append(move)
        self.latest, self.run = move, self.run + 1 if move == latest else 1
        self.i, self.j = i - (move != DELETION), j - (move != INSERTION)

    def path(self) -> Path:
        """The path that has been walked so far."""
        query_end, target_end = self.end
        return Path(self.score, self.i, query_end, self.j, target_end, self.moves)

    def through(self, fronts: list[Front]) -> Path:
        """Walk back through consecutive fronts, until the path starts or leaves them."""
        first = fronts[0].diagonal
        while not self.at_start and self.i + self.j >= first:
            self.step(fronts[self.i + self.j - first].cells[self.i])
        return self.path()

    def back_to(self, base: Front) -> Path:
        """Walk back to `base` in little memory, by refilling to the middle front and recursing."""
        here = self.i + self.j
        if self.at_start or here < base.diagonal:
            return self.path()
        if here - base.diagonal < 2 or _fits_budget(self.table, here - base.diagonal):
            return self.through(list(self.table.fronts(base, here)))
        self.back_to(deque(self.table.fronts(base, (base.diagonal + here) // 2), maxlen=1).pop())
        return self.back_to(base)


def _fits_budget(table: Recurrence, diagonals: int) -> bool:
    widest = len(table.rows((table.m + table.n) // 2)) + 1
    return diagonals * widest * _BYTES_PER_CELL <= table.scheme.max_memory
