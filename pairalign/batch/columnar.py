"""Dataclasses whose fields are columns of one length, and runs of equal keys in a column."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans, offsets_of

Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


@dataclasses.dataclass(frozen=True)
class Columnar:
    """A field that is an array, `Spans` or another of these has a value for each row."""

    def take(self, rows: slice | NDArray[Any]) -> Self:
        """Some of the rows, in the order given."""
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_ and rows.all():
            return self
        kept: dict[str, Any] = {}
        for field in dataclasses.fields(self):
            column = getattr(self, field.name)
            if isinstance(column, np.ndarray):
                kept[field.name] = column[rows]
            elif isinstance(column, Spans | Columnar):
                kept[field.name] = column.take(rows)
        return dataclasses.replace(self, **kept)

    @classmethod
    def stacked(cls, parts: Sequence[Self]) -> Self:
        """The rows of them all, if there are any. No field may be `Spans`."""
        columns: dict[str, Any] = {}
        for field in dataclasses.fields(cls):
            own = [getattr(part, field.name) for part in parts]
            if isinstance(field.type, type) and issubclass(field.type, Columnar):
                columns[field.name] = field.type.stacked(own)
            else:  # an empty column's type must not widen the others'
                columns[field.name] = np.concatenate([*filter(len, own)] or [np.empty(0, np.int64)])
        return cls(**columns)


def objects(values: Iterable[Any]) -> NDArray[Any]:
    """A column of Python's objects, even if they are tuples."""
    return np.fromiter(values, object)


def starts_a_run(*keys: NDArray[Any]) -> Flags:
    """Whether each row is the first, or differs from the one before in any key."""
    is_first: Flags = np.arange(len(keys[0])) == 0
    for key in keys:
        is_first[1:] |= key[1:] != key[:-1]
    return is_first


def ranks_in_runs(*keys: NDArray[Any]) -> Integers:
    """How many rows of its run come before each row."""
    rows = np.arange(len(keys[0]))
    ranks: Integers = rows - np.maximum.accumulate(rows * starts_a_run(*keys))
    return ranks


def best_in_runs(keys: NDArray[Any], scores: NDArray[Any]) -> Integers:
    """For each run, the first row with its highest score. The keys must not fall."""
    return np.lexsort((-scores, keys))[starts_a_run(keys)]


def whole_runs(keys: Integers, rows: Integers) -> tuple[Integers, Integers]:
    """`expanded`, for the run that each of these rows is in. The keys must not fall."""
    return expanded(keys.searchsorted(keys[rows]), keys.searchsorted(keys[rows], "right"))


def expanded(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """For every number in these ranges, which range has it, and the number."""
    owners = np.repeat(np.arange(len(starts)), ends - starts)
    return owners, np.arange(len(owners)) + (starts - offsets_of(ends - starts)[:-1])[owners]
