"""An exact prefilter for searches in which only nearly perfect matches can be hits.

An alignment with few differences must hold an exact k-mer of the query. So one pass over the
database finds, for all queries at once, every alignment above a score that is close to perfect;
csrc/pair/pigeonhole.h has the proof. A query is *settled* if no lower score could be a hit, because
of the limits or because those alignments fill its top. Only the other queries need a scan.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Floats, Integers
from pairalign.arrays.runs import is_best_in_run
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import Watcher
from pairalign.homology.finders.finder import Finder
from pairalign.homology.plan import Plan
from pairalign.homology.queries import perfect_scores
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.workers import ignoring_progress
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import length_in_frame

_MAX_TOP = 10  # Few queries have more nearly perfect matches, so a larger top is rarely filled.
_MIN_RESIDUES_PER_HIT = 20_000  # With fewer, tracing a hit that a scan then redoes costs too much.
_MIN_SHARE_OF_PERFECT = 2 / 3  # A lower score cutoff is seldom within the proof's reach.
_MAX_INDEXED_LETTERS = 400_000  # of queries at a time, so that their index stays in the cache


class PigeonholeFinder(Finder):
    """Yields the nearly perfect matches, and notes the highest score that it may have missed."""

    name = "pigeonhole"
    is_prefilter = True

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        job, letters = self._job, self.frames.letters
        longest_pair = int(letters.lengths.max() + chunk.frames.lengths.max(initial=0))
        job.check(SequenceBatch.of_spans(letters), chunk.frames, longest_pair)
        cutoffs = self._score_cutoffs(self.frames, top.database_size)[:, 0]  # for any target
        regions, max_missed = nearly_perfect_matches(job, letters, chunk.frames.spans, cutoffs)
        np.maximum.at(top.max_missed_score, self.frames.query, max_missed)
        if self._plan.circular:  # Frames that join at the origin are merged into one.
            regions = regions.take(chunk.periods[regions.target] > 0)
        yield regions


def nearly_perfect_matches(
    job: Job, queries: Spans, targets: Spans, cutoffs: Floats, shortening: int = 0
) -> tuple[Regions, Floats]:
    """The regions that reach their query's cutoff, and for each query the highest score that may
    have been missed. That is below its cutoff if the seeds can prove as much. Seeds that
    are some letters shorter prove more, but have more chance hits."""
    from pairalign.engine._native import pigeonhole_search

    core, lengths, results = job.native(), queries.lengths, dict[int, NDArray[Any]]()
    assert core
    missed = job.scaled_below(cutoffs)  # The core raises these in place.

    def search(rows: slice, watcher: Watcher) -> None:
        sides, watcher = (queries.take(rows), targets), ignoring_progress(watcher)
        found = pigeonhole_search(core, *sides, shortening, missed[rows], watcher)
        assert found is not None
        found["query"] += rows.start
        results[rows.start] = found

    max_letters = _MAX_INDEXED_LETTERS >> shortening
    groups = max(job.workers.threads, math.ceil(lengths.sum() / max_letters))
    parts = [rows for rows, _ in split_evenly(lengths + 1, groups)] or [slice(0, 0)]
    job.workers.run([(0, functools.partial(search, rows)) for rows in parts])
    found = np.concatenate([results[rows.start] for rows in parts])
    found = found[np.lexsort((found["target"], found["query"]))]
    regions = Regions(
        query=found["query"],
        target=found["target"],
        query_end=lengths[found["query"]],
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
    typical_match = np.median(perfect_scores(plan, Spans.of([b"A", b"C", b"G", b"T"])))
    cutoff = plan.score_cutoff(residues, shortest, 0)
    return bool(cutoff > _MIN_SHARE_OF_PERFECT * shortest * typical_match)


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
