"""Alignments as moves through a table, for the algorithms beside the core."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from pairalign.engine import RawAlignment
from pairalign.engine.python import describe
from pairalign.engine.recurrence import Recurrence
from pairalign.model.scheme import DELETION, INSERTION, PAIR, Scheme
from pairalign.model.sequences import Encoded

# The scaled score, query_start, query_end, target_start, target_end, and the moves, last first.
Path: TypeAlias = tuple[float, int, int, int, int, Sequence[int]]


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
