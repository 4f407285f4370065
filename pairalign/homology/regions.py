"""The table that every finder yields, and every extender takes."""

import dataclasses
from typing import Any

from numpy.typing import NDArray

from pairalign.arrays.columns import Columns, Flags, Integers, filled, shared
from pairalign.arrays.spans import Spans
from pairalign.sequences.batch import SequenceBatch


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

    def letters(self, queries: Spans, targets: Spans) -> tuple[SequenceBatch, SequenceBatch]:
        """Each region's two stretches, out of all the frames that `query` and `target` number."""
        queries = queries.take(self.query).within(self.query_start, self.query_end)
        targets = targets.take(self.target).within(self.target_start, self.target_end)
        return SequenceBatch.of_spans(queries), SequenceBatch.of_spans(targets)
