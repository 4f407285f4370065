"""Results in batches, for the formats that are written by columns."""

import dataclasses
import itertools
import time
from collections.abc import Iterable, Iterator

import numpy as np

from pairalign.batch.columnar import Integers
from pairalign.explore.origin import split_at_origin
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns, HitStream
from pairalign.io import Record
from pairalign.output.queries import by_query

_MOST_RESULTS = 1024
_LONGEST_WAIT = 0.05  # seconds


def batches_by_query(results: Iterable[Hit | Record]) -> Iterator[HitColumns]:
    """Whole queries."""
    batches = results.batches() if isinstance(results, HitStream) else None
    if batches is None:
        yield from map(HitColumns.of, _as_they_come(map(list, by_query(results))))
        return
    held: list[Hit] = []  # of a query that takes several batches
    for batch in batches:
        held += batch if held or batch.is_open else ()
        if not batch.is_open:
            yield _columns_of(held) if held else batch
            held = []


def batches_of_hits(results: Iterable[Hit | Record]) -> Iterator[HitColumns]:
    """For a format in which each hit stands by itself."""
    batches = results.batches() if isinstance(results, HitStream) else None
    singles = _as_they_come([each] for each in results)
    return batches or (_columns_of(itertools.chain(*some)) for some in singles)


def in_laps(hits: HitColumns, best_first: bool = False) -> tuple[HitColumns, Integers]:
    """The pieces that `split_at_origin` gives, and the row of the hit that each is from."""
    if (hits.target_range[1] <= hits.target_length).all():
        return hits, np.arange(len(hits))
    by_hit = list(map(split_at_origin, hits))
    if best_first:
        by_hit = [sorted(own, key=lambda each: each.alignment, reverse=True) for own in by_hit]
    rows = np.repeat(np.arange(len(hits)), list(map(len, by_hit)))
    pieces = HitColumns.of([list(itertools.chain(*by_hit))] if len(rows) else [])
    return dataclasses.replace(pieces, queries=hits.queries, query_rows=hits.query_rows[rows]), rows


def _columns_of(results: Iterable[Hit | Record]) -> HitColumns:
    return HitColumns.of(list(map(list, by_query(results))))


def _as_they_come(groups: Iterable[list[Hit | Record]]) -> Iterator[list[list[Hit | Record]]]:
    """Batches grow only while results come quickly, and an error loses none that came before it."""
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
                held, wanted = 0, 1 if is_slow else min(2 * wanted, _MOST_RESULTS)
                begun = time.monotonic()
    except Exception:
        yield batch
        raise
    yield batch
