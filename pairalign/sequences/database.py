"""Targets that are prepared once and scanned many times."""

from __future__ import annotations

import dataclasses
import io
import operator
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import offsets_of
from pairalign.io.descriptions import Descriptions, header_lines
from pairalign.io.reader import read_groups
from pairalign.io.records import RecordGroup
from pairalign.model.encoding import Sequences
from pairalign.pickles import restore
from pairalign.sequences.batch import SequenceBatch, restore_batch


class Database:
    """An immutable collection of sequences, for use with any aligner. Picklable.

    The first scan sorts the sequences by length and lays them out for the SIMD lanes. Later scans
    reuse that. It all takes about 2 bytes a residue, and the headers as they are in the file.

    Args:
        sequences: Any collection. Records bring their ids and descriptions, and a dict its keys.
        ids: A name for each sequence; its position by default.

    Raises:
        TypeError: `sequences` is one sequence, or holds something else.
        ValueError: There is not one id for each sequence.

    >>> Database({"a": "GATTACA", "b": "TTAC"}).ids
    ('a', 'b')
    """

    __slots__ = ("_batch",)

    def __init__(self, sequences: Sequences, ids: Iterable[str] | None = None) -> None:
        given = as_batch(sequences, "sequence")
        if isinstance(ids, str):
            raise TypeError("ids must be a list of names, not one str")
        names = given.ids if ids is None else tuple(map(str, ids))
        if names is not None and len(names) != len(given):
            raise ValueError(f"{len(names)} ids for {len(given)} sequences: give one for each")
        self._batch = dataclasses.replace(given, ids=names)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Self:
        """Load any file that `read` accepts.

        Args:
            path: A sequence file, compressed or not. A `SequenceFile` can name a table's columns.

        Returns:
            Its records, with their ids and descriptions.

        Raises:
            OSError: The file cannot be opened.
            FormatError: It is malformed.

        >>> from importlib.resources import files
        >>> len(Database.from_file(files("pairalign") / "examples" / "query.fasta"))
        1
        """
        database = cls.__new__(cls)
        database._batch = _join(read_groups(path))
        return database

    @property
    def ids(self) -> tuple[str, ...]:
        """The name of each sequence."""
        ids = tuple(self._batch.id_column())
        if self._batch.ids is not None:  # Keeping the tuple makes `ids[k]` quick in a loop.
            self._batch.ids = ids
        return ids

    @property
    def descriptions(self) -> tuple[str, ...]:
        """What follows the id in each sequence's header; "" where there is nothing."""
        self._batch.descriptions = texts = tuple(self._batch.description_column())
        return texts

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each sequence."""
        return self._batch.lengths

    @property
    def residues(self) -> int:
        """The length of all the sequences together."""
        return self._batch.residues

    def __len__(self) -> int:
        return len(self._batch)

    def __getitem__(self, index: int) -> Any:
        """One sequence: a str, bytes if they are not ASCII, or a tuple of tokens."""
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"no sequence {position} in a database of {len(self)}")
        letters = self._batch[position % len(self)]
        return letters.decode() if isinstance(letters, bytes) and letters.isascii() else letters

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        letters, offsets, ids, descriptions = self._batch.stored()
        return restore, ("Database", letters, offsets.tolist(), ids, descriptions)

    def __repr__(self) -> str:
        return f"<Database of {len(self):,} sequences, {self.residues:,} residues>"


def as_batch(sequences: Any, role: str) -> SequenceBatch:
    """The batch inside a `Database`, or a new one of any other collection."""
    if isinstance(sequences, Database):
        return sequences._batch
    return sequences if isinstance(sequences, SequenceBatch) else SequenceBatch.of(sequences, role)


def _join(groups: Iterable[RecordGroup]) -> SequenceBatch:
    letters, headers = io.BytesIO(), io.BytesIO()  # these grow in place, so nothing is held twice
    ids: list[str] = []
    lengths = [np.zeros(0, np.int64)]
    for group in groups:
        letters.write(group.letters)
        headers.write(header_lines(group.headers))
        ids += group.ids
        lengths.append(np.diff(group.offsets))
    offsets = offsets_of(np.concatenate(lengths))
    descriptions = Descriptions(headers.getvalue())
    return SequenceBatch.of_buffer(letters.getvalue(), offsets, ids, descriptions).checked("record")


def restore_database(
    letters: Any,
    offsets: list[int],
    ids: list[str] | None,
    descriptions: Sequence[str] | None = None,
) -> Database:
    """Unpickle."""
    return Database(restore_batch(letters, np.array(offsets, np.int64), ids, descriptions))
