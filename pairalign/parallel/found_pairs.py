"""The result of `find_pairs`, and the rule that chooses its rows."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Integers
from pairalign.arrays.runs import ranks_in_runs
from pairalign.pickles import stable_pickle


@stable_pickle
class Pairs(NamedTuple):
    """Pairs of sequences with their scores: by query, then falling score, then target."""

    query_indices: Integers
    target_indices: Integers
    scores: NDArray[Any]


class Wanted(NamedTuple):
    """Which entries of the table of all scores to keep."""

    min_score: float
    top: int | None
    is_self: bool  # whether the targets are the queries

    def first_targets(self, queries: Integers) -> Integers:
        """For each query, the first target that counts: the next one, if a pair is listed once."""
        return queries + 1 if self.is_self and self.top is None else np.zeros_like(queries)

    def chosen(self, pairs: Pairs) -> Pairs:
        """Those of the pairs that are wanted, in order."""
        queries, targets, scores = pairs
        is_kept = (scores >= self.min_score) & (targets >= self.first_targets(queries))
        rows = np.flatnonzero(is_kept & (queries != targets) if self.is_self else is_kept)
        rows = rows[np.lexsort((targets[rows], -scores[rows], queries[rows]))]
        return take(pairs, rows[ranks_in_runs(queries[rows]) < self.top] if self.top else rows)


def take(pairs: Pairs, rows: NDArray[Any]) -> Pairs:
    """Some rows, by their numbers or by flags."""
    return Pairs._make(column[rows] for column in pairs)


def joined(parts: Iterable[Pairs], score_type: type) -> Pairs:
    """All the rows, by query. Those of one query keep their order."""
    none = Pairs(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, score_type))
    pairs = Pairs._make(map(np.concatenate, zip(none, *parts, strict=True)))
    is_sorted = (pairs.query_indices[1:] >= pairs.query_indices[:-1]).all()
    return pairs if is_sorted else take(pairs, pairs.query_indices.argsort(kind="stable"))
