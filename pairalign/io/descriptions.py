"""The descriptions of many records, of which a search shows only a few."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np

from pairalign.io.lines import decode
from pairalign.io.records import Offsets
from pairalign.pickles import restore


# Released pickles name this class and its argument: keep both.
class Descriptions(Sequence[str]):
    """A list of descriptions, stored as `header_lines` and decoded only on access."""

    def __init__(self, lines: bytes) -> None:
        self._lines = lines

    @functools.cached_property
    def _starts(self) -> Offsets:
        ends = np.flatnonzero(np.frombuffer(self._lines, np.uint8) == ord("\n"))
        return np.concatenate(([0], ends + 1))

    def __len__(self) -> int:
        return len(self._starts) - 1

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        chosen, starts = range(len(self))[index], self._starts
        if isinstance(chosen, int):
            return _after_the_id(self._lines[starts[chosen] : starts[chosen + 1]])
        if chosen.step != 1:
            return [self[each] for each in chosen]
        return Descriptions(self._lines[starts[chosen.start] : starts[chosen.stop]])

    def __iter__(self) -> Iterator[str]:
        return map(_after_the_id, self._lines.split(b"\n")[:-1])

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("Descriptions", self._lines)


def header_lines(headers: list[bytes]) -> bytes:
    """Join headers into one buffer, with a line feed after each."""
    return b"\n".join([*headers, b""])


def _after_the_id(header: bytes) -> str:
    return "".join(decode(header).split(None, 1)[1:]).rstrip()
