"""The copies around the seed hits of long pairs, for the fast method.

The shorter sequence of a pair is aligned whole, with a window of the longer one around each seed
hit. A window that scores enough gets margins as wide as any alignment can span. A copy is reported
only if it is so far from the margins' ends that every better alignment that overlaps it lies
inside. So it is the one that the exact search finds there.
"""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import ranks_in_runs, run_numbers, starts_a_run
from pairalign.homology.extenders.copies import FurtherCopies, may_have_further_copies
from pairalign.homology.judging import Judge
from pairalign.homology.plan import WARNING_EVALUE
from pairalign.homology.queries import perfect_scores
from pairalign.homology.regions import Regions
from pairalign.sequences.coordinates import SIDES, other_side, range_in

_DIAGONAL_STEP = 64  # PA_DIAGONAL_STEP in the C core
_SLACK = 32  # diagonals on each side of a seed hit's, for gaps
_SPARE_COPIES = 3  # beyond `per_target`, for the warnings and the mapping quality


def copies_around(pairs: Regions, diagonals: Integers, judge: Judge) -> Regions:
    """A region for each copy. `pairs` has a row with the whole sequences for each seed hit."""
    in_query = pairs.query_end > judge.extender.chunk.lengths[pairs.target]
    copies = Regions.concatenate(
        [
            _Windows(judge, side).copies(pairs.take(rows), diagonals[rows])
            for side, rows in zip(SIDES, (in_query, ~in_query), strict=True)
        ]
    )
    order = copies.query_end, copies.target_end, -copies.score, copies.target, copies.query
    copies = copies.take(np.lexsort(order))
    return dataclasses.replace(copies, is_best=starts_a_run(copies.query, copies.target))


class _Windows:
    """Works on the pairs whose longer sequence is on one side."""

    def __init__(self, judge: Judge, long_side: str) -> None:
        self._judge, self._extender, self._plan = judge, judge.extender, judge.plan
        self._long, self._short = long_side, other_side(long_side)
        wants_all = judge.plan.per_target == 0 or any(judge.plan.limits.similarity)
        self._listed = None if wants_all else judge.plan.per_target or 1  # copies of each pair

    def copies(self, pairs: Regions, diagonals: Integers) -> Regions:
        """The smallest region around each copy."""
        extender, side = self._extender, self._long
        first = diagonals if side == "target" else -diagonals - _DIAGONAL_STEP
        last = first + _DIAGONAL_STEP + range_in(pairs, self._short)[1]
        tight = extender.widened(pairs.within(side, first, last), side, _SLACK).merged(side)[0]
        if self._plan.circular:  # What starts in the second lap is in the first as well.
            tight = tight.take(tight.target_start < extender.chunk.periods[tight.target])
        tight = self._promising(dataclasses.replace(tight, score=extender.score_all(tight)))
        wide, owners = extender.widened(tight, side, self._reach(tight, 0)).merged(side)
        found = extender.align_all(wide)
        wide.score, rows = found.score, np.arange(len(wide))
        # A further copy is worth finding only if it lies around a seed hit too.
        cutoffs = self._judge.score_cutoffs(tight)
        has_more = may_have_further_copies(
            extender, tight, found.take(owners), cutoffs, side, max_cells=math.inf
        )
        cutoff_of = dict(zip(owners[has_more].tolist(), cutoffs[has_more].tolist(), strict=True))
        if further := list(self._further_copies(wide, found, cutoff_of)):
            more_rows, alignments = zip(*further, strict=True)
            rows = np.append(rows, more_rows)
            found = AlignmentColumns.concatenate([found, AlignmentColumns.of_each(alignments)])
        wide = wide.take(rows)
        return wide.around(found).take(self._is_proved(wide, found))

    def _promising(self, windows: Regions) -> Regions:
        """Those that reach the cutoff, and unless all copies are wanted, only each pair's best."""
        windows = windows.take(windows.score >= self._judge.score_cutoffs(windows))
        if self._listed is None:
            return windows
        pairs = run_numbers(windows.query, windows.target)
        order = np.lexsort((-windows.score, pairs))
        ranked, ranks = windows.take(order), ranks_in_runs(pairs[order])
        is_tie = ranks - ranks_in_runs(pairs[order], ranked.score) < self._listed
        is_strong = ranked.score >= self._judge.score_cutoffs(ranked, WARNING_EVALUE)
        is_kept = (ranks < self._listed + _SPARE_COPIES) & (is_tie | is_strong)
        return windows.take(np.sort(order[is_kept]))

    def _further_copies(
        self, wide: Regions, firsts: AlignmentColumns, cutoff_of: dict[int, float]
    ) -> Iterator[tuple[int, Any]]:
        boxes = list(wide.around(firsts).rows())
        for row, cutoff in cutoff_of.items():
            own = wide.take(slice(row, row + 1))
            copies = FurtherCopies(
                self._extender, own, first=boxes[row], copies_in=self._long, period=0, cutoff=cutoff
            )
            most = self._listed and self._listed + _SPARE_COPIES
            yield from ((row, copy) for copy in itertools.islice(copies, most))

    def _is_proved(self, wide: Regions, found: AlignmentColumns) -> Flags:
        """Whether each window holds every alignment that overlaps its copy and scores as much."""
        reach = self._reach(wide, found.score)
        needed = self._extender.widened(wide.around(found), self._long, reach)
        (start, end), (first, last) = range_in(wide, self._long), range_in(needed, self._long)
        is_proved: Flags = (start <= first) & (last <= end)
        return is_proved

    def _reach(self, windows: Regions, scores: Any) -> Integers:
        letters = self._extender.frames_in(self._short)
        rows, numbers = np.unique(getattr(windows, self._short), return_inverse=True)
        perfect = perfect_scores(self._plan, letters.take(rows), self._short)[numbers]
        return self._extender.reach_above(letters.lengths[rows][numbers], perfect - scores)
