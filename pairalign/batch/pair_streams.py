"""Two streams of sequences as batches of pairs."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.columnar import starts_a_run
from pairalign.batch.columns import NamedColumns, Selection
from pairalign.batch.named import Named
from pairalign.parallel.pairs import pair_cost

_PAIRS_A_BATCH = 8192
_CELLS_A_BATCH = 2e9  # so that results appear several times a second


class Pairs(NamedTuple):
    """Pair k is that of `query_rows[k]` and `target_rows[k]`."""

    queries: NamedColumns
    query_rows: NDArray[Any]
    targets: NamedColumns
    target_rows: NDArray[Any]
    is_open: bool = False  # whether the next batch has more pairs of the last query

    def sides(self) -> tuple[Selection, Selection]:
        """The query and the target of each pair."""
        queries = Selection(self.queries.sequences, self.query_rows)
        return queries, Selection(self.targets.sequences, self.target_rows)

    def named(self, index: int) -> tuple[Named, Named]:
        """One pair, as objects."""
        query, target = int(self.query_rows[index]), int(self.target_rows[index])
        return self.queries.named(query), self.targets.named(target)

    def costs(self) -> Any:
        """The work of each pair, in cells."""
        return pair_cost(*(side.lengths for side in self.sides()))

    def cost(self) -> float:
        """The work of all."""
        return float(self.costs().sum())

    def is_long(self) -> bool:
        """Whether it may take seconds, as only a very long pair makes it."""
        return self.cost() > 2 * _CELLS_A_BATCH


def each_with_each(queries: Iterator[NamedColumns], targets: NamedColumns) -> Iterator[Pairs]:
    """Each query with every target. A batch has whole queries, or else a part of only one."""
    width = len(targets.ids)
    step = max(_PAIRS_A_BATCH // max(width, 1), 1)
    for some in queries:
        for first in range(0, len(some.ids), step):
            start, end = first * width, min(first + step, len(some.ids)) * width
            for at in range(start, end, _PAIRS_A_BATCH):
                stop = min(at + _PAIRS_A_BATCH, end)
                query_rows, target_rows = np.divmod(np.arange(at, stop), width)
                yield from _cut(Pairs(some, query_rows, targets, target_rows, stop < end))


def in_step(queries: Iterator[NamedColumns], targets: Iterator[NamedColumns]) -> Iterator[Pairs]:
    """Each query with the target at the same position."""
    done, query_part, target_part = 0, next(queries, None), next(targets, None)
    while query_part and target_part:
        ends = [part.first_position + len(part.ids) for part in (query_part, target_part)]
        positions = np.arange(done, done := min(*ends, done + _PAIRS_A_BATCH))
        query_rows = positions - query_part.first_position
        target_rows = positions - target_part.first_position
        yield from _cut(Pairs(query_part, query_rows, target_part, target_rows))
        query_part = next(queries, None) if done == ends[0] else query_part
        target_part = next(targets, None) if done == ends[1] else target_part
    if rest := query_part or target_part:
        role, name = "query" if query_part else "target", rest.ids[done - rest.first_position]
        raise ValueError(
            f"pairs need as many queries as targets, but after {done} pairs "
            f"{role} {name!r} has no partner"
        )


def _cut(pairs: Pairs) -> Iterator[Pairs]:
    """Long pairs go in smaller batches. A query is cut only if it is too long for one."""
    costs, rows = pairs.costs(), pairs.query_rows
    is_first = starts_a_run(rows)
    is_long = (np.add.reduceat(costs, np.flatnonzero(is_first)) > _CELLS_A_BATCH)[
        is_first.cumsum() - 1
    ]
    done = (costs.cumsum() - costs) // _CELLS_A_BATCH
    batches = np.where(is_long, done, np.maximum.accumulate(done * is_first))
    cuts = np.flatnonzero(starts_a_run(batches, np.where(is_long, rows, -1))).tolist()
    for start, end in itertools.pairwise([*cuts, len(rows)]):
        is_open = not is_first[end] if end < len(rows) else pairs.is_open
        own = slice(start, end)
        yield pairs._replace(
            query_rows=rows[own], target_rows=pairs.target_rows[own], is_open=is_open
        )
