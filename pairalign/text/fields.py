"""Columns of text, and joining them into lines without an object for each value.

A column is `Spans` of UTF-8, an array of whole numbers, or one `bytes` for all rows.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans, offsets_of
from pairalign.text import shortcuts

Column: TypeAlias = Spans | NDArray[Any] | bytes

_BYTES_AT_A_TIME = 1 << 20  # a line may repeat a long sequence for each of many hits


def texts(values: Sequence[str]) -> Spans:
    """A column of these texts."""
    whole = "".join(values)
    pieces = values if whole.isascii() else [value.encode() for value in values]
    offsets = offsets_of(np.fromiter(map(len, pieces), np.int64, len(values)))
    return Spans.between(whole.encode(), offsets)


def spelled(values: NDArray[Any], spell: Callable[[Any], str]) -> Spans:
    """The text of each number. Equal ones are spelled only once."""
    if values.dtype == object:  # 1 and 1.0 are equal, and yet spelled differently
        return texts(list(map(spell, values)))
    distinct, rows = np.unique(values, return_inverse=True)
    return texts(list(map(spell, distinct.tolist()))).take(rows)


def either(condition: NDArray[np.bool_], yes: Spans, no: Spans) -> Spans:
    """Each row from one of two columns."""
    if condition.all() or not condition.any():
        return yes if condition.any() else no
    shift = len(no.letters)
    starts = np.where(condition, yes.starts + shift, no.starts)
    return Spans(no.letters + yes.letters, starts, np.where(condition, yes.ends + shift, no.ends))


def spread(column: Spans, is_given: NDArray[np.bool_], default: bytes) -> Spans:
    """The column's rows in the places that are marked, and the default in the others."""
    if is_given.all():
        return column
    end = len(column.letters)
    starts, ends = (np.full(len(is_given), at) for at in (end, end + len(default)))
    starts[is_given], ends[is_given] = column.starts, column.ends
    return Spans(column.letters + default, starts, ends)


def joined(*columns: Column, separator: bytes = b"", ends: Sequence[Column] = ()) -> Spans:
    """A column whose rows are those of the others side by side. No separator precedes `ends`."""
    count = _row_count(columns)
    if shortcuts.native:
        offsets = np.empty(count + 1, np.int64)
        own = [
            np.ascontiguousarray(column, np.int64) if isinstance(column, np.ndarray) else column
            for column in (*columns, *ends)
        ]
        letters = shortcuts.native.join_rows(own, separator, len(columns), offsets)
        return Spans.between(letters, offsets)
    rows = zip(*(_values(column, count) for column in (*columns, *ends)), strict=True)
    return Spans.of(
        [separator.join(row[: len(columns)]) + b"".join(row[len(columns) :]) for row in rows]
    )


def lines(*columns: Column, end: Column = b"") -> Iterator[str]:
    """The rows with tabs between their fields and then `end`, many lines at a time."""
    count = _row_count(columns)
    widths = np.zeros(count, np.int64)
    for column in columns:
        widths += column.lengths if isinstance(column, Spans) else 0
    cuts = np.flatnonzero(np.diff(widths.cumsum() // _BYTES_AT_A_TIME)) + 1
    for part in map(slice, [0, *cuts], [*cuts, count]):
        own = (_part(column, part) for column in columns)
        text = joined(*own, separator=b"\t", ends=(_part(end, part), b"\n")).letters
        yield text.decode(errors="replace")  # a quality that is not ASCII may have been reversed


def _row_count(columns: Sequence[Column]) -> int:
    first = next(column for column in columns if not isinstance(column, bytes))
    return len(first.starts if isinstance(first, Spans) else first)


def _part(column: Column, rows: slice) -> Column:
    if isinstance(column, bytes):
        return column
    return column.take(rows) if isinstance(column, Spans) else column[rows]


def _values(column: Column, count: int) -> Iterator[bytes]:
    if isinstance(column, bytes):
        return itertools.repeat(column, count)
    return column.each() if isinstance(column, Spans) else map(b"%d".__mod__, column.tolist())
