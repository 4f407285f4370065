"""Sequences and their substitution scores as numpy arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pairalign.model.encoding import Encoded, Plain, codes_of, encode_pair
from pairalign.model.scheme import Scheme

Codes: TypeAlias = NDArray[np.intp]
Substitution: TypeAlias = Callable[[Codes, Codes], NDArray[Any]]


def code_array(scheme: Scheme, sequence: Encoded) -> Codes:
    """The codes of an encoded sequence: matrix rows, or values that are equal for a match."""
    return np.array(memoryview(codes_of(scheme, sequence)), np.intp)


def code_arrays(
    scheme: Scheme,
    query: Plain,
    target: Plain,
    roles: tuple[str, str] = ("the query", "the target"),
) -> list[Codes]:
    """Check a pair, and return the codes of the query and of the target."""
    return [code_array(scheme, each) for each in encode_pair(scheme, query, target, roles)]


def substitution_of(scheme: Scheme, dtype: DTypeLike) -> Substitution:
    """A function that scores two arrays of codes, pair by pair."""
    if scheme.rows:
        rows = np.array(scheme.rows, dtype)
        return lambda query, target: rows[query, target]
    scores = np.array([scheme.mismatch, scheme.match], dtype)
    return lambda query, target: scores.take(query == target)
