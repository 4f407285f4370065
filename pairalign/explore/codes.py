"""Sequences and their substitution scores as numpy arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pairalign.model.encoding import Encoded, codes_of
from pairalign.model.scheme import Scheme

Codes: TypeAlias = NDArray[np.intp]
Substitution: TypeAlias = Callable[[Codes, Codes], NDArray[Any]]


def code_array(scheme: Scheme, sequence: Encoded) -> Codes:
    """The matrix rows, or the values to compare, of what `encode_pair` returned."""
    return np.array(memoryview(codes_of(scheme, sequence)), np.intp)


def substitution_of(scheme: Scheme, dtype: DTypeLike) -> Substitution:
    """`Scheme.substitution` for arrays of codes."""
    if scheme.rows:
        rows = np.array(scheme.rows, dtype)
        return lambda query, target: rows[query, target]
    scores = np.array([scheme.mismatch, scheme.match], dtype)
    return lambda query, target: scores.take(query == target)
