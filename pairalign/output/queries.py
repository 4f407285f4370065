"""Which hits belong to one query, and what part each plays in placing it."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.columnar import Flags, Integers, starts_a_run, whole_runs
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns, share_query
from pairalign.io import Record

NO_QUALITY = 255  # of a mapping: none is estimated
# A chance match in a read's unaligned end must not pass for a second part of the read.
_HIGHEST_EVALUE = 1e-3
_FEWEST_NET_MATCHES = 25  # matches less the other columns, where there is no E-value

_Result = TypeVar("_Result", bound=Hit | Record)


class Roles(NamedTuple):
    """What SAM's flags and the mapping quality say of each hit."""

    is_secondary: Flags  # another place for letters that a better hit has
    quality: Integers  # 0 if those letters fit as well elsewhere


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


def gathered(results: Iterable[Hit | Record]) -> list[Hit | Record]:
    """The same, with each query's hits moved up to its first."""
    groups: dict[object, list[Hit | Record]] = {}
    for result in results:
        groups.setdefault(_query_key(result), []).append(result)
    return list(itertools.chain.from_iterable(groups.values()))


def roles_of(hits: HitColumns) -> Roles:
    """The role of each hit among those of its query.

    Best first, a hit is a part of the query's placement unless it shares most of its letters with
    a part, or may be chance. All the others are secondary.
    """
    queries, scores = hits.query_rows, hits.traced.score
    if starts_a_run(queries).all():
        return Roles(np.zeros(len(hits), np.bool_), np.where(hits.is_tied, 0, NO_QUALITY))
    roles = Roles(np.ones(len(hits), np.bool_), np.zeros(len(hits), np.int64))
    waiting, may_be_part = np.argsort(-scores, kind="stable"), _are_convincing(hits)
    waiting = waiting[np.argsort(queries[waiting], kind="stable")]
    starts, ends = hits.query_range
    while len(waiting):  # each round takes the next part of every query
        parts = waiting[starts_a_run(queries[waiting])]
        owners, others = whole_runs(queries, parts)
        rows = parts[owners]
        shares = share_query((starts[rows], ends[rows]), (starts[others], ends[others]))
        is_rival = shares & (scores[others] >= scores[rows]) & _lie_apart(hits, rows, others)
        roles.is_secondary[parts] = False
        roles.quality[parts] = np.where(hits.is_tied[parts], 0, NO_QUALITY)
        roles.quality[rows[is_rival]] = 0
        may_be_part[others[shares]] = False
        waiting = waiting[may_be_part[waiting]]
    return roles


def _query_key(result: Hit | Record) -> object:
    if isinstance(result, Record):
        return object()
    # Queries of separate searches may share an index and an id.
    named = result.query_index, result.query_id, result.query_description
    return named, result.query_sequence, result.query_quality


def _are_convincing(hits: HitColumns) -> Flags:
    has_matches = 2 * hits.tally.matches - hits.tally.length >= _FEWEST_NET_MATCHES
    return np.where(np.isnan(hits.evalue), has_matches, hits.evalue <= _HIGHEST_EVALUE)


def _lie_apart(hits: HitColumns, rows: Integers, others: Integers) -> Flags:
    """Whether each of these hits is in another place than its partner."""

    def differ(column: NDArray[Any]) -> Any:
        return column[rows] != column[others]

    starts, ends = hits.target_range
    lines = hits.target_index, hits.target_names, hits.is_minus
    are_apart: Flags = np.any([differ(starts) & differ(ends), *map(differ, lines)], axis=0)
    return are_apart
