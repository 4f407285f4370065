"""The top hits of a batch of queries, and the cutoffs that they set for the rest of the search.

An E-value is proportional to the size of the database, which is known only after the last chunk.
So a candidate holds its E-value per residue of database, and it is dropped only once no later chunk
could bring it back.
"""

import collections
import dataclasses
import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Floats, Integers, filled
from pairalign.arrays.runs import members_of_ranges, ranks_in_runs, run_numbers
from pairalign.hit_columns import HitColumns
from pairalign.homology.limits import Default
from pairalign.homology.loci import best_in_their_regions, hidden_by, uncovered_letters
from pairalign.homology.plan import WARNING_EVALUE, Plan
from pairalign.mapping_quality import SIGNIFICANT_EVALUE, are_rivals
from pairalign.sequences.batch import SequenceBatch

_LARGEST_DATABASE = 1e18  # residues; a hit that would pass in this many is sure to pass
_CLEAR_BIAS = 10  # A correction that multiplies an E-value by less is not worth a warning.
_MIN_BIASED_COVERAGE = 0.5


@dataclasses.dataclass(eq=False, repr=False, kw_only=True)
class Candidates(HitColumns):
    """Hits that may yet be dropped. Without statistics, their E-values per residue are 0."""

    evalue_per_residue: Floats = filled(0.0)
    uncorrected_per_residue: Floats = filled(0.0)  # before the correction for composition
    # The copies in the same target that are not listed: None, or a list with the score and the
    # E-value per residue of each. The next column has the best of those E-values.
    unlisted: NDArray[Any] = filled(None)
    unlisted_per_residue: Floats = filled(np.inf)

    def __getstate__(self) -> dict[str, Any]:
        """Only the columns, as whoever gave a worker its task has the queries and the aligner."""
        return {name: getattr(self, name) for name in self.column_names()}

    def ranked(self) -> Self:
        """Sorted by query, falling score, and database order. The other keys only break ties."""
        found, frame = self.alignment, self.target_frame
        frames = self.is_minus, abs(self.query_frame), frame < 0, abs(frame)
        place = found.target_start, found.query_start, found.query_end, found.target_end
        keys = self.query_rows, -found.score, self.target_index, *frames, *place
        return self.take(np.lexsort(keys[::-1]))

    def keeping(self, is_kept: Flags) -> Self:
        """Some of the ranked hits. Each is marked as ambiguous if one that is dropped fits the
        same query letters with the same score."""
        if not is_kept.all():
            runs, dropped = run_numbers(self.query_rows, self.score), np.flatnonzero(~is_kept)
            kept = np.flatnonzero(is_kept)
            ranges = (runs[kept].searchsorted(runs[dropped], side) for side in ("left", "right"))
            which, tied = members_of_ranges(*ranges)
            self.is_ambiguous[kept[tied[are_rivals(self, kept[tied], dropped[which])]]] = True
        return self.take(is_kept)


class Cutoffs(NamedTuple):
    """For each query, what an alignment must beat to be kept."""

    score: Floats  # of the last hit in a full top; minus infinity while there is room
    target_index: Integers  # of that hit; of equal scores, the earlier target ranks higher
    # A hit in the top may yet fail the E-value limit. So an alignment below the top is kept if its
    # E-value per residue is lower than this one, which is 0 if no hit can fail.
    evalue_per_residue: Floats
    # Whether an alignment that ties with the last hit could still change a mapping quality.
    needs_ties: Flags
    # The highest score of a strong hit that the default top could hide; see `hidden_by`. Else 0.
    max_hidden_score: Floats


class TopHits:
    """The candidates of a batch of queries, and what the later stages must know of the rest.

    Attributes:
        residues, target_count: How much of the database has been searched.
        max_missed_score: For each query, the score above which a prefilter has found everything.
        biased_per_residue: For each query, the best uncorrected E-value per residue among the
            alignments that only the correction for composition made fail.
        unlisted_per_residue: For each query, the best E-value per residue among the unlisted copies
            of the hits that failed.
        query_copy_per_residue: For each query, the E-value per residue of a copy that is left out
            because it shares target letters with a hit.
        nucleotide_target: The name of a record among the proteins that is nucleotides.
        too_long_side: A side whose coverage limit mostly needs longer partners than there are.
        is_truncated: Whether a heuristic met more copies of a query than it aligns.
        stage_counts: What each stage has passed on; pipeline.py names them.
    """

    def __init__(self, plan: Plan, queries: SequenceBatch) -> None:
        self._limits, self._best_pair = plan.limits, plan.solver.best_pair
        self._running_top, self._locus_side = plan.running_top, plan.best_per_region
        self._warns_of_hidden = isinstance(plan.limits.top, Default) and bool(plan.statistics)
        self._letters_per_residue = 1 if plan.target_code is None else 3
        self.residues = self.target_count = 0
        self.max_missed_score = np.full(len(queries), -np.inf)
        self.biased_per_residue = np.full(len(queries), np.inf)
        self.unlisted_per_residue = np.full(len(queries), np.inf)
        self.query_copy_per_residue = np.full(len(queries), np.inf)
        self.nucleotide_target: str | None = None
        self.too_long_side: str | None = None
        self.is_truncated = False
        self.stage_counts: collections.Counter[str] = collections.Counter()
        no_rows = np.zeros(0, np.int64)
        self.candidates = Candidates.of_pairs(
            aligner=plan.aligner,
            scheme=plan.solver.scheme,
            queries=queries,
            query_rows=no_rows,
            targets=queries,
            target_rows=no_rows,
            alignment=AlignmentColumns.of_each([]),
            query_stretch=queries.spans.take(no_rows),
            target_stretch=queries.spans.take(no_rows),
        )
        self.cutoffs = self._cutoffs(self.candidates, np.zeros(len(queries)), self.candidates)

    @property
    def database_size(self) -> float:
        """What E-values multiply by. As in BLAST, a translated database counts its codons."""
        return self.residues / self._letters_per_residue

    def admits(
        self, queries: Integers, scores: Any, target_indices: Integers, uncorrected: Floats
    ) -> Flags:
        """Whether each alignment is worth a traceback, by its uncorrected E-value per residue.

        The correction for composition can only raise an E-value.
        """
        passes: Flags = scores >= self._limits.min_score
        passes &= uncorrected * self.database_size <= self._limits.max_evalue
        if np.isinf(self.cutoffs.score).all():
            return passes
        cutoffs = Cutoffs._make(column[queries] for column in self.cutoffs)
        wins_tie = cutoffs.needs_ties | (target_indices <= cutoffs.target_index)
        is_ahead = (scores > cutoffs.score) | ((scores == cutoffs.score) & wins_tie)
        is_strong = uncorrected * self.database_size <= WARNING_EVALUE
        may_be_hidden = is_strong & (scores <= cutoffs.max_hidden_score)
        passes &= is_ahead | (uncorrected < cutoffs.evalue_per_residue) | may_be_hidden
        return passes

    def add(self, *found: Candidates) -> None:
        """Take new candidates, and keep those that still matter."""
        self.candidates = Candidates.concatenate([self.candidates, *found])
        self.prune()

    def prune(self) -> None:
        """Drop the candidates that fail in the database so far, or can no longer reach the top."""
        held = self.candidates
        queries, uncorrected = held.query_rows, held.uncorrected_per_residue
        fails = held.evalue_per_residue * self.database_size > self._limits.max_evalue
        np.minimum.at(self.unlisted_per_residue, queries[fails], held.unlisted_per_residue[fails])
        is_biased = fails & (held.evalue_per_residue >= _CLEAR_BIAS * uncorrected)
        if is_biased.any():
            # Many proteins have a short biased stretch, and nobody misses the matches of that.
            is_biased &= held.query_coverage >= _MIN_BIASED_COVERAGE
            is_biased &= held.evalue_per_residue * self.database_size > SIGNIFICANT_EVALUE
        np.minimum.at(self.biased_per_residue, queries[is_biased], uncorrected[is_biased])
        self.candidates = held.take(~fails)
        if self._running_top is not None:
            self._drop_below(self._running_top)

    def append(self, later: Self) -> None:
        """Take over the results of the same queries in the next shard of the database."""
        later.candidates.target_index = later.candidates.target_index + self.target_count
        self.residues += later.residues
        self.target_count += later.target_count
        self._take_notes(later, slice(None))
        self.add(later.candidates)

    def replace(self, queries: Integers, anew: Self) -> None:
        """Take over the results of some queries from another pass over the whole database."""
        self.biased_per_residue[queries] = self.unlisted_per_residue[queries] = np.inf
        self._take_notes(anew, queries)
        self.candidates = self.candidates.take(~np.isin(self.candidates.query_rows, queries))
        self.add(
            dataclasses.replace(anew.candidates, query_rows=queries[anew.candidates.query_rows])
        )

    def best(self) -> tuple[Candidates, Candidates]:
        """Once the whole database has been searched: the hits in their order, and the strong hits
        that the default top leaves out with all the others in their part of the query."""
        self.prune()
        ranked = self.candidates.ranked()
        if self._locus_side:
            ranked = ranked.keeping(best_in_their_regions(ranked, self._locus_side))
        is_in_top = ranks_in_runs(ranked.query_rows) < (self._limits.top or math.inf)
        return ranked.keeping(is_in_top), ranked.take(self._are_hidden(ranked, is_in_top))

    def _drop_below(self, top: int) -> None:
        """Drop the candidates that can no longer rank in the top, except for some ties."""
        ranked = self.candidates.ranked()
        queries, per_residue = ranked.query_rows, ranked.evalue_per_residue
        ranks, worst_evalues = ranks_in_runs(queries), np.zeros(len(self.max_missed_score))
        # Keep a hit ranked below `top` only if it could pass the E-value limit while a hit above
        # it fails.
        may_fail = (ranks < top) & (per_residue * _LARGEST_DATABASE > self._limits.max_evalue)
        np.maximum.at(worst_evalues, queries[may_fail], per_residue[may_fail])
        is_kept = (ranks < top) | (per_residue < worst_evalues[queries])
        # A tie with the last hit may give it MAPQ 0. One tie for each range of the query will do.
        first_with_score = ranks - ranks_in_runs(queries, ranked.score)
        ties = np.flatnonzero((ranks >= top) & (first_with_score < top))
        ranges = np.column_stack([queries[ties], *ranked.take(ties).query_range])
        ties = ties[np.unique(ranges, axis=0, return_index=True)[1]]
        is_kept[ties] = True
        self.cutoffs = self._cutoffs(
            ranked.take(ranks == top - 1), worst_evalues, ranked.take(ties)
        )
        if self._warns_of_hidden and (is_last := ranks == top - 1).any():
            leaders = ranked.take((ranks < top) & np.isin(queries, queries[is_last]))
            self.cutoffs.max_hidden_score[:] = 2 * self._best_pair * uncovered_letters(leaders)
            is_kept |= self._are_hidden(ranked, ranks < top)
        self.candidates = ranked.take(is_kept)

    def _are_hidden(self, ranked: Candidates, is_in_top: Flags) -> Flags:
        """Whether each is a strong hit in a part of its query that has none in the top."""
        is_strong = ranked.evalue_per_residue * self.database_size <= WARNING_EVALUE
        is_hidden: Flags = is_strong & ~is_in_top & self._warns_of_hidden
        if is_hidden.any() and not self._locus_side:  # Each locus is a region of its own.
            is_hidden[is_hidden] = hidden_by(ranked.take(is_in_top), ranked.take(is_hidden))
        return is_hidden

    def _cutoffs(self, lasts: Candidates, worst_evalues: Floats, ties: Candidates) -> Cutoffs:
        """From the last hit of each full top, and the ties with it that are kept."""
        count = len(worst_evalues)
        cutoffs = Cutoffs(
            np.full(count, -np.inf),
            np.zeros(count, np.int64),
            worst_evalues,
            np.ones(count, np.bool_),
            np.zeros(count),
        )
        cutoffs.score[lasts.query_rows] = lasts.score
        cutoffs.target_index[lasts.query_rows] = lasts.target_index
        # No pair of letters scores over `best_pair`, so any alignment with a tie's score spans at
        # least score / best_pair query letters. If the tie misses at most half that many, it covers
        # half of every such alignment. It is then a rival to all, and no other tie is needed.
        left_out = ties.query_length - (ties.query_end - ties.query_start)
        overlaps_all = 2 * left_out * self._best_pair <= ties.score.clip(0)
        cutoffs.needs_ties[ties.query_rows[overlaps_all]] = False
        return cutoffs

    def _take_notes(self, other: Self, queries: slice | Integers) -> None:
        for mine, theirs, better in (
            (self.biased_per_residue, other.biased_per_residue, np.minimum),
            (self.unlisted_per_residue, other.unlisted_per_residue, np.minimum),
            (self.query_copy_per_residue, other.query_copy_per_residue, np.minimum),
            (self.max_missed_score, other.max_missed_score, np.maximum),
        ):
            mine[queries] = better(mine[queries], theirs)
        self.nucleotide_target = self.nucleotide_target or other.nucleotide_target
        self.too_long_side = self.too_long_side or other.too_long_side
        self.is_truncated |= other.is_truncated
        self.stage_counts += other.stage_counts
