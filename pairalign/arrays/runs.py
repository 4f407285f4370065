"""Runs of equal keys in sorted columns, which stand in for groups of rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.spans import offsets_of


def starts_a_run(*keys: NDArray[Any]) -> Flags:
    """Whether each row is the first, or differs from the one before in any key."""
    is_first: Flags = np.arange(len(keys[0])) == 0
    for key in keys:
        is_first[1:] |= key[1:] != key[:-1]
    return is_first


def run_numbers(*keys: NDArray[Any]) -> Integers:
    """The number of the run that each row is in, counting from 0."""
    return np.cumsum(starts_a_run(*keys), dtype=np.int64) - 1


def ranks_in_runs(*keys: NDArray[Any]) -> Integers:
    """How many rows of its run come before each row."""
    rows = np.arange(len(keys[0]))
    ranks: Integers = rows - np.maximum.accumulate(rows * starts_a_run(*keys))
    return ranks


def is_best_in_run(scores: NDArray[Any], *keys: NDArray[Any]) -> Flags:
    """Whether each row is the first of its run to have the run's highest score."""
    is_first = starts_a_run(*keys)
    if is_first.all():
        return is_first
    runs = is_first.cumsum() - 1
    is_best: Flags = scores == np.maximum.reduceat(scores, np.flatnonzero(is_first))[runs]
    is_best[is_best] = starts_a_run(runs[is_best])
    return is_best


def whole_runs(keys: Integers, rows: Integers) -> tuple[Integers, Integers]:
    """Pairs each of `rows` with every row that has its key. The keys must be sorted.

    Returns, for each pair, the index into `rows` and the other row.
    """
    starts, ends = keys.searchsorted(keys[rows]), keys.searchsorted(keys[rows], "right")
    owners = np.repeat(np.arange(len(rows)), ends - starts)
    return owners, np.arange(len(owners)) + (starts - offsets_of(ends - starts)[:-1])[owners]
