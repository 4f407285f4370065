"""Many hits as columns, which is how the formats with a line for each hit take them."""

import dataclasses
import functools
import itertools
import math
import operator
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import stretches_of
from pairalign.batch.columns import NamedColumns
from pairalign.batch.named import Named
from pairalign.hit import Hit, has_strands
from pairalign.io import Record
from pairalign.model.collection import Spans
from pairalign.model.sequences import Plain, as_letters, readable
from pairalign.text.cigar import Tally, tally_of
from pairalign.text.fields import texts

Integers: TypeAlias = NDArray[np.int64]

_FIGURES = operator.attrgetter(
    *("query_start", "query_end", "target_start", "target_end", "query_frame", "target_frame"),
    *("target_index", "target_length", "alignment.positives"),
)


@dataclasses.dataclass(frozen=True, kw_only=True)
class HitColumns:
    """The fields of `Hit`, with a row for each. Hits may share a row of `queries` or `targets`."""

    queries: NamedColumns
    targets: NamedColumns  # their letters may be left out
    make_hits: Callable[[], Sequence[Hit]]
    hit_rows: Integers  # among those
    query_rows: Integers
    target_rows: Integers
    query_start: Integers
    query_end: Integers
    target_start: Integers
    target_end: Integers
    query_frame: Integers
    target_frame: Integers
    target_index: Integers
    target_length: Integers
    positives: Integers
    score: NDArray[Any]
    bit_score: NDArray[np.float64]  # NaN stands for None, as for `evalue`
    evalue: NDArray[np.float64]
    is_minus: NDArray[np.bool_]
    has_strands: NDArray[np.bool_]
    cigar: Spans
    query_stretch: Spans  # the aligned letters, on the strand that was aligned
    target_stretch: Spans

    @classmethod
    def of(cls, hits: Sequence[Hit]) -> Self:
        """From hits that are at hand."""
        queries, query_rows = columns_of_queries(hits)
        targets = [Named(0, str(hit.target_id), "", None, hit.target_description) for hit in hits]
        figures = np.array(list(map(_FIGURES, hits)), np.int64).reshape(-1, 9).T.copy()
        stretches = [list(map(_as_ascii, stretches_of(hit.alignment))) for hit in hits]
        return cls(
            queries=queries,
            targets=NamedColumns.of(targets, "target"),
            make_hits=lambda: hits,
            hit_rows=np.arange(len(hits)),
            query_rows=query_rows,
            target_rows=np.arange(len(hits)),
            query_start=figures[0],
            query_end=figures[1],
            target_start=figures[2],
            target_end=figures[3],
            query_frame=figures[4],
            target_frame=figures[5],
            target_index=figures[6],
            target_length=figures[7],
            positives=figures[8],
            score=np.array([hit.score for hit in hits], object),
            bit_score=np.array([hit.bit_score for hit in hits], np.float64),
            evalue=np.array([hit.evalue for hit in hits], np.float64),
            is_minus=np.array([hit.strand == "-" for hit in hits], np.bool_),
            has_strands=np.array(list(map(_has_bases, hits)), np.bool_),
            cigar=texts([hit.alignment.cigar for hit in hits]),
            query_stretch=texts([query for query, _ in stretches]),
            target_stretch=texts([target for _, target in stretches]),
        )

    def __len__(self) -> int:
        return len(self.hit_rows)

    def __iter__(self) -> Iterator[Hit]:
        return map(self.make_hits().__getitem__, self.hit_rows.tolist())

    def where(self, is_kept: NDArray[np.bool_]) -> Self:
        """Some of the rows."""
        if is_kept.all():
            return self
        kept: dict[str, Any] = {}
        for field in dataclasses.fields(self):
            column = getattr(self, field.name)
            if isinstance(column, Spans):
                kept[field.name] = column.part(is_kept)
            elif isinstance(column, np.ndarray):
                kept[field.name] = column[is_kept]
        return dataclasses.replace(self, **kept)

    @functools.cached_property
    def query_length(self) -> Integers:
        """The length of each whole query."""
        return self.queries.sequences.lengths[self.query_rows]

    @functools.cached_property
    def tally(self) -> Tally:
        """The counts of each alignment's columns."""
        return tally_of(self.cigar)

    @property
    def is_translated(self) -> NDArray[np.bool_]:
        """Whether either side has a frame."""
        return np.logical_or(self.query_frame, self.target_frame)


# What a run gives at a time. A record stands for a query without a hit.
Batch: TypeAlias = HitColumns | Sequence[Hit | Record]


class HitStream(Generator[Any, None, None]):
    """A run's results one by one, which a writer may also take a batch at a time.

    With `splits_queries`, a query may have several hits among columns, or hits in two batches.
    """

    def __init__(self, batches: Generator[Batch, None, None], splits_queries: bool = False) -> None:
        self.splits_queries = splits_queries
        self._batches = batches
        self._begun: Iterator[Hit | Record] | None = None

    def batches(self) -> Iterator[Batch]:
        """What is left of the run."""
        if self._begun is not None:
            rest, self._begun = list(self._begun), None
            yield rest
        yield from self._batches

    def send(self, _: None) -> Any:
        """The next result."""
        while self._begun is None or (result := next(self._begun, None)) is None:
            self._begun = iter(next(self._batches))
        return result

    def throw(self, *error: Any) -> Any:
        """End the run, which stops its threads and clears its bar."""
        self._begun = None
        return self._batches.throw(*error)


def columns_of_queries(results: Iterable[Hit | Record]) -> tuple[NamedColumns, Integers]:
    """The queries, and the row of each result among them. Neighbours may share one."""
    queries, counts = [], []
    for query, own in itertools.groupby(map(_query_of, results)):
        queries.append(query)
        counts.append(sum(1 for _ in own))
    return NamedColumns.of(queries, "query"), np.repeat(np.arange(len(queries)), counts or 0)


def or_none(number: float) -> float | None:
    """A bit score or an E-value of the columns, as a `Hit` has it."""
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
