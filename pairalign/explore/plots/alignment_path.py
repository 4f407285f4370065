"""The path of one alignment through the table."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment, coverages_of
from pairalign.explore.origin import split_at_origin
from pairalign.explore.plots.canvas import HIGHLIGHT, axes_for, lay_out_pair
from pairalign.explore.table_view import format_score
from pairalign.hit import Hit, crosses_origin
from pairalign.text.cigar import columns_of
from pairalign.text.figures import covers, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_COLUMNS_DRAWN_SINGLY = 200
_MIN_COLUMNS_PER_WINDOW, _MAX_WINDOWS = 20, 150
_COLUMN_STYLES = {
    "match": (b"=", "#1f77b4"),
    "mismatch": (b"X", HIGHLIGHT),
    "gap": (b"ID", "#f5a623"),
}


def plot_path(alignment: Alignment | Hit, *, ax: Axes | None = None) -> Figure:
    """Draw an alignment's path. Beyond 200 columns, the colour shows the local identity.

    Args:
        alignment: An `Alignment`, or a `Hit`, which adds the ids, the strand and the full lengths.
        ax: The matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The matplotlib figure. A notebook shows it, and its `savefig` writes a file.

    Raises:
        ImportError: matplotlib is not installed.
        TypeError: An argument is of the wrong kind.

    >>> from pairalign import align
    >>> print(plot_path(align("GATTACA", "CCGATTACA")).axes[0].get_title())
    score 14, identity 100.0% in 7 columns
    covers 100.0% of the query and 77.8% of the target
    """
    found = alignment_of(alignment)
    figure, ax = axes_for(ax, 7, 6)
    from matplotlib.collections import LineCollection

    operations = np.frombuffer(columns_of(found.cigar).encode(), np.uint8)
    steps = np.array([operations != ord("D"), operations != ord("I")])
    corners = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))) + found.coordinates[:, :1]
    points = points_of(alignment, corners)
    style: dict[str, Any] = {"linewidths": 3, "capstyle": "butt", "clip_on": False, "zorder": 3}
    if len(operations) > _MAX_COLUMNS_DRAWN_SINGLY:
        window = max(_MIN_COLUMNS_PER_WINDOW, math.ceil(len(operations) / _MAX_WINDOWS))
        bounds = np.linspace(0, len(operations), len(operations) // window + 1).astype(int)
        identity = 100 * np.add.reduceat(operations == ord("="), bounds[:-1]) / np.diff(bounds)
        pieces = [points[bounds[k] : bounds[k + 1] + 1] for k in range(len(identity))]
        lines = LineCollection(pieces, array=identity, cmap="viridis_r", **style)
        # The colour scale stops near the median. Otherwise a few long gaps would stretch it, and
        # all other windows would look alike.
        lowest = min(max(identity.min(), np.median(identity) - 30), 90)
        lines.set_clim(lowest, 100)
        ax.add_collection(lines)
        figure.colorbar(
            lines,
            ax=ax,
            label=f"% identity in about {window:,} columns",
            extend="min" if identity.min() < lowest else "neither",
        )
    elif len(operations):
        for name, (letters, color) in _COLUMN_STYLES.items():
            pieces = [points[k : k + 2] for k in np.flatnonzero(np.isin(operations, [*letters]))]
            ax.add_collection(LineCollection(pieces, colors=color, label=name, **style))
        ax.legend(loc="lower left" if points[0, 1] <= points[-1, 1] else "lower right")

    if isinstance(alignment, Hit):
        lay_out_pair(ax, alignment.query_id, alignment.target_id)
        (left, top), (right, bottom) = (0, 0), (alignment.target_length, alignment.query_length)
        if crosses_origin(alignment):  # Extend the axis past the origin, to keep the path whole.
            right = alignment.target_end
            for origin in range(alignment.target_length, right, alignment.target_length):
                ax.axvline(origin, color="#555555", linestyle="--", linewidth=1)
                ax.text(origin, 0.01, " origin", transform=ax.get_xaxis_transform(), size=9)
    else:
        lay_out_pair(ax, "query", "target")
        (left, top), (right, bottom) = points[0], points[-1]
    ax.set(xlim=(left, max(right, left + 1)), ylim=(max(bottom, top + 1), top))
    ax.grid(color="#eeeeee")
    ax.set_title(_title(alignment))
    return figure


def _title(result: Alignment | Hit) -> str:
    found = alignment_of(result)
    title = (
        f"score {format_score(found.score)}, identity {percent(found.identity)} "
        f"in {found.length:,} columns"
    )
    coverages = (
        (result.query_coverage, result.target_coverage)
        if isinstance(result, Hit)
        else coverages_of(found)
    )
    return f"{title}\n{covers(*coverages)}" if coverages else title


def alignment_of(result: object) -> Alignment:
    """The `Alignment` of a hit, or the argument itself if it is one."""
    if not isinstance(result, Alignment | Hit):
        raise TypeError(f"expected an Alignment or a Hit, not {type(result).__name__}")
    return result.alignment if isinstance(result, Hit) else result


def pieces_of(result: Alignment | Hit) -> Sequence[Alignment | Hit]:
    """The pieces of a hit that crosses a circle's origin, or else just the result itself."""
    return split_at_origin(result) if isinstance(result, Hit) else [result]


def points_of(result: Alignment | Hit, corners: NDArray[Any]) -> NDArray[Any]:
    """Convert a path's corners to x and y along the input sequences, for any strand or frame."""
    rows, columns = corners
    if isinstance(result, Hit):
        down = (rows - rows[0]) * (3 if result.query_frame else 1)
        across = (columns - columns[0]) * (3 if result.target_frame else 1)
        rows = result.query_end - down if result.strand == "-" else result.query_start + down
        is_reversed = result.target_frame < 0
        columns = result.target_end - across if is_reversed else result.target_start + across
    return np.column_stack([columns, rows])
