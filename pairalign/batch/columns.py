"""Named sequences as columns, which take no object for each sequence."""

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans, offsets_of
from pairalign.batch.named import Named, batched, collection_of, read_named, tidied
from pairalign.io.blocks import regroup
from pairalign.io.reader import read_groups
from pairalign.model.encoding import Plain
from pairalign.model.scheme import Scheme
from pairalign.sequences.batch import Collection
from pairalign.sequences.cleaning import layout_of
from pairalign.sequences.database import collection_from
from pairalign.sequences.strands import COMPLEMENT
from pairalign.text.fields import joined

_LETTERS_AT_A_TIME, _SEQUENCES_AT_A_TIME = 2_000_000, 2048


class NamedColumns(NamedTuple):
    """Consecutive sequences of one input. The collection has their ids and descriptions."""

    first_position: int
    sequences: Collection
    qualities: Sequence[str | None] | None

    @classmethod
    def of(cls, named: Sequence[Named], role: str) -> Self:
        """From sequences that are at hand."""
        sequences = collection_of(named, role)
        sequences.descriptions = [each.description for each in named]
        return cls(named[0].position if named else 0, sequences, [each.quality for each in named])

    @property
    def ids(self) -> Sequence[str]:
        """The id of each."""
        return self.sequences.ids or ()

    def named(self, row: int) -> Named:
        """One of them, as an object."""
        letters, quality = self.sequences[row], self.qualities[row] if self.qualities else None
        assert isinstance(letters, bytes)
        about = self.sequences.description(row)
        return Named(self.first_position + row, self.ids[row], letters.decode(), quality, about)

    def all_named(self) -> Iterator[Named]:
        """Each of them, as an object."""
        return map(self.named, range(len(self.sequences)))


class Selection(Collection):
    """Members of another collection, in any order and as often as needed, without a copy."""

    __slots__ = ("_rows", "_whole")

    def __init__(self, whole: Collection, rows: NDArray[Any]) -> None:
        super().__init__((), offsets_of(whole.offsets[rows + 1] - whole.offsets[rows]))
        self._whole, self._rows = whole, rows

    def __getitem__(self, index: int) -> Plain:
        return self._whole[self._rows[index]]

    @property
    def spans(self) -> Spans:
        """As for any collection of letters."""
        spans = self._whole.spans
        assert spans
        return spans.take(self._rows)

    def check_letters(self, scheme: Scheme, role: str) -> None:
        """Raise for the first member of the whole collection that the scheme cannot score."""
        self._whole.check_letters(scheme, role)

    def reverse_complements(self) -> "Selection":
        """The same members on their other strand."""
        whole, letters = self._whole, self._whole.members
        assert isinstance(letters, bytes)
        offsets, ids = whole.residues - whole.offsets[::-1], whole.ids and whole.ids[::-1]
        other = Collection(letters.translate(COMPLEMENT)[::-1], offsets, ids)
        return Selection(other, len(whole) - 1 - self._rows)


def read_columns(source: Any, role: str) -> Iterator[NamedColumns]:
    """What `read_named` gives, many sequences at a time."""
    if isinstance(source, os.PathLike):
        return columns_of_file(source, role)
    limits = _LETTERS_AT_A_TIME, _SEQUENCES_AT_A_TIME
    batches = batched(read_named(source, role), lambda each: len(each.letters), *limits)
    return (NamedColumns.of(batch, role) for batch in batches)


def columns_of_file(path: str | os.PathLike[str], role: str) -> Iterator[NamedColumns]:
    """The records of a file."""
    position = 0
    for group in regroup(read_groups(path), _LETTERS_AT_A_TIME):
        yield NamedColumns(position, collection_from(group, role), group.qualities)
        position += len(group.ids)


def tidied_columns(columns: NamedColumns, scheme: Scheme, role: str) -> NamedColumns:
    """Without the white space and gap characters that the scheme cannot score."""
    if not any(byte in columns.sequences.members for byte in layout_of(scheme)):
        return columns
    return NamedColumns.of(list(tidied(columns.all_named(), scheme)), role)


def all_in_one(parts: Iterable[NamedColumns], role: str) -> NamedColumns:
    """All the sequences of an input."""
    held = list(parts)
    if len(held) == 1:
        return held[0]
    return NamedColumns.of([*itertools.chain(*(part.all_named() for part in held))], role)


def packed(spans: Spans) -> Collection:
    """A copy of these sequences alone."""
    return Collection(joined(spans).letters, offsets_of(spans.lengths))


def picked(values: Sequence[Any], rows: NDArray[Any]) -> tuple[Sequence[Any], NDArray[Any]]:
    """The values that these rows name, each once, and the rows among those."""
    if len(rows) and (np.diff(rows) == 1).all():
        return values[rows[0] : rows[-1] + 1], rows - rows[0]
    distinct, own_rows = np.unique(rows, return_inverse=True)
    return list(map(values.__getitem__, distinct.tolist())), own_rows
