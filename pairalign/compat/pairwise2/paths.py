"""The engine's paths, and pairwise2's choice among equally good ones.

Walking back, pairwise2 tries a deletion of one letter, a pair, an insertion of one letter, then
longer insertions and longer deletions, longest first. No tie order of the engine says that, as it
depends on how a gap goes on. But one order offers the short gaps and another the long ones.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from pairalign.engine.protocol import RawAlignment
from pairalign.model.scheme import DELETION, INSERTION, PAIR, TieOrder

_PAIR_FIRST = PAIR, INSERTION, DELETION
_DELETION_FIRST = DELETION, PAIR, INSERTION
SHORT_GAPS: TieOrder = _DELETION_FIRST, _PAIR_FIRST, _PAIR_FIRST
LONG_GAPS: TieOrder = _PAIR_FIRST, (INSERTION, PAIR, DELETION), _DELETION_FIRST
LINEAR_GAPS: TieOrder = _DELETION_FIRST, _PAIR_FIRST, _DELETION_FIRST  # every gap is short ones

_SHORT_STEPS = {"D": 0, "M": 1, "I": 2}

Cell = tuple[int, int]
Step = tuple[str, Cell]  # a pair or a whole gap, and the cell before it


class Path(NamedTuple):
    """The moves between two cells: M, I or D for each column."""

    start: Cell
    end: Cell
    moves: str


class _Runs(dict[str, str]):
    """The moves of one run of a CIGAR. Only short runs are kept."""

    def __missing__(self, run: str) -> str:
        moves = (run[-1] if run[-1] in "ID" else "M") * int(run[:-1])
        if len(run) <= 3:
            self[run] = moves
        return moves


_RUNS = _Runs()


def path_of(found: RawAlignment) -> Path:
    """The path of an engine's result."""
    _, start_a, end_a, start_b, end_b, cigar, _ = found
    moves = "".join(map(_RUNS.__getitem__, re.findall(r"\d+\D", cigar)))
    if "DI" in moves:  # of two gaps that touch, pairwise2 puts the insertion first
        moves = re.sub("[ID]+", lambda gaps: "".join(sorted(gaps[0], reverse=True)), moves)
    return Path((start_a, start_b), (end_a, end_b), moves)


def merge(one: Path, other: Path, between: Callable[[Cell, Cell], str] | None) -> Path:
    """Walk back from the common end of two optimal paths, by the step that pairwise2 tries first.

    From where they part to where they meet again, `between` may know better moves than either.
    """
    both = _steps(one), _steps(other)
    pieces, cell = [], one.end
    while cell in both[0] and cell in both[1]:
        chosen = spurned = both[0]
        if both[0][cell] != both[1][cell]:
            chosen, spurned = sorted(both, key=lambda steps: _rank(steps[cell]))
        step, parting = chosen[cell]
        apart, cell = [], parting
        while cell in chosen and cell not in spurned:
            move, cell = chosen[cell]
            apart.append(move)
        pieces += [step, between(cell, parting)] if apart and between else [step, *apart]
    return Path(cell, one.end, "".join(reversed(pieces)))


def gapped(letters: Any, at: int, moves: str, gap_move: str, gap_char: Any) -> Any:
    """One row of an alignment, from the letter `at`."""
    row = letters[:0]
    for run in re.findall(f"{gap_move}+|[^{gap_move}]+", moves):
        if run[0] == gap_move:
            row += gap_char * len(run)
        else:
            row += letters[at : at + len(run)]
            at += len(run)
    return row


def _steps(path: Path) -> dict[Cell, Step]:
    steps, (i, j) = {}, path.start
    for step in re.findall("M|I+|D+", path.moves):
        before = i, j
        i += 0 if step[0] == "D" else len(step)
        j += 0 if step[0] == "I" else len(step)
        steps[i, j] = step, before
    return steps


def _rank(step: Step) -> tuple[int, bool, int]:
    moves = step[0]
    return _SHORT_STEPS.get(moves, 3), moves[0] == "D", -len(moves)
