"""The shapes in which records are handed on."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

Offsets = np.ndarray[tuple[int, ...], np.dtype[np.int64]]


class Record(NamedTuple):
    """One sequence. `id` is its header's first word and `description` the rest.

    `quality` holds one character for each letter of a FASTQ record, and is otherwise None.
    """

    id: str
    description: str
    sequence: str
    quality: str | None


class Block(NamedTuple):
    """Consecutive records as columns: sequence `i` is `letters[offsets[i]:offsets[i + 1]]`."""

    ids: list[str]
    letters: bytes
    offsets: Offsets
    qualities: list[str] | None


class Batch(NamedTuple):
    """What every parser yields: the columns of a `Block`, and the whole headers."""

    ids: list[str]
    headers: list[str]
    letters: bytes
    offsets: Offsets
    qualities: list[str] | None = None

    def sequences(self) -> list[str]:
        """Return each record's letters."""
        text = self.letters.decode("ascii")
        return [text[start:end] for start, end in pairwise(self.offsets.tolist())]


def make_batch(
    headers: list[str], letters: bytes, offsets: Offsets, qualities: list[str] | None = None
) -> Batch:
    """Build a batch from headers that have no white space at either end."""
    ids = [header and header.split(None, 1)[0] for header in headers]
    return Batch(ids, headers, letters, offsets, qualities)


def offsets_of(sequences: Sequence[bytes]) -> Offsets:
    """Return where each sequence starts once they are joined, and where the last one ends."""
    offsets = np.zeros(len(sequences) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, sequences), np.int64, len(sequences)), out=offsets[1:])
    return offsets
