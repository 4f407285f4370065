"""Boxes: the stretches of a query and a target within which a search aligns."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

from numpy.typing import NDArray

from pairalign.alignment import Alignment, make_alignment, shifted
from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Columnar, Integers
from pairalign.batch.columns import packed
from pairalign.batch.traced import Traced
from pairalign.engine import make_solver
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs, score_pairs
from pairalign.parallel.scans import score_table
from pairalign.sequences.batch import Collection

_FEWEST_SCANNED = 32


class Box(NamedTuple):
    """A stretch of a target and one of the query, and the best score inside them."""

    score: float
    start: int
    end: int
    query: slice = slice(0, None)
    is_global: bool = False  # the alignment spans it; otherwise the search's mode finds it inside

    def letters(self, query: bytes, target: memoryview) -> tuple[bytes, bytes]:
        """Its part of each sequence."""
        return query[self.query], bytes(target[self.start : self.end])


@dataclasses.dataclass(frozen=True)
class Boxes(Columnar):
    """Many of those, of one kind."""

    score: NDArray[Any]
    start: Integers
    end: Integers
    query_start: Integers
    query_end: Integers
    is_global: bool = False

    def __iter__(self) -> Iterator[Box]:
        parts = map(slice, self.query_start.tolist(), self.query_end.tolist())
        columns = self.score.tolist(), self.start.tolist(), self.end.tolist()
        return map(Box, *columns, parts, itertools.repeat(self.is_global))

    def letters(self, queries: Spans, targets: Spans) -> tuple[Collection, Collection]:
        """Each one's part of its own query and of its own target."""
        queries = queries.within(self.query_start, self.query_end)
        return packed(queries), packed(targets.within(self.start, self.end))


class BoxAligner:
    """Scores and aligns in boxes, with a search's scoring and on its threads."""

    def __init__(self, job: Job) -> None:
        # Windows, laps and copies all count on the earliest end, whichever side gaps go to.
        self._job, settings = job._replace(solver=job.solver.keeping_ends()), job.solver.settings
        scores = [settings.match, settings.mismatch]
        self.best_pair = max(0, *scores if settings.matrix is None else settings.matrix.array.flat)
        self.reach = functools.cache(self._reach)

    def align_all(self, boxes: Boxes, queries: Spans, targets: Spans) -> Traced:
        """The alignment in each box, of the query and the target in its row."""
        found = align_pairs(self._job_for(boxes), *boxes.letters(queries, targets))
        return Traced.of(found).shifted(boxes.query_start, boxes.start)

    def score_all(self, boxes: Boxes, queries: Spans, targets: Spans) -> NDArray[Any]:
        """The scores of those."""
        return score_pairs(self._job_for(boxes), *boxes.letters(queries, targets))

    def align(self, box: Box, pair: tuple[bytes, bytes]) -> Alignment:
        """The alignment in one box, from its letters."""
        raw = self._job_for(box).solver.tracer.align(*pair)
        assert raw is not None
        return shifted(make_alignment(raw, *pair, self._job.scheme), box.query.start, box.start)

    def scores(self, query: bytes, targets: list[bytes]) -> list[float]:
        """The score against each target. A scan has a fixed cost, which only many repay."""
        if len(targets) < _FEWEST_SCANNED:
            return [self._job.solver.engine.score(query, each) or 0 for each in targets]
        table = score_table(self._job, Collection.of_one(query), Collection.of(targets, "target"))
        return list(table[0].tolist())

    def _job_for(self, box: Box | Boxes) -> Job:
        return self._global_job if box.is_global else self._job

    @functools.cached_property
    def _global_job(self) -> Job:
        settings = self._job.solver.settings._replace(mode="global")
        return self._job._replace(solver=make_solver(settings))

    def _reach(self, query_length: int) -> int | None:
        has_gap_function = self._job.solver.settings.gap is not None
        return None if has_gap_function else self._job.scheme.reach(query_length)
