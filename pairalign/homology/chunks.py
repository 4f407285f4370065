"""The database of a search, a piece at a time."""

import functools
import itertools
import os
import zlib
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from pairalign.io.diagnostics import file_name
from pairalign.io.sequence_file import Hints, hints_of, with_hints
from pairalign.io.splitting import checksum_of, split_file, stamp_of
from pairalign.model.encoding import Sequences
from pairalign.sequences.batch import Collection
from pairalign.sequences.database import collect, read_collections

CHUNK_RESIDUES = 1 << 24
SHARD_BYTES = 1 << 20, 1 << 28  # at least and at most
_WANTED_SHARDS = 64


class FilePart(NamedTuple):
    """A file, or some of its bytes. A worker's part also says what it must find there."""

    path: str
    part: range | None = None
    file_size: int | None = None
    checksum: int | None = None
    hints: Hints = Hints()


Shard = FilePart | Collection
# A collection of sequences, such as a `Database`; the path of a file; or the paths of several.
DatabaseLike: TypeAlias = Sequences | str | os.PathLike[str] | Iterable[os.PathLike[str]]


def read_shard(shard: Shard) -> Iterator[Collection]:
    """A collection as it is, or a file in chunks that fit the memory."""
    if isinstance(shard, Collection):
        yield shard
        return
    yield from read_collections(with_hints(shard.path, shard.hints), CHUNK_RESIDUES, shard.part)


def read_unchanged(file: FilePart, where: str = "") -> Generator[Collection, None, "_Digest"]:
    """The chunks of a file, and at the end an error if it was changed under the reader."""
    stamp, digest = stamp_of(file.path), _Digest()
    for chunk in read_shard(file):
        digest = digest.after(chunk)
        yield chunk
    # A file that was only deleted stays whole for whoever has it open.
    if stamp_of(file.path) not in (stamp, None) and digest != _digest_of(file):
        raise _changed(file.path, where)
    return digest


class Chunks:
    """A database in memory, or files that are read again for each pass."""

    def __init__(self, database: DatabaseLike) -> None:
        self._sources = _sources(database)
        self._digests: dict[FilePart, _Digest] = {}
        self._unread: Iterator[Collection] | None = self._read()
        self._first = list(itertools.islice(self._unread, 2))
        self.whole = self._first[0] if len(self._first) == 1 else None
        self.is_empty = not self._first
        self.first_residues = sum(chunk.residues for chunk in self._first)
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
        for source in self._sources:
            if isinstance(source, FilePart) and _is_pipe(source):
                raise ValueError(
                    f"{file_name(source.path)}: each worker reads the database itself, "
                    "so it cannot be a pipe or standard input"
                )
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
                # `os.path.abspath` would name another file if ".." follows a symbolic link.
                shards += _file_parts(str(Path(source.path).absolute()), source.hints, size)
        return shards

    def _read(self) -> Iterator[Collection]:
        for source in self._sources:
            if isinstance(source, Collection) or (source not in self._digests and _is_pipe(source)):
                yield from read_shard(source)
                continue
            digest = yield from read_unchanged(source)
            if self._digests.setdefault(source, digest) != digest:
                raise _changed(source.path)


class _Digest(NamedTuple):
    """Checksums of records, which do not depend on how those were cut into chunks."""

    letters: int = 0
    lengths: int = 0
    ids: int = 0

    def after(self, chunk: Collection) -> "_Digest":
        assert isinstance(chunk.members, bytes) and chunk.ids is not None
        ids = "\n".join([*chunk.ids, ""]).encode(errors="replace")
        return _Digest(*map(zlib.crc32, (chunk.members, chunk.lengths.tobytes(), ids), self))


def _digest_of(file: FilePart) -> _Digest:
    return functools.reduce(_Digest.after, read_shard(file), _Digest())


def _changed(path: str, where: str = "") -> ValueError:
    return ValueError(f"{path}: the file changed{where} during the search")


def _sources(database: Any) -> list[Shard]:
    if isinstance(database, str | os.PathLike):
        return [FilePart(os.fsdecode(database), hints=hints_of(database))]
    if isinstance(database, Iterator):  # such as the paths of a glob
        database = list(database)
    is_list = isinstance(database, list | tuple) and len(database) > 0
    if is_list and all(isinstance(item, os.PathLike) for item in database):
        for path in database:
            os.stat(path)  # so that a missing one fails now
        return [FilePart(os.fsdecode(path), hints=hints_of(path)) for path in database]
    return [collect(database, "target")]


def _is_pipe(source: Shard) -> bool:
    return isinstance(source, FilePart) and (source.path == "-" or not os.path.isfile(source.path))


def _file_parts(path: str, hints: Hints, part_bytes: int) -> list[FilePart]:
    stamp, parts = stamp_of(path), split_file(path, part_bytes)
    size = os.path.getsize(path) if parts[-1] is None else parts[-1].stop
    shards = [FilePart(path, part, size, checksum_of(path, part), hints) for part in parts]
    if stamp_of(path) != stamp and split_file(path, part_bytes) != parts:
        raise _changed(path)
    return shards


def _split_collection(whole: Collection, residues: int) -> Iterator[Collection]:
    inner = whole.offsets.searchsorted(range(residues, whole.residues, residues)).tolist()
    for first, end in itertools.pairwise(sorted({0, *inner, len(whole)})):
        offsets = whole.offsets[first : end + 1]
        ids = list(map(str, range(first, end))) if whole.ids is None else whole.ids[first:end]
        names = ids, whole.descriptions and whole.descriptions[first:end]
        yield Collection(whole.members[offsets[0] : offsets[-1]], offsets - offsets[0], *names)
