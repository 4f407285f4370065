"""The letters of a pair that its copies have left free, under each meaning of `copies_in`."""

import bisect
from typing import Any

from pairalign.homology.regions import Region
from pairalign.sequences.coordinates import SIDES, range_in


class FreeAlongOneSide:
    """Copies may not share a letter of this side. On a circle, every lap loses the taken ones."""

    def __init__(self, side: str, period: int) -> None:
        self._side, self._period = side, period if side == "target" else 0
        self._taken: list[tuple[int, int]] = []  # sorted by start, and so by end

    def take(self, copy: Any) -> None:
        """Mark the letters of an alignment or a region as used."""
        start, end = range_in(copy, self._side)
        for shift in {-self._period, 0, self._period}:
            bisect.insort(self._taken, (start + shift, end + shift))

    def holds(self, box: Any) -> bool:
        """Whether an alignment or a region is clear of all the copies."""
        start, end = range_in(box, self._side)
        before = bisect.bisect(self._taken, (end,))  # how many start before `end`
        return not before or self._taken[before - 1][1] <= start

    def parts(self, region: Region) -> list[Region]:
        """Smaller regions that hold every free alignment of one that is not clear."""
        start, end = range_in(region, self._side)
        stretches = []
        index = max(bisect.bisect(self._taken, (start, start)) - 1, 0)
        while index < len(self._taken) and self._taken[index][0] < end:
            stretches.append((start, self._taken[index][0]))
            start, index = max(start, self._taken[index][1]), index + 1
        stretches.append((start, end))
        return [region.within(self._side, first, last) for first, last in stretches if first < last]


class FreeInEitherSide:
    """Copies may overlap in the query or in the target, but not in both. The methods are those of
    `FreeAlongOneSide`."""

    def __init__(self, period: int) -> None:
        self._period = period
        self._taken: list[Region] = []

    def take(self, copy: Any) -> None:
        for shift in sorted({-self._period, 0, self._period}):
            start, end = copy.target_start + shift, copy.target_end + shift
            self._taken.append(Region(0, copy.query_start, copy.query_end, start, end))

    def holds(self, box: Any) -> bool:
        return self._first_overlap(box) is None

    def parts(self, region: Region) -> list[Region]:
        # A free alignment lies before or after a copy, in the query or in the target.
        copy = self._first_overlap(region)
        if copy is None:
            return [region]
        parts = []
        for side in SIDES:
            (start, end), (first, last) = range_in(region, side), range_in(copy, side)
            parts += [region.within(side, a, b) for a, b in ((start, first), (last, end)) if a < b]
        return parts

    def _first_overlap(self, box: Any) -> Region | None:
        for copy in self._taken:
            in_target = copy.target_start < box.target_end and box.target_start < copy.target_end
            if in_target and copy.query_start < box.query_end and box.query_start < copy.query_end:
                return copy
        return None


def free_letters(copies_in: str, period: int) -> FreeAlongOneSide | FreeInEitherSide:
    """With no letter taken. `period` is the length of a circular target, and otherwise 0."""
    return FreeInEitherSide(period) if copies_in == "both" else FreeAlongOneSide(copies_in, period)
