"""A path through a table, and the alignment that an engine reports for it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pairalign.engine.protocol import RawAlignment
from pairalign.engine.reference.recurrence import Recurrence
from pairalign.model.scheme import DELETION, INSERTION, PAIR
from pairalign.text.cigar import cigar_of


class Path(NamedTuple):
    """A traceback. Its score is in the scheme's units, and its moves run from end to start."""

    score: float
    query_start: int
    query_end: int
    target_start: int
    target_end: int
    moves: Sequence[int]


def raw_alignment(table: Recurrence, path: Path) -> RawAlignment:
    """Convert a path to the tuple that an engine returns."""
    score, i, query_end, j, target_end, moves = path
    cigar, positives = describe(table, i, j, reversed(moves))
    return table.scheme.unscaled(score), i, query_end, j, target_end, cigar, positives


def describe(table: Recurrence, i: int, j: int, moves: Iterable[int]) -> tuple[str, int]:
    """The CIGAR of the moves that leave cell (i, j), and how many of their pairs score above 0."""
    scheme, columns, positives = table.scheme, [], 0
    for move in moves:
        if move == PAIR:
            columns.append("=" if scheme.is_match(table.query[i], table.target[j]) else "X")
            positives += scheme.substitution(table.query[i], table.target[j]) > 0
        else:
            columns.append("I" if move == INSERTION else "D")
        i += move != DELETION
        j += move != INSERTION
    return cigar_of("".join(columns)), positives


def paired_cells(path: Path) -> Iterator[tuple[int, int]]:
    """The cells that the path enters with a pair of letters."""
    _, _, i, _, j, moves = path
    for move in moves:
        if move == PAIR:
            yield i, j
        i -= move != DELETION
        j -= move != INSERTION
