"""Scoring and aligning inside regions, with the search's own aligner and on its threads."""

import functools
from typing import Any, NamedTuple

from numpy.typing import NDArray

from pairalign.alignment import Alignment, make_alignment, shifted
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.spans import Spans
from pairalign.engine import make_solver
from pairalign.homology.regions import Regions
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs, score_pairs
from pairalign.parallel.scans import score_table
from pairalign.sequences.batch import SequenceBatch

_MIN_TARGETS_PER_SCAN = 32  # A scan has a fixed cost, which fewer targets do not repay.


class Region(NamedTuple):
    """One row of `Regions`, for work on a single pair."""

    score: float
    start: int  # in the target, as is `end`
    end: int
    query: slice = slice(0, None)
    is_global: bool = False


class Extender:
    """Finds the best alignment inside each region."""

    def __init__(self, job: Job) -> None:
        # Windows, laps and copies all count on the earliest end, whichever side gaps go to. A
        # profile has none of those.
        solver = job.solver if job.scheme.consensus else job.solver.keeping_ends()
        self._job = job._replace(solver=solver)
        self.best_pair = solver.best_pair

    def reach(self, query_length: int) -> int | None:
        """The most target letters that an optimal alignment can span, if there is a limit."""
        has_gap_function = self._job.solver.settings.gap is not None
        return None if has_gap_function else self._job.scheme.reach(query_length)

    def align_all(self, regions: Regions, queries: Spans, targets: Spans) -> AlignmentColumns:
        """The alignment in each region, with positions along the whole frames."""
        found = align_pairs(self._job_for(regions), *regions.letters(queries, targets))
        return AlignmentColumns.of(found).shifted(regions.query_start, regions.target_start)

    def score_all(self, regions: Regions, queries: Spans, targets: Spans) -> NDArray[Any]:
        """The best score in each region."""
        return score_pairs(self._job_for(regions), *regions.letters(queries, targets))

    def align(self, region: Region, query: bytes, target: memoryview) -> Alignment:
        """The alignment in one region of a pair, with positions along the whole frames."""
        pair = query[region.query], bytes(target[region.start : region.end])
        raw = self._job_for(region).solver.tracer.align(*pair)
        assert raw is not None
        return shifted(
            make_alignment(raw, *pair, self._job.scheme), region.query.start, region.start
        )

    def scores(self, query: bytes, targets: list[bytes]) -> list[float]:
        """The score of a query against each of some stretches."""
        if len(targets) < _MIN_TARGETS_PER_SCAN:
            return [self._job.solver.engine.score(query, each) or 0 for each in targets]
        sides = SequenceBatch.of_one(query), SequenceBatch.of(targets, "target")
        return list(score_table(self._job, *sides)[0].tolist())

    def _job_for(self, region: Region | Regions) -> Job:
        return self._global_job if region.is_global else self._job

    @functools.cached_property
    def _global_job(self) -> Job:
        settings = self._job.solver.settings._replace(mode="global")
        return self._job._replace(solver=make_solver(settings))
