"""The table as a heat map, with its letters, arrows and optimal paths."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.explore.grid import STEPS
from pairalign.explore.plots import canvas
from pairalign.explore.table_view import TableView, format_score

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES_PER_CELL = 0.5
_ARROW_CLEARANCE = 0.29  # between an arrow and a cell's centre, in cells


def plot_table(view: TableView, ax: "Axes | None") -> "Figure":
    """Draw a table as a heat map, and return the figure. This is the body of `Table.plot`."""
    scores, arrows, optimal = view.scores, view.arrows, view.optimal
    height, width = scores.shape
    is_detailed = max(height, width) <= canvas.MAX_LETTERS_SPELLED + 1
    size = (
        (width * _INCHES_PER_CELL + 1, height * _INCHES_PER_CELL + 1) if is_detailed else (7.5, 6.5)
    )
    figure, ax = canvas.axes_for(ax, *size)
    from matplotlib.colors import LinearSegmentedColormap

    shades = LinearSegmentedColormap.from_list("scores", ["#ffffff", "#cfe3f3", "#6aaed6"])
    image = ax.imshow(
        np.ma.masked_invalid(scores),
        cmap=shades.with_extremes(bad="#e4e4e4"),
        aspect="equal" if is_detailed else "auto",
    )
    canvas.lay_out_pair(ax, "query", "target")
    layer = f"{view.layer} layer; " if view.layer else ""
    ax.set_title(f"{layer}best score {format_score(view.best_score)}")
    if is_detailed:
        canvas.write_letters(ax, view.row_labels, view.column_labels, offset=0)
        _write_scores(ax, scores, optimal)
        _draw_arrows(ax, arrows & ~optimal, "#555555", 0.018)
        _draw_arrows(ax, optimal, canvas.HIGHLIGHT, 0.042)
    else:
        figure.colorbar(image, ax=ax, label="score")
        _draw_paths(ax, optimal)
    return figure


def _write_scores(ax: "Axes", scores: NDArray[Any], optimal: NDArray[Any]) -> None:
    texts = {cell: f"{score:.5g}" for cell, score in np.ndenumerate(scores) if score > -np.inf}
    size = min(9, 28 / max(map(len, texts.values()), default=1))
    for (i, j), text in texts.items():
        weight = "bold" if optimal[i, j] else "normal"
        ax.text(j, i, text, ha="center", va="center_baseline", size=size, weight=weight)


def _draw_arrows(ax: "Axes", moves: NDArray[Any], color: str, width: float) -> None:
    """Draw each move as an arrow back to the cell that the score came from."""
    for move, (down, right) in enumerate(STEPS):
        i, j = np.nonzero(moves >> move & 1)
        if len(i):
            head = 0.08 / width + 2.2  # in shaft widths
            ax.quiver(
                j - right * _ARROW_CLEARANCE,
                i - down * _ARROW_CLEARANCE,
                np.full(len(i), right * (2 * _ARROW_CLEARANCE - 1)),
                np.full(len(i), down * (2 * _ARROW_CLEARANCE - 1)),
                color=color,
                width=width,
                headwidth=head,
                headlength=head,
                headaxislength=0.9 * head,
                angles="xy",
                scale_units="xy",
                units="x",
                scale=1,
            )


def _draw_paths(ax: "Axes", moves: NDArray[Any]) -> None:
    """Draw the optimal paths. Ties can fill the table, so each straight run is a single line."""
    from matplotlib.collections import LineCollection

    for move, (down, right) in enumerate(STEPS):
        i, j = np.nonzero(moves >> move & 1)
        line = i * right - j * down  # This is equal for the cells of one straight line.
        order = np.argsort(line, kind="stable")
        cells = np.column_stack([j, i])[order]
        is_first = (np.diff(cells, axis=0, prepend=-2) != (right, down)).any(axis=1)
        runs = np.stack([cells[is_first] - (right, down), cells[np.roll(is_first, -1)]], axis=1)
        lines = LineCollection(
            list(runs), colors=canvas.HIGHLIGHT, linewidths=1.2, capstyle="round"
        )
        ax.add_collection(lines, autolim=False)
