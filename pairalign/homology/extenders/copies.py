"""The further copies of a query in one target: each is the best alignment that shares no target
letter with those before it.

The finder has already scored some regions, such as the windows of a long target, and each optimal
alignment lies whole in one of them. Taking letters away never raises a region's score. So the
regions wait in a heap under their old scores, and only those that reach its top are aligned again.
"""

import bisect
import dataclasses
import heapq
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.alignment import Alignment
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Floats
from pairalign.arrays.spans import Spans
from pairalign.homology.extenders.affine import Extender, Region
from pairalign.homology.regions import Regions

_SMALL_TABLE = 1 << 20  # cells; up to here a traceback adds too little to score a region first
_MANY_LONG_REGIONS = 8


def may_have_further_copies(
    extender: Extender,
    regions: Regions,
    firsts: AlignmentColumns,
    cutoffs: Floats,
    queries: Spans,
    targets: Spans,
) -> Flags:
    """Whether each region may reach its cutoff without the letters of its pair's first alignment.

    Most cannot, and scoring what lies before and after that alignment shows it for many at once.
    """
    before = regions.target_start, np.minimum(regions.target_end, firsts.target_start)
    after = np.maximum(regions.target_start, firsts.target_end), regions.target_end
    is_hopeful = np.zeros(len(regions), np.bool_)
    for start, end in before, after:
        rest = dataclasses.replace(regions, target_start=start, target_end=end, is_global=False)
        height, width = rest.query_end - rest.query_start, end - start
        upper_bound = np.minimum(rest.score, extender.best_pair * np.minimum(height, width))
        is_open = (width > 0) & (upper_bound >= cutoffs)
        is_hopeful |= is_open & (height * width > _SMALL_TABLE)
        rows = np.flatnonzero(is_open & ~is_hopeful)
        is_hopeful[rows] = extender.score_all(rest.take(rows), queries, targets) >= cutoffs[rows]
    return is_hopeful


class _FreeLetters:
    """The letters of a target that no alignment has taken. On a circle, every lap loses them."""

    def __init__(self, period: int) -> None:
        self._period = period
        self._taken: list[tuple[int, int]] = []  # sorted by start, and so by end

    def take(self, start: int, end: int) -> None:
        for shift in {-self._period, 0, self._period}:
            bisect.insort(self._taken, (start + shift, end + shift))

    def within(self, start: int, end: int) -> list[tuple[int, int]]:
        """The free stretches between two positions."""
        stretches = []
        index = max(bisect.bisect(self._taken, (start, start)) - 1, 0)
        while index < len(self._taken) and self._taken[index][0] < end:
            stretches.append((start, self._taken[index][0]))
            start, index = max(start, self._taken[index][1]), index + 1
        return [(first, last) for first, last in [*stretches, (start, end)] if first < last]

    def holds(self, start: int, end: int) -> bool:
        """Whether all the letters between two positions are free."""
        before = bisect.bisect(self._taken, (end,))  # how many start before `end`
        return not before or self._taken[before - 1][1] <= start


def further_copies(
    extender: Extender,
    regions: Regions,
    queries: Spans,
    targets: Spans,
    *,
    first: tuple[int, int],
    period: int,
    cutoff: float,
) -> Iterator[Alignment]:
    """Yield the copies that score `cutoff` or more, best first, in the regions of one pair.

    `first` is the target range of the pair's first alignment. `period` is the length of a circle
    that the target goes round more than once, and otherwise 0.
    """
    query, target = bytes(queries.view(regions.query[0])), targets.view(regions.target[0])
    free, heap, serial = _FreeLetters(period), list[Any](), itertools.count()

    def push(region: Region, found: Alignment | None = None) -> None:
        # Equal scores follow the tie rule: the earliest end, from the region that starts first.
        # A region that is not yet aligned comes before any end that it may hold.
        end = (region.start, 0) if found is None else (found.target_end, found.query_end)
        if region.score >= cutoff:
            heapq.heappush(heap, (-region.score, end, region.start, next(serial), region, found))

    def push_scored(stretches: list[tuple[int, int]], part: slice) -> None:
        scores = extender.scores(query[part], [bytes(target[a:b]) for a, b in stretches])
        for score, (start, end) in zip(scores, stretches, strict=True):
            push(Region(score, start, end, part))

    def push_aligned(region: Region) -> None:
        found = extender.align(region, query, target)
        push(Region(found.score, *region[1:]), found)

    def push_free_parts(region: Region) -> None:
        rows = len(query[region.query])
        for start, end in free.within(region.start, region.end):
            if extender.best_pair * min(end - start, rows) < cutoff:
                continue
            if rows * (end - start) <= _SMALL_TABLE and end - start <= longest:
                push_aligned(Region(region.score, start, end, region.query))
            else:
                push_scored([(start, end)], region.query)

    def is_long(region: Region) -> bool:
        return not region.is_global and region.end - region.start > longest

    reach = extender.reach(len(query)) or len(target)
    longest, long_regions_met = 4 * reach, 0
    free.take(*first)
    parts = map(slice, regions.query_start.tolist(), regions.query_end.tolist())
    columns = regions.score.tolist(), regions.target_start.tolist(), regions.target_end.tolist()
    for region in map(Region, *columns, parts, itertools.repeat(regions.is_global)):
        push(region)
    while heap:
        region, found = heapq.heappop(heap)[-2:]
        if found is not None and found.target_start == found.target_end:
            continue  # In infix mode, leaving the whole query unaligned is the best in this region
        if found is not None and free.holds(found.target_start, found.target_end):
            yield found
            free.take(found.target_start, found.target_end)
        if is_long(region):
            long_regions, long_regions_met = [region], long_regions_met + 1
            if long_regions_met == _MANY_LONG_REGIONS:  # One scan of them all fills its lanes.
                long_regions += [entry[-2] for entry in heap if is_long(entry[-2])]
                heap[:] = sorted(entry for entry in heap if not is_long(entry[-2]))
            push_scored(list(_short_windows(long_regions, reach, free)), slice(0, None))
        elif free.holds(region.start, region.end):
            push_aligned(region)
        else:
            push_free_parts(region)


def _short_windows(
    regions: list[Region], reach: int, free: _FreeLetters
) -> Iterator[tuple[int, int]]:
    """The free letters of long regions in short windows, so each copy realigns only one."""
    covered = 0
    for start, end in sorted((region.start, region.end) for region in regions):
        # What starts further back ends within the earlier regions, and is in their windows.
        for first, last in free.within(max(start, covered - reach), end):
            for at in range(first, max(last - reach, first + 1), 3 * reach):
                yield at, min(at + 4 * reach, last)
        covered = max(covered, end)
