"""The score and the first alignment, from the engine."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pairalign.compat.pairwise2.pair_scores import (
    MAX_BYTE_CODES,
    as_scores,
    shared_codes,
    substitutions,
)
from pairalign.compat.pairwise2.problem import Alignment, Cell, Problem
from pairalign.compat.pairwise2.scoring import identity_match
from pairalign.compat.pairwise2.tie_breaking import (
    LINEAR_GAPS,
    LONG_GAPS,
    SHORT_GAPS,
    Path,
    merge,
    path_of,
)
from pairalign.engine import choose_backend, make_engine
from pairalign.engine.protocol import Engine, RawAlignment
from pairalign.model import modes
from pairalign.model.alphabets import UNKNOWN, identity_codes
from pairalign.model.encoding import Symbols
from pairalign.model.numbers import MAX_PARAMETER, common_scale
from pairalign.model.scheme import MAX_LENGTH, Scheme, TieOrder

_Answer = TypeVar("_Answer")

_LOCAL = modes.MODES["local"]
_FREE_IN_A = modes.FREE_TARGET_START | modes.FREE_TARGET_END
_FREE_IN_B = modes.FREE_QUERY_START | modes.FREE_QUERY_END

_MANTISSA_BITS_KEPT = 36  # A float has 53, so sums of many thousands of scores stay exact.
_MAX_MERGE_DEPTH = 3  # Each level of `merge` costs at most two more alignments of the pair.


class _Scores(NamedTuple):
    """A call's scores in a hashable form, under which its engines are cached."""

    matrix: bytes  # float64 by rows, or empty
    columns: int
    backend: str
    match: float
    mismatch: float
    first_gap: float
    next_gap: float

    def rounded(self) -> "_Scores":
        """The scores with their lowest mantissa bits cleared, so that their sums are exact."""
        numbers = [self.match, self.mismatch, self.first_gap, self.next_gap]
        fractions, exponents = np.frexp(np.append(numbers, np.frombuffer(self.matrix)))
        short = np.ldexp(
            np.rint(np.ldexp(fractions, _MANTISSA_BITS_KEPT)), exponents - _MANTISSA_BITS_KEPT
        )
        return _Scores(short[4:].tobytes(), self.columns, self.backend, *short[:4].tolist())


class Job(NamedTuple):
    """A problem in the engine's terms. `a` is the query."""

    problem: Problem
    scores: _Scores
    ends: int
    a: Any
    b: Any
    anchor: Any  # A letter that is in neither sequence, and scores above zero only against itself.

    def score(self) -> float:
        """The optimal score of the pair."""
        engine = _engine(self.scores, self.ends, SHORT_GAPS)
        return float(_require_result(engine.score(_packed(self.a), _packed(self.b))))

    def first(self) -> list[Alignment]:
        """A list of pairwise2's first alignment, which is empty if there is no local hit."""
        scheme = _scheme(self.scores)
        is_exact = scheme is not None and scheme.whole
        # Rounding errors in the sums would break ties at random, so inexact scores are rounded
        # first.
        job = self if is_exact else self._replace(scores=self.scores.rounded())
        path = job.local_path() if self.problem.local else job.global_path()
        if path is None:
            return []
        score = float(path.score) if is_exact else self.score()
        return [self.problem.result(score, path.start, path.end, path.moves)]

    def global_path(self) -> Path:
        """The first global path, carried on through a free end gap to the table's last cell."""
        m, n = len(self.a), len(self.b)
        path = self._first_path(self.a, self.b, self.ends)
        if path.end[0] < m:  # Of two tied ends, pairwise2 takes the one that uses all of `a`.
            ends = self.ends & ~modes.FREE_QUERY_END
            if self._replace(ends=ends).score() == path.score:
                path = self._first_path(self.a, self.b, ends)
        score, start, (i, j), moves = path
        return Path(score, start, (m, n), moves + "I" * (m - i) + "D" * (n - j))

    def local_path(self) -> Path | None:
        """The first local path, if any scores above zero.

        Both sequences are cut at pairwise2's end and given an anchor, which makes that end the
        only best one. Where gaps are free the anchors replace the last pair, as the engine could
        otherwise put a gap between the two.
        """
        score, (i, j) = self._last_end()
        if score <= 0:
            return None
        replaced = int(not self.scores.first_gap)
        a, b = self.a[: i - replaced] + self.anchor, self.b[: j - replaced] + self.anchor
        path = self._first_path(a, b, _LOCAL)
        return Path(score, path.start, (i, j), path.moves[:-1] + "M" * replaced)

    def _first_path(self, a: Any, b: Any, ends: int, depth: int = 0) -> Path:
        """Align in two tie orders, and choose between them as `tie_breaking` explains."""
        if self.scores.first_gap == self.scores.next_gap:
            return path_of(_align(_engine(self.scores, ends, LINEAR_GAPS), a, b))
        short = _align(_engine(self.scores, ends, SHORT_GAPS), a, b)
        long = _align(_engine(self.scores, ends, LONG_GAPS), a, b)
        if short == long:
            return path_of(short)

        def between(start: Cell, end: Cell) -> str:
            return self._first_path(a[start[0] : end[0]], b[start[1] : end[1]], 0, depth + 1).moves

        return merge(path_of(short), path_of(long), between if depth < _MAX_MERGE_DEPTH else None)

    def _last_end(self) -> tuple[float, Cell]:
        """The best local score, and its end cell. Of tied ends, pairwise2 takes the last in `a`.

        The engine takes the first in its target, so it gets the sequences reversed and swapped.
        """
        free_gaps = not self.scores.first_gap
        engine = _engine(self.scores, 0 if free_gaps else _LOCAL, LINEAR_GAPS, swapped=True)
        score, after_b, _, after_a, _, _, _ = found = _align(engine, self.b[::-1], self.a[::-1])
        i, j = len(self.a) - after_a, len(self.b) - after_b
        # Move the end to the last pair, and to the last copy of that letter in `b`.
        if free_gaps and score > 0:
            skipped = path_of(found).moves.partition("M")[0]
            i, j = i - skipped.count("D"), j - skipped.count("I")
            j = len(self.b) - self.b[::-1].index(self.b[j - 1])
        # That hit starts last, but a hit that starts earlier may still end later.
        elif not free_gaps:
            engine = _engine(self.scores, _LOCAL, SHORT_GAPS)
            _, _, end_a, _, end_b, _, _ = _align(engine, self.a, self.b)
            i, j = max((i, j), (end_a, end_b))
        return score, (i, j)


def job_for(problem: Problem) -> Job | None:
    """The problem in the engine's terms, or None if the engine cannot express it."""
    gaps, match = problem.gaps_a.affine, problem.match
    if gaps is None or gaps != problem.gaps_b.affine:
        return None
    if type(match) is identity_match and match.match > 0 >= match.mismatch:
        scores = _Scores(b"", 0, choose_backend(None), match.match, match.mismatch, *gaps)
        a, b, anchor = shared_codes(problem.a, problem.b)
    else:
        table, a, b = substitutions(problem)
        if max(table.shape) > MAX_BYTE_CODES:
            return None
        scores = _Scores(table.tobytes(), table.shape[1], choose_backend(None), 0, 0, *gaps)
        a, b, anchor = bytes(a), bytes(b), bytes([max(table.shape)])
    scheme = _scheme(scores)
    if scheme is None or len(a) + len(b) + 2 > scheme.longest_pair:
        return None
    if problem.local:
        return Job(problem, scores, _LOCAL, a, b, anchor)
    ends = problem.gaps_a.free_ends * _FREE_IN_A | problem.gaps_b.free_ends * _FREE_IN_B
    return Job(problem, scores, ends if scores.first_gap else 0, a, b, anchor)


@functools.lru_cache(maxsize=64)
def _scheme(scores: _Scores) -> Scheme | None:
    numbers = as_scores([scores.match, scores.mismatch, scores.first_gap, scores.next_gap])
    matrix = np.frombuffer(scores.matrix)
    distinct = {*numbers.tolist(), *matrix.tolist()}
    largest = max(map(abs, distinct))
    if largest > MAX_PARAMETER:
        return None
    scale = common_scale(distinct)
    if scale is not None:
        numbers, matrix = np.rint(numbers * scale), np.rint(matrix * scale)
    rows, code_of = [], identity_codes(True)
    if scores.columns:
        table = matrix.reshape(-1, scores.columns)
        square = np.zeros((max(table.shape) + 1,) * 2)
        square[: len(table), : scores.columns] = table
        square[-1, -1] = max(table.max(), 0)  # The score of two anchors.
        rows, code_of = square.tolist(), bytes(range(len(square))).ljust(256, bytes([UNKNOWN]))
    match, mismatch, first_gap, next_gap = numbers.tolist()
    return Scheme(
        whole=scale is not None,
        scale=scale or 1,
        code_of=code_of,
        rows=rows,
        match=match,
        mismatch=mismatch,
        gap_open=-first_gap,
        gap_extend=-next_gap,
        longest_pair=MAX_LENGTH if scale is None else 2**53 // int(max(largest * scale, 1)),
    )


@functools.lru_cache(maxsize=256)
def _engine(scores: _Scores, ends: int, tie_order: TieOrder, swapped: bool = False) -> Engine:
    scheme = _scheme(scores)
    assert scheme is not None
    rows = [list(column) for column in zip(*scheme.rows, strict=True)] if swapped else scheme.rows
    return make_engine(scheme._replace(ends=ends, tie_order=tie_order, rows=rows), scores.backend)


def _packed(codes: Sequence[int]) -> bytes | Symbols:
    return codes if isinstance(codes, bytes) else Symbols("I", codes)


def _require_result(answer: _Answer | None) -> _Answer:
    if answer is None:
        raise ValueError(f"a sequence may have at most {MAX_LENGTH:,} letters")
    return answer


def _align(engine: Engine, a: Sequence[int], b: Sequence[int]) -> RawAlignment:
    return _require_result(engine.align(_packed(a), _packed(b)))
