"""Targets that are prepared once and scanned many times."""

from __future__ import annotations

import io
import operator
import os
from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.io import Block, read_blocks
from pairalign.model.collection import Collection, offsets_of
from pairalign.model.sequences import Sequences


class Database:
    """An immutable collection of sequences, for use with any aligner. Picklable.

    The first scan sorts the sequences by length and lays them out for the SIMD lanes. Later scans
    reuse that. It all takes about 2 bytes a residue.

    Args:
        sequences: Any collection. Records, and the keys of a dict, bring their ids.
        ids: A name for each sequence; its position by default.

    Raises:
        TypeError: `sequences` is one sequence, or holds something else.
        ValueError: There is not one id for each sequence.

    >>> Database({"a": "GATTACA", "b": "TTAC"}).ids
    ('a', 'b')
    """

    __slots__ = ("_collection",)

    def __init__(self, sequences: Sequences, ids: Iterable[str] | None = None) -> None:
        given = collect(sequences, "sequence")
        if isinstance(ids, str):
            raise TypeError("ids must be a list of names, not one str")
        names = given.ids if ids is None else tuple(map(str, ids))
        if names is not None and len(names) != len(given):
            raise ValueError(f"{len(names)} ids for {len(given)} sequences: give one for each")
        self._collection = Collection(given.members, given.offsets, names)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Self:
        """Load any file that `read` accepts.

        Args:
            path: A sequence file, compressed or not.

        Returns:
            Its records, under their ids.

        Raises:
            OSError: The file cannot be opened.
            FormatError: It is malformed.

        >>> from importlib.resources import files
        >>> len(Database.from_file(files("pairalign") / "examples" / "query.fasta"))
        1
        """
        database = cls.__new__(cls)
        database._collection = join_blocks(read_blocks(path))
        return database

    @property
    def ids(self) -> tuple[str, ...]:
        """The name of each sequence."""
        collection = self._collection
        if collection.ids is None:
            return tuple(map(str, range(len(collection))))
        collection.ids = ids = tuple(collection.ids)
        return ids

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each sequence."""
        return self._collection.lengths

    @property
    def residues(self) -> int:
        """The length of all the sequences together."""
        return self._collection.residues

    def __len__(self) -> int:
        return len(self._collection)

    def __getitem__(self, index: int) -> Any:
        """One sequence: a str, bytes if they are not ASCII, or a tuple of tokens."""
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"no sequence {position} in a database of {len(self)}")
        member = self._collection[position % len(self)]
        return member.decode() if isinstance(member, bytes) and member.isascii() else member

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        collection = self._collection
        return _restore, (collection.members, collection.offsets.tolist(), collection.ids)

    def __repr__(self) -> str:
        return f"<Database of {len(self):,} sequences, {self.residues:,} residues>"


def collect(sequences: Any, role: str) -> Collection:
    """The inner form of a database or of any other collection."""
    if isinstance(sequences, Database):
        return sequences._collection
    return sequences if isinstance(sequences, Collection) else Collection.of(sequences, role)


def join_blocks(blocks: Iterable[Block]) -> Collection:
    """One collection of the reader's blocks."""
    letters = io.BytesIO()  # grows in place, so the letters are held only once
    ids: list[str] = []
    lengths = [np.zeros(0, np.int64)]
    for block in blocks:
        letters.write(block.letters)
        ids += block.ids
        lengths.append(np.diff(block.offsets))
    offsets = offsets_of(np.concatenate(lengths))
    return Collection(letters.getvalue(), offsets, ids).checked("record")


# Stored pickles name this function and its arguments: keep both.
def _restore(members: Any, offsets: list[int], ids: list[str] | None) -> Database:
    database = Database.__new__(Database)
    database._collection = Collection(members, np.array(offsets, np.int64), ids)
    return database
