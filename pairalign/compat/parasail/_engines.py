"""parasail's modes, tie rule and gaps, as schemes for our engines."""

from types import SimpleNamespace
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import as_int
from pairalign.compat.parasail._matrices import Scores
from pairalign.engine import choose_backend, make_engine
from pairalign.model.modes import (
    ANY_START,
    FREE_QUERY_END,
    FREE_QUERY_START,
    FREE_TARGET_END,
    FREE_TARGET_START,
    MODES,
)
from pairalign.model.options import DEFAULT_MAX_MEMORY
from pairalign.model.scheme import DELETION, INSERTION, MAX_LENGTH, NO_EMPTY_END, PAIR, Scheme
from pairalign.text.cigar import cigar_of

Path = tuple[int, int, int, int, int, str, int]  # a RawAlignment with a whole score

_FREE_STARTS = FREE_QUERY_START | FREE_TARGET_START
_QUERY = {"qb": FREE_QUERY_START, "qe": FREE_QUERY_END}
_REFERENCE = {"db": FREE_TARGET_START, "de": FREE_TARGET_END}
ENDS_OF = {
    "nw": MODES["global"],
    "sw": MODES["local"],
    "sg": MODES["semiglobal"],
    "sg_qx": FREE_QUERY_START | FREE_QUERY_END,
    "sg_dx": MODES["infix"],
    **{f"sg_{name}": flag for name, flag in (_QUERY | _REFERENCE).items()},
    **{f"sg_{q}_{d}": _QUERY[q] | _REFERENCE[d] for q in _QUERY for d in _REFERENCE},
}
_LONGEST_GAPS = (
    (PAIR, INSERTION, DELETION),
    (INSERTION, PAIR, DELETION),
    (DELETION, PAIR, INSERTION),
)
_MOST_ENGINES = 256  # for one matrix


class Engine(Protocol):
    """The calls that both of our engines have. They refuse what is too long, or is not bytes."""

    def locate(self, query: Any, target: Any) -> tuple[int, int, int] | None:
        """The score, and the exclusive ends."""

    def align(self, query: Any, target: Any) -> Path | None:
        """The best alignment."""

    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool:
        """Fill the layers of a table, or of its last row and column."""


def engine_for(scores: Scores, ends: int, open: Any, extend: Any, band: int | None) -> Engine:
    """An engine, which `scores.engines` keeps under the other arguments."""
    key = ends, as_int("open", open, 0), as_int("extend", extend, 0), band
    engine: Engine | None = scores.engines.get(key)
    if engine is None:
        if len(scores.engines) >= _MOST_ENGINES:
            scores.engines.clear()
        engine = scores.engines[key] = _new_engine(scores, *key)
    return engine


def tabulate(
    engine: Engine, query: bytes, ref: bytes, layers: int, rim_only: bool, step: int
) -> NDArray[Any]:
    """The cells, in 32 bits if columns that each score at most `step` surely fit them."""
    m, n = len(query), len(ref)
    shape = (layers, m + n) if rim_only else (layers, m, n)
    cells = np.empty(shape, np.intc if step * (m + n) < 2**31 else np.int64)
    if not engine.tabulate(query, ref, cells):
        raise too_long()
    return cells


def largest_step(rows: list[list[Any]], open: float, extend: float) -> int:
    """The most that one column can add or take."""
    return int(max(1, open, extend, max(map(max, rows)), -min(map(min, rows))))


def too_long() -> ValueError:
    """The error for a pair that an engine refuses."""
    return ValueError(f"a sequence is over {MAX_LENGTH:,} letters, or the score could pass 64 bits")


def _new_engine(scores: Scores, ends: int, open: int, extend: int, band: int | None) -> Engine:
    scheme = Scheme(
        ends=ends | NO_EMPTY_END if ends & (FREE_QUERY_END | FREE_TARGET_END) else ends,
        whole=True,
        scale=1,
        code_of=scores.mapper,
        matrix=None,
        rows=cast(list[list[float]], scores.rows),
        match=0,
        mismatch=0,
        gap_open=open,
        gap_extend=extend,
        band=band,
        xdrop=None,
        case_sensitive=True,
        max_memory=DEFAULT_MAX_MEMORY,
        longest_pair=2**60 // largest_step(scores.rows, open, extend),
    )
    if open >= extend:
        return _make(scheme._replace(tie_order=_LONGEST_GAPS))
    # Inside parasail's table such a gap opens anew at each letter, but along its edges it does not.
    by_table = _TableEngine(scheme, _make(scheme))
    if band is None and not ends & ANY_START and ends & _FREE_STARTS != _FREE_STARTS:
        return by_table
    linear = _make(scheme._replace(gap_extend=open))
    calls = SimpleNamespace(locate=linear.locate, align=linear.align, tabulate=by_table.tabulate)
    return cast(Engine, calls)


def _make(scheme: Scheme) -> Engine:
    return cast(Engine, make_engine(scheme, choose_backend(None)))


class _TableEngine:
    """Reads its answers from parasail's own recurrence, which no scheme of ours states."""

    def __init__(self, scheme: Scheme, engine: Engine) -> None:
        self._scheme, self.tabulate = scheme, engine.tabulate
        self._step = largest_step(scheme.rows, scheme.gap_open, scheme.gap_extend)

    def locate(self, query: Any, target: Any) -> tuple[int, int, int] | None:
        if type(query) is not bytes or type(target) is not bytes:
            return None
        m, n, ends = len(query), len(target), self._scheme.ends
        rim = tabulate(self, query, target, 1, True, self._step)[0].tolist()
        candidates = [(rim[j - 1], m, j) for j in range(1, n) if ends & FREE_TARGET_END]
        candidates += [(rim[n + i - 1], i, n) for i in range(1, m) if ends & FREE_QUERY_END]
        if not m or not n:
            free_end = ends & (FREE_QUERY_END if m else FREE_TARGET_END)
            return (0, 0, 0) if free_end else (self._edge(m, n), m, n)
        return max([*candidates, (rim[-1], m, n)], key=lambda end: end[0])

    def align(self, query: Any, target: Any) -> Path | None:
        found = self.locate(query, target)
        if found is None:
            return None
        scheme, (score, i, j) = self._scheme, found
        cells = tabulate(self, query[:i], target[:j], 1, False, self._step)[0]
        query, target = query.translate(scheme.code_of), target.translate(scheme.code_of)

        def at(i: int, j: int) -> float:
            return int(cells[i - 1, j - 1]) if i and j else self._edge(i, j)

        columns, positives = [], 0
        while not self._may_start(i, j):
            if i and j:
                gain = scheme.substitution(query[i - 1], target[j - 1])
                if at(i, j) == at(i - 1, j - 1) + gain:
                    i, j, positives = i - 1, j - 1, positives + (gain > 0)
                    columns.append("=" if scheme.is_match(query[i], target[j]) else "X")
                    continue
            down = not j or (i > 0 and at(i, j) == at(i - 1, j) - scheme.gap_open)
            i, j = i - down, j - (not down)
            columns.append("I" if down else "D")
        return score, i, found[1], j, found[2], cigar_of("".join(reversed(columns))), positives

    def _may_start(self, i: int, j: int) -> bool:
        ends = self._scheme.ends
        return bool(
            not (i and j)
            and (not i or ends & FREE_QUERY_START)
            and (not j or ends & FREE_TARGET_START)
        )

    def _edge(self, i: int, j: int) -> int:
        cost = self._scheme.gap_open + (i + j - 1) * self._scheme.gap_extend
        return 0 if self._may_start(i, j) else -int(cost)
