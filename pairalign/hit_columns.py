"""Many hits as columns: what a run gives, and what the formats with a line for each hit take."""

import dataclasses
import functools
import heapq
import itertools
import math
import operator
from collections.abc import Generator, Iterator, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import of_stretches, stretches_of
from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Columnar, Flags, Integers, objects
from pairalign.batch.columns import NamedColumns, picked
from pairalign.batch.named import Named
from pairalign.batch.traced import Traced
from pairalign.hit import (
    Hit,
    Target,
    has_strands,
    has_unlisted_tie,
    is_nucleotide,
    make_hit,
    scored_molecule,
)
from pairalign.io import Record
from pairalign.model.encoding import Plain, as_letters, readable
from pairalign.text.cigar import Tally, tally_of
from pairalign.text.fields import texts

Ranges: TypeAlias = tuple[Integers, Integers]  # the starts and the ends

_FIGURES = operator.attrgetter("query_frame", "target_frame", "target_index", "target_length")


@dataclasses.dataclass(frozen=True, kw_only=True)
class HitColumns(Columnar):
    """The fields of `Hit`, with a row for each. The hits of one query share a row of `queries`."""

    source: Aligner | NDArray[Any]  # what makes each a `Hit`, or else the hits themselves
    queries: NamedColumns
    targets: NamedColumns  # their letters may be left out, unless the hits show overhangs
    query_rows: Integers  # never falling
    target_rows: Integers
    traced: Traced
    query_stretch: Spans  # the aligned letters, on the strand that was aligned
    target_stretch: Spans
    is_minus: Flags
    query_frame: Integers
    target_frame: Integers
    target_index: Integers
    target_length: Integers
    bit_score: NDArray[np.float64]  # NaN stands for None, as for `evalue`
    evalue: NDArray[np.float64]
    is_tied: Flags  # with an alignment that is not listed
    without_hit: Sequence[int] = ()  # the rows of queries that have none, and yet are reported
    is_open: bool = False  # whether the next batch has more hits of the last query

    @classmethod
    def of(cls, by_query: Sequence[Sequence[Hit | Record]]) -> Self:
        """From each query's hits, or the record that stands for a query without any."""
        own = [[each for each in results if isinstance(each, Hit)] for results in by_query]
        hits = list(itertools.chain.from_iterable(own))
        targets = [Named(0, str(hit.target_id), "", None, hit.target_description) for hit in hits]
        figures = np.array(list(map(_FIGURES, hits)), np.int64).reshape(-1, 4).T.copy()
        stretches = [list(map(_as_ascii, stretches_of(hit.alignment))) for hit in hits]
        return cls(
            source=objects(hits),
            queries=NamedColumns.of([_query_of(results[0]) for results in by_query], "query"),
            targets=NamedColumns.of(targets, "target"),
            query_rows=np.repeat(np.arange(len(own)), list(map(len, own)) or 0),
            target_rows=np.arange(len(hits)),
            traced=Traced.of_each([hit.alignment for hit in hits], object),
            query_stretch=texts([query for query, _ in stretches]),
            target_stretch=texts([target for _, target in stretches]),
            is_minus=np.array([hit.strand == "-" for hit in hits], np.bool_),
            query_frame=figures[0],
            target_frame=figures[1],
            target_index=figures[2],
            target_length=figures[3],
            bit_score=np.array([hit.bit_score for hit in hits], np.float64),
            evalue=np.array([hit.evalue for hit in hits], np.float64),
            is_tied=np.array(list(map(has_unlisted_tie, hits)), np.bool_),
            without_hit=[row for row, some in enumerate(own) if not some],
        )

    def __len__(self) -> int:
        return len(self.query_rows)

    def __iter__(self) -> Iterator[Hit]:
        return (
            self._make_hits(self.source) if isinstance(self.source, Aligner) else iter(self.source)
        )

    def results(self) -> Iterator[Hit | Record]:
        """The hits, and in its place each query that is reported without any."""
        if not self.without_hit:
            return iter(self)
        named = map(self.queries.named, self.without_hit)
        records = (Record(each.id, each.description, each.letters, each.quality) for each in named)
        rows = zip(self.query_rows.tolist(), self, strict=True)
        numbered: Iterator[tuple[int, Any]] = heapq.merge(
            rows, zip(self.without_hit, records, strict=True), key=operator.itemgetter(0)
        )
        return (result for _, result in numbered)

    def _make_hits(self, aligner: Aligner) -> Iterator[Hit]:
        query_at = functools.lru_cache(maxsize=1)(self.queries.named)

        @functools.cache
        def target_at(row: int, position: int, length: int) -> Target:
            return Target.of(self.targets.named(row))._replace(position=position, length=length)

        stretches = self.query_stretch.each(), self.target_stretch.each()
        scheme = itertools.repeat(solver_of(aligner).scheme)
        return map(
            functools.partial(make_hit, aligner),
            map(query_at, self.query_rows.tolist()),
            map(target_at, *_lists(self.target_rows, self.target_index, self.target_length)),
            map(of_stretches, self.traced.raws(), *stretches, scheme),
            map("+-".__getitem__, self.is_minus.tolist()),
            zip(*_lists(self.query_frame, self.target_frame), strict=True),
            map(_or_none, self.bit_score.tolist()),
            map(_or_none, self.evalue.tolist()),
            self.is_tied.tolist(),
        )

    @functools.cached_property
    def query_length(self) -> Integers:
        """The length of each whole query."""
        return self.queries.sequences.lengths[self.query_rows]

    @functools.cached_property
    def query_range(self) -> Ranges:
        """Each `query_start` and `query_end`."""
        found = self.traced.query_start, self.traced.query_end
        return _as_given(*found, self.query_frame, self.is_minus, self.query_length)

    @functools.cached_property
    def target_range(self) -> Ranges:
        """Each `target_start` and `target_end`."""
        found = self.traced.target_start, self.traced.target_end
        return _as_given(*found, self.target_frame, self.target_frame < 0, self.target_length)

    @functools.cached_property
    def target_names(self) -> Integers:
        """A number for each target's id. Several targets may have one id."""
        ids, rows = picked(self.targets.ids, self.target_rows)
        numbers = dict(zip(ids, itertools.count()))
        names: Integers = np.array(list(map(numbers.get, ids)), np.int64)[rows]
        return names

    @functools.cached_property
    def cigar(self) -> Spans:
        """Each CIGAR."""
        return texts(self.traced.cigar.tolist())

    @functools.cached_property
    def tally(self) -> Tally:
        """The counts of each alignment's columns."""
        return tally_of(self.cigar)

    @property
    def is_translated(self) -> Flags:
        """Whether either side has a frame."""
        return np.logical_or(self.query_frame, self.target_frame)

    @functools.cached_property
    def has_strands(self) -> Flags:
        """Whether either side is nucleotides."""
        if not isinstance(self.source, Aligner):
            return np.array(list(map(_has_bases, self.source)), np.bool_)
        is_known: Flags = self.is_minus | self.is_translated
        if scored := scored_molecule(self.source):
            return is_known | (scored == "nucleotide")
        is_bases = functools.cache(lambda row: is_nucleotide(None, self.queries.named(row).letters))
        return is_known | np.array(list(map(is_bases, self.query_rows.tolist())), np.bool_)


class HitStream(Generator[Any, None, None]):
    """A run's results one by one, which a writer may also take a batch at a time."""

    def __init__(self, batches: Generator[HitColumns, None, None]) -> None:
        self._batches = batches
        self._begun: Iterator[Hit | Record] | None = None

    def batches(self) -> Iterator[HitColumns] | None:
        """The whole run, or None if some results have been taken."""
        return self._batches if self._begun is None else None

    def send(self, _: None) -> Any:
        """The next result."""
        while self._begun is None or (result := next(self._begun, None)) is None:
            self._begun = next(self._batches).results()
        return result

    def throw(self, *error: Any) -> Any:
        """End the run, which stops its threads and clears its bar."""
        self._begun = None
        return self._batches.throw(*error)


def share_query(one: Ranges, other: Ranges) -> Flags:
    """Whether two stretches of a query share at least half of the shorter one."""
    shared = np.minimum(one[1], other[1]) - np.maximum(one[0], other[0])
    is_half: Flags = 2 * shared >= np.minimum(one[1] - one[0], other[1] - other[0])
    return is_half


def _as_given(
    start: Integers, end: Integers, frame: Integers, is_reversed: Flags, length: Integers
) -> Ranges:
    """The twin of `_as_given` in hit.py, which explains the steps."""
    if frame.any():
        start, end = (np.where(frame, abs(frame) - 1 + 3 * at, at) for at in (start, end))
    size = end - start
    start = np.where(size, start, np.minimum(start, length))
    if is_reversed.any():
        mirrored = length - start - size
        mirrored = np.where(mirrored < 0, mirrored % np.maximum(length, 1), mirrored)
        start = np.where(is_reversed, mirrored, start)
    return start, start + size


def _lists(*columns: NDArray[Any]) -> list[list[Any]]:
    return [column.tolist() for column in columns]


def _or_none(number: float) -> float | None:
    return None if math.isnan(number) else number


def _query_of(result: Hit | Record) -> Named:
    if isinstance(result, Record):
        return Named(0, str(result.id), _as_ascii(result.sequence), result.quality)
    letters, about = _as_ascii(result.query_sequence), result.query_description
    return Named(0, str(result.query_id), letters, result.query_quality, about)


def _has_bases(hit: Hit) -> bool:
    return has_strands(hit) and None not in map(as_letters, stretches_of(hit.alignment))


def _as_ascii(letters: Plain) -> str:
    """A user's own hit may have any text, or tokens. The columns need a byte for each letter."""
    text = readable(letters)
    if not isinstance(text, str):
        return "?" * len(text)
    return text if text.isascii() else text.encode("ascii", "replace").decode()
