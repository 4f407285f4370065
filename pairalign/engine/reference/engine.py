"""The pure-Python engine: finds the best end, and walks back from it by the tie rule."""

from typing import Any

from numpy.typing import NDArray

from pairalign.engine.protocol import RawAlignment, Watcher
from pairalign.engine.reference.path import raw_alignment
from pairalign.engine.reference.recurrence import Recurrence
from pairalign.engine.reference.tabulation import fill_grid
from pairalign.engine.reference.traceback import best_end, best_path
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.encoding import Symbols
from pairalign.model.scheme import MAX_LENGTH, Scheme


class PythonEngine:
    """The `AffineEngine` in plain Python, which gives the same results as the C core."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme

    def score(self, query: Any, target: Any, watcher: Watcher | None = None) -> int | float | None:
        """The best score of a pair, or None for bad input."""
        found = self.locate(query, target, watcher)
        return None if found is None else found[0]

    def align(self, query: Any, target: Any, watcher: Watcher | None = None) -> RawAlignment | None:
        """The best alignment of a pair, or None for bad input."""
        table = self._table(query, target)
        return None if table is None else raw_alignment(table, best_path(table, watcher))

    def locate(
        self, query: Any, target: Any, watcher: Watcher | None = None
    ) -> tuple[int | float, int, int] | None:
        """The score, query end and target end of the best alignment."""
        table = self._table(query, target)
        if table is None:
            return None
        score, query_end, target_end = best_end(table, table.all_fronts(watcher))
        return self._scheme.unscaled(score), query_end, target_end

    def tabulate(self, query: Any, target: Any, cells: NDArray[Any]) -> bool:
        """Fill `cells` as `fill_grid` does. Returns False for bad input."""
        table = self._table(query, target)
        if table is not None:
            fill_grid(table, cells)
        return table is not None

    def _table(self, query: Any, target: Any) -> Recurrence | None:
        scheme = self._scheme
        if type(query) is bytes and type(target) is bytes:
            query, target = query.translate(scheme.code_of), target.translate(scheme.code_of)
            if scheme.rows and (UNKNOWN in query or UNKNOWN in target):
                return None
        elif not (type(query) is Symbols and type(target) is Symbols):
            return None
        if scheme.consensus:  # A profile has a row of scores for each position, not each letter.
            query = range(len(query))
        lengths = len(query), len(target)
        if max(lengths) > MAX_LENGTH or sum(lengths) > scheme.longest_pair:
            return None
        return Recurrence(scheme, query, target)
