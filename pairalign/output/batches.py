"""Results as columns, for the formats that write many lines at a time."""

import dataclasses
import itertools
import time
from collections.abc import Iterable, Iterator, Sized

import numpy as np

from pairalign.arrays.columns import Integers
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns
from pairalign.hit_stream import HitStream
from pairalign.io import Record
from pairalign.output.grouping import by_query, query_numbers, refusing_scattered

_MAX_RESULTS_PER_BATCH = 1024
_LONGEST_WAIT = 0.05  # seconds


def batches_by_query(results: Iterable[Hit | Record], format: str | None) -> Iterator[HitColumns]:
    """Batches that each hold all the hits of their queries, in the order given.

    An iterator may give a query's hits apart. That is an error if a `format` is named.
    """
    if isinstance(results, Sized):
        yield _columns_of(list(results))
    elif isinstance(results, HitStream) and (batches := results.batches()):
        held: list[HitColumns] = []  # the batches that one query is spread over
        for batch in batches:
            held.append(batch)
            if not batch.is_open:
                yield batch if len(held) == 1 else HitColumns.concatenate(held)
                held = []
    else:
        groups = map(list, by_query(results))
        for some in _as_they_come(refusing_scattered(groups, format) if format else groups):
            numbers = [number for number, group in enumerate(some) for _ in group]
            yield HitColumns.of(list(itertools.chain(*some)), numbers)


def batches_of_hits(results: Iterable[Hit | Record]) -> Iterator[HitColumns]:
    """Batches for a format in which each hit stands by itself."""
    batches = results.batches() if isinstance(results, HitStream) else None
    singles = _as_they_come([each] for each in results)
    return batches or (_columns_of(list(itertools.chain(*some))) for some in singles)


def in_laps(hits: HitColumns, best_first: bool = False) -> tuple[HitColumns, Integers]:
    """The pieces that `split_at_origin` gives, and the row of the hit that each is from."""
    if (hits.target_range[1] <= hits.target_length).all():
        return hits, np.arange(len(hits))
    by_hit = list(map(split_at_origin, hits))
    if best_first:
        by_hit = [sorted(own, key=lambda each: each.alignment, reverse=True) for own in by_hit]
    rows = np.repeat(np.arange(len(hits)), list(map(len, by_hit)))
    pieces = HitColumns.of(list(itertools.chain(*by_hit)), [0] * len(rows))
    return dataclasses.replace(pieces, queries=hits.queries, query_rows=hits.query_rows[rows]), rows


def _columns_of(results: list[Hit | Record]) -> HitColumns:
    return HitColumns.of(results, list(query_numbers(results)))


def _as_they_come(groups: Iterable[list[Hit | Record]]) -> Iterator[list[list[Hit | Record]]]:
    """Lists of groups, which grow only while results come quickly.

    If the input raises an error, the groups that came before it are yielded first.
    """
    batch: list[list[Hit | Record]] = []
    held, wanted, begun = 0, 1, time.monotonic()
    try:
        for group in groups:
            batch.append(group)
            held += len(group)
            is_slow = time.monotonic() - begun > _LONGEST_WAIT
            if held >= wanted or is_slow:
                full, batch = batch, []
                yield full
                held, wanted = 0, 1 if is_slow else min(2 * wanted, _MAX_RESULTS_PER_BATCH)
                begun = time.monotonic()
    except Exception:
        yield batch
        raise
    yield batch
