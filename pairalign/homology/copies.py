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
from pairalign.engine import Solver, make_solver


class Box(NamedTuple):
    """A stretch of a target and one of the query, and the best score inside them."""

    score: float
    start: int
    end: int
    query: slice = slice(0, None)
    is_global: bool = False  # the alignment spans it; otherwise the search's mode finds it inside


class BoxAligner:
    """What aligning in boxes needs to know of a search's scoring."""

    def __init__(self, solver: Solver) -> None:
        self._solver, settings = solver, solver.settings
        scores = [settings.match or 0, settings.mismatch or 0]
        self.best_pair = max(0, *scores) if settings.matrix is None else settings.matrix.array.max()
        self.reach = functools.cache(self._reach)

    def solver(self, is_global: bool) -> Solver:
        """The search's own, or the same in global mode."""
        return self._global_solver if is_global else self._solver

    @functools.cached_property
    def _global_solver(self) -> Solver:
        return make_solver(self._solver.settings._replace(mode="global"))

    def _reach(self, query_length: int) -> int | None:
        has_gap_function = self._solver.settings.gap is not None
        return None if has_gap_function else self._solver.scheme.reach(query_length)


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
        return self.within(start, end) == [(start, end)]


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

    def push_scored(stretches: Iterable[tuple[int, int]], part: slice) -> None:
        letters = query[part]
        for start, end in stretches:
            if max(aligner.best_pair, 0) * min(end - start, len(letters)) >= lowest:
                score = aligner.solver(False).engine.score(letters, bytes(target[start:end]))
                assert score is not None
                push(Box(score, start, end, part))

    free.take(first.target_start, first.target_end)
    for box in boxes:
        push(box)
    while heap:
        *_, box, found = heapq.heappop(heap)
        if found is not None and found.target_start == found.target_end:
            continue  # in infix mode: leaving the whole query unaligned is the best in this box
        if found is not None and free.holds(found.target_start, found.target_end):
            yield found
            free.take(found.target_start, found.target_end)
        if not free.holds(box.start, box.end):
            push_scored(free.within(box.start, box.end), box.query)
        elif not box.is_global and (windows := _windows(box, aligner.reach(len(query)))):
            push_scored(windows, box.query)
        else:
            push(box, _align(aligner, query, target, box))


def _windows(box: Box, reach: int | None) -> list[tuple[int, int]]:
    """Short windows of a long box, so that each of many copies costs only its surroundings."""
    if reach is None or box.end - box.start <= 4 * reach:
        return []
    starts = range(box.start, box.end - reach, 2 * reach)
    return [(start, min(start + 3 * reach, box.end)) for start in starts]


def _align(aligner: BoxAligner, query: bytes, target: memoryview, box: Box) -> Alignment:
    pair = query[box.query], bytes(target[box.start : box.end])
    raw = aligner.solver(box.is_global).engine.align(*pair)
    assert raw is not None
    return shifted(make_alignment(raw, *pair), box.query.start, box.start)
