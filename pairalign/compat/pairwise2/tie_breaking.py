"""Reproducing pairwise2's choice among tied alignments from the engine's tracebacks.

Walking back, pairwise2 tries a deletion of one letter, a pair, an insertion of one letter, then
longer insertions and longer deletions, longest first. A tie order of the engine chooses one column
at a time, so none can express that. But one order finds the shortest gaps and another the longest,
and `merge` chooses between the two paths wherever they differ.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from pairalign.compat.pairwise2.problem import Cell
from pairalign.engine.protocol import RawAlignment
from pairalign.model.scheme import DELETION, INSERTION, PAIR, TieOrder
from pairalign.text.cigar import columns_of

_PAIR_FIRST = PAIR, INSERTION, DELETION
_DELETION_FIRST = DELETION, PAIR, INSERTION
SHORT_GAPS: TieOrder = _DELETION_FIRST, _PAIR_FIRST, _PAIR_FIRST
LONG_GAPS: TieOrder = _PAIR_FIRST, (INSERTION, PAIR, DELETION), _DELETION_FIRST
# With linear costs a long gap ties with a row of one-letter gaps, so this one order is enough.
LINEAR_GAPS: TieOrder = _DELETION_FIRST, _PAIR_FIRST, _DELETION_FIRST

_SHORT_STEPS = {"D": 0, "M": 1, "I": 2}

Step = tuple[str, Cell]  # a pair or a whole gap, and the cell before it


class Path(NamedTuple):
    """A score, and the moves between two cells: M, I or D for each column."""

    score: float
    start: Cell
    end: Cell
    moves: str


def path_of(found: RawAlignment) -> Path:
    """The path of an engine's result."""
    score, start_a, end_a, start_b, end_b, cigar, _ = found
    moves = columns_of(cigar).replace("=", "M").replace("X", "M")
    if "DI" in moves:  # Where two gaps touch, pairwise2 puts the insertion first.
        moves = re.sub("[ID]+", lambda gaps: "".join(sorted(gaps[0], reverse=True)), moves)
    return Path(score, (start_a, start_b), (end_a, end_b), moves)


def merge(one: Path, other: Path, between: Callable[[Cell, Cell], str] | None) -> Path:
    """Merge two optimal paths with the same end, taking at each fork the step pairwise2 prefers.

    This reads only the two paths, so unlike `all_optima` it needs no table. If `between` is given,
    it realigns each stretch where the paths differ, as pairwise2 may prefer a third route there.
    """
    both = _steps(one), _steps(other)
    pieces, cell = [], one.end
    while cell in both[0] and cell in both[1]:
        chosen = rejected = both[0]
        if both[0][cell] != both[1][cell]:
            chosen, rejected = sorted(both, key=lambda steps: _rank(steps[cell]))
        step, fork = chosen[cell]
        apart, cell = [], fork
        while cell in chosen and cell not in rejected:
            move, cell = chosen[cell]
            apart.append(move)
        pieces += [step, between(cell, fork)] if apart and between else [step, *apart]
    return Path(one.score, cell, one.end, "".join(reversed(pieces)))


def _steps(path: Path) -> dict[Cell, Step]:
    """A path's steps, each a pair or a whole gap, keyed by the cell in which they end."""
    steps, (i, j) = {}, path.start
    for step in re.findall("M|I+|D+", path.moves):
        before = i, j
        i += 0 if step[0] == "D" else len(step)
        j += 0 if step[0] == "I" else len(step)
        steps[i, j] = step, before
    return steps


def _rank(step: Step) -> tuple[int, bool, int]:
    """A sort key for the order in which pairwise2 tries steps."""
    moves, _ = step
    return _SHORT_STEPS.get(moves, 3), moves[0] == "D", -len(moves)
