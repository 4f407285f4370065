"""The dynamic-programming table of one pair, to inspect, print or draw."""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Final, Unpack

import numpy as np
from numpy.typing import NDArray

from pairalign.explore.grid import STARTS, STEPS, Grid
from pairalign.explore.optima import OptimalPaths
from pairalign.functions import aligner_for
from pairalign.model.options import Options
from pairalign.model.scheme import DELETION, INSERTION, PAIR
from pairalign.model.sequences import SequenceLike, readable
from pairalign.text.terminal import printable, width_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LAYERS = ("pair", "insertion", "deletion")

_ARROWS = ["".join(a for move, a in enumerate("↖↑←") if moves >> move & 1) for moves in range(16)]


def table(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> "Table":
    """The whole table of a pair. Takes the options of `Aligner`.

    The limits are 10 million cells, and 200,000 letters in the two sequences together.

    >>> table("AC", "AGC", mode="global", match=1, mismatch=-1, gap=1).scores.tolist()
    [[0, -1, -2, -3], [-1, 1, 0, -1], [-2, 0, 0, 1]]
    """
    return Table._of(Grid(aligner_for(mode, **options), query, target))


class Table:
    """Row i and column j stand after i query letters and j target letters. `str()` prints it.

    The arrays are read-only. A pointer is a sum of the flags `PAIR` (from the upper left),
    `INSERTION` (from above), `DELETION` (from the left) and `START` (an alignment begins here).
    """

    PAIR: Final = 1 << PAIR
    INSERTION: Final = 1 << INSERTION
    DELETION: Final = 1 << DELETION
    START: Final = STARTS

    _grid: Grid

    def __init__(self) -> None:
        raise TypeError("a Table comes from table()")

    @classmethod
    def _of(cls, grid: Grid) -> "Table":
        self = cls.__new__(cls)
        self._grid = grid
        return self

    @property
    def score(self) -> int | float:
        """The score of an optimal alignment."""
        return self._grid.scheme.unscaled(self._grid.best)

    @functools.cached_property
    def scores(self) -> NDArray[Any]:
        """The best score of an alignment that ends at each cell.

        They are int64 when `score` is an int, unless `band` or `xdrop` can leave cells at -inf.
        """
        scheme, best = self._grid.scheme, self._grid.layers.max(axis=0)
        if isinstance(self.score, int) and scheme.band is None and scheme.xdrop is None:
            return _frozen(best.astype(np.int64))
        return self._unscaled(best)

    @functools.cached_property
    def layers(self) -> NDArray[np.float64]:
        """Three tables: of alignments that end in a pair, an insertion and a deletion.

        Impossible cells are -inf. The 0 of a fresh start is in the first.
        """
        return self._unscaled(self._grid.layers)

    @functools.cached_property
    def pointers(self) -> NDArray[np.uint8]:
        """For each cell, all the last moves that earn its score."""
        return _frozen(self._grid.choices[PAIR].copy())

    @functools.cached_property
    def layer_pointers(self) -> NDArray[np.uint8]:
        """For each cell of each layer, all the layers of the cell before that earn its score.

        `START` says that the move can be an alignment's first.
        """
        grid = self._grid
        pointers = np.zeros_like(grid.choices)
        for move, (down, right) in enumerate(STEPS):
            before = grid.choices[move, : grid.m + 1 - down, : grid.n + 1 - right]
            pointers[move, down:, right:] = before
        pointers *= grid.is_reached
        return _frozen(pointers)

    @functools.cached_property
    def optimal_moves(self) -> NDArray[np.uint8]:
        """For each cell, the moves into it that `optimal_alignments` take; 0 off their paths."""
        return _frozen(OptimalPaths(self._grid).moves())

    def text(self, layer: str | None = None) -> str:
        """The scores with their arrows, and `*` on the optimal paths.

        Args:
            layer: "pair", "insertion" or "deletion" shows that layer instead.
        """
        return "\n".join(self._lines(layer))

    def plot(self, layer: str | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw a heat map with the optimal paths. Up to 40 letters a side, also the arrows.

        Args:
            layer: As for `text`.
            ax: The matplotlib axes to draw on; by default those of a new figure.
        """
        from pairalign.explore.plots.heat_map import plot_table

        return plot_table(self, layer, ax)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Table of {self._grid.m + 1} x {self._grid.n + 1} cells, score={self.score}>"

    def _unscaled(self, scores: NDArray[Any]) -> NDArray[np.float64]:
        return _frozen(np.asarray(scores, np.float64) / self._grid.scheme.scale)

    def _view(self, layer: str | None) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """The scores, the arrows and the optimal moves of one layer, or of the best of them."""
        if layer is None:
            return self.scores, self.pointers, self.optimal_moves
        if layer not in LAYERS:
            raise ValueError(f"unknown layer {layer!r}: use one of {', '.join(LAYERS)}")
        move = LAYERS.index(layer)
        flag = np.uint8(1 << move)
        optimal = self.optimal_moves & (flag | STARTS if move == PAIR else flag)
        return self.layers[move], self._grid.is_reached[move] * flag, optimal

    def _labels(self) -> tuple[list[str], list[str]]:
        """The letter of each row, and of each column."""
        query, target = readable(self._grid.query), readable(self._grid.target)
        return ["", *map(printable, query)], ["", *map(printable, target)]

    def _lines(self, layer: str | None) -> Iterator[str]:
        scores, arrows, optimal = self._view(layer)
        row_labels, column_labels = self._labels()
        numbers = {score: format_score(score) for score in np.unique(scores).tolist()}
        widest_cell = max(map(len, numbers.values())) + max(
            len(_ARROWS[moves]) for moves in np.unique(arrows)
        )
        width, margin = (
            max(widest_cell, *map(width_of, column_labels)),
            max(map(width_of, row_labels)),
        )
        heads = (" " * (width + 1 - width_of(label)) + label + " " for label in column_labels)
        yield (" " * margin + "".join(heads)).rstrip()
        for label, *row in zip(row_labels, scores, arrows, optimal, strict=True):
            cells = (
                f" {_ARROWS[moves] + numbers[score]:>{width}}{'*' if is_optimal else ' '}"
                for score, moves, is_optimal in zip(*(each.tolist() for each in row), strict=True)
            )
            yield (label + " " * (margin - width_of(label)) + "".join(cells)).rstrip()


def format_score(score: float) -> str:
    """A cell's number, or a dot where no path leads."""
    if score == -np.inf:
        return "."
    return str(int(score)) if score == int(score) else f"{score:.10g}"


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
