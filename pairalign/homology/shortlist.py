"""The alignments that may yet be among the hits of a batch of queries.

An E-value is a rate times the size of the database, which is known only after the last chunk. So
an alignment is dropped only once no later chunk could bring it back.
"""

import dataclasses
import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.columnar import Columnar, Flags, Integers, ranks_in_runs
from pairalign.batch.traced import Traced
from pairalign.homology.statistics.gumbel import Floats

_LARGEST_DATABASE = 1e18  # residues; a hit that would pass in this many is sure to pass
_CLEAR_BIAS = 10  # a correction that multiplies an E-value by less is not worth a warning


class Limits(NamedTuple):
    """Which hits to report."""

    top: int | None
    max_evalue: float
    min_score: float

    def max_rate(self, residues: float) -> float:
        """The highest E-value for each residue that passes, in a database of this size."""
        return self.max_evalue / residues if residues else math.inf


@dataclasses.dataclass(frozen=True, kw_only=True)
class Candidates(Columnar):
    """Alignments, and their E-values for each residue of database. Without statistics that is 0."""

    query: Integers  # in its batch
    position: Integers  # the target's, in the database
    target: NDArray[Any]  # of `Target`
    is_minus: Flags
    query_frame: Integers
    target_frame: Integers
    traced: Traced
    query_stretch: NDArray[Any]  # of bytes, as is the next
    target_stretch: NDArray[Any]
    bias: Floats  # the part of the score that composition explains
    rate: Floats
    plain_rate: Floats  # without that correction
    # The score and the rate of other alignments with this target, which are not listed; or None.
    left_out: NDArray[Any]
    left_out_rate: Floats  # the best of those rates, or infinity
    has_tied_copy: Flags  # one of those scores as well, with the same part of the query

    def ranked(self) -> Self:
        """By query, falling score, then database order. The rest makes the order total."""
        found, frame = self.traced, self.target_frame
        frames = self.is_minus, abs(self.query_frame), frame < 0, abs(frame)
        place = found.target_start, found.query_start, found.query_end, found.target_end
        return self.take(
            np.lexsort((self.query, -found.score, self.position, *frames, *place)[::-1])
        )


class Bars(NamedTuple):
    """For each query, what an alignment must beat once the top is full."""

    is_set: Flags
    score: NDArray[Any]  # of the last in the top, as is the position
    position: Integers
    rate: Floats  # a lower one may outlast a leader that fails on its E-value; 0 if none can fail


class Shortlists:
    """The candidates, and for the warnings, each query's best of what is not among them."""

    def __init__(self, limits: Limits, queries: int) -> None:
        self._limits = limits
        self.residues = self.targets = 0  # that were searched
        self.is_cut_short = False  # a heuristic met more copies than it aligns
        self.candidates = Candidates.stacked([])
        self.biased_rate = np.full(queries, np.inf)  # the plain rate of one that only bias failed
        self.left_out_rate = np.full(queries, np.inf)  # as in Candidates, of those that failed
        # The score of one that `top` leaves out, so that a tie is known.
        self.runner_up_score = np.full(queries, -np.inf)
        self.bars = self._bars(self.candidates, np.zeros(queries))

    def admits(
        self, queries: Integers, scores: Any, positions: Integers, plain_rates: Floats, size: float
    ) -> Flags:
        """Whether each alignment is worth tracing. The correction can only raise its rate."""
        passes: Flags = scores >= self._limits.min_score
        passes &= plain_rates * size <= self._limits.max_evalue
        if not self.bars.is_set.any():
            return passes
        is_set, score, position, rate = (column[queries] for column in self.bars)
        ranks_ahead = (scores > score) | ((scores == score) & (positions <= position))
        is_barred: Flags = is_set & ~ranks_ahead & (plain_rates >= rate)
        is_tied = passes & is_barred & (scores == score)
        np.maximum.at(self.runner_up_score, queries[is_tied], scores[is_tied])
        return passes & ~is_barred

    def add(self, size: float, *found: Candidates) -> None:
        """Keep those of the old and the new that still matter in a database of this size."""
        held = Candidates.stacked([self.candidates, *found])
        fails = held.rate * size > self._limits.max_evalue
        np.minimum.at(self.left_out_rate, held.query[fails], held.left_out_rate[fails])
        is_biased = fails & (held.rate >= _CLEAR_BIAS * held.plain_rate)
        np.minimum.at(self.biased_rate, held.query[is_biased], held.plain_rate[is_biased])
        self.candidates = held.take(~fails)
        if self._limits.top is not None:
            self._keep_top(self._limits.top, may_grow=True)

    def follow_with(self, later: Self, size: float) -> None:
        """Add the next part of the database, with which it has this size."""
        self._take_notes(later, slice(None))
        moved = later.candidates.position + self.targets
        self.add(size, dataclasses.replace(later.candidates, position=moved))
        self.residues += later.residues
        self.targets += later.targets

    def replace(self, queries: Integers, anew: Self, size: float) -> None:
        """Take the lists of some queries from another pass over the whole database."""
        self.biased_rate[queries] = self.left_out_rate[queries] = np.inf
        self.runner_up_score[queries] = -np.inf
        self._take_notes(anew, queries)
        self.candidates = self.candidates.take(~np.isin(self.candidates.query, queries))
        self.add(size, dataclasses.replace(anew.candidates, query=queries[anew.candidates.query]))

    def best(self, size: float) -> Candidates:
        """The hits in their order, once the size of the whole database is known."""
        self.add(size)
        self._keep_top(self._limits.top or math.inf, may_grow=False)
        return self.candidates

    def _keep_top(self, top: float, may_grow: bool) -> None:
        ranked = self.candidates.ranked()
        ranks, at_risk = ranks_in_runs(ranked.query), np.zeros(len(self.biased_rate))
        # One beyond the top can move up only if a leader fails on its E-value, and it does not.
        may_fail = (ranks < top) & (ranked.rate * _LARGEST_DATABASE > self._limits.max_evalue)
        if may_grow:
            np.maximum.at(at_risk, ranked.query[may_fail], ranked.rate[may_fail])
        is_dropped = (ranks >= top) & (ranked.rate >= at_risk[ranked.query])
        is_next = is_dropped & (ranks == top)
        np.maximum.at(self.runner_up_score, ranked.query[is_next], ranked.traced.score[is_next])
        self.bars = self._bars(ranked.take(ranks == top - 1), at_risk)
        self.candidates = ranked.take(~is_dropped)

    @staticmethod
    def _bars(lasts: Candidates, at_risk: Floats) -> Bars:
        def by_query(values: NDArray[Any]) -> NDArray[Any]:
            column = np.zeros(len(at_risk), values.dtype)
            column[lasts.query] = values
            return column

        is_set = by_query(np.ones(len(lasts.query), np.bool_))
        return Bars(is_set, by_query(lasts.traced.score), by_query(lasts.position), at_risk)

    def _take_notes(self, other: Self, queries: slice | Integers) -> None:
        for mine, theirs, better in (
            (self.biased_rate, other.biased_rate, np.minimum),
            (self.left_out_rate, other.left_out_rate, np.minimum),
            (self.runner_up_score, other.runner_up_score, np.maximum),
        ):
            mine[queries] = better(mine[queries], theirs)
        self.is_cut_short |= other.is_cut_short
