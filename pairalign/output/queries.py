"""Which hits belong to one query, and what part each plays in placing it."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from pairalign.hit import Hit, has_unlisted_tie, share_query
from pairalign.io import Record

NO_QUALITY = 255  # of a mapping: none is estimated
# A chance match in a read's unaligned end must not pass for a second part of the read.
_HIGHEST_EVALUE = 1e-3
_FEWEST_NET_MATCHES = 25  # matches less the other columns, where there is no E-value

_Result = TypeVar("_Result", bound=Hit | Record)


class Role(NamedTuple):
    """What SAM's flags and the mapping quality say of a hit."""

    is_secondary: bool  # another place for letters that a better hit has
    quality: int  # 0 if those letters fit as well elsewhere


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


def roles_of(hits: Sequence[Hit]) -> list[Role]:
    """The role of each of a query's hits.

    Best first, a hit is a part of the query's placement unless it shares most of its letters with
    a part, or may be chance. All the others are secondary.
    """
    if len(hits) == 1:
        return [Role(False, 0 if has_unlisted_tie(hits[0]) else NO_QUALITY)]
    best, *others = sorted(range(len(hits)), key=lambda index: -hits[index].score)
    parts, roles = [best], [Role(True, 0)] * len(hits)
    for index in others:
        hit = hits[index]
        if not any(share_query(hit, hits[part]) for part in parts) and _is_convincing(hit):
            parts.append(index)
    for index in parts:
        hit = hits[index]
        is_tied = has_unlisted_tie(hit) or any(_is_rival(hit, other) for other in hits)
        roles[index] = Role(False, 0 if is_tied else NO_QUALITY)
    return roles


def _query_key(result: Hit | Record) -> object:
    if isinstance(result, Record):
        return object()
    # Queries of separate searches may share an index and an id.
    named = result.query_index, result.query_id, result.query_description
    return named, result.query_sequence, result.query_quality


def _is_convincing(hit: Hit) -> bool:
    if hit.evalue is not None:
        return hit.evalue <= _HIGHEST_EVALUE
    return 2 * hit.alignment.matches - hit.alignment.length >= _FEWEST_NET_MATCHES


def _is_rival(hit: Hit, other: Hit) -> bool:
    """Whether the other puts the same letters in another place, and scores as well."""
    if other.score < hit.score or not share_query(hit, other):
        return False
    lines = ((each.target_index, each.target_id, each.strand) for each in (hit, other))
    has_other_ends = hit.target_start != other.target_start and hit.target_end != other.target_end
    return has_other_ends or len(set(lines)) > 1
