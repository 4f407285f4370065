"""The database of a search, a piece at a time."""

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from pairalign.database import collect, read_collections
from pairalign.io.splitting import split_file
from pairalign.model.collection import Collection
from pairalign.model.sequences import Sequences

CHUNK_RESIDUES = 1 << 24
SHARD_BYTES = 1 << 20, 1 << 28  # at least and at most
_WANTED_SHARDS = 64


class FilePart(NamedTuple):
    """A file, or some of its bytes."""

    path: str
    part: range | None = None


Shard = FilePart | Collection
# A collection of sequences, such as a `Database`; the path of a file; or the paths of several.
DatabaseLike: TypeAlias = Sequences | str | os.PathLike[str] | Iterable[os.PathLike[str]]


def read_shard(shard: Shard) -> Iterator[Collection]:
    """A collection as it is, or a file in chunks that fit the memory."""
    if isinstance(shard, Collection):
        yield shard
        return
    yield from read_collections(shard.path, CHUNK_RESIDUES, shard.part)


class Chunks:
    """A database in memory, or files that are read again for each pass."""

    def __init__(self, database: DatabaseLike) -> None:
        self._sources = _sources(database)
        self._unread: Iterator[Collection] | None = self._read()
        self._first = list(itertools.islice(self._unread, 2))
        self.whole = self._first[0] if len(self._first) == 1 else None
        self.is_empty = not self._first
        members = self._first[0].members if self._first else b""
        if not isinstance(members, bytes):
            raise ValueError("the database is not all ASCII letters, and a search needs those")
        self.sample = members[: 1 << 20]

    @property
    def can_repeat(self) -> bool:
        """Whether it can be read again: a pipe cannot, unless it fits in one chunk."""
        return self.whole is not None or not any(map(_is_pipe, self._sources))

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

    def shards(self) -> list[Shard]:
        """Cut the database into parts for workers, who read the files themselves."""
        if any(map(_is_pipe, self._sources)):
            raise ValueError("workers read the database themselves, so it cannot be a pipe")
        self._unread, self._first = None, []
        sizes = (
            s.residues if isinstance(s, Collection) else os.path.getsize(s.path)
            for s in self._sources
        )
        size = min(max(sum(sizes) // _WANTED_SHARDS, SHARD_BYTES[0]), SHARD_BYTES[1])
        shards: list[Shard] = []
        for source in self._sources:
            if isinstance(source, Collection):
                shards += _split_collection(source, size)
            else:
                path = os.path.abspath(source.path)
                shards += [FilePart(path, part) for part in split_file(path, size)]
        return shards

    def _read(self) -> Iterator[Collection]:
        return itertools.chain.from_iterable(map(read_shard, self._sources))


def _sources(database: Any) -> list[Shard]:
    if isinstance(database, str | os.PathLike):
        return [FilePart(os.fsdecode(database))]
    if isinstance(database, Iterator):  # such as the paths of a glob
        database = list(database)
    is_list = isinstance(database, list | tuple) and len(database) > 0
    if is_list and all(isinstance(item, os.PathLike) for item in database):
        for path in database:
            os.stat(path)  # so that a missing one fails now
        return [FilePart(os.fsdecode(path)) for path in database]
    return [collect(database, "target")]


def _is_pipe(source: Shard) -> bool:
    return isinstance(source, FilePart) and (source.path == "-" or not os.path.isfile(source.path))


def _split_collection(whole: Collection, residues: int) -> Iterator[Collection]:
    inner = whole.offsets.searchsorted(range(residues, whole.residues, residues)).tolist()
    for first, end in itertools.pairwise(sorted({0, *inner, len(whole)})):
        offsets = whole.offsets[first : end + 1]
        ids = list(map(str, range(first, end))) if whole.ids is None else whole.ids[first:end]
        names = ids, whole.descriptions and whole.descriptions[first:end]
        yield Collection(whole.members[offsets[0] : offsets[-1]], offsets - offsets[0], *names)
