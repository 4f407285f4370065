"""Noticing that nucleotides which were aligned as given belong on opposite strands."""

import functools
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.pair_streams import Pairs
from pairalign.engine import Solver, make_solver
from pairalign.io import Record
from pairalign.model.options import resolve
from pairalign.model.user_warnings import warn_once
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import pair_cost, score_pairs
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.strands import reverse_complement

RecordPair: TypeAlias = tuple[Record, Record]

BOTH_STRANDS = "pass strand='both' or --strand both"

# The check may fill this many cells, and this share of those that the run itself fills.
_FREE_CELLS, _SHARE_OF_THE_WORK = 1e8, 0.02
_WINDOWS, _WINDOW = 4, 250  # what stands for a long sequence
_MATCH = 2
_GOOD_SHARE = 0.7  # of a perfect score; the other strand cannot be far better than this
_FAR_BETTER = 1.5
_MATCHES_BEYOND_CHANCE = 8  # each makes a chance alignment about 4 times rarer
_NOT_A_BASE = re.compile(r"[^ACGTURYSWKMBDHV]")


class StrandCheck:
    """Scores both strands of some pairs, and warns once in a run.

    It aligns locally at +2/-3 whatever the run does, as chance scores are then easy to bound.
    """

    def __init__(self, solver: Solver, remedy: str = BOTH_STRANDS) -> None:
        self._solver, self._remedy = solver, remedy
        self._allowance, self._cells_tried, self._has_warned = _FREE_CELLS, 0.0, False

    def look_at_poor(self, pairs: Pairs, scores: NDArray[Any]) -> None:
        """Try the pairs that scored poorly."""
        if not self._has_warned:
            m, n = (side.lengths for side in pairs.sides())
            shares = scores / np.minimum(m, n).clip(1) / (self._solver.best_pair or 1)
            self.look_at(_poor_pairs(pairs, shares), float(pair_cost(m, n).sum()))

    def look_at(self, pairs: Iterable[RecordPair], cells_of_work: float = 0) -> None:
        """Try as many of the first pairs as is cheap beside the cells that the run has filled."""
        self._allowance += _SHARE_OF_THE_WORK * cells_of_work
        tried, samples = [], []
        for pair in pairs if self._allowance > 0 else ():
            query, target = _sample(*pair)
            tried.append(pair)
            samples.append((query, reverse_complement(query), target))
            self._cells_tried += len(query) * len(target)
            self._allowance -= 2 * pair_cost(len(query), len(target))
            if self._allowance <= 0:
                break
        if not tried:
            return
        plus, minus = self._scores(samples)
        beyond_chance = _MATCH * (math.log(self._cells_tried + 1, 4) + _MATCHES_BEYOND_CHANCE)
        is_flipped = (minus >= beyond_chance) & (minus >= _FAR_BETTER * plus)
        if is_flipped.any():
            self._has_warned = True
            first, second = (each.id for each in tried[is_flipped.argmax()])
            warn_once(
                f"{first!r} aligns far better with {second!r} on the other strand, "
                f"which is left out: {self._remedy}"
            )

    def _scores(self, samples: list[tuple[str, str, str]]) -> list[NDArray[Any]]:
        solver = local_nucleotide_solver(self._solver)
        *strands, targets = (SequenceBatch.of(side, "query") for side in zip(*samples, strict=True))
        with Workers(1, False) as workers:
            return [score_pairs(Job(solver, workers), each, targets) for each in strands]


def local_nucleotide_solver(like: Solver) -> Solver:
    """One for local alignment at +2/-3, on the same back end and with the same `iupac`."""
    return _local_solver(like.settings.iupac, like.backend)


@functools.cache
def _local_solver(iupac: bool, backend: str) -> Solver:
    options = {"molecule": "nucleotide", "iupac": iupac, "backend": backend}
    return make_solver(resolve("local", options))


def plain_bases(letters: str) -> str:
    """In capitals, with N for anything that is no base."""
    return _NOT_A_BASE.sub("N", letters.upper())


def _poor_pairs(pairs: Pairs, shares: NDArray[Any]) -> Iterator[RecordPair]:
    """The pairs far below a perfect score, first those of queries that fit no target."""
    poor = np.flatnonzero(shares < _GOOD_SHARE)
    if len(poor):
        queries = pairs.query_rows - pairs.query_rows[0]
        best = np.full(queries[-1] + 1, -np.inf)
        np.maximum.at(best, queries, shares)
        for index in poor[best[queries[poor]].argsort(kind="stable")]:
            yield (
                pairs.queries.record(pairs.query_rows[index]),
                pairs.targets.record(pairs.target_rows[index]),
            )


def _sample(query: Record, target: Record) -> list[str]:
    """The longer sequence whole, and the shorter one whole or in a few windows."""
    sides = [query.sequence, target.sequence]
    shorter = int(len(sides[1]) < len(sides[0]))
    letters = sides[shorter]
    if len(letters) > _WINDOWS * _WINDOW:
        step = len(letters) // _WINDOWS
        starts = range((step - _WINDOW) // 2, _WINDOWS * step, step)
        sides[shorter] = "".join(letters[start : start + _WINDOW] for start in starts)
    return list(map(plain_bases, sides))
