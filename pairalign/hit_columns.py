"""Hits as columns, which is how a run makes them and most formats write them. A `Hit` is a row."""

import dataclasses
import functools
import heapq
import itertools
import operator
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment, of_stretches, stretches_of
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Columns, Flags, Floats, Integers, Lookup, filled, shared
from pairalign.arrays.spans import Spans
from pairalign.hit import (
    DerivedFields,
    Hit,
    has_strands,
    is_nucleotide,
    is_translated,
    query_range_of,
    scored_molecule,
    target_range_of,
)
from pairalign.io import Record
from pairalign.model.encoding import Plain, as_letters, readable
from pairalign.model.scheme import Scheme
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import Range, length_in_frame
from pairalign.text.fields import texts

# The name of each field of `Hit`, by the name of its column, which has no leading underscore.
_HIT_FIELDS = {field.name.lstrip("_"): field.name for field in dataclasses.fields(Hit)}


@dataclasses.dataclass(eq=False, repr=False, kw_only=True)
class HitColumns(Columns, DerivedFields[Integers, NDArray[Any]]):
    """The fields of `Hit` under the same names, with a row for each hit."""

    query_rows: Integers  # in `queries`
    query_length: Integers
    target_id: Sequence[str]
    target_description: Sequence[str]
    target_index: Integers
    target_length: Integers
    target_letters: Sequence[bytes] | None = None
    strand: NDArray[np.str_] = filled("+")
    query_frame: Integers = filled(0)
    target_frame: Integers = filled(0)
    bit_score: Floats = filled(np.nan)  # NaN stands for None, here and in `evalue`.
    evalue: Floats = filled(np.nan)
    is_ambiguous: Flags = filled(False)
    alignment: AlignmentColumns
    query_stretch: Spans  # the aligned letters, on the strand that was aligned
    target_stretch: Spans
    given: Sequence[Hit] | None = None  # the hits themselves, if a user gave them one by one

    queries: SequenceBatch = shared()
    aligner: Aligner = shared()
    scheme: Scheme = shared()  # that scored the hits; for a profile it is not the aligner's
    without_hit: Sequence[int] = shared(())  # rows of `queries` that are reported as having none
    is_open: bool = shared(False)  # whether the next batch has more hits of the last query

    @classmethod
    def of_pairs(
        cls,
        *,
        aligner: Aligner,
        queries: SequenceBatch,
        query_rows: Integers,
        targets: SequenceBatch,
        target_rows: Integers,
        **columns: Any,
    ) -> Self:
        """The hits of pairs of sequences. `columns` are the fields that those do not give."""
        own = targets.take(target_rows)
        described: dict[str, Any] = {
            "query_length": queries.spans.take(query_rows).lengths,
            "target_id": own.id_column(),
            "target_description": own.description_column(),
            "target_index": own.indices,
            "target_length": own.lengths,
            "target_letters": Lookup(targets, target_rows)
            if aligner.mode == "semiglobal"
            else None,
            "scheme": solver_of(aligner).scheme,
        }
        return cls(aligner=aligner, queries=queries, query_rows=query_rows, **described | columns)

    @classmethod
    def of(cls, results: Sequence[Hit | Record], query_rows: Sequence[int]) -> Self:
        """From a user's hits, among which a record stands for a query without any.

        `query_rows` numbers the query of each result, in the order of their first appearance.
        """
        firsts = np.unique(query_rows, return_index=True)[1].tolist()
        is_hit = np.array([isinstance(each, Hit) for each in results], np.bool_)
        hits, rows = [each for each in results if isinstance(each, Hit)], np.array(query_rows, int)
        columns: dict[str, Any] = {
            name: np.array(list(map(operator.attrgetter(field), hits)), dtype)
            for name, field in _HIT_FIELDS.items()
            if (dtype := _DTYPES.get(cls.__annotations__.get(name)))
        }
        stretches = [list(map(_as_ascii, stretches_of(hit.alignment))) for hit in hits]
        return cls(
            **columns,
            query_rows=rows[is_hit],
            query_length=np.array([hit.query_length for hit in hits], np.int64),
            target_id=[str(hit.target_id) for hit in hits],
            target_description=[hit.target_description for hit in hits],
            alignment=AlignmentColumns.of_each([hit.alignment for hit in hits], object),
            query_stretch=texts([query for query, _ in stretches]),
            target_stretch=texts([target for _, target in stretches]),
            given=hits,
            queries=SequenceBatch.of_records([_query_of(results[first]) for first in firsts]),
            without_hit=rows[~is_hit].tolist(),
        )

    def __iter__(self) -> Iterator[Hit]:
        if self.given is not None:
            return iter(self.given)
        rows = zip(*map(self._values, _HIT_FIELDS), strict=False)
        return (Hit(**dict(zip(_HIT_FIELDS.values(), row, strict=True))) for row in rows)

    def results(self) -> Iterator[Hit | Record]:
        """The hits, and in its place each query that is reported without any."""
        if not self.without_hit:
            return iter(self)
        hits = zip(self.query_rows.tolist(), self, strict=True)
        records = zip(self.without_hit, map(self.queries.record, self.without_hit), strict=True)
        numbered: Iterator[tuple[int, Any]] = heapq.merge(hits, records, key=operator.itemgetter(0))
        return (result for _, result in numbered)

    def column(self, name: str) -> Any:
        """The column of any field of `Hit` or of its `Alignment`."""
        owners = self, self.alignment, self.alignment.tally
        return next(getattr(owner, name) for owner in owners if name in dir(owner))

    def _values(self, name: str) -> Iterator[Any]:
        """One field of each `Hit`, as Python's own objects."""
        column = self._alignments() if name == "alignment" else getattr(self, name)
        if isinstance(column, np.ndarray):
            is_missing = np.isnan(column) if column.dtype.kind == "f" else False
            column = np.where(is_missing, np.array(None), column).tolist()
        return itertools.repeat(column) if isinstance(column, Aligner | None) else iter(column)

    def _alignments(self) -> Iterator[Alignment]:
        query_lengths = length_in_frame(self.query_length, self.query_frame).tolist()
        target_lengths = length_in_frame(self.target_length, self.target_frame).tolist()
        return map(
            of_stretches,
            self.alignment.raws(),
            self.query_stretch.each(),
            self.target_stretch.each(),
            zip(query_lengths, target_lengths, strict=True),
            itertools.repeat(self.scheme),
        )

    @property
    def query_id(self) -> Lookup:
        """The id of each hit's query."""
        return Lookup.of(self.queries.id_column()).take(self.query_rows)

    @property
    def query_description(self) -> Lookup:
        """The description of each hit's query."""
        return Lookup.of(self.queries.description_column()).take(self.query_rows)

    @property
    def query_quality(self) -> Lookup:
        """The quality of each hit's query."""
        return Lookup.of(self.queries.quality_column()).take(self.query_rows)

    @property
    def query_index(self) -> Integers:
        """The position of each hit's query in its input."""
        return self.queries.indices[self.query_rows]

    @property
    def query_sequence(self) -> Lookup:
        """The letters of each hit's query. The hits of one query share one str."""
        letters, rows = Lookup(self.queries, self.query_rows).distinct()
        return Lookup(list(map(bytes.decode, letters)), rows)

    @functools.cached_property
    def query_range(self) -> Range:
        """Each `query_start` and `query_end`."""
        return query_range_of(self)

    @functools.cached_property
    def target_range(self) -> Range:
        """Each `target_start` and `target_end`."""
        return target_range_of(self)

    @functools.cached_property
    def is_minus(self) -> Flags:
        """Whether each hit is on the minus strand of its query."""
        return np.asarray(self.strand == "-")

    @functools.cached_property
    def target_names(self) -> Integers:
        """A number for each target's id. Several targets may have one id."""
        ids, rows = Lookup.of(self.target_id).distinct()
        numbers = dict(zip(ids, itertools.count()))
        names: Integers = np.array(list(map(numbers.get, ids)), np.int64)[rows]
        return names

    @functools.cached_property
    def has_strands(self) -> Flags:
        """Whether either side of each hit is nucleotides."""
        if self.given is not None:
            return np.array(list(map(_has_bases, self.given)), np.bool_)
        is_known: Flags = self.is_minus | is_translated(self)
        if scored := scored_molecule(self.aligner):
            return is_known | (scored == "nucleotide")
        is_bases = functools.cache(functools.partial(is_nucleotide, None))
        return is_known | np.array(list(map(is_bases, self.query_sequence)), np.bool_)


# How `HitColumns.of` packs the fields whose columns have these annotations.
_DTYPES: dict[object, Any] = {
    Integers: np.int64,
    Floats: np.float64,
    Flags: np.bool_,
    NDArray[np.str_]: "U1",
}


def _query_of(result: Hit | Record) -> Record:
    if isinstance(result, Record):
        return Record(str(result.id), "", _as_ascii(result.sequence), result.quality)
    letters = _as_ascii(result.query_sequence)
    return Record(str(result.query_id), result.query_description, letters, result.query_quality)


def _has_bases(hit: Hit) -> bool:
    return has_strands(hit) and None not in map(as_letters, stretches_of(hit.alignment))


def _as_ascii(letters: Plain) -> str:
    """Letters with one byte each, as the columns need. A user's own hit may have any tokens."""
    text = readable(letters)
    if not isinstance(text, str):
        return "?" * len(text)
    return text if text.isascii() else text.encode("ascii", "replace").decode()
