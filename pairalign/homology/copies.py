"""The further alignments with one target: each the best that shares no target letter with those
before it.

The search has already scored some boxes, such as the windows of a long target, and each optimal
alignment lies whole in one of them. Taking letters away never raises a box's score. So the boxes
wait in a heap under their old scores, and only those that reach its top are aligned again.
"""

import bisect
import dataclasses
import heapq
import itertools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pairalign.alignment import Alignment
from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Integers
from pairalign.batch.traced import Traced
from pairalign.homology.boxes import Box, BoxAligner, Boxes
from pairalign.homology.statistics.gumbel import Floats

_SMALL_TABLE = 1 << 20  # cells; up to here a traceback adds too little to score a box first
_MANY_LONG_BOXES = 8


def may_have_further(
    aligner: BoxAligner,
    queries: Spans,
    targets: Spans,
    firsts: Traced,
    owners: Integers,
    boxes: Boxes,
    lowest: Floats,
) -> Integers:
    """The rows for which `further_alignments` may yield any. `owners` has the row of each box.

    Most targets have none, which the letters on either side of the first alignment show.
    """
    before = dataclasses.replace(boxes, end=np.minimum(boxes.end, firsts.target_start[owners]))
    after = dataclasses.replace(boxes, start=np.maximum(boxes.start, firsts.target_end[owners]))
    is_hopeful = np.zeros(len(firsts), np.bool_)
    for side in before, after:
        height, width = side.query_end - side.query_start, side.end - side.start
        most = np.minimum(side.score, 1.0 * aligner.best_pair * np.minimum(height, width))
        is_open = (width > 0) & (most >= lowest[owners])
        is_hopeful[owners[is_open & (height * width > _SMALL_TABLE)]] = True
        is_open &= ~is_hopeful[owners]
        rows, tried = owners[is_open], dataclasses.replace(side.take(is_open), is_global=False)
        scores = aligner.score_all(tried, queries.take(rows), targets.take(rows))
        is_hopeful[rows[scores >= lowest[rows]]] = True
    return np.flatnonzero(is_hopeful)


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
    first: tuple[int, int],
    boxes: Iterable[Box],
    lowest: float,
) -> Iterator[Alignment]:
    """Yield those that score `lowest` or more, best first, after one that took the range `first`.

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
    free.take(*first)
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
