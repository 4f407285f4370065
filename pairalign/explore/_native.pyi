from pairalign.engine.protocol import Watcher
from pairalign.engine.reference.any_gap_recurrence import AnyGapTable
from pairalign.engine.reference.path import Path
from pairalign.engine.reference.recurrence import Recurrence

def solve(table: AnyGapTable, traces: bool, watcher: Watcher | None) -> Path:
    """As `table.solve`."""

class Hits:
    """The local hits of a table. It serves one thread, and is spent once a call has raised."""

    def __init__(self, table: Recurrence, tile_side: int, backend: str) -> None: ...
    def take(self) -> Path:
        """The best hit that is left, or a path with no moves."""
