"""Finding the best end of a table, and walking back from it by the tie rule."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.engine.reference.recurrence import START, Front, Recurrence
from pairalign.model.scheme import DELETION, INSERTION, LAST_END, PAIR, Scheme
from pairalign.model.sequences import Encoded
from pairalign.text.cigar import cigar_of

# The scaled score, query_start, query_end, target_start, target_end, and the moves, last first.
Path: TypeAlias = tuple[float, int, int, int, int, Sequence[int]]


_BYTES_A_CELL = 200


def all_fronts(table: Recurrence, watcher: Watcher | None) -> Iterator[Front]:
    last = table.m + table.n
    for front in table.fronts(START, last):
        if watcher and front.diagonal % 16 == 15:
            watcher(front.diagonal / last)
        yield front


def fits_budget(table: Recurrence, diagonals: int) -> bool:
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
        if here - base.diagonal < 2 or fits_budget(self.table, here - base.diagonal):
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
    return cigar_of("".join(columns)), positives


def codes_of(scheme: Scheme, sequence: Encoded) -> Encoded:
    """What a table compares, for a sequence that `encode_pair` returned."""
    return sequence.translate(scheme.code_of) if isinstance(sequence, bytes) else sequence


def raw_alignment(table: Recurrence, path: Path) -> RawAlignment:
    """The path as an engine reports it."""
    score, i, query_end, j, target_end, moves = path
    cigar, positives = describe(table, i, j, reversed(moves))
    return table.scheme.unscaled(score), i, query_end, j, target_end, cigar, positives


def paired_cells(path: Path) -> Iterator[tuple[int, int]]:
    """The cells that the path enters with a pair of letters."""
    _, _, i, _, j, moves = path
    for move in moves:
        if move == PAIR:
            yield i, j
        i -= move != DELETION
        j -= move != INSERTION
