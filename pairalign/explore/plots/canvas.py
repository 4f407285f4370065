"""Figures that need no display and leave pyplot's state alone."""

import functools
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pairalign.text.terminal import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HIGHLIGHT = "#d62728"
MAX_LETTERS_SPELLED = 40  # Up to this many letters a side, a picture labels its axes with them.
# Without these, matplotlib would read the dollar signs in a user's text as a formula.
VERBATIM: dict[str, Any] = {"parse_math": False, "usetex": False}

_DPI = 120


def require_matplotlib() -> None:
    """If matplotlib is missing, raise an ImportError that says what to install."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ImportError(
            f"pictures need matplotlib: pip install 'pairalign[plot]' ({error})"
        ) from None


def axes_for(ax: "Axes | None", width: float, height: float) -> tuple["Figure", "Axes"]:
    """The figure and axes to draw on: those of `ax`, or new ones of this size in inches."""
    require_matplotlib()
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    if ax is None:
        figure = Figure((width, height), _DPI, layout="compressed")
        # Without this hook, a notebook could show the figure only after pyplot had been used.
        vars(figure)["_repr_png_"] = functools.partial(render, figure, "png")
        return figure, figure.add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be matplotlib axes, not {type(ax).__name__}")
    return ax.figure.figure, ax


def render(figure: "Figure", format: str) -> bytes:
    """The bytes of a figure as a "png" or "svg" file."""
    content = io.BytesIO()
    figure.savefig(content, format=format, bbox_inches="tight")
    return content.getvalue()


def label(name: object, longest: int = 40) -> str:
    """A user's text, shortened to fit an axis. Draw it with the `VERBATIM` options."""
    text = printable(name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def mark_positions(axis: Any) -> None:
    """Put ticks at whole positions, written in full."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter("{x:,.0f}")


def lay_out_pair(ax: "Axes", query_name: str, target_name: str) -> None:
    """Label the axes as in a table: the query runs down, and the target along the top."""
    ax.xaxis.tick_top()
    ax.xaxis.set_label_position("top")
    ax.set_xlabel(label(target_name), **VERBATIM)
    ax.set_ylabel(label(query_name), **VERBATIM)
    mark_positions(ax.xaxis)
    mark_positions(ax.yaxis)


def write_letters(
    ax: "Axes", query: Sequence[object], target: Sequence[object], offset: float
) -> None:
    """Label the axes with the letters instead of positions, with letter k at `k + offset`."""
    for axis, letters in (ax.yaxis, query), (ax.xaxis, target):
        labels = [label(letter, 12) for letter in letters]
        is_upright = axis is ax.yaxis or max(map(len, labels)) <= 3
        style = {"weight": "bold", "size": 11, "rotation": 0 if is_upright else 90, **VERBATIM}
        axis.set_ticks([k + offset for k in range(len(labels))], labels, **style)
    ax.tick_params(length=0)
