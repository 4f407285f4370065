"""The targets that may yet be among a query's hits.

An E-value is a rate times the size of the database, which is known only after the last chunk. So
a target is dropped only once no later chunk could bring it back.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Limits(NamedTuple):
    """Which hits to report."""

    top: int | None
    max_evalue: float
    min_score: float

    def max_rate(self, residues: float) -> float:
        """The highest E-value for each residue that passes, in a database of this size."""
        return self.max_evalue / residues if residues else math.inf


class Candidate(NamedTuple):
    """A scored target, with the letters needed to trace it."""

    score: float
    rate: float  # 0 without statistics
    target_index: int
    target_id: str | None  # None for its index
    target_length: int
    strand: str
    query_frame: int
    target_frame: int
    query_offset: int  # of the letters, in what was scored
    target_offset: int
    query_letters: bytes
    target_letters: bytes
    is_global: bool

    def rank(self) -> tuple[Any, ...]:
        """Falling score, then database order. The rest makes the order total."""
        frames = self.strand, abs(self.query_frame), self.target_frame < 0, abs(self.target_frame)
        place = self.target_offset, self.query_offset, len(self.query_letters)
        return -self.score, self.target_index, frames, place, len(self.target_letters)


def survivors(rates: NDArray[Any], limits: Limits, residues: float) -> NDArray[np.intp]:
    """Of targets in the order of their ranks, those to keep after this many residues."""
    kept: NDArray[np.intp] = (rates * residues <= limits.max_evalue).nonzero()[0]
    if limits.top is None or len(kept) <= limits.top:
        return kept
    # One beyond the top can only move up if a better one fails on its E-value first.
    leaders, others = kept[: limits.top], kept[limits.top :]
    if limits.max_evalue == math.inf:
        return leaders
    return np.concatenate([leaders, others[rates[others] < rates[leaders].max()]])


def merge(
    held: list[Candidate], found: list[Candidate], limits: Limits, residues: float
) -> list[Candidate]:
    """The survivors of both, in the order of their ranks."""
    if not held and not found:
        return []
    ranked = sorted(held + found, key=Candidate.rank)
    rates = np.array([candidate.rate for candidate in ranked])
    return [ranked[rank] for rank in survivors(rates, limits, residues).tolist()]
