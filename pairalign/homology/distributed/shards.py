"""Cutting a database into shards, one for each task. Workers read a file's shards themselves."""

import itertools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

from pairalign.arrays.spans import offsets_of
from pairalign.homology.chunks import FilePart, changed_error
from pairalign.io.diagnostics import file_name
from pairalign.io.splitting import checksum_of, split_file, stamp_of
from pairalign.sequences.batch import SequenceBatch

SHARD_BYTES = 1 << 20, 1 << 28  # at least and at most
_WANTED_SHARDS = 64

Shard: TypeAlias = FilePart | SequenceBatch


def shards_of(sources: list[Shard]) -> Iterator[Shard]:
    """Parts of about equal size, in the order of the database."""
    total = 0
    for source in sources:
        if isinstance(source, FilePart) and source.is_pipe:
            raise ValueError(
                f"{file_name(source.path)}: each worker reads the database itself, "
                "so it cannot be a pipe or standard input"
            )
        total += os.path.getsize(source.path) if isinstance(source, FilePart) else source.residues
    size = min(max(total // _WANTED_SHARDS, SHARD_BYTES[0]), SHARD_BYTES[1])
    for source in sources:
        yield from _cut_file(source, size) if isinstance(source, FilePart) else _cut(source, size)


def _cut_file(file: FilePart, part_bytes: int) -> list[FilePart]:
    # `os.path.abspath` would name another file if ".." follows a symbolic link.
    path = str(Path(file.path).absolute())
    stamp, parts = stamp_of(path), split_file(path, part_bytes)
    size = os.path.getsize(path) if parts[-1] is None else parts[-1].stop
    shards = [FilePart(path, part, size, checksum_of(path, part), file.hints) for part in parts]
    if stamp_of(path) != stamp and split_file(path, part_bytes) != parts:
        raise changed_error(path)
    return shards


def _cut(whole: SequenceBatch, residues: int) -> Iterator[SequenceBatch]:
    inner = offsets_of(whole.lengths).searchsorted(range(residues, whole.residues, residues))
    cuts = sorted({0, *inner.tolist(), len(whole)})
    # Each shard gets a buffer of its own, as a search cleans and checks whole buffers.
    for shard in map(whole.take, itertools.starmap(slice, itertools.pairwise(cuts))):
        shard.letters = shard.spans.trimmed()
        yield shard
