"""The engine for `gap=function`: checks a pair's size, and hands it to C or to the twin."""

from typing import Any

from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.engine.reference.any_gap_recurrence import AnyGapTable
from pairalign.engine.reference.path import Path, raw_alignment
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.gap_table import GapTable, GapTables
from pairalign.model.options import GapFunction, Settings
from pairalign.model.sequences import Symbols, check_score_range, codes_of

_LONGEST = 10**6
_MOST_SCORED_CELLS = 10**10
_MOST_TRACED_CELLS = 5 * 10**7  # of 24 bytes each
_MOST_STEPS = 10**11  # where increments grow, each cell looks along its whole row and column


class AnyGapEngine:
    """See `Engine`. As the costs are known only with the pair, this one does raise for them."""

    def __init__(self, settings: Settings, function: GapFunction, backend: str) -> None:
        self._tables, self._backend = GapTables(settings, function), backend
        self.scheme = self._tables.up_to(1).scheme  # for the letters and the mode, not the scale

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score."""
        table = self._table(query, target, traces=False)
        return table.scheme.unscaled(self.solve(table, False, watcher)[0]) if table else None

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment."""
        table = self._table(query, target, traces=True)
        return raw_alignment(table, self.solve(table, True, watcher)) if table else None

    def gaps_for(self, m: int, n: int, traces: bool) -> GapTable:
        """The costs for a pair of these lengths. Raises if it is past a limit."""
        if max(m, n) > _LONGEST:
            raise _too_large(m, n, f"a sequence may have {_LONGEST:,} letters")
        most = _MOST_TRACED_CELLS if traces else _MOST_SCORED_CELLS
        if m * n > most:
            raise _too_large(
                m, n, f"{'an alignment' if traces else 'a score'} may take {most:,} cells"
            )
        gaps = self._tables.up_to(max(m, n))
        if not gaps.concave and (m + 1) * (n + 1) * (m + n) > _MOST_STEPS:
            limit = f"m x n x (m + n) may be about {_MOST_STEPS:,} if the increments ever grow"
            raise _too_large(m, n, limit)
        check_score_range(gaps.scheme, m + n)
        return gaps

    def solve(self, table: AnyGapTable, traces: bool, watcher: Watcher | None = None) -> Path:
        """`table.solve` on this engine's back end."""
        if self._backend == "python":
            return table.solve(traces, watcher)
        from pairalign.explore._native import solve

        return solve(table, traces, watcher)

    def _table(self, query: Any, target: Any, traces: bool) -> AnyGapTable | None:
        if type(query) is not type(target) or type(query) not in (bytes, Symbols):
            return None
        gaps = self.gaps_for(len(query), len(target), traces)
        query, target = codes_of(self.scheme, query), codes_of(self.scheme, target)
        if self.scheme.rows and (UNKNOWN in query or UNKNOWN in target):
            return None
        return AnyGapTable(gaps, query, target)


def _too_large(m: int, n: int, limit: str) -> ValueError:
    return ValueError(
        f"with a gap function, {limit}, and this pair is {m:,} x {n:,}: "
        "align shorter pieces, or use gap_open and gap_extend"
    )
