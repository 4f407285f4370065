"""Which results belong to one query."""

import collections
import itertools
from collections.abc import Iterable, Iterator
from typing import TypeVar

from pairalign.hit import Hit
from pairalign.io import Record
from pairalign.text.terminal import printable

_Result = TypeVar("_Result", bound=Hit | Record)


def by_query(results: Iterable[_Result]) -> Iterator[Iterator[_Result]]:
    """The runs of one query's hits. A query without a hit is on its own."""
    first, first_key, count = None, None, 0

    def number(result: Hit | Record) -> int:
        nonlocal first, first_key, count
        # No search repeats a hit, so a repeat is that of another read with the same letters.
        if (key := _query_key(result)) != first_key or result == first:
            first, first_key, count = result, key, count + 1
        return count

    return (group for _, group in itertools.groupby(results, number))


def query_numbers(results: Iterable[Hit | Record]) -> Iterator[int]:
    """A number for each result's query, counting from 0, wherever in the list its hits lie."""
    firsts: dict[object, tuple[Hit | Record, int]] = {}
    new_numbers = itertools.count()
    for result in results:
        key = _query_key(result)
        if key not in firsts or firsts[key][0] == result:  # A repeat is another read, as above.
            firsts[key] = result, next(new_numbers)
        yield firsts[key][1]


def refusing_scattered(groups: Iterable[list[_Result]], format: str) -> Iterator[list[_Result]]:
    """The runs from `by_query`, with an error if a query comes back after it has been written."""
    # Each query costs two hashes of 8 bytes. Buckets keep the search among them short.
    buckets: dict[bytes, bytearray] = collections.defaultdict(bytearray)
    for group in groups:
        if isinstance(first := group[0], Hit):
            key = _query_key(first)
            query = hash(key).to_bytes(8, signed=True)
            hit = hash((key, first.target_id, first.alignment)).to_bytes(8, signed=True)
            bucket = buckets[query[-2:]]
            if query in bucket and hit not in bucket:
                raise ValueError(
                    f"the hits of query '{printable(str(first.query_id))}' are not together, and "
                    f"{format} judges each against the others: pass a list, not an iterator"
                )
            bucket += query + hit
        yield group


def _query_key(result: Hit | Record) -> object:
    if isinstance(result, Record):
        return object()
    # Queries of separate searches may share an index and an id.
    named = result.query_index, result.query_id, result.query_description
    return named, result.query_sequence, result.query_quality
