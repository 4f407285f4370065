"""Streams of batches, from whatever the calls that keep names take: files, records or text."""

import itertools
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from pairalign.io.blocks import regroup
from pairalign.io.reader import read_groups
from pairalign.io.records import Record
from pairalign.model.dataframes import is_missing, missing_error, refuse_table, row_name, values_of
from pairalign.model.encoding import SequenceLike, Sequences, as_letters, plain
from pairalign.model.molecules import SAMPLE_LETTERS
from pairalign.sequences.batch import SequenceBatch, description_of, is_one_sequence
from pairalign.sequences.cleaning import cleaned
from pairalign.sequences.database import Database, as_batch

# One sequence, a collection of them, or the paths of files. A str is always a sequence.
Source: TypeAlias = SequenceLike | Sequences | os.PathLike[str] | Iterable[os.PathLike[str]]

MAX_LETTERS_PER_BATCH, MAX_RECORDS_PER_BATCH = 2_000_000, 2048
# The molecule is told from the first sequences, which end at either of these limits.
SAMPLED_SEQUENCES, _MAX_LETTERS_READ_AHEAD = 1000, 1 << 24

_LONGEST_PATH = 4096
_FILE_NAME = re.compile(
    r"\S+\.(fa|fas|fasta|faa|fna|ffn|fq|fastq|gb|gbk|gbff|embl|csv|tsv|txt)(\.(gz|bz2|xz|zst))?"
)


class SequenceStream:
    """Batches that can be read once. The first few are read at once, to tell the molecule."""

    def __init__(self, batches: Iterator[SequenceBatch]) -> None:
        self._first: list[SequenceBatch] = []
        self._rest = batches
        count = letters = 0
        self.residues: int | None = None  # of the whole input, if those batches are all of it
        for batch in batches:
            self._first.append(batch)
            count, letters = count + len(batch), letters + batch.residues
            if count >= SAMPLED_SEQUENCES or letters >= _MAX_LETTERS_READ_AHEAD:
                break
        else:
            self.residues = letters
        self.known_residues = letters
        self.head = next(rebatched(self._first, math.inf, SAMPLED_SEQUENCES), joined([]))

    @property
    def sample(self) -> bytes:
        """The first letters of each of the first sequences."""
        letters = self.head.spans
        ends = letters.lengths.clip(max=SAMPLE_LETTERS // max(len(self.head), 1))
        return letters.within(0, ends).packed().letters

    def cleaned(self, ignored: bytes) -> Iterator[SequenceBatch]:
        """All the batches, without the characters `ignored`."""
        return (cleaned(batch, ignored) for batch in itertools.chain(self._first, self._rest))


def read_batches(source: Any, role: str) -> Iterator[SequenceBatch]:
    """The sequences of a `Source`, with ids and ASCII letters. No batch is empty."""
    refuse_table(source, f"the {role} must be one sequence or a collection")
    if paths := [source] if isinstance(source, os.PathLike) else paths_in(source):
        batches = itertools.chain(*(read_file(path, role, MAX_LETTERS_PER_BATCH) for path in paths))
    else:
        batches = itertools.chain(_batches_of(_records_of(source, role)))
    count = 0
    for batch in batches:
        batch.indices += count
        count += len(batch)
        yield batch.checked(role)


def read_file(
    path: str | os.PathLike[str], role: str, max_letters: int, part: range | None = None
) -> Iterator[SequenceBatch]:
    """The records of a file, or of a range of its bytes. A longer record is a batch by itself."""
    groups = regroup(read_groups(path, part), max_letters)
    yield from map(SequenceBatch.of_group, groups, itertools.repeat(role))


def paths_in(source: object) -> list[os.PathLike[str]]:
    """The items of a list of path objects, and none for anything else. Raises if one is missing."""
    if not (isinstance(source, list | tuple) and all(isinstance(i, os.PathLike) for i in source)):
        return []
    for path in source:
        if os.fspath(path) != "-":
            os.stat(path)
    return list(source)


def refuse_file_name(item: object, role: str) -> None:
    """Raise for a str that names a file, as its letters would be aligned as a protein."""
    if not isinstance(item, str) or not 2 < len(item) < _LONGEST_PATH:
        return
    is_sequence = item.isalpha() and item.isupper()
    if not is_sequence and (_FILE_NAME.fullmatch(item) or os.path.isfile(item)):
        raise TypeError(f"a str as the {role} is a sequence: for a file, pass Path({item!r})")


def joined(batches: Iterable[SequenceBatch]) -> SequenceBatch:
    """All the sequences in one batch."""
    parts = list(batches) or [SequenceBatch.of_records([])]
    return parts[0] if len(parts) == 1 else SequenceBatch.concatenate(parts)


def rebatched(
    batches: Iterable[SequenceBatch], max_letters: float, max_count: int = sys.maxsize
) -> Iterator[SequenceBatch]:
    """The same sequences in batches that each end as soon as they reach either limit."""
    parts: list[SequenceBatch] = []
    letters = count = 0
    for rest in batches:
        while len(rest):
            totals = letters + rest.spans.take(slice(max_count - count)).lengths.cumsum()
            end = min(int(totals.searchsorted(max_letters)) + 1, len(totals))
            parts.append(rest.take(slice(end)))
            rest, letters, count = rest.take(slice(end, None)), totals[end - 1], count + end
            if letters >= max_letters or count == max_count:
                yield joined(parts)
                parts, letters, count = [], 0, 0
    if parts:
        yield joined(parts)


def _batches_of(records: Iterator[Record]) -> Iterator[SequenceBatch]:
    held: list[Record] = []
    letters = 0
    for record in records:
        held.append(record)
        letters += len(record.sequence)
        if letters >= MAX_LETTERS_PER_BATCH or len(held) >= MAX_RECORDS_PER_BATCH:
            yield SequenceBatch.of_records(held)
            held, letters = [], 0
    if held:
        yield SequenceBatch.of_records(held)


def _records_of(source: Any, role: str) -> Iterator[Record]:
    """Each sequence of a collection, or the only one, as a record with ASCII letters."""
    named: Iterable[tuple[Any, Any]]
    descriptions = None
    if isinstance(source, Database):
        named = zip(source.ids, source, strict=True)
        descriptions = as_batch(source, role).descriptions
    elif isinstance(source, Mapping):
        named = source.items()
    elif is_one_sequence(source) or not isinstance(source, Iterable):
        named = [(getattr(source, "id", role), source)]
    else:
        items = enumerate(values_of(source))
        named = ((getattr(item, "id", position), item) for position, item in items)
    for position, (name, item) in enumerate(named):
        if isinstance(item, Record) and item.sequence.isascii():
            yield Record(str(name), item.description or "", item.sequence, item.quality)
            continue
        if position == 0:
            refuse_file_name(item, role)
        if is_missing(item):
            label = row_name(source, role, name) if name == position else f"{role} {name!r}"
            raise missing_error(item, f"the {role}" if item is source else label)
        letters = as_letters(plain(item, f"{role} {name!r}"))
        if letters is None or not letters.isascii():
            raise ValueError(f"{role} {name!r} must be ASCII letters")
        description = descriptions[position] if descriptions else description_of(item)
        yield Record(str(name), description, letters.decode(), None)
