"""All that a search needs beside its sequences. A plan pickles, for workers elsewhere."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from pairalign.aligner import Aligner, for_profile, solver_of
from pairalign.arrays.columns import Floats, Integers
from pairalign.engine import Solver
from pairalign.homology.limits import Limits
from pairalign.homology.seeding import Seeding
from pairalign.homology.statistics import Statistics
from pairalign.homology.statistics.composition import Correction
from pairalign.model.pssm import PSSM

# An alignment this strong is worth a warning if a default leaves it out.
WARNING_EVALUE = 1e-6


class Plan(NamedTuple):
    """A checked search."""

    aligner: Aligner
    molecule: str  # that is scored, so "protein" in a translated search
    limits: Limits
    statistics: Statistics | None = None
    correction: Correction | None = None  # of E-values, for biased composition
    strands: tuple[str, ...] = ("+",)  # of the queries
    method: str = "exact"
    seeding: Seeding | None = None  # of the "blast" and "fasta" methods
    query_code: int | None = None  # the genetic code, or None if that side is not translated
    target_code: int | None = None
    per_target: int | None = None  # 0 for all; None for what the method gives by default
    copies_in: str = "target"  # the side whose letters two copies may not share, or "both"
    best_per_region: str | None = None  # a side
    circular: bool = False
    # The only query is then its consensus, and each target is aligned whole and listed, even if it
    # scores 0.
    profile: PSSM | None = None
    # A warning is given only about a choice that the user left to the defaults.
    warns_of_query_copies: bool = False
    warns_of_nucleotides: bool = False  # among proteins

    @property
    def solver(self) -> Solver:
        """What scores and aligns the pairs."""
        return solver_of(for_profile(self.aligner, self.profile) if self.profile else self.aligner)

    @property
    def can_have_copies(self) -> bool:
        """Whether a query may be aligned with several stretches of one target."""
        return self.solver.can_have_copies and self.profile is None

    @property
    def running_top(self) -> int | None:
        """The `top` that may prune hits during the search. Choosing loci needs them all first."""
        return None if self.best_per_region else self.limits.top

    def is_translated(self, side: str) -> bool:
        """Whether the "query" or the "target" is searched in six frames."""
        return (self.query_code if side == "query" else self.target_code) is not None

    def cells(self, query_letters: float, target_letters: float) -> float:
        """The cells that a scan fills, over all strands and frames."""
        return query_letters * len(self.strands) * target_letters * (2 if self.target_code else 1)

    def score_cutoff(
        self, database_size: float, query_length: int, target_length: int, evalue: float = math.inf
    ) -> float:
        """No lower score passes `min_score`, the E-value limit and `evalue`, in a query, a target
        and a database this large. The cutoff then holds for all larger ones too."""
        limits = self.limits._replace(max_evalue=min(evalue, self.limits.max_evalue))
        must_be_positive = self.aligner.mode == "local" and self.profile is None
        cutoff = max(limits.min_score, math.ulp(0) if must_be_positive else -math.inf)
        if not self.statistics:
            return cutoff
        per_residue = limits.max_evalue_per_residue(database_size)
        return max(cutoff, self.statistics.lowest_score(query_length, per_residue, target_length))

    def score_cutoffs(
        self, database_size: float, queries: Integers, targets: Integers, evalue: float = math.inf
    ) -> Floats:
        """`score_cutoff` for many pairs of lengths, which are rounded down so that few differ."""
        cutoff = functools.cache(functools.partial(self.score_cutoff, database_size, evalue=evalue))
        lengths = (_power_of_two_below(side).tolist() for side in (queries, targets))
        return np.fromiter(map(cutoff, *lengths), np.float64, len(queries))

    def similarity_cutoffs(self, min_spans: Any) -> Any:
        """No lower score reaches the identity limit over each of these numbers of letters."""
        identity, scheme = self.limits.similarity.identity, self.solver.scheme
        if identity and self.aligner.gap_function is None:
            match, edit = (min(scores, default=0) for scores in scheme.column_scores())
            per_column = (identity * match + (1 - identity) * edit) / scheme.scale
            if per_column > 0:
                return per_column * min_spans * (1 - 1e-9)  # less a margin for rounding
        return np.full(np.shape(min_spans), -np.inf)


def _power_of_two_below(numbers: Integers) -> Integers:
    """The highest power of two that is not above each number; 0 for 0."""
    bit_lengths = np.frexp(numbers)[1].astype(np.int64)
    powers: Integers = (1 << bit_lengths) // 2
    return powers
