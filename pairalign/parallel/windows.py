"""Targets as the C core scans them. Long ones are cut into windows, to fill lanes and threads."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Integers
from pairalign.arrays.spans import Spans, offsets_of
from pairalign.model.scheme import Scheme
from pairalign.sequences.batch import SequenceBatch

if TYPE_CHECKING:
    from pairalign.engine._native import Targets

_WANTED_WINDOWS = 512  # enough to fill the lanes several times on each of a few threads
_FEWEST_WINDOWS = 128
_SMALLEST_OVERLAP = 256
# The distance between two windows, in overlaps: at least and at most. The overlap is scanned twice,
# so with 4 the repeated work is at most a quarter.
_OVERLAPS_PER_STEP = 4, 64


class Layout(NamedTuple):
    """Targets in the order of the lanes, whole or cut into windows.

    Windows overlap by the query's *reach*, which is the most target letters that an optimal
    alignment can span. So every optimal alignment lies whole in one window.
    """

    backend: str
    targets: "Targets"
    overlap: int
    first_window: NDArray[np.int64] | None  # for each target and one more; None if none is cut

    def best_of_windows(self, scores: NDArray[Any]) -> NDArray[Any]:
        """Turn the scores of the windows into those of the targets."""
        if self.first_window is None:
            return scores
        return np.maximum.reduceat(scores, self.first_window[:-1], axis=-1)


def _overlap_for(reach: int | None) -> int:
    """Rounding up to a power of two lets queries of similar lengths share one layout."""
    return 0 if reach is None else max(_SMALLEST_OVERLAP, 1 << reach.bit_length())


def _fills_lanes(targets: SequenceBatch, overlap: Any) -> Any:
    """Whether windows with this overlap are still many."""
    return targets.residues >= _FEWEST_WINDOWS * _OVERLAPS_PER_STEP[0] * overlap


def sharing_layouts(scheme: Scheme, lengths: Integers, targets: SequenceBatch) -> list[Integers]:
    """The rows of queries of these lengths, in groups that can each be scanned in one layout.

    The few wide windows that a long query needs would leave a short one's lanes empty.
    """
    is_never_cut = targets.lengths.max(initial=0) <= 2 * _OVERLAPS_PER_STEP[0] * _SMALLEST_OVERLAP
    reach = None if is_never_cut else scheme.reach(int(lengths.max(initial=0)))
    if _fills_lanes(targets, _overlap_for(reach)):
        return [np.arange(len(lengths))]
    distinct, numbers = np.unique(lengths, return_inverse=True)
    overlaps = np.array([_overlap_for(scheme.reach(length)) for length in distinct.tolist()])
    keys = np.where(_fills_lanes(targets, overlaps), 0, overlaps)[numbers]
    return [np.flatnonzero(keys == key) for key in np.unique(keys)]


def layout_for(targets: SequenceBatch, backend: str, reach: int | None) -> Layout:
    """The layout of a batch, which is made anew only if its last one does not serve."""
    from pairalign.engine._native import Targets

    spans = targets.spans
    overlap = _overlap_for(reach)
    fewest, most = (overlap * count for count in _OVERLAPS_PER_STEP)
    step = min(max(targets.residues // _WANTED_WINDOWS, fewest), most)
    cuts = reach is not None and int(targets.lengths.max()) > 2 * step
    held: Layout | None = targets.cache.get(Layout)
    if held and held.backend == backend:
        is_cut = held.first_window is not None
        is_wide_enough = 0 < overlap <= held.overlap
        is_as_quick = overlap == held.overlap or _fills_lanes(targets, held.overlap)
        if (is_wide_enough and is_as_quick) if is_cut else not cuts:
            return held
    targets.cache[Layout] = held = None  # frees the old layout before the new one takes its memory
    first_window = None
    if cuts:
        spans, first_window = _cut(spans, step, overlap)
    layout = Layout(backend, Targets(spans, backend), overlap, first_window)
    targets.cache[Layout] = layout
    return layout


def _cut(spans: Spans, step: int, overlap: int) -> tuple[Spans, NDArray[np.int64]]:
    lengths = spans.ends - spans.starts
    counts = np.where(lengths > 2 * step, -(-(lengths - overlap) // step), 1)
    first_window = offsets_of(counts)
    owner = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(owner)) - first_window[owner]
    starts = spans.starts[owner] + place * step
    ends = np.where(place == counts[owner] - 1, spans.ends[owner], starts + step + overlap)
    return Spans(spans.letters, starts, ends), first_window
