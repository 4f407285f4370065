"""The scores, arrows and labels of a table, shared by its text and its picture."""

from collections.abc import Iterator

import numpy as np

from pairalign.explore.grid import STARTS, Grid
from pairalign.explore.optima import OptimalPaths
from pairalign.model.encoding import readable
from pairalign.model.scheme import PAIR
from pairalign.text.terminal import printable, width_of

_LAYERS = ("pair", "insertion", "deletion")
# The arrows for each set of moves. A set has four bits, and the last, STARTS, has no arrow.
_ARROWS = ["".join(a for move, a in enumerate("↖↑←") if moves >> move & 1) for moves in range(16)]


class TableView:
    """One layer of a table, or the best of the three if `layer` is None.

    Attributes:
        scores: Each cell's score.
        arrows: The set of moves that give each cell its score.
        optimal: The set of moves by which optimal alignments reach the cell.
    """

    def __init__(self, grid: Grid, layer: str | None) -> None:
        if layer is not None and layer not in _LAYERS:
            raise ValueError(f"unknown layer {layer!r}: use one of {', '.join(_LAYERS)}")
        self.layer, self.best_score = layer, grid.scheme.unscaled(grid.best)
        self.row_labels = ["", *map(printable, readable(grid.query))]
        self.column_labels = ["", *map(printable, readable(grid.target))]
        self.optimal = OptimalPaths(grid).moves()
        if layer is None:
            self.scores, self.arrows = grid.cell_scores(), grid.choices[PAIR]
        else:
            move = _LAYERS.index(layer)
            flag = np.uint8(1 << move)
            self.scores, self.arrows = grid.layer_scores()[move], grid.is_reached[move] * flag
            self.optimal &= flag | STARTS if move == PAIR else flag

    def lines(self) -> Iterator[str]:
        """Yield the table as text: a line of target letters, then a line for each row."""
        numbers = {score: format_score(score) for score in np.unique(self.scores).tolist()}
        max_arrows = max(len(_ARROWS[moves]) for moves in np.unique(self.arrows))
        widest_cell = max_arrows + max(map(len, numbers.values()))
        width = max(widest_cell, *map(width_of, self.column_labels))
        margin = max(map(width_of, self.row_labels))
        heads = (" " * (width + 1 - width_of(label)) + label + " " for label in self.column_labels)
        yield (" " * margin + "".join(heads)).rstrip()
        for i, label in enumerate(self.row_labels):
            cells = (
                f" {_ARROWS[moves] + numbers[score]:>{width}}{'*' if is_optimal else ' '}"
                for score, moves, is_optimal in zip(
                    self.scores[i].tolist(),
                    self.arrows[i].tolist(),
                    self.optimal[i].tolist(),
                    strict=True,
                )
            )
            yield (label + " " * (margin - width_of(label)) + "".join(cells)).rstrip()


def format_score(score: float) -> str:
    """A score as text, or "." for a cell that no path reaches."""
    if score == -np.inf:
        return "."
    return str(int(score)) if score == int(score) else f"{score:.10g}"
