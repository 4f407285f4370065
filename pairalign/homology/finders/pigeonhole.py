"""An exact prefilter for searches in which only nearly perfect matches can be hits.

An alignment with few differences must hold an exact k-mer of the query. So one pass over the
database finds, for all queries at once, every alignment above a score that is close to perfect;
csrc/pair/pigeonhole.h has the proof. A query is *settled* if no lower score could be a hit, because
of the limits or because those alignments fill its top. Only the other queries need a scan.
"""

import math
from collections.abc import Iterator

import numpy as np

from pairalign.arrays.columns import Flags, Floats, Integers
from pairalign.arrays.runs import is_best_in_run
from pairalign.arrays.spans import Spans
from pairalign.homology.finders.finder import Finder
from pairalign.homology.plan import Plan
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.model.alphabets import UNKNOWN
from pairalign.parallel.job import Job
from pairalign.parallel.near_matches import near_matches
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import length_in_frame

_MAX_TOP = 10  # Few queries have more nearly perfect matches, so a larger top is rarely filled.
_MIN_RESIDUES_PER_HIT = 20_000  # With fewer, tracing a hit that a scan then redoes costs too much.
# A cutoff is seldom within the proof's reach if it allows more than this share of mismatches.
_MAX_MISMATCHES = 0.135


class PigeonholeFinder(Finder):
    """Yields the nearly perfect matches, and notes the highest score that it may have missed."""

    name = "pigeonhole"
    is_prefilter = True

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        job, letters = self._job, self.frames.letters
        job.check_all_pairs(SequenceBatch.of_spans(letters), chunk.frames)
        cutoffs = self._score_cutoffs(self.frames, top.database_size)[:, 0]  # for any target
        regions, max_missed = nearly_perfect_matches(job, letters, chunk.frames.spans, cutoffs)
        np.maximum.at(top.max_missed_score, self.frames.query, max_missed)
        if self._plan.circular:  # Frames that join at the origin are merged into one.
            regions = regions.take(chunk.periods[regions.target] > 0)
        yield regions


def nearly_perfect_matches(
    job: Job, queries: Spans, targets: Spans, cutoffs: Floats, shortening: int = 0
) -> tuple[Regions, Floats]:
    """`near_matches` as regions, and with the user's scores."""
    found, missed = near_matches(job, queries, targets, cutoffs, shortening)
    regions = Regions(
        query=found["query"],
        target=found["target"],
        query_end=queries.lengths[found["query"]],
        target_start=found["start"],
        target_end=found["end"],
        score=job.unscaled(found["score"]),
        is_best=is_best_in_run(found["score"], found["query"], found["target"]),
    )
    return regions, job.unscaled(missed)


def is_worth_trying(plan: Plan, queries: SequenceBatch, residues: int) -> bool:
    """Whether the prefilter applies, and may settle some queries in a database this large."""
    # The modes that allow copies are those in which a window of a target can be aligned alone.
    applies = plan.solver.is_native and plan.solver.scheme.whole and plan.can_have_copies
    if not (applies and len(queries)) or residues < _MIN_RESIDUES_PER_HIT:
        return False
    if (plan.running_top or math.inf) <= min(_MAX_TOP, residues / _MIN_RESIDUES_PER_HIT):
        return True
    shortest = int(_frame_lengths(plan, queries).min())
    scheme = plan.solver.scheme
    codes = list(b"ACGT".translate(scheme.code_of))
    if UNKNOWN in codes and scheme.rows:
        return False
    scores = np.array([[scheme.substitution(a, b) for b in codes] for a in codes]) / scheme.scale
    match, mismatch = np.median(scores.diagonal()), np.median(scores)
    cutoff = plan.score_cutoff(residues, shortest, 0)
    return bool(cutoff > shortest * (match - _MAX_MISMATCHES * (match - mismatch)))


def unsettled_queries(plan: Plan, top: TopHits) -> Integers:
    """The queries for which an alignment that was missed could change the hits."""
    top.prune()  # The database has grown since some candidates were added, so they may fail now.
    missed, worst_evalues = top.max_missed_score, top.cutoffs.evalue_per_residue
    # An alignment below a full top matters only if a top hit may yet fail the E-value limit.
    is_below_top = missed < top.cutoffs.score
    matters: Flags = (missed >= plan.limits.min_score) & ~(is_below_top & (worst_evalues == 0))
    matters &= missed > (0 if plan.aligner.mode == "local" else -np.inf)
    if plan.statistics:
        limit = plan.limits.max_evalue_per_residue(top.database_size)
        limits = np.minimum(limit, np.where(is_below_top, worst_evalues, np.inf))
        lengths = _frame_lengths(plan, top.candidates.queries)
        # Nor does it matter if its E-value would be too high.
        known = (column[matters].tolist() for column in (missed, lengths, limits))
        matters[matters] = np.logical_not(list(map(plan.statistics.rules_out, *known)))
    return np.flatnonzero(matters)


def _frame_lengths(plan: Plan, queries: SequenceBatch) -> Integers:
    """The length of each query's shortest frame, in which a score has its lowest E-value."""
    return np.asarray(length_in_frame(queries.lengths, frame=3 if plan.query_code else 0))
