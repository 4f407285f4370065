"""The further copies of one pair: each is the best alignment that shares no letters with those
before it. `copies_in` says whose letters count.

The finder has already scored some regions, such as the windows of a long target, and each optimal
alignment lies whole in one of them. Taking letters away never raises a region's score. So the
regions wait in a heap under their old scores, and only those that reach its top are aligned again.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pairalign.alignment import Alignment
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Floats
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.extenders.free_letters import free_letters
from pairalign.homology.regions import Region, Regions
from pairalign.sequences.coordinates import SIDES, other_side, range_in

_SMALL_TABLE = 1 << 20  # cells; up to here a traceback adds too little to score a region first
_MANY_LONG_REGIONS = 8
_REACHES_PER_WINDOW = 4


def may_have_further_copies(
    extender: Extender,
    regions: Regions,
    firsts: AlignmentColumns,
    cutoffs: Floats,
    copies_in: str,
    max_cells: float = _SMALL_TABLE,
) -> Flags:
    """Whether each region may hold a hit without the letters of its pair's first alignment.

    Most cannot, and scoring what lies before and after that alignment shows it for many at once.
    A stretch of over `max_cells` is taken to hold one, as `FurtherCopies` would score it again.
    """
    is_hopeful = np.zeros(len(regions), np.bool_)
    for side in SIDES if copies_in == "both" else [copies_in]:
        (start, end), (first, last) = range_in(regions, side), range_in(firsts, side)
        for stretch in (start, np.minimum(end, first)), (np.maximum(start, last), end):
            rest = regions.within(side, *stretch)
            height, width = rest.query_end - rest.query_start, rest.target_end - rest.target_start
            upper_bound = np.minimum(rest.score, extender.best_pair * np.minimum(height, width))
            is_open = (stretch[0] < stretch[1]) & (upper_bound >= cutoffs) & extender.has_room(rest)
            is_hopeful |= is_open & (height * width > max_cells)
            rows = np.flatnonzero(is_open & ~is_hopeful)
            is_hopeful[rows] = extender.score_all(rest.take(rows)) >= cutoffs[rows]
    return is_hopeful


class _Entry(NamedTuple):
    """A region in the heap. The fields before it give the order."""

    negated_score: float
    end: tuple[int, int]  # in the target and in the query
    start: tuple[int, int]
    serial: int
    region: Region
    found: Alignment | None  # its best alignment, if that is known


class FurtherCopies:
    """Iterating yields the copies of one pair that score `cutoff` or more, best first.

    It stops once no region is large enough for the coverage limits. `first` has the ranges of the
    pair's first alignment. `period` is the length of a circular target, and otherwise 0.
    """

    def __init__(
        self,
        extender: Extender,
        regions: Regions,
        *,
        first: Region,
        copies_in: str,
        period: int,
        cutoff: float,
    ) -> None:
        self._extender, self._cutoff, self._copies_in = extender, cutoff, copies_in
        self._pair = query, target = extender.pair_of(regions)
        self._min_height, self._min_width = (int(spans[0]) for spans in extender.min_spans(regions))
        self._long_side = "query" if extender.is_local and len(query) > len(target) else "target"
        short, long = (target, query) if self._long_side == "query" else (query, target)
        self._reach = extender.reach(len(short)) or len(long)
        self._free = free_letters(copies_in, period)
        self._free.take(first)
        self._heap: list[_Entry] = []
        self._serials, self._long_regions_met = itertools.count(), 0
        for region in regions.rows():
            self._push(region)

    def __iter__(self) -> Iterator[Alignment]:
        while any(self._has_room(entry.region) for entry in self._heap):
            *_, region, found = heapq.heappop(self._heap)
            if found is not None and found.target_start == found.target_end:
                continue  # In infix mode, the best in this region is to leave the query unaligned.
            if found is not None and self._free.holds(found):
                yield found
                self._free.take(found)
            if self._is_long(region) and self._copies_in != other_side(self._long_side):
                self._cut_into_windows(region)
            elif self._free.holds(region):
                self._push_aligned(region)
            else:
                self._push_free_parts(region)

    def _has_room(self, region: Region) -> bool:
        return region.height >= self._min_height and region.width >= self._min_width

    def _is_long(self, region: Region) -> bool:
        length = region.height if self._long_side == "query" else region.width
        return not region.is_global and length > _REACHES_PER_WINDOW * self._reach

    def _push(self, region: Region, found: Alignment | None = None) -> None:
        # Equal scores follow the tie rule: the earliest end, from the region that starts first.
        # A region that is not yet aligned comes before any end that it may hold.
        start = region.target_start, region.query_start
        end = start if found is None else (found.target_end, found.query_end)
        if region.score >= self._cutoff:
            entry = _Entry(-region.score, end, start, next(self._serials), region, found)
            heapq.heappush(self._heap, entry)

    def _push_scored(self, regions: list[Region]) -> None:
        for score, region in zip(self._extender.scores(regions, *self._pair), regions, strict=True):
            self._push(Region(score, *region[1:]))

    def _push_aligned(self, region: Region) -> None:
        found = self._extender.align(region, *self._pair)
        self._push(Region(found.score, *region[1:]), found)

    def _push_free_parts(self, region: Region) -> None:
        for part in self._free.parts(region):
            if self._extender.best_pair * min(part.height, part.width) < self._cutoff:
                continue
            # With "both" the parts overlap, and would multiply if those inside others were kept.
            if self._copies_in == "both" and any(e.region.contains(part) for e in self._heap):
                continue
            if part.height * part.width <= _SMALL_TABLE and not self._is_long(part):
                self._push_aligned(part)
            else:
                self._push_scored([part])

    def _cut_into_windows(self, region: Region) -> None:
        """Replace a long region with short windows, so that each copy realigns only one."""
        regions, side, reach = [region], self._long_side, self._reach
        self._long_regions_met += 1
        if self._long_regions_met == _MANY_LONG_REGIONS:  # One scan of them all fills its lanes.
            regions += [entry.region for entry in self._heap if self._is_long(entry.region)]
            self._heap = sorted(entry for entry in self._heap if not self._is_long(entry.region))
        windows, covered, length = list[Region](), 0, _REACHES_PER_WINDOW * reach
        for each in sorted(regions, key=lambda each: range_in(each, side)):
            # What starts further back ends within the earlier regions, and is in their windows.
            start, end = range_in(each, side)
            rest: Any = each.within(side, max(start, covered - reach), end)
            for part in self._free.parts(rest) if self._copies_in == side else [rest]:
                first, last = range_in(part, side)
                starts = range(first, max(last - reach, first + (first < last)), length - reach)
                windows += [part.within(side, at, min(at + length, last)) for at in starts]
            covered = max(covered, end)
        self._push_scored(windows)
