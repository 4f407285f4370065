"""Every alignment with the best score: listed, counted, or merged into one set of moves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment, make_alignment
from pairalign.engine.mirror import mirrored
from pairalign.engine.protocol import RawAlignment
from pairalign.engine.reference.path import describe
from pairalign.explore.grid import MOVES, STARTS, STEPS, Grid, check_size, grid_for
from pairalign.functions import aligner_for
from pairalign.model.encoding import SequenceLike, encode_pair
from pairalign.model.help import shows_options
from pairalign.model.options import Options
from pairalign.model.scheme import PAIR

# In place of the move that leaves a cell, this index means that the alignment ends there.
_ENDS = len(MOVES)


@shows_options
def optimal_alignments(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> Iterator[Alignment]:
    """Yield each alignment with the best score once, starting with the one that `align` returns.

    Where the mode leaves an end free, an alignment that only extends another by a stretch of
    score 0 is left out.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        An iterator in the order of the tie rule. Each alignment is traced only when asked for.

    Raises:
        ValueError: An option is wrong, `gap` is a function, the matrix does not know a letter, or
            the pair has over 10 million cells or 200,000 letters.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> [each.cigar for each in optimal_alignments("AAC", "AC", mode="global")]
    ['1I2=', '1=1I1=']
    """
    aligner = aligner_for(mode, **options)
    if aligner.gap_side == "left":
        grid = grid_for(aligner, query, target)
        found = OptimalPaths(grid).traced()
        return (make_alignment(raw, grid.query, grid.target, grid.scheme) for raw in found)
    if mode == "extend":
        raise ValueError(
            "in extend mode, all optima are listed only with gap_side='left': they are the same "
            "for either side, in another order"
        )
    solver = solver_of(aligner)
    query, target = solver.read_pair(query, target)
    # Check the letters first, so that an error's position is in the sequence as given.
    encode_pair(solver.scheme, query, target)
    backward = Aligner(**solver.settings.mirrored().keywords())
    found = OptimalPaths(grid_for(backward, query[::-1], target[::-1])).traced()
    found = (mirrored(raw, len(query), len(target)) for raw in found)
    return (make_alignment(raw, query, target, solver.scheme) for raw in found)


@shows_options
def count_optimal(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> int:
    """The exact number of alignments that `optimal_alignments` yields, without listing them.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        An int of any size.

    Raises:
        ValueError: An option is wrong, `gap` is a function, the matrix does not know a letter, or
            the pair has over 10 million cells or 200,000 letters.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> count_optimal("AC", "ACG", mode="global", match=0, mismatch=0, gap=0)
    25
    """
    aligner = aligner_for(mode, **options)
    solver = solver_of(aligner)
    query, target = solver.read_pair(query, target)
    if solver.is_native:
        from pairalign.engine import _native

        check_size(len(query), len(target))
        count = _native.count_optimal(solver.engine, *encode_pair(solver.scheme, query, target))
        if count is not None:  # The C code gives None for a count beyond 64 bits.
            return count
    return OptimalPaths(grid_for(aligner, query, target)).count()


class OptimalPaths:
    """The graph of all optimal alignments.

    A node is a cell together with the move that leaves it. Edges point back towards the start.
    """

    def __init__(self, grid: Grid) -> None:
        self._recurrence = grid.recurrence
        self._score = grid.scheme.unscaled(grid.best)
        at_ends = grid.choices[PAIR] * grid.is_end
        self._edges = edges = np.concatenate([grid.choices, at_ends[None]])
        # A stretch of score 0 does not make a new alignment. So a path starts as late as it can,
        # and never continues past an optimal end.
        edges[edges >= STARTS] = STARTS
        edges[:_ENDS] &= ~at_ends
        is_empty = edges[_ENDS].T == STARTS
        is_empty.flat[is_empty.argmax()] = False  # The empty alignment is counted only once.
        edges[_ENDS].T[is_empty] = 0
        self._has_dead_ends = int(np.count_nonzero(at_ends)) > 1

    def count(self) -> int:
        """The number of optimal alignments."""
        return sum(
            int(ways[self._edges[leaving, i, j] == STARTS].sum())
            for leaving, i, j, ways in self._reachable_nodes(object)
        )

    def moves(self) -> NDArray[np.uint8]:
        """For each cell, the set of moves by which an optimal alignment reaches it."""
        self._drop_dead_ends()
        used: NDArray[np.uint8] = np.zeros_like(self._edges[_ENDS])
        for leaving, i, j, _ in self._reachable_nodes(bool):
            used[i, j] |= self._edges[leaving, i, j]
        return used

    def traced(self) -> Iterator[RawAlignment]:
        """The alignment of each path, in the order of the tie rule."""
        self._drop_dead_ends()
        for target_end, query_end in np.argwhere(self._edges[_ENDS].T).tolist():
            for i, j, moves in self._paths_to(query_end, target_end):
                cigar, positives = describe(self._recurrence, i, j, moves)
                yield self._score, i, query_end, j, target_end, cigar, positives

    def _paths_to(self, i: int, j: int) -> Iterator[tuple[int, int, list[int]]]:
        """Yield the first cell and the moves of each path that ends at (i, j), depth first."""
        tie_order = self._recurrence.scheme.tie_order
        trail: list[int] = []
        stack = [(0, _ENDS, i, j)]
        while stack:
            depth, leaving, i, j = stack.pop()
            trail[depth:] = [leaving]
            edges = self._edges.item(leaving, i, j)
            if edges == STARTS:
                yield i, j, trail[:0:-1]
            for move in reversed(tie_order[PAIR if leaving == _ENDS else leaving]):
                if edges >> move & 1:
                    stack.append((depth + 1, move, i - STEPS[move][0], j - STEPS[move][1]))

    def _reachable_nodes(self, dtype: type) -> Iterator[tuple[int, Any, Any, NDArray[Any]]]:
        """Yield the nodes that can be reached from the ends, last anti-diagonal first.

        Each item holds a leaving move, the rows, the columns, and the number of paths to each node.
        With `dtype=bool`, that number is just True.
        """
        m, n = self._recurrence.m, self._recurrence.n
        # A move goes back two anti-diagonals at most, so three of them are kept, in rotation.
        pending: NDArray[Any] = np.zeros((3, _ENDS + 1, m + 1), dtype)
        ends = self._edges[_ENDS, :, ::-1]
        for diagonal in range(m + n, -1, -1):
            first = max(0, diagonal - n)
            front = pending[diagonal % 3, :, first : diagonal + 1]
            front[_ENDS, ends.diagonal(n - diagonal) != 0] = 1
            for leaving, waiting in enumerate(front):
                (offsets,) = waiting.nonzero()
                if not len(offsets):
                    continue
                i, ways = offsets + first, waiting[offsets]
                waiting[offsets] = 0
                yield leaving, i, diagonal - i, ways
                edges = self._edges[leaving, i, diagonal - i]
                for move, (down, right) in enumerate(STEPS):
                    (taken,) = (edges & 1 << move).nonzero()
                    if len(taken):
                        pending[(diagonal - down - right) % 3, move, i[taken] - down] += ways[taken]

    def _drop_dead_ends(self) -> None:
        """Remove the edges that lead to no start, so that a traceback never has to backtrack."""
        if not self._has_dead_ends:
            return
        edges = self._edges
        for leaving, i, j in reversed(
            [(move, i, j) for move, i, j, _ in self._reachable_nodes(bool)]
        ):
            alive = np.uint8(STARTS)
            # An index of -1 wraps around, which is harmless: no edge leads out of the table.
            for move, (down, right) in enumerate(STEPS):
                alive = alive | (edges[move, i - down, j - right] != 0) * np.uint8(1 << move)
            edges[leaving, i, j] &= alive
