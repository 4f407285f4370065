"""All that a search needs beside its sequences. A plan pickles, for workers elsewhere."""

import math
from typing import NamedTuple

from pairalign.aligner import Aligner, for_profile, solver_of
from pairalign.engine import Solver
from pairalign.homology.seeding import Seeding
from pairalign.homology.statistics import Statistics
from pairalign.homology.statistics.composition import Correction
from pairalign.model.pssm import PSSM

# A copy this strong is worth a warning if the default of one hit per target leaves it out.
WARNING_EVALUE = 1e-6


class Limits(NamedTuple):
    """Which hits to report. A limit that was not given is infinite."""

    top: int | None
    max_evalue: float = math.inf
    min_score: float = -math.inf

    def max_evalue_per_residue(self, database_size: float) -> float:
        """The E-value limit, divided by the size of the database."""
        return self.max_evalue / database_size if database_size else math.inf


class Plan(NamedTuple):
    """A checked search."""

    aligner: Aligner
    molecule: str  # that is scored, so "protein" in a translated search
    limits: Limits
    statistics: Statistics | None = None
    correction: Correction | None = None  # of E-values, for biased composition
    strands: tuple[str, ...] = ("+",)  # of the queries
    seeding: Seeding | None = None  # None in an exact search
    query_code: int | None = None  # the genetic code, or None if that side is not translated
    target_code: int | None = None
    per_target: int | None = None  # 0 for all; None for what the method gives by default
    circular: bool = False
    # The only query is then its consensus, and each target is aligned whole and listed, even if it
    # scores 0.
    profile: PSSM | None = None

    @property
    def solver(self) -> Solver:
        """What scores and aligns the pairs."""
        return solver_of(for_profile(self.aligner, self.profile) if self.profile else self.aligner)

    @property
    def can_have_copies(self) -> bool:
        """Whether a query may be aligned with several stretches of one target."""
        return self.solver.can_have_copies and self.profile is None

    def cells(self, query_letters: float, target_letters: float) -> float:
        """The cells that a scan fills, over all strands and frames."""
        return query_letters * len(self.strands) * target_letters * (2 if self.target_code else 1)

    def score_cutoff(
        self, database_size: float, query_length: int, target_length: int, evalue: float = math.inf
    ) -> float:
        """No lower score passes the limits and `evalue`, in a target and a database this large.

        The cutoff then holds for all larger ones too.
        """
        limits = self.limits._replace(max_evalue=min(evalue, self.limits.max_evalue))
        must_be_positive = self.aligner.mode == "local" and self.profile is None
        cutoff = max(limits.min_score, math.ulp(0) if must_be_positive else -math.inf)
        if not self.statistics:
            return cutoff
        per_residue = limits.max_evalue_per_residue(database_size)
        return max(cutoff, self.statistics.lowest_score(query_length, per_residue, target_length))
