"""What `search` and `align_records` return: hits one by one, or all of them as columns."""

import collections
from collections.abc import Generator, Iterator
from typing import Any, Protocol

import numpy as np

from pairalign.hit import TABLE_FIELDS, Hit
from pairalign.hit_columns import HitColumns
from pairalign.io import Record


class Hits(Iterator[Hit], Protocol):
    """An iterator of `Hit`, which computes them as they are asked for."""

    def to_dict(self) -> dict[str, Any]:
        """All the hits as columns for `pandas.DataFrame` or polars, under the names of "tsv".

        Numbers are numpy arrays, and text is in lists. A missing E-value or bit score is NaN.

        Raises:
            ValueError: Some of the hits have been taken in another way.
        """


class HitStream(Generator[Any, None, None]):
    """A run's results one by one, which a writer may also take a batch at a time."""

    def __init__(
        self,
        batches: Generator[HitColumns, None, None],
        stage_counts: collections.Counter[str] | None = None,
        locus_side: str | None = None,
    ) -> None:
        self._batches = batches
        self._begun: Iterator[Hit | Record] | None = None
        self._columns: dict[str, Any] | None = None
        self._stage_counts, self._locus_side = stage_counts, locus_side

    def batches(self) -> Iterator[HitColumns] | None:
        """The whole run, or None if some results have been taken."""
        if self._begun is not None:
            return None
        self._begun = iter(())
        return self._batches

    def to_dict(self) -> dict[str, Any]:
        if self._columns is None:
            batches = self.batches()
            if batches is None:
                raise ValueError(
                    "to_dict needs all the hits, and some have been taken: call it first, or "
                    "search again"
                )
            self._columns = _joined([_columns_of(batch) for batch in batches if len(batch)])
        return dict(self._columns)

    to_dict.__doc__ = Hits.to_dict.__doc__

    def send(self, _: None) -> Any:
        """The next result."""
        self._begun = self._begun or iter(())
        while (result := next(self._begun, None)) is None:
            self._begun = next(self._batches).results()
        return result

    def throw(self, *error: Any) -> Any:
        """End the run, which stops its threads and clears its bar."""
        self._begun = iter(())
        return self._batches.throw(*error)


def stage_counts(search: HitStream) -> collections.Counter[str]:
    """What each stage of a search has passed on so far; homology/pipeline.py names them."""
    return collections.Counter(search._stage_counts)  # noqa: SLF001 (users need not see them)


def locus_side(results: object) -> str | None:
    """The `best_per_region` of a search, if that is what `results` is."""
    return results._locus_side if isinstance(results, HitStream) else None  # noqa: SLF001


def _columns_of(hits: HitColumns) -> dict[str, Any]:
    columns = {name: hits.column(name) for name in TABLE_FIELDS}
    return {name: _as_plain(column) for name, column in columns.items()}


def _as_plain(column: Any) -> Any:
    if not isinstance(column, np.ndarray):
        return list(column)
    return column if column.dtype.kind in "if" else column.tolist()


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """The columns of several batches end to end. Without any, they still have their types."""
    parts = parts or [_columns_of(HitColumns.of([], []))]
    return {
        name: np.concatenate([part[name] for part in parts])
        if isinstance(column, np.ndarray)
        else [value for part in parts for value in part[name]]
        for name, column in parts[0].items()
    }
