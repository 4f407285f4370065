"""Dataclasses whose fields are the columns of one table."""

import dataclasses
import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
# Which rows to take: a slice, their numbers, or a flag for each row.
Rows: TypeAlias = slice | NDArray[Any]


class _Fill(NamedTuple):
    value: object


def filled(value: object) -> Any:
    """The default of a column that has this value in every row unless it is given."""
    return _Fill(value)


def shared(default: object = None) -> Any:
    """Declares a field that holds one value for the whole table, and so is no column."""
    return dataclasses.field(default=default, metadata={"is_shared": True})


@dataclasses.dataclass(eq=False, repr=False)
class Columns:
    """A table. A column is an array, `Spans`, another table, any sequence of objects, or None if
    it is absent. The first column must be present, as it gives the number of rows."""

    def __post_init__(self) -> None:
        for name, column in vars(self).items():
            if isinstance(column, _Fill):
                setattr(self, name, np.full(len(self), column.value))

    def __len__(self) -> int:
        return len(getattr(self, self.column_names()[0]))

    @classmethod
    @functools.cache
    def column_names(cls) -> list[str]:
        """The fields that have a value for each row."""
        return [field.name for field in dataclasses.fields(cls) if not field.metadata]

    def take(self, rows: Rows) -> Self:
        """Some of the rows, in the order given. Letters and objects are not copied."""
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_ and rows.all():
            return self
        columns = {name: _take(getattr(self, name), rows) for name in self.column_names()}
        return dataclasses.replace(self, **columns)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """The rows of one or more tables, with the shared fields of the first.

        The result holds on to none of the letters and objects that `take` has left out.
        """
        with_rows = [*filter(len, parts)] or parts  # An empty column must not decide a dtype.
        columns = {name: _concatenate(with_rows, name) for name in cls.column_names()}
        return dataclasses.replace(parts[0], **columns)


class Lookup(Sequence[Any]):
    """A column of objects whose row k is `values[rows[k]]`. A value is fetched only when needed."""

    __slots__ = ("rows", "values")

    def __init__(self, values: Any, rows: Integers) -> None:
        self.values, self.rows = values, rows

    @classmethod
    def of(cls, column: Sequence[Any]) -> "Lookup":
        """Any sequence as a `Lookup`."""
        return column if isinstance(column, Lookup) else cls(column, np.arange(len(column)))

    @classmethod
    def constant(cls, value: object, count: int) -> "Lookup":
        """A column with the same value in each of `count` rows."""
        return cls([value], np.zeros(count, np.int64))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: Any) -> Any:
        return self.take(rows) if isinstance(rows, slice) else self.values[int(self.rows[rows])]

    def take(self, rows: Rows) -> "Lookup":
        """Some of the rows, in the order given."""
        return Lookup(self.values, self.rows[rows])

    def __iter__(self) -> Iterator[Any]:
        values, rows = self.distinct()
        return map(values.__getitem__, rows.tolist())

    def distinct(self) -> tuple[list[Any], Integers]:
        """The values that are in use, each fetched once, and each row's index among them."""
        rows = self.rows
        if len(rows) and isinstance(self.values, Sequence) and (np.diff(rows) == 1).all():
            return list(self.values[rows[0] : rows[-1] + 1]), rows - rows[0]
        used, indices = np.unique(rows, return_inverse=True)
        return list(map(self.values.__getitem__, used.tolist())), indices


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """An array of Python objects, with one dimension even if they are tuples."""
    return np.fromiter(values, object)


def _take(column: Any, rows: Rows) -> Any:
    if isinstance(column, np.ndarray):
        return column[rows]
    if isinstance(column, Spans | Columns):
        return column.take(rows)
    return None if column is None else Lookup.of(column).take(rows)


def _concatenate(parts: Sequence[Columns], name: str) -> Any:
    columns = [getattr(part, name) for part in parts]
    if all(column is None for column in columns):
        return None
    if isinstance(columns[0], np.ndarray):
        return np.concatenate(columns)
    if isinstance(columns[0], Spans | Columns):
        return type(columns[0]).concatenate(columns)
    lookups = map(Lookup.of, (getattr(part, name) or [None] * len(part) for part in parts))
    values, rows = zip(*(lookup.distinct() for lookup in lookups), strict=True)
    shifts = itertools.accumulate(map(len, values), initial=0)
    return Lookup([*itertools.chain(*values)], np.concatenate([*map(np.add, rows, shifts)]))
