"""The score and the first alignment, from the engine."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pairalign.compat.pairwise2.letters import as_scores, numbered, substitutions
from pairalign.compat.pairwise2.paths import (
    LINEAR_GAPS,
    LONG_GAPS,
    SHORT_GAPS,
    Cell,
    Path,
    gapped,
    merge,
    path_of,
)
from pairalign.compat.pairwise2.problem import Alignment, Problem
from pairalign.compat.pairwise2.scoring import identity_match
from pairalign.engine import choose_backend, make_engine
from pairalign.engine.protocol import Engine, RawAlignment
from pairalign.model import modes
from pairalign.model.alphabets import UNKNOWN, identity_codes
from pairalign.model.numbers import LARGEST_PARAMETER, common_scale
from pairalign.model.options import DEFAULT_MAX_MEMORY
from pairalign.model.scheme import MAX_LENGTH, Scheme, TieOrder
from pairalign.model.sequences import Symbols

_LOCAL = modes.MODES["local"]
_FREE_IN_A = modes.FREE_TARGET_START | modes.FREE_TARGET_END
_FREE_IN_B = modes.FREE_QUERY_START | modes.FREE_QUERY_END
_MOST_LETTERS = UNKNOWN - 1  # one more code is the anchor

_KEPT_BITS = 36
_REFINEMENTS = 3  # each costs at most two more alignments of the pair


class _Scores(NamedTuple):
    """The key of an engine."""

    matrix: bytes  # float64 by rows, or empty
    columns: int
    match: float
    mismatch: float
    first_gap: float
    next_gap: float
    backend: str

    def shortened(self) -> "_Scores":
        """Nearly the same scores, with enough zero bits at the end for their sums to be exact."""
        numbers = [self.match, self.mismatch, self.first_gap, self.next_gap]
        fractions, exponents = np.frexp(np.append(numbers, np.frombuffer(self.matrix)))
        short = np.ldexp(np.rint(np.ldexp(fractions, _KEPT_BITS)), exponents - _KEPT_BITS)
        match, mismatch, first_gap, next_gap = short[:4].tolist()
        matrix = short[4:].tobytes()
        return _Scores(matrix, self.columns, match, mismatch, first_gap, next_gap, self.backend)


class Job(NamedTuple):
    """A problem in the engine's terms. `a` is the query."""

    problem: Problem
    scores: _Scores
    ends: int
    a: Any
    b: Any
    anchor: Any  # a letter of neither sequence, which scores above zero only with itself

    def score(self) -> float:
        """The best score."""
        return self._score(self.ends)

    def first(self) -> list[Alignment]:
        """The first alignment, if there is any."""
        scheme = _scheme(self.scores)
        if scheme and scheme.whole:
            return self._first()
        # Rounding in the sums would break ties at random.
        found = self._replace(scores=self.scores.shortened())._first()
        return [alignment._replace(score=self.score()) for alignment in found]

    def _first(self) -> list[Alignment]:
        if self.problem.local:
            score, end = self._last_end()
            if score <= 0:
                return []
            path = self._path_to(end)
        else:
            score, path = self._walk(self.a, self.b, self.ends)
            if path.end[0] < len(self.a):  # pairwise2 would rather use up `a`
                ends = self.ends & ~modes.FREE_QUERY_END
                if self._score(ends) == score:
                    _, path = self._walk(self.a, self.b, ends)
            path = self._with_end_gaps(path)
        row_a = gapped(self.problem.a, path.start[0], path.moves, "D", self.problem.gap_char)
        row_b = gapped(self.problem.b, path.start[1], path.moves, "I", self.problem.gap_char)
        return [self.problem.result(float(score), path.start, path.end, row_a, row_b)]

    def _score(self, ends: int) -> float:
        engine = _engine(self.scores, ends, SHORT_GAPS)
        return float(_accepted(engine.score(_packed(self.a), _packed(self.b))))

    def _walk(self, a: Any, b: Any, ends: int, depth: int = 0) -> tuple[float, Path]:
        """Walk in two orders, and choose where they part; see `paths`."""
        if self.scores.first_gap == self.scores.next_gap:
            found = _align(_engine(self.scores, ends, LINEAR_GAPS), a, b)
            return found[0], path_of(found)
        short = _align(_engine(self.scores, ends, SHORT_GAPS), a, b)
        long = _align(_engine(self.scores, ends, LONG_GAPS), a, b)
        if short == long:
            return short[0], path_of(short)

        def between(start: Cell, end: Cell) -> str:
            part_a, part_b = a[start[0] : end[0]], b[start[1] : end[1]]
            return self._walk(part_a, part_b, 0, depth + 1)[1].moves

        refine = between if depth < _REFINEMENTS else None
        return short[0], merge(path_of(short), path_of(long), refine)

    def _last_end(self) -> tuple[float, Cell]:
        """pairwise2 takes the last local end in `a`, and the engine the first in the target.
        So reverse the sequences and swap them."""
        free_gaps = not self.scores.first_gap
        engine = _engine(self.scores, 0 if free_gaps else _LOCAL, LINEAR_GAPS, swapped=True)
        found = _align(engine, self.b[::-1], self.a[::-1])
        i, j = len(self.a) - found[3], len(self.b) - found[1]
        if free_gaps and found[0] > 0:
            skipped = path_of(found).moves.partition("M")[0]
            i, j = i - skipped.count("D"), j - skipped.count("I")
            j = len(self.b) - self.b[::-1].index(self.b[j - 1])
        elif not free_gaps:  # that hit starts last; one that starts sooner may still end later
            forward = _align(_engine(self.scores, _LOCAL, SHORT_GAPS), self.a, self.b)
            i, j = max((i, j), (forward[2], forward[4]))
        return found[0], (i, j)

    def _path_to(self, end: Cell) -> Path:
        """A pair of anchors after the end makes it the only best one. Where gaps are free they
        stand in for the last pair, or the walk could begin with a gap."""
        replaced = int(not self.scores.first_gap)
        i, j = end[0] - replaced, end[1] - replaced
        _, path = self._walk(self.a[:i] + self.anchor, self.b[:j] + self.anchor, _LOCAL)
        return Path(path.start, end, path.moves[:-1] + "M" * replaced)

    def _with_end_gaps(self, path: Path) -> Path:
        (i, j), m, n = path.end, len(self.a), len(self.b)
        moves = "I" * path.start[0] + "D" * path.start[1] + path.moves
        return Path((0, 0), (m, n), moves + "I" * (m - i) + "D" * (n - j))


def job_for(problem: Problem) -> Job | None:
    """None if the engine cannot express the problem."""
    gaps, match = problem.gaps_a.affine, problem.match
    if gaps is None or gaps != problem.gaps_b.affine:
        return None
    a: Sequence[int]
    b: Sequence[int]
    anchor: Sequence[int]
    if type(match) is identity_match and match.match > 0 >= match.mismatch:
        scores = _Scores(b"", 0, match.match, match.mismatch, *gaps, choose_backend(None))
        a, b, anchor = _shared_codes(problem.a, problem.b)
    else:
        table, a, b = substitutions(problem)
        if max(table.shape) > _MOST_LETTERS:
            return None
        scores = _Scores(table.tobytes(), table.shape[1], 0, 0, *gaps, choose_backend(None))
        a, b, anchor = bytes(a), bytes(b), bytes([max(table.shape)])
    scheme = _scheme(scores)
    if scheme is None or len(a) + len(b) + 2 > scheme.longest_pair:
        return None
    if problem.local:
        return Job(problem, scores, _LOCAL, a, b, anchor)
    ends = problem.gaps_a.free_ends * _FREE_IN_A | problem.gaps_b.free_ends * _FREE_IN_B
    return Job(problem, scores, ends if scores.first_gap else 0, a, b, anchor)


def _shared_codes(a: Any, b: Any) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    if isinstance(a, str) and a.isascii() and b.isascii():
        return a.encode(), b.encode(), b"\x80"
    letters, codes = numbered(a + b)
    pack = bytes if len(letters) <= _MOST_LETTERS else list
    return pack(codes[: len(a)]), pack(codes[len(a) :]), pack([len(letters)])


@functools.lru_cache(maxsize=64)
def _scheme(scores: _Scores) -> Scheme | None:
    numbers = as_scores([scores.match, scores.mismatch, scores.first_gap, scores.next_gap])
    matrix = np.frombuffer(scores.matrix)
    distinct = {*numbers.tolist(), *matrix.tolist()}
    largest = max(map(abs, distinct))
    if largest > LARGEST_PARAMETER:
        return None
    scale = common_scale(distinct)
    if scale is not None:
        numbers, matrix = np.rint(numbers * scale), np.rint(matrix * scale)
    rows = []
    if scores.columns:
        table = matrix.reshape(-1, scores.columns)
        square = np.zeros((max(table.shape) + 1,) * 2)
        square[: len(table), : scores.columns] = table
        square[-1, -1] = max(table.max(), 0)  # the anchor
        rows = square.tolist()
    match, mismatch, first_gap, next_gap = numbers.tolist()
    return Scheme(
        ends=0,
        whole=scale is not None,
        scale=scale or 1,
        code_of=(
            bytes(range(len(rows))).ljust(256, bytes([UNKNOWN])) if rows else identity_codes(True)
        ),
        matrix=None,
        rows=rows,
        match=match,
        mismatch=mismatch,
        gap_open=-first_gap,
        gap_extend=-next_gap,
        band=None,
        xdrop=None,
        case_sensitive=True,
        max_memory=DEFAULT_MAX_MEMORY,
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


def _accepted(answer: Any) -> Any:
    if answer is None:
        raise ValueError(f"a sequence may have at most {MAX_LENGTH:,} letters")
    return answer


def _align(engine: Engine, a: Sequence[int], b: Sequence[int]) -> RawAlignment:
    found: RawAlignment = _accepted(engine.align(_packed(a), _packed(b)))
    return found
