"""`Record` for one sequence, and `Block` and `RecordGroup` for many as columns."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pairalign.arrays.spans import offsets_of
from pairalign.io import shortcuts
from pairalign.io.lines import decode, decode_headers
from pairalign.pickles import stable_pickle

Offsets = np.ndarray[tuple[int, ...], np.dtype[np.int64]]


@stable_pickle
class Record(NamedTuple):
    """One sequence. `id` is its header's first word and `description` the rest.

    `quality` holds one character for each letter of a FASTQ record, and is otherwise None.
    """

    id: str
    description: str
    sequence: str
    quality: str | None


@stable_pickle
class Block(NamedTuple):
    """Consecutive records as columns: sequence `i` is `letters[offsets[i]:offsets[i + 1]]`."""

    ids: list[str]
    letters: bytes
    offsets: Offsets
    qualities: list[str] | None


class RecordGroup(NamedTuple):
    """What every parser yields: the columns of a `Block`, and the undecoded headers."""

    ids: list[str]
    headers: list[bytes]
    letters: bytes
    offsets: Offsets
    qualities: list[str] | None = None

    def fields(self) -> tuple[Iterable[str], Iterable[str]]:
        """Return the records' descriptions and their sequences, as text."""
        native, offsets = shortcuts.native, self.offsets.tolist()
        if native and (found := native.fields(self.ids, self.headers, self.letters, offsets)):
            return found
        rests = map(str.removeprefix, decode_headers(self.headers), self.ids)
        text = self.letters.decode("ascii")
        return map(str.strip, rests), (text[a:b] for a, b in pairwise(offsets))


def make_group(
    headers: list[bytes], letters: bytes, offsets: Offsets, qualities: list[str] | None = None
) -> RecordGroup:
    """Build a group, taking each header's first word as its id."""
    if shortcuts.native and (words := shortcuts.native.first_words(headers)):
        return RecordGroup(words, headers, letters, offsets, qualities)
    texts = [decode(header).strip() for header in headers]
    ids = [text and text.split(None, 1)[0] for text in texts]
    return RecordGroup(ids, list(map(str.encode, texts)), letters, offsets, qualities)


def joined_offsets(sequences: Sequence[bytes]) -> Offsets:
    """Return where each sequence starts once they are joined, and where the last one ends."""
    return offsets_of(np.fromiter(map(len, sequences), np.int64, len(sequences)))
