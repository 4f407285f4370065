"""Sequence files, read into parasail's classes."""

import os
import statistics
from collections.abc import Iterable

import numpy as np

from pairalign.io import Record, read
from pairalign.pickles import stable_pickle


@stable_pickle
class Sequence:
    """One record. `name`, `comment`, `seq` and `qual` are bytes, or "" where there is none."""

    def __init__(self, record: Record) -> None:
        self.name = record.id.encode()
        self.comment = record.description.encode() or ""
        self.seq = record.sequence.encode() or ""
        self.qual = (record.quality or "").encode() or ""

    def __len__(self) -> int:
        return len(self.seq)

    def __getitem__(self, key: int) -> int | str:
        return self.seq[_checked_index(key)]

    def __str__(self) -> str:
        return os.fsdecode(self.seq)


@stable_pickle
class Sequences:
    """The records of a file, and `characters`, `shortest`, `longest`, `mean` and `stddev`."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._sequences = [Sequence(record) for record in records]
        lengths = [len(sequence) for sequence in self._sequences] or [0]
        self.characters, self.shortest, self.longest = sum(lengths), min(lengths), max(lengths)
        spread = statistics.stdev(lengths) if len(lengths) > 1 else 0
        self.mean, self.stddev = np.array([statistics.fmean(lengths), spread], np.float32).tolist()

    def __len__(self) -> int:
        return len(self._sequences)

    def __getitem__(self, key: int) -> Sequence:
        return self._sequences[_checked_index(key)]


def sequences_from_file(filename: str | bytes | os.PathLike[str]) -> Sequences:
    """Read a whole file, as `pairalign.read` does and with its errors.

    Args:
        filename: A FASTA or FASTQ file, or any other that `pairalign.read` takes.

    Returns:
        The records, by index, and statistics of their lengths.
    """
    return Sequences(read(os.fsdecode(filename)))


def _checked_index(key: object) -> int:
    if not isinstance(key, int):
        raise TypeError(f"an index must be an int, not {type(key).__name__}")
    return key
