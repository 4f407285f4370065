"""Two streams of sequences as batches of pairs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.columns import NamedColumns, Selection
from pairalign.batch.named import Named
from pairalign.batch.pairs import pair_cost

_PAIRS_A_BATCH = 8192
_CELLS_A_BATCH = 2e9  # so that results appear several times a second


class Pairs(NamedTuple):
    """Pair k is that of `query_rows[k]` and `target_rows[k]`."""

    queries: NamedColumns
    query_rows: NDArray[Any]
    targets: NamedColumns
    target_rows: NDArray[Any]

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
    """Each query with every target."""
    for some in queries:
        count = len(some.ids) * len(targets.ids)
        for first in range(0, count, _PAIRS_A_BATCH):
            numbers = np.arange(first, min(first + _PAIRS_A_BATCH, count))
            query_rows, target_rows = np.divmod(numbers, len(targets.ids))
            yield from _cut(Pairs(some, query_rows, targets, target_rows))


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
    """Long pairs go in smaller batches."""
    costs = pairs.costs()
    cuts = np.flatnonzero(np.diff((costs.cumsum() - costs) // _CELLS_A_BATCH)) + 1
    parts = np.split(pairs.query_rows, cuts), np.split(pairs.target_rows, cuts)
    for query_rows, target_rows in zip(*parts, strict=True):
        yield pairs._replace(query_rows=query_rows, target_rows=target_rows)
