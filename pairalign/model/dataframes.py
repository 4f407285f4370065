"""Recognising the tables and columns of pandas, polars and pyarrow without importing them."""

from typing import Any

import numpy as np


def refuse_table(value: object, subject: str) -> None:
    """Raise a TypeError for a whole table, as iterating over one does not give its sequences."""
    kind = type(value)
    # `columns` is looked up on the type, as a pandas row has an attribute for each of its labels.
    has_fields = isinstance(value, np.ndarray) and value.dtype.names is not None
    if hasattr(kind, "columns") or has_fields:
        raise TypeError(
            f"{subject}, not a whole table ({kind.__name__}): pass its column of sequences, "
            "such as table['sequence'], or one cell of that for one sequence"
        )


def values_of(column: Any) -> Any:
    """Convert a pyarrow column to a list of Python values. Return any other column as it is."""
    return column.to_pylist() if hasattr(type(column), "to_pylist") else column


def is_missing(value: object) -> bool:
    """Whether this is None, NaN or pandas' NA."""
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def missing_error(value: object, role: str) -> TypeError:
    """The error for a missing value where a sequence should be."""
    return TypeError(f"{role} is missing ({value}), where a str or another sequence should be")


def row_name(column: object, role: str, position: int) -> str:
    """A row's name in error messages: its position, and its label if it is in a pandas column."""
    labels = getattr(column, "index", None) if hasattr(type(column), "iloc") else None
    if labels is None or str(labels[position]) == str(position):
        return f"{role} {position!r}"
    return f"{role} {position} (row {labels[position : position + 1].tolist()[0]!r})"
