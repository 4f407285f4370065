"""Scoring and aligning inside regions, with the search's own aligner and on its threads."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment, make_alignment, shifted
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.spans import Spans
from pairalign.engine import make_solver
from pairalign.homology.queries import QueryFrames
from pairalign.homology.regions import Region, Regions
from pairalign.homology.targets import TargetChunk
from pairalign.model.scheme import MAX_LENGTH
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs, score_pairs
from pairalign.parallel.scans import score_table
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import range_in

_MIN_TARGETS_PER_SCAN = 32  # A scan has a fixed cost, which fewer targets do not repay.


class Extender:
    """Finds the best alignment inside regions of some query frames and a chunk of targets."""

    def __init__(self, job: Job, frames: QueryFrames, chunk: TargetChunk) -> None:
        # Windows, laps and copies all count on the earliest end, whichever side gaps go to. A
        # profile has none of those.
        solver = job.solver if job.scheme.consensus else job.solver.keeping_ends()
        self._job, self.frames, self.chunk = job._replace(solver=solver), frames, chunk
        self.best_pair, self.reach = solver.best_pair, solver.reach
        self.is_local = solver.settings.mode == "local"

    def frames_in(self, side: str) -> Spans:
        """The letters that a region's "query" or "target" numbers."""
        return self.frames.letters if side == "query" else self.chunk.frames.spans

    def widened(self, regions: Regions, side: str, margins: Any) -> Regions:
        """With margins in one side, as far as its sequences go."""
        start, end = range_in(regions, side)
        lengths = self.frames_in(side).take(getattr(regions, side)).lengths
        return regions.within(side, (start - margins).clip(0), np.minimum(end + margins, lengths))

    def reach_above(self, lengths: Integers, max_losses: Any) -> Integers:
        """The most letters that a sequence of each length can span in its partner, in a local
        alignment that scores at most that much less than a perfect one."""
        scheme = self._job.scheme
        cheapest_letter = min(scheme.gap_open, scheme.gap_extend) / scheme.scale
        gap_letters = max_losses.clip(0) / cheapest_letter if cheapest_letter else MAX_LENGTH
        reach: Integers = lengths + np.minimum(gap_letters, MAX_LENGTH).astype(np.int64) + 1
        return reach

    def min_spans(self, regions: Regions) -> tuple[Integers, Integers]:
        """The fewest query letters and target letters of a hit, for each region's pair."""
        return self.frames.min_span[regions.query], self.chunk.min_spans[regions.target]

    def has_room(self, regions: Regions, inside: Any = None) -> Flags:
        """Whether each region, or the alignment `inside` it, is large enough for the coverages."""
        box, (height, width) = regions if inside is None else inside, self.min_spans(regions)
        is_tall: Flags = box.query_end - box.query_start >= height
        return is_tall & (box.target_end - box.target_start >= width)

    def align_all(self, regions: Regions) -> AlignmentColumns:
        """The alignment in each region, with positions along the whole frames."""
        found = align_pairs(self._job_for(regions), *self._letters_of(regions))
        return AlignmentColumns.of(found).shifted(regions.query_start, regions.target_start)

    def score_all(self, regions: Regions) -> NDArray[Any]:
        """The best score in each region."""
        return score_pairs(self._job_for(regions), *self._letters_of(regions))

    def pair_of(self, regions: Regions) -> tuple[memoryview, memoryview]:
        """The two whole frames of the first region, for `align` and `scores`."""
        query, target = regions.query[0], regions.target[0]
        return self.frames.letters.view(query), self.chunk.frames.spans.view(target)

    def align(self, region: Region, query: memoryview, target: memoryview) -> Alignment:
        """The alignment in one region of a pair, with positions along the whole frames."""
        pair = _stretches(region, query, target)
        raw = self._job_for(region).solver.tracer.align(*pair)
        assert raw is not None
        found = make_alignment(raw, *pair, self._job.scheme)
        return shifted(found, region.query_start, region.target_start)

    def scores(self, regions: list[Region], query: memoryview, target: memoryview) -> list[float]:
        """The best score in each of some regions of a pair."""
        pairs = [_stretches(region, query, target) for region in regions]
        if len(pairs) >= _MIN_TARGETS_PER_SCAN:
            queries, targets = zip(*pairs, strict=True)
            if len(set(targets)) == 1 and self._job.scheme.is_symmetric:
                queries, targets = targets, queries
            if len(set(queries)) == 1:
                sides = SequenceBatch.of_one(queries[0]), SequenceBatch.of(targets, "target")
                return list(score_table(self._job, *sides)[0].tolist())
        engine = self._job.solver.engine
        return [engine.score(*pair) or 0 for pair in pairs]

    def _letters_of(self, regions: Regions) -> tuple[SequenceBatch, SequenceBatch]:
        return regions.letters(self.frames.letters, self.chunk.frames.spans)

    def _job_for(self, region: Region | Regions) -> Job:
        return self._global_job if region.is_global else self._job

    @functools.cached_property
    def _global_job(self) -> Job:
        settings = self._job.solver.settings._replace(mode="global")
        return self._job._replace(solver=make_solver(settings))


def _stretches(region: Region, query: memoryview, target: memoryview) -> tuple[bytes, bytes]:
    return (
        bytes(query[region.query_start : region.query_end]),
        bytes(target[region.target_start : region.target_end]),
    )
