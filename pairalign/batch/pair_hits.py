"""The hits of one batch of pairs."""

import dataclasses
import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags
from pairalign.arrays.spans import Spans
from pairalign.batch.pair_streams import Pairs
from pairalign.engine import Solver, make_solver
from pairalign.hit_columns import HitColumns
from pairalign.mapping_quality import estimated_evalue, may_be_chance
from pairalign.model.user_warnings import warn
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import overlap_by_half, range_as_given
from pairalign.text.fields import either

if TYPE_CHECKING:
    from pairalign.homology.statistics.evalues import PairStatistics


@dataclasses.dataclass
class PairAligner:
    """Aligns each pair on the better of its strands, or on the first if they score the same."""

    aligner: Aligner
    molecule: str
    strands: tuple[str, ...]
    places: bool  # whether to find out which hits have MAPQ 0
    is_paired: bool  # whether a query meets only one target, and not all of them
    _statistics: "PairStatistics | None" = None

    def add_statistics(self, composition: bool) -> None:
        """Give the hits bit scores and E-values, or warn that the scoring has none."""
        from pairalign.homology.statistics import NotApplicable, evalues

        try:
            self._statistics = evalues.PairStatistics(self.aligner, self.molecule, composition)
        except NotApplicable as reason:
            warn(f"no bit scores or E-values, only scores: {reason}")

    def align(self, pairs: Pairs, workers: Workers) -> HitColumns:
        """A hit for each pair."""
        job, (given, targets) = Job(solver_of(self.aligner), workers), pairs.sides()
        if "-" in self.strands:  # An error must count positions along the query as given.
            given.check_letters(job.scheme, "query")
        stranded = [given.on_strand(strand) for strand in self.strands]
        by_strand = [AlignmentColumns.of(align_pairs(job, each, targets)) for each in stranded]
        count, takes_last = len(given), by_strand[-1].score > by_strand[0].score
        found = AlignmentColumns.concatenate(by_strand).take(np.arange(count) + count * takes_last)
        queries = either(takes_last, stranded[-1].spans, stranded[0].spans)
        hits = HitColumns.of_pairs(
            aligner=self.aligner,
            **pairs._asdict(),
            strand=np.where(takes_last, self.strands[-1], self.strands[0]),
            alignment=found,
            query_stretch=queries.within(found.query_start, found.query_end),
            target_stretch=targets.spans.within(found.target_start, found.target_end),
        )
        if self._statistics:
            figures = self._statistics.bit_scores_and_evalues(found, queries, targets.spans)
            hits.bit_score, hits.evalue = figures
        if self.places:
            searched = hits.target_length if self.is_paired else pairs.targets.residues
            evalues = estimated_evalue(hits, found.tally, self.molecule, searched)
            if self._statistics:
                evalues = hits.evalue * searched / hits.target_length.clip(1)
            hits.is_ambiguous = may_be_chance(hits, evalues)
            if len(by_strand) > 1:
                hits.is_ambiguous |= _strands_tie(by_strand[0], by_strand[1], hits.query_length)
            hits.is_ambiguous |= self._has_tied_copy(hits, queries, targets.spans, workers)
        return hits

    def _has_tied_copy(
        self, hits: HitColumns, queries: Spans, targets: Spans, workers: Workers
    ) -> Flags:
        """Whether the same letters of each query fit as well in another stretch of its target.

        Of equal alignments the tie rule takes the first in the target, and with gaps on the other
        side it takes the last. So a pair is aligned again that way, if its target has the room.
        """
        found, is_tied = hits.alignment, np.zeros(len(hits), np.bool_)
        room = np.maximum(found.target_start, hits.target_length - found.target_end)
        has_room = (room > 0) & (room * solver_of(self.aligner).best_pair >= found.score)
        has_room &= 2 * room >= found.target_end - found.target_start
        rows = np.flatnonzero(has_room & ~hits.is_ambiguous)
        if len(rows) and self.aligner.mode != "extend" and self.aligner.band is None:
            sides = (SequenceBatch.of_spans(side.take(rows)) for side in (queries, targets))
            job = Job(self._opposite_solver, workers)
            own, other = found.take(rows), AlignmentColumns.of(align_pairs(job, *sides))
            is_apart = (other.target_start >= own.target_end) | (
                other.target_end <= own.target_start
            )
            is_tied[rows] = is_apart & overlap_by_half(_query_range(own), _query_range(other))
        return is_tied

    @functools.cached_property
    def _opposite_solver(self) -> Solver:
        side = "left" if self.aligner.gap_side == "right" else "right"
        return make_solver(solver_of(self.aligner).settings._replace(gap_side=side))


def _strands_tie(plus: AlignmentColumns, minus: AlignmentColumns, query_lengths: Any) -> Any:
    """Whether the same letters of each query score the same on both strands."""
    on_minus = range_as_given(_query_range(minus), 0, True, query_lengths)
    return (plus.score == minus.score) & overlap_by_half(_query_range(plus), on_minus)


def _query_range(found: AlignmentColumns) -> tuple[Any, Any]:
    return found.query_start, found.query_end
