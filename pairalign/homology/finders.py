"""The two ways to find what each view of a query scores against a chunk of targets."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.job import Job, split_evenly
from pairalign.batch.named import batched
from pairalign.batch.scans import LONG_TARGET, score_windows
from pairalign.batch.windows import Layout
from pairalign.batch.workers import Task, ignoring_progress
from pairalign.engine.protocol import Watcher
from pairalign.homology.copies import Box
from pairalign.homology.masking import seeding_words
from pairalign.homology.plan import Plan, View
from pairalign.homology.scored import ScoredChunk
from pairalign.model.collection import Collection

if TYPE_CHECKING:
    from pairalign.engine._native import Seeds

_MOST_SCORES = 1 << 22  # held at a time
# Queries in one index, in letters: few enough that their diagonals stay in the cache.
_INDEXED_LETTERS = {"protein": 30_000, "nucleotide": 400_000}


class Found(NamedTuple):
    """What one view scores against members of a chunk, with a way to the boxes of each entry."""

    view: View
    members: NDArray[Any]
    scores: NDArray[Any]
    best_box: Callable[[int], Box]
    # All that may hold an alignment with the entry's member; None if each is an entry of its own.
    all_boxes: Callable[[int], Iterable[Box]] | None


def _lowest_scores(plan: Plan, views: Sequence[View], database_size: float) -> list[list[float]]:
    """For each view, the scores below which no target, and no long target, can be a hit."""
    lowest = functools.cache(functools.partial(plan.lowest_score, database_size))
    long = 0 if plan.circular else LONG_TARGET  # the core would count a short circle's second lap
    return [[lowest(len(view.letters), length) for length in (0, long)] for view in views]


def find_exactly(
    plan: Plan, job: Job, views: Sequence[View], scored: ScoredChunk, database_size: float
) -> Iterator[list[Found]]:
    """Find the exact score of every member that can be a hit, for some views at a time."""
    chunk = scored.members
    step = max(1, _MOST_SCORES // (len(chunk) + chunk.residues // 1024 + 1))
    for start in range(0, len(views), step):
        part = views[start : start + step]
        lowest = _lowest_scores(plan, part, database_size)
        queries = Collection.of([view.letters for view in part], "query")
        table, layout = score_windows(job, queries, chunk, job.scaled_below(lowest))
        found = []
        for view, row, (least, _) in zip(part, table, lowest, strict=True):
            scores = layout.best_of_windows(row) if layout else row
            members = np.flatnonzero(scores >= least)
            if plan.circular:  # a frame that has run on into another is left empty
                members = members[scored.periods[members] > 0]
            boxes = _WindowBoxes(chunk, layout, row, members, least)
            found.append(Found(view, members, scores[members], boxes.best, boxes.all))
        yield found


class _WindowBoxes(NamedTuple):
    """One view's scores in the windows of a scan."""

    chunk: Collection
    layout: Layout | None
    scores: NDArray[Any]
    members: NDArray[Any]  # of each entry
    least: float

    def best(self, entry: int) -> Box:
        """The box that gives the same alignment as the whole member."""
        boxes = self.all(entry)
        best = max(boxes, key=lambda box: box.score)
        # The first best window holds the earliest end, but a tied path may start before it.
        return (
            best._replace(start=max(best.start - self.layout.overlap, 0)) if self.layout else best
        )

    def all(self, entry: int) -> list[Box]:
        member, layout = int(self.members[entry]), self.layout
        offset, end = self.chunk.offsets[member : member + 2].tolist()
        if layout is None or layout.first_window is None:
            return [Box(self.scores[member].item(), 0, end - offset)]
        first, last = layout.first_window[member : member + 2].tolist()
        windows = first + np.flatnonzero(self.scores[first:last] >= self.least)
        spans = layout.targets.spans
        columns = self.scores[windows], spans.starts[windows] - offset, spans.ends[windows] - offset
        return list(map(Box, *(column.tolist() for column in columns)))


class SeededFinder:
    """Indexes the views once, for all the chunks."""

    def __init__(self, plan: Plan, job: Job, views: Sequence[View], database_size: float) -> None:
        self._plan, self._job = plan, job
        self.is_cut_short = False  # whether a target had more copies than were aligned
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
        lowest = self._job.scaled_below(_lowest_scores(plan, views, database_size))
        may_seed = seeding_words(queries, seeding.word_size, plan.molecule, seeding.mask)
        return Seeds(core, seeding, spans, may_seed, np.column_stack([triggers, lowest]))

    def find(self, scored: ScoredChunk) -> Iterator[list[Found]]:
        """The segments of each view that has any."""
        chunk = scored.members
        spans = chunk.spans
        assert spans is not None
        results: list[list[NDArray[Any]]] = [[] for _ in self._groups]

        def search(group: int, part: slice, watcher: Watcher) -> None:
            found = self._indexes[group].search(spans.part(part), ignoring_progress(watcher))
            if found is None:
                self._job.explain(Collection.of([], "query"), chunk, 0)
            segments, cut_short = found
            if cut_short:
                self.is_cut_short = True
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
            yield list(self._by_view(views, np.concatenate(pieces), scored)) if pieces else []

    def _by_view(
        self, views: list[View], segments: NDArray[Any], scored: ScoredChunk
    ) -> Iterator[Found]:
        if self._plan.circular:  # what starts in the second lap was found in the first as well
            segments = segments[segments["target_start"] < scored.periods[segments["target"]]]
        # The sort is stable, so fasta's own choice stays the first for each member.
        keys = [segments["target"], segments["query"]]
        if self._plan.per_target is not None or self._plan.circular:
            keys = [segments["query_end"], segments["target_end"], -segments["score"], *keys]
        segments = segments[np.lexsort(keys)]
        scores = self._job.unscaled(segments["score"])
        fields = [segments[name].tolist() for name in ("target_start", "target_end")]
        parts = map(slice, segments["query_start"].tolist(), segments["query_end"].tolist())
        boxes = list(map(Box, scores.tolist(), *fields, parts, itertools.repeat(True)))
        cuts = segments["query"].searchsorted(np.arange(len(views) + 1)).tolist()
        for view, (first, end) in zip(views, itertools.pairwise(cuts), strict=True):
            if first < end:
                own = slice(first, end)
                yield self._found(view, segments["target"][own], scores[own], boxes[own], scored)

    def _found(
        self,
        view: View,
        members: NDArray[Any],
        scores: NDArray[Any],
        boxes: list[Box],
        scored: ScoredChunk,
    ) -> Found:
        """By default each of blast's boxes is an entry. Otherwise each member's first one is."""
        plan = self._plan
        lists_all = plan.per_target is None and not (plan.seeding and plan.seeding.fasta)
        if lists_all and not plan.circular:
            return Found(view, members, scores, boxes.__getitem__, None)
        entries = np.flatnonzero(np.diff(members, prepend=-1)).tolist()
        groups = [boxes[a:b] for a, b in itertools.pairwise([*entries, len(boxes)])]
        if lists_all:
            periods = scored.periods[members[entries]].tolist()
            is_tail = itertools.chain.from_iterable(map(_are_tails, groups, periods))
            entries = np.flatnonzero(~np.fromiter(is_tail, bool)).tolist()
        best = [boxes[entry] for entry in entries].__getitem__
        every = None if lists_all else groups.__getitem__
        return Found(view, members[entries], scores[entries], best, every)


def _are_tails(boxes: list[Box], period: int) -> Iterator[bool]:
    """Whether each box on a circle is only the end of another that crosses the origin."""
    crossing = [box for box in boxes if box.end > period]
    for box in boxes:
        yield any(
            box.end + period <= other.end
            and other.query.start <= box.query.start
            and box.query.stop <= other.query.stop
            for other in crossing
        )
