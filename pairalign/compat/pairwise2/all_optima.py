"""The optimal alignments of a table, in pairwise2's order.

The engine's traceback cannot serve: this one lists every path, and a gap's score may depend on
its position.
"""

from collections.abc import Iterator

from pairalign.compat.pairwise2.cells import State, Step
from pairalign.compat.pairwise2.problem import Alignment, Cell, Problem
from pairalign.compat.pairwise2.whole_table import Table


def optimal_alignments(problem: Problem, limit: int) -> list[Alignment]:
    """The distinct alignments among the first `limit` paths."""
    table = Table(problem, keeps_rows=True)
    found: list[Alignment] = []
    # `_Walk` allows one order of two touching gaps. If no path has it, pairwise2 tries the other.
    for swapped in (False, True):
        for count, alignment in enumerate(_Walk(problem, table, swapped), 1):
            found.append(alignment)
            if count >= limit:
                break
        if found:
            break
    if isinstance(problem.a, str):
        return list(dict.fromkeys(found))
    return [alignment for k, alignment in enumerate(found) if alignment not in found[:k]]


class _Walk:
    """A depth-first traceback. Where two gaps touch, the gap in `b` must come first.

    If `swapped`, the sequences exchange their roles, and so do i and j.
    """

    def __init__(self, problem: Problem, table: Table, swapped: bool) -> None:
        self.problem, self.score, self.swapped = problem, table.score, swapped
        self.cells = table.swapped() if swapped else table.cells
        self.steps: dict[State, list[Step] | None] = {}

    def __iter__(self) -> Iterator[Alignment]:
        if not self.problem.local:
            m, n = len(self.problem.a), len(self.problem.b)
            i, j = (n, m) if self.swapped else (m, n)
            yield from self._paths((i, j), ((i, j, False), ""))
        elif self.cells.best > self.cells.slack:
            for i, j in self.cells.local_ends():
                yield from self._paths((i, j), ((i - 1, j - 1, False), "M"))

    def _paths(self, end: Cell, first: Step) -> Iterator[Alignment]:
        known, count = self.steps, 0
        # At a branch, the number of paths found so far is pushed below the alternatives. If it is
        # unchanged when it is popped again, the state is a dead end.
        stack: list[tuple[State, str | int]] = [first]
        while stack:
            state, moves = stack.pop()
            if isinstance(moves, int):
                # Remember the dead end: exponentially many paths may lead to it.
                if moves == count:
                    known[state] = []
                continue
            while True:
                if state not in known:
                    known[state] = self.cells.steps_from(*state)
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
                yield self.problem.result(self.score, start, stop, moves)
