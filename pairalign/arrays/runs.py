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
    return members_of_ranges(keys.searchsorted(keys[rows]), keys.searchsorted(keys[rows], "right"))


def members_of_ranges(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """For each number in each range: the index of the range, and the number."""
    indices = np.repeat(np.arange(len(starts)), ends - starts)
    return indices, np.arange(len(indices)) + (starts - offsets_of(ends - starts)[:-1])[indices]


def overlap_clusters(groups: Integers, starts: Integers, ends: Integers) -> Integers:
    """A number for each range, which it shares with those of its group that it overlaps, directly
    or through others. The numbers rise with the group and the start."""
    order = np.lexsort((starts, groups))
    # Each group gets a stretch of the number line to itself, so that one sweep serves them all.
    shifts = run_numbers(groups[order]) * (ends.max(initial=0) + 1)
    reached = np.maximum.accumulate(np.append(0, ends[order] + shifts))[:-1]
    clusters = np.empty_like(order)
    clusters[order] = np.cumsum(starts[order] + shifts >= reached) - 1
    return clusters


def merged_ranges(
    groups: Integers, starts: Integers, ends: Integers
) -> tuple[Integers, Integers, Integers]:
    """The group, start and end of each union of overlapping ranges, in that order."""
    clusters = overlap_clusters(groups, starts, ends)
    order = np.lexsort((starts, clusters))
    firsts = np.flatnonzero(starts_a_run(clusters[order]))
    return groups[order[firsts]], starts[order[firsts]], np.maximum.reduceat(ends[order], firsts)
