"""The optimal alignments of a table, in pairwise2's order.

This traceback is its own because it lists every path, and a gap's score may depend on its place.
"""

from collections.abc import Iterator

import numpy as np

from pairalign.compat.pairwise2.numpy_fill import GapScores, Table
from pairalign.compat.pairwise2.pair_scores import Floats
from pairalign.compat.pairwise2.problem import Alignment, Cell, Problem

_ROUNDING = 1e-9  # scores that could not be made whole tie within this share of the best

# A cell, and whether the walk came to it by an insertion.
State = tuple[int, int, bool]
# Where a step back leads, and its moves: M, I or D for each column.
Step = tuple[State, str]


def optimal_alignments(problem: Problem, limit: int) -> list[Alignment]:
    """The distinct alignments among the first `limit` paths."""
    table = Table(problem)
    best, cells = table.fill(keep=True)
    found: list[Alignment] = []
    # `_Walk` allows one order of two touching gaps. If no path has it, pairwise2 tries the other.
    for swapped in (False, True):
        for count, alignment in enumerate(_Walk(problem, table, cells, best, swapped), 1):
            found.append(alignment)
            if count >= limit:
                break
        if found:
            break
    if isinstance(problem.a, str):
        return list(dict.fromkeys(found))
    return [alignment for k, alignment in enumerate(found) if alignment not in found[:k]]


class _Walk:
    """A depth-first search from the end. Of two gaps that touch, the one in `b` must come first.

    If `swapped`, the sequences exchange their roles, and so do i and j.
    """

    def __init__(
        self, problem: Problem, table: Table, cells: Floats, best: float, swapped: bool
    ) -> None:
        self.problem, self.table, self.best, self.swapped = problem, table, best, swapped
        self.cells, self.deletion, self.insertion = cells, "D", "I"
        self.gaps_a, self.gaps_b = table.gaps_a, table.gaps_b
        if swapped:
            self.cells, self.deletion, self.insertion = cells.T, "I", "D"
            self.gaps_a, self.gaps_b = table.gaps_b, table.gaps_a
        self.slack = 0 if table.exact else _ROUNDING * max(1, abs(best))
        self.steps: dict[State, list[Step] | None] = {}

    def __iter__(self) -> Iterator[Alignment]:
        if not self.problem.local:
            m, n = (size - 1 for size in self.cells.shape)
            yield from self._paths((m, n), ((m, n, False), ""))
        elif self.best > self.slack:
            is_best = self.cells >= self.best - self.slack
            for i, j in np.argwhere(is_best[1:, 1:] & ~is_best[:-1, :-1])[::-1].tolist():
                if self._pairs(i + 1, j + 1, self.best):
                    yield from self._paths((i + 1, j + 1), ((i, j, False), "M"))

    def _paths(self, end: Cell, first: Step) -> Iterator[Alignment]:
        known, count, score = self.steps, 0, self.best / self.table.scale
        # Under the branches of a state lies the count of paths that were found before them.
        stack: list[tuple[State, str | int]] = [first]
        while stack:
            state, moves = stack.pop()
            if isinstance(moves, int):
                if moves == count:  # a dead end, into which there can be exponentially many ways
                    known[state] = []
                continue
            while True:
                if state not in known:
                    known[state] = self._steps_from(*state)
                steps = known[state]
                if not steps:
                    break
                if len(steps) > 1:
                    stack.append((state, count))
                    stack += [(to, step + moves) for to, step in steps[:0:-1]]
                state, step = steps[0]
                moves = step + moves
            if steps is None:
                count += 1
                i, j, _ = state
                start, stop = ((j, i), end[::-1]) if self.swapped else ((i, j), end)
                yield self.problem.result(score, start, stop, moves)

    def _steps_from(self, i: int, j: int, inserted: bool) -> list[Step] | None:
        """The optimal steps back, in order. None at the start of an alignment."""
        here = self.cells.item(i, j)
        if self.problem.local:
            if here <= self.slack:
                return None
            if here >= self.best - self.slack:  # a best alignment ends here, and is listed itself
                return []
        if not i or not j:
            return [] if j and inserted else None
        if k := self._forced_pairs(i, j):
            return [((i - k, j - k, False), "M" * k)]
        deletions = [] if inserted else self._gap_lengths(self.cells[i], j, self.gaps_a, i)
        insertions = self._gap_lengths(self.cells[:, j], i, self.gaps_b, j)
        pairs = [((i - 1, j - 1, False), "M")] * self._pairs(i, j, here)
        if not deletions and not insertions:
            return pairs
        left = [((i, j - k, False), self.deletion * k) for k in deletions]
        up = [((i - k, j, True), self.insertion * k) for k in insertions]
        # One-letter steps come first, then a deletion that reaches the edge, then the longest gaps.
        x, y = int(deletions[:1] == [1]), int(insertions[:1] == [1])
        to_edge = [left.pop()] if j > 1 and deletions[-1:] == [j] else []
        return left[:x] + pairs + up[:y] + to_edge + up[y:][::-1] + left[x:][::-1]

    def _forced_pairs(self, i: int, j: int) -> int:
        """How many pairs lead back from a cell before any gap could tie, so they make one step."""
        extend_a, extend_b, cell = self.gaps_a.extend, self.gaps_b.extend, self.cells.item
        if extend_a is None or extend_b is None:
            return 0
        if i in self.gaps_a.free_at or j in self.gaps_b.free_at:
            return 0
        slack, local, most = self.slack, self.problem.local, min(i, j)
        for k in range(most):
            needed = cell(i, j) - slack
            if cell(i, j - 1) + extend_a >= needed or cell(i - 1, j) + extend_b >= needed:
                return k
            if local and not 0 < needed < self.best - 2 * slack:
                return k
            i, j = i - 1, j - 1
        return most

    def _pairs(self, i: int, j: int, here: float) -> bool:
        pair = self.table.pair(j, i) if self.swapped else self.table.pair(i, j)
        return bool(self.cells.item(i - 1, j - 1) + pair >= here - self.slack)

    def _gap_lengths(self, line: Floats, end: int, gaps: GapScores, position: int) -> list[int]:
        """The lengths of the optimal gaps that end at `line[end]`, shortest first."""
        needed, before = line.item(end) - self.slack, line.item(end - 1)
        scores, free = gaps.by_length[position], position in gaps.free_at
        if not free and gaps.extend is not None and before + gaps.extend < needed:
            return []
        lengths = [1] if before + (0 if free else scores.item(1)) >= needed else []
        if end > 1:
            charged = np.minimum(scores[2 : end + 1], 0) if free else scores[2 : end + 1]
            lengths += ((line[end - 2 :: -1] + charged >= needed).nonzero()[0] + 2).tolist()
        if self.problem.local and lengths:  # no gap passes over the end of another best alignment
            tops = (line[end - lengths[-1] : end][::-1] >= self.best - self.slack).nonzero()[0]
            lengths = [k for k in lengths if not len(tops) or k <= tops[0]]
        return lengths
