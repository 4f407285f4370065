"""The table that every finder yields, and every extender takes."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Columns, Flags, Integers, filled, shared
from pairalign.arrays.runs import merged_ranges, overlap_clusters
from pairalign.arrays.spans import Spans
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import range_in


class Region(NamedTuple):
    """One row of `Regions`, for work on a single pair."""

    score: float
    query_start: int
    query_end: int
    target_start: int
    target_end: int
    is_global: bool = False

    @property
    def height(self) -> int:
        """The number of query letters."""
        return self.query_end - self.query_start

    @property
    def width(self) -> int:
        """The number of target letters."""
        return self.target_end - self.target_start

    def within(self, side: str, start: int, end: int) -> Self:
        """With another range in the query or the target. The score is then an upper bound."""
        if side == "query":
            return type(self)(self.score, start, end, self.target_start, self.target_end)
        return type(self)(self.score, self.query_start, self.query_end, start, end)

    def contains(self, other: "Region") -> bool:
        """Whether every alignment inside `other` is a candidate in this region too."""
        return (
            not self.is_global
            and self.query_start <= other.query_start <= other.query_end <= self.query_end
            and self.target_start <= other.target_start <= other.target_end <= self.target_end
        )


@dataclasses.dataclass(eq=False, kw_only=True)
class Regions(Columns):
    """Stretches of a query and a target that may hold a hit, sorted by query and then target.

    A region is a whole target, a window of a long one, or the extent of a seeded alignment.
    """

    query: Integers  # a row of the finder's `QueryFrames`
    target: Integers  # a row of `TargetChunk.frames`
    query_start: Integers = filled(0)
    query_end: Integers
    target_start: Integers = filled(0)
    target_end: Integers
    score: NDArray[Any]  # of the best alignment inside
    # Whether the region gives a hit of its own. The others of its pair can only hold more copies.
    is_best: Flags = filled(True)

    # If true, the alignment spans its region from corner to corner. Otherwise it lies inside.
    is_global: bool = shared(False)
    # How far neighbouring windows overlap. An equally good path may start that much earlier.
    overlap: int = shared(0)
    # Whether the finder has given each copy a region that `is_best`, so no more are looked for.
    lists_copies: bool = shared(False)

    def within(self, side: str, start: Integers, end: Integers) -> Self:
        """With other ranges in the "query" or the "target", inside which the alignments lie."""
        ranges: dict[str, Any] = {f"{side}_start": start, f"{side}_end": end}
        return dataclasses.replace(self, **ranges, is_global=False)

    def around(self, found: AlignmentColumns) -> Self:
        """The smallest region around each row's alignment."""
        boxes = self.within("query", found.query_start, found.query_end)
        boxes = boxes.within("target", found.target_start, found.target_end)
        return dataclasses.replace(boxes, score=found.score)

    def by_pair(self) -> Self:
        """Sorted by query, target and start."""
        return self.take(np.lexsort((self.query_start, self.target_start, self.target, self.query)))

    def merged(self, side: str) -> tuple[Self, Integers]:
        """The unions of each pair's regions that overlap in this side, sorted; and for each region
        the row of its union. The scores are no longer valid."""
        pairs = self.query * (self.target.max(initial=0) + 1) + self.target
        start, end = range_in(self, side)
        unions = overlap_clusters(pairs, start, end)
        _, starts, ends = merged_ranges(unions, start, end)
        members = np.unique(unions, return_index=True)[1]
        return self.take(members).within(side, starts, ends), unions

    def rows(self) -> Iterator[Region]:
        """Each region by itself."""
        columns = (getattr(self, name).tolist() for name in Region._fields[:-1])
        return map(Region, *columns, itertools.repeat(self.is_global))

    def letters(self, queries: Spans, targets: Spans) -> tuple[SequenceBatch, SequenceBatch]:
        """Each region's two stretches, out of all the frames that `query` and `target` number."""
        queries = queries.take(self.query).within(self.query_start, self.query_end)
        targets = targets.take(self.target).within(self.target_start, self.target_end)
        return SequenceBatch.of_spans(queries), SequenceBatch.of_spans(targets)
