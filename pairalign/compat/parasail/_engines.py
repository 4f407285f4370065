"""parasail's modes, tie rule and gaps, as schemes for our engines."""

from types import SimpleNamespace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import as_int
from pairalign.compat.parasail._matrices import Scores
from pairalign.engine import choose_backend, make_engine
from pairalign.engine.protocol import AffineEngine, RawAlignment
from pairalign.engine.reference.path import raw_alignment
from pairalign.engine.reference.recurrence import NO_PATH, Recurrence
from pairalign.engine.reference.tabulation import edge_score
from pairalign.engine.reference.traceback import Walk
from pairalign.model import modes
from pairalign.model.scheme import DELETION, INSERTION, MAX_LENGTH, NO_EMPTY_END, PAIR, Scheme

_FREE_STARTS = modes.FREE_QUERY_START | modes.FREE_TARGET_START
_FREE_ENDS = modes.FREE_QUERY_END | modes.FREE_TARGET_END
_QUERY = {"qb": modes.FREE_QUERY_START, "qe": modes.FREE_QUERY_END}
_REFERENCE = {"db": modes.FREE_TARGET_START, "de": modes.FREE_TARGET_END}
ENDS_OF = {
    "nw": modes.MODES["global"],
    "sw": modes.MODES["local"],
    "sg": modes.MODES["semiglobal"],
    "sg_qx": modes.FREE_QUERY_START | modes.FREE_QUERY_END,
    "sg_dx": modes.MODES["infix"],
    **{f"sg_{name}": flag for name, flag in (_QUERY | _REFERENCE).items()},
    **{f"sg_{q}_{d}": _QUERY[q] | _REFERENCE[d] for q in _QUERY for d in _REFERENCE},
}
# Walking back, parasail stays in a gap for as long as that is optimal.
_LONGEST_GAPS = (
    (PAIR, INSERTION, DELETION),
    (INSERTION, PAIR, DELETION),
    (DELETION, PAIR, INSERTION),
)
_MAX_ENGINES_PER_MATRIX = 256


def engine_for(
    scores: Scores, ends: int, open: Any, extend: Any, band: int | None, query: bytes
) -> AffineEngine:
    """The engine for a call, from the matrix's cache if it has been made before."""
    settings = ends, as_int("open", open, 0), as_int("extend", extend, 0), band
    consensus = query.translate(scores.mapper) if scores.is_positional else b""
    key = (*settings, consensus) if consensus else settings
    engine: AffineEngine | None = scores.engines.get(key)
    if engine is None:
        if len(scores.engines) >= _MAX_ENGINES_PER_MATRIX:
            scores.engines.clear()
        engine = scores.engines[key] = _new_engine(scores, *settings, consensus)
    return engine


def tabulate(
    engine: AffineEngine, query: bytes, ref: bytes, layers: int, rim_only: bool, step: int
) -> NDArray[Any]:
    """Fill the whole table, or only its last row and column (the rim).

    `step` is the most by which one column can change a score, which decides the integer type.
    """
    m, n = len(query), len(ref)
    shape = (layers, m + n) if rim_only else (layers, m, n)
    cells = np.empty(shape, np.intc if step * (m + n) < 2**31 else np.int64)
    if not engine.tabulate(query, ref, cells):
        raise too_long_error()
    return cells


def best_end(rim: NDArray[Any], ends: int, m: int, n: int) -> tuple[int, int, int]:
    """The score and the cell of the first best end, from a table's last row and last column."""
    found = rim.item(-1), m, n
    if ends & modes.FREE_QUERY_END:
        i = int(rim[n:].argmax())
        found = rim.item(n + i), i + 1, n
    if ends & modes.FREE_TARGET_END and n > 1:
        j = int(rim[: n - 1].argmax())
        found = (rim.item(j), m, j + 1) if rim.item(j) >= found[0] else found
    return found


def too_long_error() -> ValueError:
    """The error for a pair that an engine refuses as too long."""
    return ValueError(f"a sequence is over {MAX_LENGTH:,} letters, or the score could pass 64 bits")


def _new_engine(
    scores: Scores, ends: int, open: int, extend: int, band: int | None, consensus: bytes
) -> AffineEngine:
    step = max(scores.largest, open, extend)
    scheme = Scheme(
        ends=ends | NO_EMPTY_END if ends & _FREE_ENDS else ends,
        code_of=scores.mapper,
        rows=cast(list[list[float]], scores.rows),
        gap_open=open,
        gap_extend=extend,
        band=band,
        longest_pair=2**60 // step,
        consensus=consensus,
    )
    backend = choose_backend(None)
    if open >= extend:
        return make_engine(scheme._replace(tie_order=_LONGEST_GAPS), backend)
    # If opening costs less than extending, parasail opens a new gap at each letter. Its gaps are
    # then linear, except along the table's first row and column, which matter only if a start is
    # not free.
    affine, linear = make_engine(scheme, backend), scheme._replace(gap_extend=open)
    calls: Any = make_engine(linear, backend)
    if band is None and not ends & modes.ANY_START and ends & _FREE_STARTS != _FREE_STARTS:
        calls = _TableEngine(scheme, linear, affine, step)
    engine = SimpleNamespace(locate=calls.locate, align=calls.align, tabulate=affine.tabulate)
    return cast(AffineEngine, engine)


class _TableEngine:
    """Finds scores and paths in a whole table, for linear gaps inside and affine ones on the edges.

    No `Scheme` can express that mixture, so the usual engines cannot trace it.
    """

    def __init__(self, edges: Scheme, inside: Scheme, engine: AffineEngine, step: int) -> None:
        self._edges, self._inside, self._engine = Recurrence(edges, b"", b""), inside, engine
        self._step = step

    def locate(self, query: bytes, target: bytes) -> tuple[float, int, int]:
        rim = tabulate(self._engine, query, target, layers=1, rim_only=True, step=self._step)[0]
        return self._best_end(rim, len(query), len(target))

    def align(self, query: bytes, target: bytes) -> RawAlignment:
        m, n, scheme = len(query), len(target), self._inside
        cells = tabulate(self._engine, query, target, layers=1, rim_only=False, step=self._step)[0]
        rim = np.append(cells[-1:], cells[:, -1:])
        rows = range(m) if scheme.consensus else query.translate(scheme.code_of)
        target = target.translate(scheme.code_of)
        table, edges, gap = Recurrence(scheme, rows, target), self._edges, scheme.gap_open
        best = cells.data  # A memoryview reads one cell faster than numpy does.

        def at(i: int, j: int) -> Any:
            return best[i - 1, j - 1] if i and j else edge_score(edges, i, j)

        walk = Walk(table, *self._best_end(rim, m, n))
        while (i := walk.i) and (j := walk.j):
            pair = at(i - 1, j - 1) + scheme.rows[rows[i - 1]][target[j - 1]]
            if pair == best[i - 1, j - 1]:  # A pair wins every tie, so the gaps need not be read.
                walk.step((pair, NO_PATH, NO_PATH))
            else:
                walk.step((pair, at(i - 1, j) - gap, at(i, j - 1) - gap))
        while not table.may_start(walk.i, walk.j):  # What is left is one gap along an edge.
            walk.step((NO_PATH, 0, NO_PATH) if walk.i else (NO_PATH, NO_PATH, 0))
        return raw_alignment(table, walk.path())

    def _best_end(self, rim: NDArray[Any], m: int, n: int) -> tuple[float, int, int]:
        ends = self._inside.ends
        if m and n:
            return best_end(rim, ends, m, n)
        is_free = ends & (modes.FREE_QUERY_END if m else modes.FREE_TARGET_END)
        return (0, 0, 0) if is_free else (edge_score(self._edges, m, n), m, n)
