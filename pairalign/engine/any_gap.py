"""The engine for `gap=function`. It checks a pair's size, then calls the C or the Python code."""

from typing import Any, cast

from numpy.typing import NDArray

from pairalign.engine.protocol import Engine, RawAlignment, Watcher
from pairalign.engine.reference.any_gap_recurrence import AnyGapTable
from pairalign.engine.reference.path import paired_cells, raw_alignment
from pairalign.engine.two_piece import two_piece_engine
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.encoding import Encoded, Symbols, check_score_range, codes_of
from pairalign.model.gap_table import GapTable, GapTables
from pairalign.model.options import DEFAULT_MAX_MEMORY, GapFunction, Settings
from pairalign.model.scheme import Scheme

_MAX_LETTERS = 10**6
_MAX_SCORED_CELLS = 10**10
_BYTES_PER_TRACED_CELL = 24
# This limit replaces the default `max_memory`, which would allow only short pairs.
_MAX_TRACED_CELLS = 5 * 10**7
# If the cost is not concave, each cell looks along its whole row and column.
_MAX_NON_CONCAVE_STEPS = 10**11


class AnyGapEngine:
    """An `Engine` for a gap function.

    Unlike the others it can raise errors, because the costs are known only once the pair is.
    """

    def __init__(self, settings: Settings, function: GapFunction, backend: str) -> None:
        self._tables, self._backend = GapTables(settings, function), backend
        self._budget = None if settings.max_memory == DEFAULT_MAX_MEMORY else settings.max_memory
        self.scheme = self._tables.up_to(1).scheme  # for the letters and the mode, not the scale
        self._two_piece = two_piece_engine(settings, self._tables, backend)
        # The engine for a user's own pair, if its results need no converting.
        is_whole = self._two_piece and self.scheme_for(_MAX_LETTERS, 1, False).scale == 1
        self.compiled = self._two_piece.engine if self._two_piece and is_whole else None

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score of a pair, or None if it is not encoded for this scheme."""
        found = self._check_and_solve(query, target, traces=False, watcher=watcher)
        return None if found is None else found[0]

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment of a pair, or None if it is not encoded for this scheme."""
        return self._check_and_solve(query, target, traces=True, watcher=watcher)

    def scheme_for(self, m: int, n: int, traces: bool) -> Scheme:
        """A scheme with the type of this pair's score. Raises ValueError if it is too large."""
        if self._two_piece and m and n:
            return self._tables.up_to(min(max(m, n), self._two_piece.settled_length)).scheme
        return self.gaps_for(m, n, traces).scheme

    def gaps_for(self, m: int, n: int, traces: bool) -> GapTable:
        """The gap costs for a pair of these lengths. Raises ValueError if the pair is too large."""
        if max(m, n) > _MAX_LETTERS:
            raise _too_large(m, n, f"a sequence may have {_MAX_LETTERS:,} letters")
        if m * n > _MAX_SCORED_CELLS:
            raise _too_large(m, n, f"a score may take {_MAX_SCORED_CELLS:,} cells")
        needed = m * n * _BYTES_PER_TRACED_CELL if traces else 0
        if self._budget is None and needed > _MAX_TRACED_CELLS * _BYTES_PER_TRACED_CELL:
            limit = f"an alignment may take {_MAX_TRACED_CELLS:,} cells"
            raise _too_large(m, n, f"{limit} unless max_memory allows its {needed:,} bytes")
        if self._budget is not None and needed > self._budget:
            raise _too_large(m, n, f"an alignment needs a max_memory of {needed:,} bytes")
        gaps = self._tables.up_to(max(m, n))
        if not gaps.concave and (m + 1) * (n + 1) * (m + n) > _MAX_NON_CONCAVE_STEPS:
            limit = (
                f"m x n x (m + n) may be about {_MAX_NON_CONCAVE_STEPS:,} "
                "if the increments ever grow"
            )
            raise _too_large(m, n, limit)
        check_score_range(gaps.scheme, m + n)
        return gaps

    def solve(
        self,
        gaps: GapTable,
        query: Encoded,
        target: Encoded,
        traces: bool,
        barred: NDArray[Any] | None = None,
        watcher: Watcher | None = None,
    ) -> RawAlignment:
        """The best alignment of a checked pair; only its score and ends unless `traces`.

        No letters are paired where `barred[i, j]` is set. The result's own pairs are then barred.
        """
        if self._backend != "python":
            from pairalign.engine._native import align_any_gap

            return align_any_gap(gaps, query, target, traces, barred, watcher)
        table = AnyGapTable(
            gaps, codes_of(self.scheme, query), codes_of(self.scheme, target), barred
        )
        path = table.solve(traces, watcher)
        if barred is not None:
            for cell in paired_cells(path):
                barred[cell] = True
        return raw_alignment(table, path)

    def _check_and_solve(
        self, query: Any, target: Any, traces: bool, watcher: Watcher | None
    ) -> RawAlignment | None:
        if type(query) is not type(target) or type(query) not in (bytes, Symbols):
            return None
        if self._two_piece and query and target:
            return self._solve_two_piece(self._two_piece.engine, query, target, traces, watcher)
        gaps = self.gaps_for(len(query), len(target), traces)
        if self.scheme.rows and any(UNKNOWN in codes_of(self.scheme, s) for s in (query, target)):
            return None
        return self.solve(gaps, query, target, traces, watcher=watcher)

    def _solve_two_piece(
        self, engine: Engine, query: Any, target: Any, traces: bool, watcher: Watcher | None
    ) -> RawAlignment | None:
        """Without `traces`, the tuple has only the score."""
        found: Any = (engine.align if traces else engine.score)(query, target, watcher)
        if found is None:
            return None
        score, *rest = found if traces else [found]
        # A pair too short for any gap with a decimal cost has a whole score.
        if isinstance(score, float) and self.scheme_for(len(query), len(target), traces).scale == 1:
            score = round(score)
        return cast(RawAlignment, (score, *rest))


def _too_large(m: int, n: int, limit: str) -> ValueError:
    return ValueError(
        f"with a gap function, {limit}, and this pair is {m:,} x {n:,}: "
        "align shorter pieces, or use gap_open and gap_extend. TwoPieceGap has no such limit "
        "either, except with a band, an xdrop, local_alignments, the scalar back end, an opening "
        "below its extension, or very large or finely divided costs"
    )
