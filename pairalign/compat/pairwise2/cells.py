# cython: language_level=3, annotation_typing=False, infer_types=True
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The loops over a table's cells. With the types in cells.pxd, Cython compiles this file."""

from typing import Any

NO_PATH = float("-inf")

# A cell's row and column, and whether the traceback reached it by an insertion.
State = tuple[int, int, bool]
# The state that a traceback step leads to, and its moves: M, I or D for each column.
Step = tuple[State, str]


class GapScores:
    """The scores of gaps in one sequence, at the positions from 0 to its length.

    `listed[position, k]` scores a gap of k letters. If that is None, gaps are affine.
    """

    def __init__(
        self, length: int, free_ends: bool, first: float, extend: float, listed: Any
    ) -> None:
        self.length, self.free_ends, self.first, self.extend = length, free_ends, first, extend
        self.is_affine = listed is None
        if listed is not None:
            self.listed = listed

    def is_free(self, position: int) -> bool:
        """Whether a gap at this position is a free end gap."""
        return self.free_ends and (position == 0 or position == self.length)

    def charged(self, position: int, k: int) -> float:
        """The score of a gap of k letters, ignoring free ends."""
        if not self.is_affine:
            return self.listed[position, k]  # type: ignore[no-any-return]
        return (k - 1) * self.extend + self.first if k > 1 else self.first if k else 0.0

    def score(self, position: int, k: int) -> float:
        """The score of a gap of k letters."""
        return 0.0 if self.is_free(position) else self.charged(position, k)


class Cells:
    """The best score of each cell. Row i is `cells[i % rows]`, so two rows serve for a score.

    `a` and `b` hold codes. A pair scores `pairs[x, y]`, or `match` or `mismatch` if that is None.
    """

    def __init__(
        self,
        cells: Any,
        a: Any,
        b: Any,
        pairs: Any,
        match: float,
        mismatch: float,
        gaps_a: GapScores,
        gaps_b: GapScores,
        local: bool,
    ) -> None:
        self.cells, self.a, self.b, self.gaps_a, self.gaps_b = cells, a, b, gaps_a, gaps_b
        self.match, self.mismatch, self.local = match, mismatch, local
        self.has_pairs = pairs is not None
        if pairs is not None:
            self.pairs = pairs
        self.best = self.slack = 0.0  # Scores that differ by up to `slack` are tied.
        self.deletion, self.insertion = "D", "I"

    def pair(self, i: int, j: int) -> float:
        """The score of the pair that leads to a cell."""
        if self.has_pairs:
            return self.pairs[self.a[i - 1], self.b[j - 1]]  # type: ignore[no-any-return]
        return self.match if self.a[i - 1] == self.b[j - 1] else self.mismatch

    def fill(self, first: int, stop: int, insertions: Any) -> None:
        """Fill these rows, and update `best`. `insertions` is a row kept between calls."""
        rows, n = len(self.cells), self.gaps_b.length
        for i in range(first, stop):
            self.cells[i % rows, 0] = self.gaps_b.score(0, i)
            if not i:
                for j in range(n + 1):
                    self.cells[0, j], insertions[j] = self.gaps_a.score(0, j), NO_PATH
            elif self.gaps_a.is_affine and self.gaps_b.is_affine:
                self._fill_affine(i, i % rows, (i - 1) % rows, insertions)
            else:
                self._fill_any(i)
            if not self.local:
                self.best = self.cells[i % rows, n]

    def _fill_affine(self, i: int, row: int, above: int, insertions: Any) -> None:
        """Fill a row for affine gaps. Splitting a gap never pays, so no deletion opens from one."""
        n, is_free = self.gaps_b.length, self.gaps_a.is_free(i)
        open_a, extend_a = self.gaps_a.score(i, 1), 0.0 if is_free else self.gaps_a.extend
        open_b, extend_b = self.gaps_b.first, self.gaps_b.extend
        floor, peak = 0.0 if self.local else NO_PATH, self.best
        deletion = self.cells[row, 0] + open_a
        for j in range(1, n + 1):
            if j == n and self.gaps_b.free_ends:
                open_b = extend_b = 0.0
            insertion = max(insertions[j] + extend_b, self.cells[above, j] + open_b)
            reached = max(self.cells[above, j - 1] + self.pair(i, j), insertion, floor)
            self.cells[row, j], insertions[j] = max(reached, deletion), insertion
            deletion = max(deletion + extend_a, reached + open_a)
            peak = max(peak, reached)
        self.best = peak

    def _fill_any(self, i: int) -> None:
        """Try every length of gap for every cell."""
        for j in range(1, self.gaps_b.length + 1):
            best = max(self.cells[i - 1, j - 1] + self.pair(i, j), 0.0 if self.local else NO_PATH)
            for k in range(1, i + 1):
                best = max(best, self.cells[i - k, j] + self.gaps_b.score(j, k))
            for k in range(1, j + 1):
                best = max(best, self.cells[i, j - k] + self.gaps_a.score(i, k))
            self.cells[i, j] = best
            self.best = max(self.best, best)

    def local_ends(self) -> list[tuple[int, int]]:
        """The cells where a pair makes the best score, last first."""
        ends, needed = [], self.best - self.slack
        for i in range(self.gaps_a.length, 0, -1):
            for j in range(self.gaps_b.length, 0, -1):
                if self.cells[i, j] >= needed > self.cells[i - 1, j - 1] and self._pairs(
                    i, j, needed
                ):
                    ends.append((i, j))
        return ends

    def steps_from(self, i: int, j: int, inserted: bool) -> list[Step] | None:
        """The optimal steps back from a cell, in pairwise2's order. None if a path starts here."""
        here = self.cells[i, j]
        if self.local:
            if here <= self.slack:
                return None
            if here >= self.best - self.slack:  # Another optimal alignment ends here.
                return []
        if not i or not j:
            return [] if j and inserted else None
        k = self._forced_pairs(i, j)
        if k:
            return [((i - k, j - k, False), "M" * k)]
        deletions = [] if inserted else self._gap_lengths(i, j, 0, 1)
        insertions = self._gap_lengths(i, j, 1, 0)
        pairs = [((i - 1, j - 1, False), "M")] if self._pairs(i, j, here - self.slack) else []
        if not deletions and not insertions:
            return pairs
        left = [((i, j - length, False), self.deletion * length) for length in deletions]
        up = [((i - length, j, True), self.insertion * length) for length in insertions]
        # One-letter steps come first, then a deletion that reaches the edge, then the longest gaps.
        x, y = int(deletions[:1] == [1]), int(insertions[:1] == [1])
        to_edge = [left.pop()] if j > 1 and j in deletions else []
        return left[:x] + pairs + up[:y] + to_edge + up[y:][::-1] + left[x:][::-1]

    def _forced_pairs(self, i: int, j: int) -> int:
        """The number of pairs back from a cell that no gap can tie with. They form one step."""
        if not (self.gaps_a.is_affine and self.gaps_b.is_affine):
            return 0
        if self.gaps_a.is_free(i) or self.gaps_b.is_free(j):
            return 0
        for k in range(min(i, j)):
            needed = self.cells[i - k, j - k] - self.slack
            by_deletion = self.cells[i - k, j - k - 1] + self.gaps_a.extend
            if max(by_deletion, self.cells[i - k - 1, j - k] + self.gaps_b.extend) >= needed:
                return k
            if self.local and not 0 < needed < self.best - 2 * self.slack:
                return k
        return min(i, j)

    def _pairs(self, i: int, j: int, needed: float) -> bool:
        return self.cells[i - 1, j - 1] + self.pair(i, j) >= needed  # type: ignore[no-any-return]

    def _gap_lengths(self, i: int, j: int, down: int, across: int) -> list[int]:
        """The lengths of the optimal gaps that end in a cell, shortest first."""
        gaps = self.gaps_b if down else self.gaps_a
        position, longest = (j, i) if down else (i, j)
        needed, is_free = self.cells[i, j] - self.slack, gaps.is_free(position)
        lengths: list[int] = []
        if (
            gaps.is_affine
            and not is_free
            and self.cells[i - down, j - across] + gaps.extend < needed
        ):
            return lengths
        for k in range(1, longest + 1):
            before, score = self.cells[i - k * down, j - k * across], gaps.charged(position, k)
            if self.local and before >= self.best - self.slack:
                break  # No gap passes over the end of another optimal alignment.
            if is_free:  # pairwise2 takes a free gap letter by letter, unless a long one ties.
                score = min(score, 0.0) if k > 1 else 0.0
            if before + score >= needed:
                lengths.append(k)
        return lengths
