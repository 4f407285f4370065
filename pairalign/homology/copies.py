"""The further alignments with one target: each the best that shares no target letter with those
before it.

The search has already scored some boxes, such as the windows of a long target, and each optimal
alignment lies whole in one of them. Taking letters away never raises a box's score. So the boxes
wait in a heap under their old scores, and only those that reach its top are aligned again.
"""

import bisect
import functools
import heapq
import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pairalign.alignment import Alignment, make_alignment, shifted
from pairalign.batch.job import Job
from pairalign.batch.pairs import align_pairs
from pairalign.batch.scans import score_table
from pairalign.engine import make_solver
from pairalign.model.collection import Collection

_SMALL_TABLE = 1 << 20  # cells; up to here a traceback adds too little to score a box first
_FEWEST_SCANNED = 32
_MANY_LONG_BOXES = 8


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


class BoxAligner:
    """Scores and aligns in boxes, with a search's scoring and on its threads."""

    def __init__(self, job: Job) -> None:
        # Windows, laps and copies all count on the earliest end, whichever side gaps go to.
        self._job, settings = job._replace(solver=job.solver.keeping_ends()), job.solver.settings
        scores = [settings.match, settings.mismatch]
        self.best_pair = max(0, *scores if settings.matrix is None else settings.matrix.array.flat)
        self.reach = functools.cache(self._reach)

    def align_all(self, boxes: list[Box], pairs: list[tuple[bytes, bytes]]) -> Iterator[Alignment]:
        """The alignment in each box, from its letters. The boxes must be all global, or none."""
        sides = map(Collection.of, zip(*pairs, strict=True), ("query", "target"))
        for box, found in zip(boxes, align_pairs(self._job_for(boxes[0]), *sides), strict=True):
            yield shifted(found, box.query.start, box.start)

    def align(self, box: Box, pair: tuple[bytes, bytes]) -> Alignment:
        """The same for one box, at less cost."""
        raw = self._job_for(box).solver.tracer.align(*pair)
        assert raw is not None
        return shifted(make_alignment(raw, *pair, self._job.scheme), box.query.start, box.start)

    def scores(self, query: bytes, targets: list[bytes]) -> list[float]:
        """The score against each target. A scan has a fixed cost, which only many repay."""
        if len(targets) < _FEWEST_SCANNED:
            return [self._job.solver.engine.score(query, each) or 0 for each in targets]
        table = score_table(self._job, Collection.of_one(query), Collection.of(targets, "target"))
        return list(table[0].tolist())

    def _job_for(self, box: Box) -> Job:
        return self._global_job if box.is_global else self._job

    @functools.cached_property
    def _global_job(self) -> Job:
        settings = self._job.solver.settings._replace(mode="global")
        return self._job._replace(solver=make_solver(settings))

    def _reach(self, query_length: int) -> int | None:
        has_gap_function = self._job.solver.settings.gap is not None
        return None if has_gap_function else self._job.scheme.reach(query_length)


class _FreeLetters:
    """The letters of a target that no alignment has taken. On a circle, every lap loses them."""

    def __init__(self, period: int) -> None:
        self._period = period
        self._taken: list[tuple[int, int]] = []  # sorted by start, and so by end

    def take(self, start: int, end: int) -> None:
        for shift in {-self._period, 0, self._period}:
            bisect.insort(self._taken, (start + shift, end + shift))

    def within(self, start: int, end: int) -> list[tuple[int, int]]:
        """The free stretches between two positions."""
        stretches = []
        index = max(bisect.bisect(self._taken, (start, start)) - 1, 0)
        while index < len(self._taken) and self._taken[index][0] < end:
            stretches.append((start, self._taken[index][0]))
            start, index = max(start, self._taken[index][1]), index + 1
        return [(first, last) for first, last in [*stretches, (start, end)] if first < last]

    def holds(self, start: int, end: int) -> bool:
        before = bisect.bisect(self._taken, (end,))  # how many start before `end`
        return not before or self._taken[before - 1][1] <= start


def further_alignments(
    aligner: BoxAligner,
    query: bytes,
    target: memoryview,
    period: int,
    first: Alignment,
    boxes: Iterable[Box],
    lowest: float,
) -> Iterator[Alignment]:
    """Yield those after `first` that score `lowest` or more, best first.

    `period` is the length of a circle that `target` goes round more than once, and otherwise 0.
    """
    free, heap, serial = _FreeLetters(period), list[Any](), itertools.count()

    def push(box: Box, found: Alignment | None = None) -> None:
        # Equal scores follow the tie rule: the earliest end, from the box that sees furthest back.
        # A box that is not yet aligned comes before any end that it may hold.
        end = (box.start, 0) if found is None else (found.target_end, found.query_end)
        if box.score >= lowest:
            heapq.heappush(heap, (-box.score, end, box.start, next(serial), box, found))

    def push_scored(stretches: list[tuple[int, int]], part: slice) -> None:
        scores = aligner.scores(query[part], [bytes(target[a:b]) for a, b in stretches])
        for score, (start, end) in zip(scores, stretches, strict=True):
            push(Box(score, start, end, part))

    def push_aligned(box: Box) -> None:
        found = aligner.align(box, box.letters(query, target))
        push(Box(found.score, *box[1:]), found)

    def push_free_parts(box: Box) -> None:
        rows = len(query[box.query])
        for start, end in free.within(box.start, box.end):
            if aligner.best_pair * min(end - start, rows) < lowest:
                continue
            if rows * (end - start) <= _SMALL_TABLE and end - start <= longest:
                push_aligned(Box(box.score, start, end, box.query))
            else:
                push_scored([(start, end)], box.query)

    def is_long(box: Box) -> bool:
        return not box.is_global and box.end - box.start > longest

    reach = aligner.reach(len(query)) or len(target)
    longest, long_boxes_met = 4 * reach, 0
    free.take(first.target_start, first.target_end)
    for box in boxes:
        push(box)
    while heap:
        box, found = heapq.heappop(heap)[-2:]
        if found is not None and found.target_start == found.target_end:
            continue  # in infix mode: leaving the whole query unaligned is the best in this box
        if found is not None and free.holds(found.target_start, found.target_end):
            yield found
            free.take(found.target_start, found.target_end)
        if is_long(box):
            long_boxes, long_boxes_met = [box], long_boxes_met + 1
            if long_boxes_met == _MANY_LONG_BOXES:  # then one scan of them all fills its lanes
                long_boxes += [entry[-2] for entry in heap if is_long(entry[-2])]
                heap[:] = sorted(entry for entry in heap if not is_long(entry[-2]))
            push_scored(list(_short_windows(long_boxes, reach, free)), slice(0, None))
        elif free.holds(box.start, box.end):
            push_aligned(box)
        else:
            push_free_parts(box)


def _short_windows(boxes: list[Box], reach: int, free: _FreeLetters) -> Iterator[tuple[int, int]]:
    """The free letters of long boxes in short windows, so that a copy costs only its own."""
    covered = 0
    for start, end in sorted((box.start, box.end) for box in boxes):
        # What starts further back than this ends within the earlier boxes, and is in their windows.
        for first, last in free.within(max(start, covered - reach), end):
            for at in range(first, max(last - reach, first + 1), 3 * reach):
                yield at, min(at + 4 * reach, last)
        covered = max(covered, end)
