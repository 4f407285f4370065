"""The engine for `gap=function`: checks a pair's size, and hands it to C or to the twin."""

from typing import Any

from numpy.typing import NDArray

from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.engine.reference.any_gap_recurrence import AnyGapTable
from pairalign.engine.reference.path import paired_cells, raw_alignment
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.encoding import Encoded, Symbols, check_score_range, codes_of
from pairalign.model.gap_table import GapTable, GapTables
from pairalign.model.options import DEFAULT_MAX_MEMORY, GapFunction, Settings

_LONGEST = 10**6
_MOST_SCORED_CELLS = 10**10
_BYTES_A_TRACED_CELL = 24
_MOST_TRACED_CELLS = 5 * 10**7  # with the default `max_memory`, which would allow only short pairs
_MOST_STEPS = 10**11  # where increments grow, each cell looks along its whole row and column


class AnyGapEngine:
    """See `Engine`. As the costs are known only with the pair, this one does raise for them."""

    def __init__(self, settings: Settings, function: GapFunction, backend: str) -> None:
        self._tables, self._backend = GapTables(settings, function), backend
        self._budget = None if settings.max_memory == DEFAULT_MAX_MEMORY else settings.max_memory
        self.scheme = self._tables.up_to(1).scheme  # for the letters and the mode, not the scale

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score."""
        found = self._checked(query, target, False, watcher)
        return None if found is None else found[0]

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment."""
        return self._checked(query, target, True, watcher)

    def gaps_for(self, m: int, n: int, traces: bool) -> GapTable:
        """The costs for a pair of these lengths. Raises if it is past a limit."""
        if max(m, n) > _LONGEST:
            raise _too_large(m, n, f"a sequence may have {_LONGEST:,} letters")
        if m * n > _MOST_SCORED_CELLS:
            raise _too_large(m, n, f"a score may take {_MOST_SCORED_CELLS:,} cells")
        needed = m * n * _BYTES_A_TRACED_CELL if traces else 0
        if self._budget is None and needed > _MOST_TRACED_CELLS * _BYTES_A_TRACED_CELL:
            limit = f"an alignment may take {_MOST_TRACED_CELLS:,} cells"
            raise _too_large(m, n, f"{limit} unless max_memory allows its {needed:,} bytes")
        if self._budget is not None and needed > self._budget:
            raise _too_large(m, n, f"an alignment needs a max_memory of {needed:,} bytes")
        gaps = self._tables.up_to(max(m, n))
        if not gaps.concave and (m + 1) * (n + 1) * (m + n) > _MOST_STEPS:
            limit = f"m x n x (m + n) may be about {_MOST_STEPS:,} if the increments ever grow"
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

        It pairs no letters where `barred[i, j]` is set, and then sets that for its own pairs.
        """
        if self._backend != "python":
            from pairalign.engine._native import align_any_gap

            return align_any_gap(gaps, query, target, traces, barred, watcher)
        codes = codes_of(self.scheme, query), codes_of(self.scheme, target)
        table = AnyGapTable(gaps, *codes, barred)
        path = table.solve(traces, watcher)
        if barred is not None:
            for cell in paired_cells(path):
                barred[cell] = True
        return raw_alignment(table, path)

    def _checked(
        self, query: Any, target: Any, traces: bool, watcher: Watcher | None
    ) -> RawAlignment | None:
        if type(query) is not type(target) or type(query) not in (bytes, Symbols):
            return None
        gaps = self.gaps_for(len(query), len(target), traces)
        if self.scheme.rows and any(UNKNOWN in codes_of(self.scheme, s) for s in (query, target)):
            return None
        return self.solve(gaps, query, target, traces, watcher=watcher)


def _too_large(m: int, n: int, limit: str) -> ValueError:
    return ValueError(
        f"with a gap function, {limit}, and this pair is {m:,} x {n:,}: "
        "align shorter pieces, or use gap_open and gap_extend"
    )
