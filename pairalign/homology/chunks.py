"""The database of a search, a chunk at a time. A file is read again for each pass."""

import functools
import itertools
import os
import zlib
from collections.abc import Generator, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from pairalign.io.sequence_file import Hints, hints_of, with_hints
from pairalign.io.splitting import stamp_of
from pairalign.model.encoding import Sequences
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.database import as_batch
from pairalign.sequences.sources import paths_in, read_file, refuse_file_name

CHUNK_RESIDUES = 1 << 24
_SAMPLED_LETTERS = 1 << 20


class FilePart(NamedTuple):
    """A file, or some of its bytes. A worker's part also says what the worker must find there."""

    path: str
    part: range | None = None
    file_size: int | None = None
    checksum: int | None = None
    hints: Hints = Hints()

    @property
    def is_pipe(self) -> bool:
        """Whether it can be read only once."""
        return self.path == "-" or not os.path.isfile(self.path)

    def read(self) -> Iterator[SequenceBatch]:
        """Its records, in chunks that fit the memory."""
        return read_file(with_hints(self.path, self.hints), "target", CHUNK_RESIDUES, self.part)

    def read_unchanged(self, where: str = "") -> Generator[SequenceBatch, None, "_Digest"]:
        """Its chunks, and at the end an error if the file was changed while it was read."""
        stamp, digest = stamp_of(self.path), _Digest()
        for chunk in self.read():
            digest = digest.after(chunk)
            yield chunk
        # A file that was only deleted stays whole for whoever has it open.
        is_touched = stamp_of(self.path) not in (stamp, None)
        if is_touched and digest != functools.reduce(_Digest.after, self.read(), _Digest()):
            raise changed_error(self.path, where)
        return digest


# A collection of sequences, such as a `Database`; the path of a file; or the paths of several.
DatabaseLike: TypeAlias = Sequences | str | os.PathLike[str] | Iterable[os.PathLike[str]]


class Chunks:
    """A database in memory or in files. Iterating gives its chunks, once for each pass.

    Attributes:
        sources: The files, or the one batch.
        whole: The only chunk, if there is just one. It stays in memory.
        known_residues: The size of the first two chunks, so a lower bound on that of them all.
        sample: The first letters.
    """

    def __init__(self, database: DatabaseLike) -> None:
        self.sources = _sources(database)
        self._digests: dict[FilePart, _Digest] = {}
        self._unread: Iterator[SequenceBatch] | None = self._read()
        self._first = list(itertools.islice(self._unread, 2))
        self.whole = self._first[0] if len(self._first) == 1 else None
        self.is_empty = not self._first
        self.known_residues = sum(chunk.residues for chunk in self._first)
        if self._first and not self._first[0].is_bytes:
            raise ValueError("the database is not all ASCII letters, and a search needs those")
        self.sample = self._first[0].spans.letters[:_SAMPLED_LETTERS] if self._first else b""

    @property
    def head(self) -> SequenceBatch:
        """The first chunk, until a pass has begun."""
        return self._first[0]

    @property
    def can_repeat(self) -> bool:
        """Whether it can be read again: a pipe cannot, unless it fits in one chunk."""
        files = (source for source in self.sources if isinstance(source, FilePart))
        return self.whole is not None or not any(file.is_pipe for file in files)

    def release(self) -> None:
        """Let go of the chunks that were read ahead, as workers will read their own."""
        self._unread, self._first = None, []

    def __iter__(self) -> Iterator[SequenceBatch]:
        if self.whole is not None:
            yield self.whole
            return
        unread, self._unread = self._unread or self._read(), None
        while self._first:
            yield self._first.pop(0)
        yield from unread

    def _read(self) -> Iterator[SequenceBatch]:
        for source in self.sources:
            if isinstance(source, SequenceBatch):
                yield source
            elif source not in self._digests and source.is_pipe:
                yield from source.read()
            else:
                digest = yield from source.read_unchanged()
                if self._digests.setdefault(source, digest) != digest:
                    raise changed_error(source.path)


class _Digest(NamedTuple):
    """Checksums of records, which do not depend on how those were cut into chunks."""

    letters: int = 0
    lengths: int = 0
    ids: int = 0

    def after(self, chunk: SequenceBatch) -> "_Digest":
        ids = "\n".join([*chunk.id_column(), ""]).encode(errors="replace")
        return _Digest(*map(zlib.crc32, (chunk.spans.letters, chunk.lengths.tobytes(), ids), self))


def changed_error(path: str, where: str = "") -> ValueError:
    """The error for a database that was written to while it was searched."""
    return ValueError(f"{path}: the file changed{where} during the search")


def _sources(database: Any) -> list[FilePart | SequenceBatch]:
    if isinstance(database, Iterator):  # such as the paths of a glob
        database = list(database)
    if paths := [database] if isinstance(database, str | os.PathLike) else paths_in(database):
        return [FilePart(os.fsdecode(path), hints=hints_of(path)) for path in paths]
    if isinstance(database, Iterable):
        items = database.values() if isinstance(database, Mapping) else database
        refuse_file_name(next(iter(items), None), "target")
    return [as_batch(database, "target")]
