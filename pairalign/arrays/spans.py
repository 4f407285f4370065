"""Many byte strings in one buffer, which is how the C code reads sequences and text."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Spans(NamedTuple):
    """A column of byte strings. Row k is `letters[starts[k]:ends[k]]`, and rows may overlap."""

    letters: bytes
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]

    @classmethod
    def of(cls, pieces: Sequence[bytes]) -> "Spans":
        """Join byte strings into one buffer."""
        lengths = np.fromiter(map(len, pieces), np.int64, len(pieces))
        return cls.between(b"".join(pieces), offsets_of(lengths))

    @classmethod
    def between(cls, letters: bytes, offsets: NDArray[np.int64]) -> "Spans":
        """Rows that lie end to end: row k runs from `offsets[k]` to `offsets[k + 1]`."""
        return cls(letters, offsets[:-1], offsets[1:])

    @classmethod
    def concatenate(cls, parts: Sequence["Spans"]) -> "Spans":
        """The rows of all the parts, in order, in one new buffer."""
        buffers, starts, ends = zip(*(part.compacted() for part in parts), strict=True)
        whole = cls.of(buffers)
        shifts = np.repeat(whole.starts, list(map(len, starts)))
        return cls(whole.letters, np.concatenate(starts) + shifts, np.concatenate(ends) + shifts)

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each row."""
        return self.ends - self.starts

    def take(self, rows: slice | NDArray[Any]) -> "Spans":
        """Some of the rows, without copying their letters."""
        return Spans(self.letters, self.starts[rows], self.ends[rows])

    def each(self) -> Iterator[bytes]:
        """The letters of each row."""
        return map(self.letters.__getitem__, map(slice, self.starts.tolist(), self.ends.tolist()))

    def view(self, row: int) -> memoryview:
        """The letters of one row, without a copy."""
        return memoryview(self.letters)[self.starts[row] : self.ends[row]]

    def within(self, starts: NDArray[Any] | int, ends: NDArray[Any]) -> "Spans":
        """A stretch of each row. The positions count from the row's own start."""
        return Spans(self.letters, self.starts + starts, self.starts + ends)

    def trimmed(self) -> "Spans":
        """The same rows, without the part of the buffer before the first and after the last."""
        first, last = int(self.starts.min(initial=len(self.letters))), int(self.ends.max(initial=0))
        return Spans(self.letters[first:last], self.starts - first, self.ends - first)

    def packed(self) -> "Spans":
        """The same rows end to end, in a buffer that holds nothing else."""
        is_contiguous = (self.starts[1:] == self.ends[:-1]).all()
        return self.trimmed() if is_contiguous else Spans.of(list(self.each()))

    def compacted(self) -> "Spans":
        """The same rows, copied if they would keep a buffer of over twice their size in memory."""
        return self if 2 * self.lengths.sum() >= len(self.letters) else self.packed()

    def backward(self) -> "Spans":
        """Each row with its last letter first."""
        letters, starts, ends = self.trimmed().compacted()
        return Spans(letters[::-1], len(letters) - ends, len(letters) - starts)

    def sums(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each row, the sum of its letters' values. `values` has one for each byte."""
        if (values == int(values[0])).all():  # For whole numbers, the product is the same.
            return np.asarray(self.lengths * values[0], np.float64)
        return np.array([values[np.frombuffer(each, np.uint8)].sum() for each in self.each()])

    def mapped(self, table: bytes) -> "Spans":
        """Each row with its letters replaced, as by `bytes.translate`."""
        letters, starts, ends = self.trimmed()
        return Spans(letters.translate(table), starts, ends)


def offsets_of(lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """Where each sequence starts once they are joined, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets
