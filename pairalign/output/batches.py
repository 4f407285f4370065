"""Results in batches, for the formats that are written by columns."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeAlias, TypeVar

from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns, HitStream
from pairalign.io import Record
from pairalign.output.queries import by_query

_Result = TypeVar("_Result", bound=Hit | Record, covariant=True)
ByQuery: TypeAlias = list[list[_Result]]  # the results of each query

_MOST_RESULTS = 1024
_LONGEST_WAIT = 0.05  # seconds


def batches_by_query(
    results: Iterable[Hit | Record],
) -> Iterator[HitColumns | ByQuery[Hit | Record]]:
    """Whole queries. Each of those in columns has one hit."""
    if not isinstance(results, HitStream) or results.splits_queries:
        return _as_they_come(map(list, by_query(results)))
    return (
        batch if isinstance(batch, HitColumns) else list(map(list, by_query(batch)))
        for batch in results.batches()
    )


def batches_of_hits(results: Iterable[Hit | Record]) -> Iterator[HitColumns]:
    """The hits alone, for a format in which each stands by itself."""
    if isinstance(results, HitStream):
        batches = results.batches()
    else:
        batches = ([one for (one,) in some] for some in _as_they_come([each] for each in results))
    for batch in batches:
        if not isinstance(batch, HitColumns):
            batch = HitColumns.of([each for each in batch if isinstance(each, Hit)])
        yield batch


def _as_they_come(groups: Iterable[list[Hit | Record]]) -> Iterator[ByQuery[Hit | Record]]:
    """Batches grow only while results come quickly, and an error loses none that came before it."""
    batch: ByQuery[Hit | Record] = []
    held, wanted, begun = 0, 1, time.monotonic()
    try:
        for group in groups:
            batch.append(group)
            held += len(group)
            is_slow = time.monotonic() - begun > _LONGEST_WAIT
            if held >= wanted or is_slow:
                full, batch = batch, []
                yield full
                held, wanted = 0, 1 if is_slow else min(2 * wanted, _MOST_RESULTS)
                begun = time.monotonic()
    except Exception:
        yield batch
        raise
    yield batch
