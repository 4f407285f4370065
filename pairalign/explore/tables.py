"""The dynamic-programming table of one pair, to inspect, print or draw."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, Final, Unpack

import numpy as np
from numpy.typing import NDArray

from pairalign.explore.grid import STARTS, STEPS, Grid, grid_for
from pairalign.explore.optima import OptimalPaths
from pairalign.explore.table_view import TableView
from pairalign.functions import aligner_for
from pairalign.model.encoding import Plain, SequenceLike
from pairalign.model.help import shows_options
from pairalign.model.numbers import read_only
from pairalign.model.options import Options, resolve
from pairalign.model.scheme import DELETION, INSERTION, PAIR, make_scheme
from pairalign.pickles import restore

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@shows_options
def table(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> Table:
    """Fill the whole dynamic-programming table of a pair.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        The scores and pointers of every cell, to inspect, print or draw.

    Raises:
        ValueError: An option is wrong, `gap` is a function, the matrix does not know a letter, or
            the pair has over 10 million cells or 200,000 letters.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> table("AC", "AGC", mode="global", match=1, mismatch=-1, gap=1).scores.tolist()
    [[0, -1, -2, -3], [-1, 1, 0, -1], [-2, 0, 0, 1]]
    """
    return Table(grid_for(aligner_for(mode, **options), query, target))


class Table:
    """The dynamic-programming table of a pair. `str()` prints it.

    Cell (i, j) stands after i query letters and j target letters.

    The arrays are read-only. A pointer is a sum of the flags `PAIR` (from the upper left),
    `INSERTION` (from above), `DELETION` (from the left) and `START` (an alignment begins here).
    """

    PAIR: Final = 1 << PAIR
    INSERTION: Final = 1 << INSERTION
    DELETION: Final = 1 << DELETION
    START: Final = STARTS

    def __init__(self, _grid: Grid | None = None) -> None:
        if not isinstance(_grid, Grid):
            raise TypeError("a Table comes from table()")
        self._grid = _grid

    @property
    def score(self) -> int | float:
        """The score of an optimal alignment."""
        return self._grid.scheme.unscaled(self._grid.best)

    @functools.cached_property
    def scores(self) -> NDArray[Any]:
        """The best score of an alignment that ends at each cell.

        They are int64 when `score` is an int, unless `band` or `xdrop` can leave cells at -inf.
        """
        return read_only(self._grid.cell_scores())

    @functools.cached_property
    def layers(self) -> NDArray[np.float64]:
        """Gotoh's three tables, for alignments that end in a pair, an insertion and a deletion.

        Impossible cells are -inf. The 0 where an alignment may start is in the first table.
        """
        return read_only(self._grid.layer_scores())

    @functools.cached_property
    def pointers(self) -> NDArray[np.uint8]:
        """The traceback pointers: for each cell, every last move that gives its score."""
        return read_only(self._grid.choices[PAIR].copy())

    @functools.cached_property
    def layer_pointers(self) -> NDArray[np.uint8]:
        """For each cell of each layer, the layers of the previous cell that give its score.

        `START` says that the move can be an alignment's first.
        """
        grid = self._grid
        pointers = np.zeros_like(grid.choices)
        for move, (down, right) in enumerate(STEPS):
            before = grid.choices[move, : grid.m + 1 - down, : grid.n + 1 - right]
            pointers[move, down:, right:] = before
        pointers *= grid.is_reached
        return read_only(pointers)

    @functools.cached_property
    def optimal_moves(self) -> NDArray[np.uint8]:
        """For each cell, the moves into it that `optimal_alignments` take; 0 off their paths."""
        return read_only(OptimalPaths(self._grid).moves())

    def text(self, layer: str | None = None) -> str:
        """The scores with their arrows, and `*` on the optimal paths.

        Args:
            layer: "pair", "insertion" or "deletion" shows that layer instead.

        Returns:
            A line of the target's letters, and then a line for each row.

        Raises:
            ValueError: The layer is unknown.

        >>> print(table("AC", "AC", mode="global", match=1, mismatch=-1, gap=1).text())
                 A    C
            0* ←-1  ←-2
        A ↑-1   ↖1*  ←0
        C ↑-2   ↑0   ↖2*
        """
        return "\n".join(TableView(self._grid, layer).lines())

    def plot(self, layer: str | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw a heat map with the optimal paths, and with arrows for up to 40 letters a side.

        Args:
            layer: As for `text`.
            ax: The matplotlib axes to draw on; by default those of a new figure.

        Returns:
            The matplotlib figure. A notebook shows it, and its `savefig` writes a file.

        Raises:
            ImportError: matplotlib is not installed.
            ValueError: The layer is unknown.
            TypeError: `ax` is not matplotlib axes.

        >>> table("GATTACA", "GATCA").plot().axes[0].get_title()
        'best score 6'
        """
        from pairalign.explore.plots.heat_map import plot_table

        return plot_table(TableView(self._grid, layer), ax)

    def __reduce__(self) -> tuple[Any, ...]:
        # The arrays are not stored: they are large, and the table is filled again on loading.
        grid = self._grid
        return restore, ("Table", grid.scheme.scoring_options(), grid.query, grid.target)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Table of {self._grid.m + 1} x {self._grid.n + 1} cells, score={self.score}>"


def _restore(options: dict[str, Any], query: Plain, target: Plain) -> Table:
    return Table(Grid(make_scheme(resolve(options["mode"], options)), query, target))
