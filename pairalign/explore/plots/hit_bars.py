"""One query's search hits, as bars along it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pairalign.explore.plots.canvas import VERBATIM, axes_for, label, mark_positions
from pairalign.explore.table_view import format_score
from pairalign.hit import Hit
from pairalign.model.numbers import as_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_BARS = 500

_INCHES_PER_BAR = 0.22
# Each class has an upper limit, a colour and a legend entry. The limit is an E-value, or the
# fraction by which a score may fall short of the best.
_EVALUE_CLASSES = [
    (1e-50, "#08306b", "E ≤ 1e-50"),
    (1e-10, "#2171b5", "E ≤ 1e-10"),
    (1e-3, "#6baed6", "E ≤ 0.001"),
    (1, "#bdbdbd", "E ≤ 1"),
    (math.inf, "#e3e3e3", "E > 1, as by chance"),
]
_SCORE_CLASSES = [
    (0.1, "#08306b", "within 10% of the best score"),
    (0.5, "#2171b5", "within 50%"),
    (0.8, "#6baed6", "within 80%"),
    (math.inf, "#bdbdbd", "lower"),
]


def plot_hits(hits: Iterable[Hit], *, top: int = 40, ax: Axes | None = None) -> Figure:
    """Draw the part of the query that each hit covers, best first, darker if stronger.

    Args:
        hits: The hits of one query, from `search` or `align_records`.
        top: The maximum number of hits to draw, up to 500.
        ax: The matplotlib axes to draw on; by default those of a new figure.

    Returns:
        The matplotlib figure. A notebook shows it, and its `savefig` writes a file.

    Raises:
        ImportError: matplotlib is not installed.
        ValueError: The hits are of several queries, or `top` is out of range.
        TypeError: An item is not a `Hit`, or `ax` is not matplotlib axes.

    >>> from pairalign import align_records
    >>> hits = align_records({"read": "GATTACA"}, ["CCGATTACA", "GATTTCA"])
    >>> plot_hits(hits).axes[0].get_title()
    'best 2 hits along read'
    """
    top = check_top(top)
    shown = sorted(_of_one_query(hits), key=lambda hit: -hit.score)[:top]
    rows = range(len(shown))
    figure, ax = axes_for(ax, 10, 1.3 + _INCHES_PER_BAR * len(shown))
    from matplotlib.patches import Patch

    if not shown:
        ax.text(0.5, 0.5, "no hits", ha="center", va="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
        return figure
    classes, values = _EVALUE_CLASSES, [hit.evalue for hit in shown if hit.evalue is not None]
    if len(values) < len(shown):  # Not every hit has an E-value.
        best = shown[0].score
        classes, values = _SCORE_CLASSES, [(best - hit.score) / (abs(best) or 1) for hit in shown]
    ax.barh(
        rows,
        [hit.query_end - hit.query_start for hit in shown],
        left=[hit.query_start for hit in shown],
        height=0.65,
        color=[next(color for limit, color, _ in classes if value <= limit) for value in values],
    )
    names = [label(hit.target_id) + (" (minus)" if hit.strand == "-" else "") for hit in shown]
    ax.set_yticks(rows, names, size=8, **VERBATIM)
    ax.secondary_yaxis("right").set_ticks(rows, list(map(_annotation, shown)), size=8)
    ax.set(xlim=(0, max(shown[0].query_length, 1)), ylim=(len(shown) - 0.4, -0.6))
    ax.xaxis.tick_top()
    mark_positions(ax.xaxis)
    count = f"{len(shown)} hits" if len(shown) > 1 else "hit"
    ax.set_title(f"best {count} along {label(shown[0].query_id)}", **VERBATIM)
    key = [Patch(color=color, label=name) for _, color, name in classes]
    ax.legend(
        handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False, fontsize=8
    )
    return figure


def check_top(top: int) -> int:
    """Return `top` as an int, or raise if a picture cannot have that many bars."""
    if as_count("top", top, least=1) > MAX_BARS:
        raise ValueError(f"top must be at most {MAX_BARS} in a picture, not {top}")
    return int(top)


def _of_one_query(hits: Iterable[Hit]) -> list[Hit]:
    taken: list[Hit] = []
    for hit in hits:
        if not isinstance(hit, Hit):
            raise TypeError(
                f"plot_hits takes the hits of search() or align_records(), not {type(hit).__name__}"
            )
        if taken and hit.query_sequence != taken[0].query_sequence:
            raise ValueError(
                f"a picture shows the hits of one query, but these are of {taken[0].query_id!r} "
                f"and {hit.query_id!r}: draw each query's hits on their own"
            )
        taken.append(hit)
    return taken


def _annotation(hit: Hit) -> str:
    strength = f"score {format_score(hit.score)}" if hit.evalue is None else f"E = {hit.evalue:.2g}"
    return f"{strength}, {hit.alignment.identity:.0%} identical"
