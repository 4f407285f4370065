"""The two ways to find what each view of a query scores against a chunk of targets."""

import functools
import itertools
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.job import Job, split_evenly
from pairalign.batch.named import batched
from pairalign.batch.scans import LONG_TARGET, score_windows
from pairalign.batch.windows import Layout
from pairalign.batch.workers import Task, ignoring_progress
from pairalign.engine.protocol import Watcher
from pairalign.homology.masking import seeding_words
from pairalign.homology.plan import Plan, View
from pairalign.model.collection import Collection
from pairalign.model.modes import ANY_START

if TYPE_CHECKING:
    from pairalign.engine._native import Seeds

_MOST_SCORES = 1 << 22  # held at a time
# Queries in one index, in letters: few enough that their diagonals stay in the cache.
_INDEXED_LETTERS = {"protein": 30_000, "nucleotide": 400_000}
_CUT_SHORT = (
    "a target has more copies of a query than method 'blast' aligns, so some are left out: "
    "method 'exact' always finds the best"
)


class Box(NamedTuple):
    """The letters to trace: part of the view, and part of the chunk's joined letters."""

    query: slice
    target_start: int
    target_end: int
    is_global: bool  # the alignment spans it; otherwise the aligner's own mode finds it inside


class Found(NamedTuple):
    """What one view scores, by member of the chunk, with a way to the box of each entry."""

    view: View
    members: NDArray[Any]
    scores: NDArray[Any]
    box: Callable[[int], Box]


def _lowest_scores(plan: Plan, views: Sequence[View], database_size: float) -> list[list[float]]:
    """For each view, the scores below which no target, and no long target, can be a hit.

    They hold in a database of this size, and so in any larger one.
    """
    statistics, max_rate = plan.statistics, plan.limits.max_rate(database_size)

    @functools.cache
    def for_lengths(query: int, target: int) -> float:
        lowest = statistics.lowest_score(query, max_rate, target) if statistics else -math.inf
        return max(plan.limits.min_score, lowest)

    return [[for_lengths(len(view.letters), n) for n in (0, LONG_TARGET)] for view in views]


def _scaled_down(job: Job, scores: Any) -> NDArray[np.int64]:
    """Scores in the core's whole numbers, less 1 so that rounding cannot raise a cutoff."""
    scaled: NDArray[Any] = np.clip(np.multiply(scores, job.scheme.scale) - 1, 0, 2**61)
    return scaled.astype(np.int64)


def find_exactly(
    plan: Plan, job: Job, views: Sequence[View], chunk: Collection, database_size: float
) -> Iterator[list[Found]]:
    """Find the exact score of every member that can be a hit, for some views at a time."""

    def box(layout: Layout | None, row: NDArray[Any], members: NDArray[Any], entry: int) -> Box:
        member = int(members[entry])
        start, end = (
            layout.stretch(member, row) if layout else chunk.offsets[member : member + 2].tolist()
        )
        return Box(slice(0, None), start, end, is_global=False)

    step = max(1, _MOST_SCORES // (len(chunk) + chunk.residues // 1024 + 1))
    for start in range(0, len(views), step):
        part = views[start : start + step]
        lowest = _lowest_scores(plan, part, database_size)
        queries = Collection.of([view.letters for view in part], "query")
        table, layout = score_windows(job, queries, chunk, _scaled_down(job, lowest))
        found = []
        for view, row, (least, _) in zip(part, table, lowest, strict=True):
            scores = layout.best_of_windows(row) if layout else row
            members = np.flatnonzero(scores >= least)
            if job.scheme.ends & ANY_START:  # a local score of 0 is no alignment
                members = members[scores[members] > 0]
            boxes = functools.partial(box, layout, row, members)
            found.append(Found(view, members, scores[members], boxes))
        yield found


class SeededFinder:
    """Indexes the views once, for all the chunks."""

    def __init__(self, plan: Plan, job: Job, views: Sequence[View], database_size: float) -> None:
        self._job = job
        # Threads need indexes of their own to share one long target.
        total = sum(len(view.letters) for view in views)
        most = min(_INDEXED_LETTERS[plan.molecule], max(total / job.workers.threads, 5000))
        most = total / math.ceil(total / most)
        self._groups = list(batched(views, lambda view: len(view.letters), most, math.inf))
        self._indexes = [self._index(plan, group, database_size) for group in self._groups]

    def _index(self, plan: Plan, views: Sequence[View], database_size: float) -> "Seeds":
        from pairalign.engine._native import Seeds

        queries = Collection.of([view.letters for view in views], "query")
        seeding, core, spans = plan.seeding, self._job.native(queries), queries.spans
        assert seeding and core and spans
        triggers = [seeding.trigger_for(len(view.letters)) for view in views]
        lowest = _scaled_down(self._job, _lowest_scores(plan, views, database_size))
        may_seed = seeding_words(queries, seeding.word_size, plan.molecule, seeding.mask)
        return Seeds(core, seeding, spans, may_seed, np.column_stack([triggers, lowest]))

    def find(self, chunk: Collection) -> Iterator[list[Found]]:
        """The segments of each view that has any."""
        spans = chunk.spans
        assert spans is not None
        results: list[list[NDArray[Any]]] = [[] for _ in self._groups]

        def search(group: int, part: slice, watcher: Watcher) -> None:
            found = self._indexes[group].search(spans.part(part), ignoring_progress(watcher))
            if found is None:
                self._job.explain(Collection.of([], "query"), chunk, 0)
            segments, cut_short = found
            if cut_short:
                warnings.warn(_CUT_SHORT, stacklevel=1)
            segments["target"] += part.start
            results[group].append(segments)

        tasks: list[Task] = []
        for group, views in enumerate(self._groups):
            letters = sum(len(view.letters) for view in views)
            parts = min(self._job.workers.task_count(float(letters) * chunk.residues), len(chunk))
            for part, residues in split_evenly(chunk.lengths, max(parts, 1)):
                tasks.append((letters * residues, functools.partial(search, group, part)))
        self._job.workers.run(tasks)
        for views, pieces in zip(self._groups, results, strict=True):
            if not pieces:  # an empty chunk makes no task
                yield []
                continue
            segments = np.concatenate(pieces)
            order = "query", "target", "target_start", "query_start", "query_end", "target_end"
            segments = segments[np.lexsort([segments[field] for field in reversed(order)])]
            cuts = segments["query"].searchsorted(np.arange(len(views) + 1)).tolist()
            found = []
            for view, (first, end) in zip(views, itertools.pairwise(cuts), strict=True):
                if first < end:
                    own = segments[first:end]
                    box = functools.partial(_segment_box, chunk, own)
                    found.append(Found(view, own["target"], self._job.unscaled(own["score"]), box))
            yield found


def _segment_box(chunk: Collection, segments: NDArray[Any], entry: int) -> Box:
    segment = segments[entry]
    in_query = slice(int(segment["query_start"]), int(segment["query_end"]))
    offset = int(chunk.offsets[segment["target"]])
    start, end = offset + int(segment["target_start"]), offset + int(segment["target_end"])
    return Box(in_query, start, end, is_global=True)
