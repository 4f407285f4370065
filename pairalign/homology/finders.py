"""The two ways to find what each view of a query scores against a chunk of targets."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.batch.columnar import (
    Flags,
    Integers,
    best_in_runs,
    expanded,
    starts_a_run,
    whole_runs,
)
from pairalign.batch.columns import packed
from pairalign.batch.named import batched
from pairalign.engine.protocol import Watcher
from pairalign.homology.boxes import Boxes
from pairalign.homology.masking import seeding_words
from pairalign.homology.plan import Plan, Views
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Bars
from pairalign.homology.statistics.gumbel import Floats
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.scans import LONG_TARGET, score_windows
from pairalign.parallel.windows import Layout
from pairalign.parallel.workers import Task, ignoring_progress

if TYPE_CHECKING:
    from pairalign.engine._native import Seeds

_MOST_SCORES = 1 << 21  # held at a time
# Queries in one index, in letters: few enough that their diagonals stay in the cache.
_INDEXED_LETTERS = {"protein": 30_000, "nucleotide": 400_000}


class Found(NamedTuple):
    """What some views score against members of a chunk, with a way to the boxes of each entry."""

    views: Views
    rows: Integers  # each entry's, among the views
    members: Integers
    scores: NDArray[Any]
    best_boxes: Callable[[Integers], Boxes]  # of the entries given
    # All that may hold an alignment of their view with their member, and whose each one is.
    # None if each box is an entry of its own.
    all_boxes: Callable[[Integers], tuple[Integers, Boxes]] | None

    @classmethod
    def of_boxes(
        cls, views: Views, rows: Integers, members: Integers, boxes: Boxes, entries: Integers
    ) -> "Found":
        """From the boxes of each view and member in turn. `entries` are some of the boxes."""
        runs = starts_a_run(rows, members).cumsum()

        def all_boxes(chosen: Integers) -> tuple[Integers, Boxes]:
            owners, own = whole_runs(runs, entries[chosen])
            return owners, boxes.take(own)

        best = boxes.take(entries)
        return cls(views, rows[entries], members[entries], best.score, best.take, all_boxes)


def _lowest_scores(plan: Plan, views: Views, size: float, bars: Bars | None = None) -> Floats:
    """For each view, the scores below which no target, and no long target, can be a hit."""
    lowest = functools.cache(functools.partial(plan.lowest_score, size))
    long = 0 if plan.circular else LONG_TARGET  # the core would count a short circle's second lap
    lengths = views.letters.lengths.tolist()
    scores = np.array([(lowest(length, 0), lowest(length, long)) for length in lengths])
    if bars is None:
        return scores
    # A full top leaves room only for what reaches its last score, or may outlast a leader.
    for row in np.flatnonzero(bars.is_set[views.query]).tolist():
        query = views.query[row]
        bar, at_risk = np.nextafter(float(bars.score[query]), -np.inf), bars.rate[query]
        outlasting = lowest(lengths[row], 0, at_risk * size) if at_risk else math.inf
        scores[row] = np.maximum(scores[row], min(bar, outlasting))
    return scores


def find_exactly(
    plan: Plan, job: Job, views: Views, scored: ScoredChunk, size: float, bars: Bars
) -> Iterator[Found]:
    """Find the exact score of every member that can be a hit, for some views at a time."""
    chunk = scored.members
    step = max(1, _MOST_SCORES // (len(chunk) + chunk.residues // 1024 + 1))
    for start in range(0, len(views), step):
        part = views.take(slice(start, start + step))
        lowest = _lowest_scores(plan, part, size, bars)
        table, layout = score_windows(job, packed(part.letters), chunk, job.scaled_below(lowest))
        scores = layout.best_of_windows(table) if layout else table
        passes = scores >= lowest[:, :1]
        if plan.circular:  # a frame that has run on into another is left empty
            passes &= scored.periods > 0
        rows, members = np.nonzero(passes)
        boxes = _WindowBoxes(scored, layout, part, table, lowest[:, 0], rows, members)
        yield Found(part, rows, members, scores[passes], boxes.best, boxes.all)


class _WindowBoxes(NamedTuple):
    """The scores of some views in the windows of a scan."""

    scored: ScoredChunk
    layout: Layout | None
    views: Views
    table: NDArray[Any]
    least: Floats  # for each view
    rows: Integers  # for each entry, as is the next
    members: Integers

    def best(self, entries: Integers) -> Boxes:
        """The boxes that give the same alignments as the whole members."""
        owners, boxes = self.all(entries)
        best = boxes.take(best_in_runs(owners, boxes.score))
        # The first best window holds the earliest end, but a tied path may start before it.
        overlap = self.layout.overlap if self.layout else 0
        return dataclasses.replace(best, start=np.maximum(best.start - overlap, 0))

    def all(self, entries: Integers) -> tuple[Integers, Boxes]:
        rows, members, layout = self.rows[entries], self.members[entries], self.layout
        owners, windows, spans = np.arange(len(entries)), members, self.scored.spans
        if layout and layout.first_window is not None:
            owners, windows = expanded(
                layout.first_window[members], layout.first_window[members + 1]
            )
            passes = self.table[rows[owners], windows] >= self.least[rows[owners]]
            owners, windows, spans = owners[passes], windows[passes], layout.targets.spans
        rows, offsets = rows[owners], self.scored.spans.starts[members[owners]]
        stretches = spans.starts[windows] - offsets, spans.ends[windows] - offsets
        whole_views = np.zeros_like(rows), self.views.letters.lengths[rows]
        return owners, Boxes(self.table[rows, windows], *stretches, *whole_views)


class SeededFinder:
    """Indexes the views once, for all the chunks."""

    def __init__(self, plan: Plan, job: Job, views: Views, database_size: float) -> None:
        self._plan, self._job = plan, job
        self.is_cut_short = False  # whether a target had more copies than were aligned
        # Threads need indexes of their own to share one long target.
        lengths = views.letters.lengths.tolist()
        most = min(_INDEXED_LETTERS[plan.molecule], max(sum(lengths) / job.workers.threads, 5000))
        most = sum(lengths) / math.ceil(sum(lengths) / most)
        groups = batched(range(len(views)), lengths.__getitem__, most, math.inf)
        self._groups = [views.take(np.array(rows)) for rows in groups]
        self._indexes = [self._index(plan, group, database_size) for group in self._groups]

    def _index(self, plan: Plan, views: Views, database_size: float) -> "Seeds":
        from pairalign.engine._native import Seeds

        queries = packed(views.letters)
        seeding, core, spans = plan.seeding, self._job.native(queries), queries.spans
        assert seeding and core and spans
        triggers = list(map(seeding.trigger_for, queries.lengths.tolist()))
        lowest = self._job.scaled_below(_lowest_scores(plan, views, database_size))
        may_seed = seeding_words(queries, seeding.word_size, plan.molecule, seeding.mask)
        return Seeds(core, seeding, spans, may_seed, np.column_stack([triggers, lowest]))

    def find(self, scored: ScoredChunk) -> Iterator[Found]:
        """The segments of each group of views."""
        chunk, spans = scored.members, scored.spans
        results: list[list[NDArray[Any]]] = [[] for _ in self._groups]

        def search(group: int, part: slice, watcher: Watcher) -> None:
            found = self._indexes[group].search(spans.take(part), ignoring_progress(watcher))
            if found is None:
                self._job.explain(packed(self._groups[group].letters), chunk, 0)
            segments, cut_short = found
            if cut_short:
                self.is_cut_short = True
            segments["target"] += part.start
            results[group].append(segments)

        tasks: list[Task] = []
        for group, views in enumerate(self._groups):
            letters = int(views.letters.lengths.sum())
            parts = min(self._job.workers.task_count(float(letters) * chunk.residues), len(chunk))
            for part, residues in split_evenly(chunk.lengths, max(parts, 1)):
                tasks.append((letters * residues, functools.partial(search, group, part)))
        self._job.workers.run(tasks)
        for views, pieces in zip(self._groups, results, strict=True):
            if pieces:
                yield self._found(views, np.concatenate(pieces), scored)

    def _found(self, views: Views, segments: NDArray[Any], scored: ScoredChunk) -> Found:
        """By default each of blast's boxes is an entry. Otherwise each member's first one is."""
        plan = self._plan
        if plan.circular:  # what starts in the second lap was found in the first as well
            segments = segments[segments["target_start"] < scored.periods[segments["target"]]]
        # The sort is stable, so fasta's own choice stays the first for each member.
        keys = [segments["target"], segments["query"]]
        if plan.per_target is not None or plan.circular:
            keys = [segments["query_end"], segments["target_end"], -segments["score"], *keys]
        segments = segments[np.lexsort(keys)]
        rows, members = segments["query"], segments["target"]
        boxes = Boxes(
            score=self._job.unscaled(segments["score"]),
            start=segments["target_start"],
            end=segments["target_end"],
            query_start=segments["query_start"],
            query_end=segments["query_end"],
            is_global=True,
        )
        is_first = starts_a_run(rows, members)
        if plan.per_target is not None or (plan.seeding and plan.seeding.fasta):
            return Found.of_boxes(views, rows, members, boxes, np.flatnonzero(is_first))
        entries = np.arange(len(rows))
        if plan.circular:
            entries = entries[~_are_tails(boxes, is_first, scored.periods[members])]
        return Found.of_boxes(views, rows, members, boxes, entries)._replace(all_boxes=None)


def _are_tails(boxes: Boxes, is_first: Flags, periods: Integers) -> Flags:
    """Whether each box on a circle is only the end of one in its run that crosses the origin."""
    crossing = np.flatnonzero(boxes.end > periods)
    owners, rows = whole_runs(is_first.cumsum(), crossing)
    box, other = boxes.take(rows), boxes.take(crossing[owners])
    is_within = (other.query_start <= box.query_start) & (box.query_end <= other.query_end)
    return np.isin(
        np.arange(len(periods)), rows[is_within & (box.end + periods[rows] <= other.end)]
    )
