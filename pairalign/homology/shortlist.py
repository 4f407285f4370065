"""The alignments that may yet be among a query's hits.

An E-value is a rate times the size of the database, which is known only after the last chunk. So
an alignment is dropped only once no later chunk could bring it back.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.hit import Target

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


class Candidate(NamedTuple):
    """An alignment, and its E-value for each residue of database. Without statistics that is 0."""

    alignment: Alignment
    target: Target
    strand: str
    frames: tuple[int, int]  # the query's and the target's
    bias: float  # the part of the score that composition explains
    rate: float
    plain_rate: float  # without that correction
    # The score and the rate of other alignments with this target, which are not listed.
    left_out: tuple[tuple[float, float], ...] = ()
    has_tied_copy: bool = False  # one of those scores as well, with the same part of the query

    def left_out_rate(self, lowest_score: float = -math.inf) -> float:
        """The best rate of those that score this much; infinite if there is none."""
        rates = (rate for score, rate in self.left_out if score >= lowest_score)
        return min(rates, default=math.inf)

    def rank(self) -> tuple[Any, ...]:
        """Falling score, then database order. The rest makes the order total."""
        found, (query_frame, target_frame) = self.alignment, self.frames
        frames = self.strand, abs(query_frame), target_frame < 0, abs(target_frame)
        place = found.target_start, found.query_start, found.query_end, found.target_end
        return -found.score, self.target.position, frames, place


class Shortlist:
    """One query's candidates, and for the warnings, the best of what is not among them."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.candidates: list[Candidate] = []
        self.biased_rate = math.inf  # the plain rate of one that only its bias failed
        self.left_out_rate = math.inf  # as in Candidate, of those that failed
        self.runner_up_score = -math.inf  # of one that `top` leaves out, so that a tie is known
        # Once the top is full: the last score and position in it, and the rate that may yet fail.
        self.bar: tuple[float, int, float] | None = None

    def admits(
        self, scores: Any, positions: Any, plain_rates: Any, residues: float
    ) -> NDArray[np.bool_]:
        """Whether each alignment is worth tracing. The correction can only raise its rate."""
        passes = (scores >= self._limits.min_score) & (
            plain_rates * residues <= self._limits.max_evalue
        )
        if self.bar is not None:
            score, position, rate = self.bar
            ranks_ahead = (scores > score) | ((scores == score) & (positions <= position))
            may_move_up = np.asarray(ranks_ahead | (plain_rates < rate))
            if np.any(passes & ~may_move_up & (scores == score)):
                self.runner_up_score = max(self.runner_up_score, score)
            passes &= may_move_up
        return np.asarray(passes)

    def add(self, found: Iterable[Candidate], residues: float) -> None:
        """Keep those of the old and the new that still matter after this many residues."""
        top, max_evalue, _ = self._limits
        kept = []
        for each in [*self.candidates, *found]:
            if each.rate * residues <= max_evalue:
                kept.append(each)
                continue
            self.left_out_rate = min(self.left_out_rate, each.left_out_rate())
            if each.rate >= _CLEAR_BIAS * each.plain_rate:
                self.biased_rate = min(self.biased_rate, each.plain_rate)
        self.candidates, self.bar = kept, None
        if top is None or len(kept) < top:
            return
        kept.sort(key=Candidate.rank)
        # One beyond the top can move up only if a leader fails on its E-value, and it does not.
        weakest = max(each.rate for each in kept[:top])
        at_risk = weakest if weakest * _LARGEST_DATABASE > max_evalue else 0
        if len(kept) > top and kept[top].rate >= at_risk:
            self.runner_up_score = max(self.runner_up_score, kept[top].alignment.score)
        kept[top:] = [each for each in kept[top:] if each.rate < at_risk]
        self.bar = kept[top - 1].alignment.score, kept[top - 1].target.position, at_risk

    def follow_with(self, later: "Shortlist", offset: int, residues: float) -> None:
        """Add the list for the next part of the database, which starts at target `offset`."""
        self.biased_rate = min(self.biased_rate, later.biased_rate)
        self.left_out_rate = min(self.left_out_rate, later.left_out_rate)
        self.runner_up_score = max(self.runner_up_score, later.runner_up_score)
        moved = (
            each._replace(target=each.target._replace(position=each.target.position + offset))
            for each in later.candidates
        )
        self.add(moved, residues)

    def best(self, residues: float) -> list[Candidate]:
        """The hits in their order, once the size of the whole database is known."""
        self.add([], residues)
        ranked, top = sorted(self.candidates, key=Candidate.rank), self._limits.top
        if top is not None and len(ranked) > top:
            self.runner_up_score = max(self.runner_up_score, ranked[top].alignment.score)
        return ranked[:top]
