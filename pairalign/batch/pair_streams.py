"""Two streams of sequences as batches of pairs."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.runs import starts_a_run
from pairalign.parallel.pairs import pair_cost
from pairalign.sequences.batch import SequenceBatch

_MAX_PAIRS_PER_BATCH = 8192
_MAX_CELLS_PER_BATCH = 2e9  # so that results appear several times a second


class Pairs(NamedTuple):
    """Pair k is that of `query_rows[k]` and `target_rows[k]`."""

    queries: SequenceBatch
    query_rows: NDArray[Any]
    targets: SequenceBatch
    target_rows: NDArray[Any]
    is_open: bool = False  # whether the next batch has more pairs of the last query

    def sides(self) -> tuple[SequenceBatch, SequenceBatch]:
        """The query and the target of each pair."""
        return self.queries.take(self.query_rows), self.targets.take(self.target_rows)

    def costs(self) -> Any:
        """The work of each pair, in cells."""
        queries = self.queries.spans.take(self.query_rows)
        return pair_cost(queries.lengths, self.targets.spans.take(self.target_rows).lengths)

    def cost(self) -> float:
        """The work of all the pairs."""
        return float(self.costs().sum())

    def is_long(self) -> bool:
        """Whether the batch may take seconds, which only a very long pair causes."""
        return self.cost() > 2 * _MAX_CELLS_PER_BATCH


def each_with_each(queries: Iterator[SequenceBatch], targets: SequenceBatch) -> Iterator[Pairs]:
    """Each query with every target. A batch has whole queries, or else a part of only one."""
    width = len(targets)
    step = max(_MAX_PAIRS_PER_BATCH // max(width, 1), 1)
    for some in queries:
        for first in range(0, len(some), step):
            start, end = first * width, min(first + step, len(some)) * width
            for at in range(start, end, _MAX_PAIRS_PER_BATCH):
                stop = min(at + _MAX_PAIRS_PER_BATCH, end)
                query_rows, target_rows = np.divmod(np.arange(at, stop), width)
                yield from _cut(Pairs(some, query_rows, targets, target_rows, stop < end))


def in_step(queries: Iterator[SequenceBatch], targets: Iterator[SequenceBatch]) -> Iterator[Pairs]:
    """Each query with the target at the same position."""
    done, query_part, target_part = 0, next(queries, None), next(targets, None)
    while query_part and target_part:
        ends = [int(part.indices[-1]) + 1 for part in (query_part, target_part)]
        positions = np.arange(done, done := min(*ends, done + _MAX_PAIRS_PER_BATCH))
        query_rows = positions - query_part.indices[0]
        target_rows = positions - target_part.indices[0]
        yield from _cut(Pairs(query_part, query_rows, target_part, target_rows))
        query_part = next(queries, None) if done == ends[0] else query_part
        target_part = next(targets, None) if done == ends[1] else target_part
    if rest := query_part or target_part:
        name = rest.name("query" if query_part else "target", done - rest.indices[0])
        raise ValueError(
            f"pairs need as many queries as targets, but after {done} pairs {name} has no partner"
        )


def _cut(pairs: Pairs) -> Iterator[Pairs]:
    """Long pairs go in smaller batches. A query is cut only if it is too long for one."""
    costs, rows = pairs.costs(), pairs.query_rows
    is_first = starts_a_run(rows)
    query_costs = np.add.reduceat(costs, np.flatnonzero(is_first))
    is_long = query_costs[is_first.cumsum() - 1] > _MAX_CELLS_PER_BATCH
    done = (costs.cumsum() - costs) // _MAX_CELLS_PER_BATCH
    batches = np.where(is_long, done, np.maximum.accumulate(done * is_first))
    cuts = np.flatnonzero(starts_a_run(batches, np.where(is_long, rows, -1))).tolist()
    for start, end in itertools.pairwise([*cuts, len(rows)]):
        is_open = not is_first[end] if end < len(rows) else pairs.is_open
        own = slice(start, end)
        yield pairs._replace(
            query_rows=rows[own], target_rows=pairs.target_rows[own], is_open=is_open
        )
