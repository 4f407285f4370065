"""The database of a search, a piece at a time."""

import itertools
import os
from collections.abc import Iterator
from typing import Any

from pairalign.database import collect
from pairalign.io import read_blocks
from pairalign.model.collection import Collection

CHUNK_RESIDUES = 1 << 24


class Chunks:
    """A database in memory, or a file that is read again for each pass."""

    def __init__(self, database: Any) -> None:
        self._path = os.fsdecode(database) if isinstance(database, str | os.PathLike) else None
        self._unread: Iterator[Collection] | None = None
        if self._path is None:
            self._first = [collect(database, "target")]
        else:
            self._unread = self._read()
            self._first = list(itertools.islice(self._unread, 2))
        self.whole = self._first[0] if len(self._first) == 1 else None
        self.is_empty = not self._first
        members = self._first[0].members if self._first else b""
        if not isinstance(members, bytes):
            raise ValueError("the database is not all ASCII letters, and a search needs those")
        self.sample = members[: 1 << 20]

    @property
    def can_repeat(self) -> bool:
        """False for a pipe that did not fit in one chunk."""
        return self.whole is not None or (self._path != "-" and os.path.isfile(self._path or ""))

    def __iter__(self) -> Iterator[Collection]:
        if self.whole is not None:
            yield self.whole
        elif self._unread is None:
            yield from self._read()
        else:
            unread, self._unread = self._unread, None
            while self._first:
                yield self._first.pop(0)
            yield from unread

    def _read(self) -> Iterator[Collection]:
        assert self._path is not None
        for block in read_blocks(self._path, CHUNK_RESIDUES):
            yield Collection(block.letters, block.offsets, block.ids).checked("target")
