"""Gotoh's table in the form that parasail returns. The C version is `pa_tabulate`."""

from operator import itemgetter
from typing import Any

from numpy.typing import NDArray

from pairalign.engine.reference.recurrence import NO_PATH, Recurrence
from pairalign.model.modes import ANY_START
from pairalign.model.scheme import Scheme

# A path's score, matches, positives and length.
_Tally = tuple[float, int, int, int]
_DEAD: _Tally = (NO_PATH, 0, 0, 0)
_SCORE = itemgetter(0)


def fill_grid(table: Recurrence, cells: NDArray[Any]) -> None:
    """Fill one layer of `cells` with scores, or four with the fields of a `_Tally`.

    A layer is either m x n, or flat and then holds only the last row and the last column.
    """
    scheme, layers, rim_only = table.scheme, len(cells), cells.ndim == 2
    above = [(edge_score(table, 0, j), 0, 0, 0) for j in range(table.n + 1)]
    insertions = [_DEAD] * table.n
    for i, letter in enumerate(table.query):
        row, deletion = [(edge_score(table, i + 1, 0), 0, 0, 0)], _DEAD
        for j, other in enumerate(table.target):
            gain = scheme.substitution(letter, other)
            score, matches, positives, length = above[j]
            is_equal = (scheme.consensus[letter] if scheme.consensus else letter) == other
            pair = score + gain, matches + is_equal, positives + (gain > 0), length + 1
            insertions[j] = _one_more_gap(scheme, insertions[j], above[j + 1])
            deletion = _one_more_gap(scheme, deletion, row[j])
            best = max(pair, insertions[j], deletion, key=_SCORE)
            row.append((0, 0, 0, 0) if scheme.ends & ANY_START and _SCORE(best) <= 0 else best)
        above = row
        if rim_only:
            cells[:, table.n + i] = row[-1][:layers]
        else:
            cells[:, i] = _layers_of(row, layers)
    if rim_only:
        cells[:, : table.n] = _layers_of(above, layers)


def _layers_of(row: list[_Tally], layers: int) -> list[list[float]]:
    return [[cell[layer] for cell in row[1:]] for layer in range(layers)]


def edge_score(table: Recurrence, i: int, j: int) -> float:
    """The score of a cell in row 0 or column 0, which one gap or a free start reaches."""
    cost = table.scheme.gap_open + (i + j - 1) * table.scheme.gap_extend
    return 0 if table.may_start(i, j) else -cost


def _one_more_gap(scheme: Scheme, gap: _Tally, best: _Tally) -> _Tally:
    extended, opened = _SCORE(gap) - scheme.gap_extend, _SCORE(best) - scheme.gap_open
    _, matches, positives, length = best if opened > extended else gap
    return max(extended, opened), matches, positives, length + 1
