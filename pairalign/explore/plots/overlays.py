"""Alignments drawn over a dot plot, with weak ones fainter and score labels that do not overlap."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.explore.plots import canvas
from pairalign.explore.plots.alignment_path import alignment_of, pieces_of, points_of
from pairalign.explore.table_view import format_score
from pairalign.hit import Hit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LABELS = 10
_WEAK_COLOR = "#8c8c8c"
_BITS_PER_GAP, _MIN_BITS_ABOVE_CHANCE = 4, 10
_FONT_POINTS, _POINTS_PER_DIGIT = 9, 6.5
# Where a label may go, in points from a path that falls to the right. The first free place is used.
_LABEL_OFFSETS = [(side * x, side * y) for x, y in ((6, 7), (8, -6), (6, 20)) for side in (1, -1)]


class _Path(NamedTuple):
    score: float
    points: NDArray[Any]
    is_weak: bool


def draw_alignments(
    ax: Axes, results: Iterable[Alignment | Hit], lengths: tuple[int, int], chance: float | None
) -> None:
    """Draw each alignment's path, and label the best with their scores.

    `chance` is the probability that two random letters match. If it is None, only an E-value can
    mark an alignment as weak.
    """
    from matplotlib.collections import LineCollection

    paths = []
    for result in (piece for each in results for piece in pieces_of(each)):
        found = alignment_of(result)
        if found.query_end > lengths[0] or found.target_end > lengths[1]:
            raise ValueError(f"{found!r} reaches past the end of these sequences")
        if found.cigar:
            is_weak = chance is not None and _is_weak(found, math.prod(lengths), chance)
            # An E-value is the better evidence.
            if isinstance(result, Hit) and result.evalue is not None:
                is_weak = result.evalue > 2**-_MIN_BITS_ABOVE_CHANCE
            paths.append(_Path(found.score, points_of(result, found.coordinates), is_weak))
    paths.sort(key=lambda path: -path.score)
    for is_weak, name, color, width in (
        (False, "alignment, with its score", canvas.HIGHLIGHT, 5),
        (True, "weak alignment", _WEAK_COLOR, 2.5),
    ):
        if own := [path.points for path in paths if path.is_weak == is_weak]:
            lines = LineCollection(own, label=name)
            lines.set(color=color, linewidth=width, alpha=0.5, capstyle="round")
            ax.add_collection(lines, autolim=False)
    _write_scores(ax, paths[:_MAX_LABELS], lengths)


def _is_weak(found: Alignment, cells: int, chance: float) -> bool:
    """Whether unrelated sequences could well have as many matches in a table of this size.

    The scoring is not known here, so the evidence is the relative entropy of the matches.
    """
    pairs = found.matches + found.mismatches
    if found.matches <= chance * pairs:
        return True
    counts = (found.matches, chance), (found.mismatches, 1 - chance)
    bits = sum(count * math.log2(count / (pairs * share)) for count, share in counts if count)
    return bits - _BITS_PER_GAP * found.gap_opens < math.log2(cells) + _MIN_BITS_ABOVE_CHANCE


def _write_scores(ax: Axes, paths: list[_Path], lengths: tuple[int, int]) -> None:
    """Label the paths with their scores, best first. A label that finds no room is left out."""
    from matplotlib.transforms import Bbox

    width, height = (pixels * 72 / ax.figure.dpi for pixels in ax.get_window_extent().size)
    taken: list[Bbox] = []
    for score, points, is_weak in paths:
        # The label goes a quarter of the way along, because an inversion would cross the middle.
        travelled = np.abs(points - points[0]).sum(axis=1)
        x, y = (float(np.interp(travelled[-1] / 4, travelled, axis)) for axis in points.T)
        text = format_score(score)
        for across, up in _LABEL_OFFSETS:
            up *= 1 if points[-1, 1] >= points[0, 1] else -1
            left = x / lengths[1] * width + across - (across < 0) * _POINTS_PER_DIGIT * len(text)
            middle = (1 - y / lengths[0]) * height + up
            box = Bbox.from_bounds(left, middle - 6, _POINTS_PER_DIGIT * len(text), 12)
            is_inside = box.x0 >= 0 and box.x1 <= width and box.y0 >= 0 and box.y1 <= height
            if is_inside and not box.count_overlaps(taken):
                taken.append(box)
                ax.annotate(
                    text,
                    (x, y),
                    (across, up),
                    textcoords="offset points",
                    ha="left" if across > 0 else "right",
                    va="center",
                    color=_WEAK_COLOR if is_weak else canvas.HIGHLIGHT,
                    size=_FONT_POINTS - 2 * is_weak,
                    bbox={"color": "white", "alpha": 0.8, "pad": 0.5, "linewidth": 0},
                )
                break
