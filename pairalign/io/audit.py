"""Warn of records that are kept but are probably not what was meant."""

from collections.abc import Iterable, Iterator

from pairalign.io.diagnostics import Reporter, quote
from pairalign.io.records import RecordGroup

# Remembering every id would make memory grow with the file.
MAX_REMEMBERED_IDS = 100_000


def audit(groups: Iterable[RecordGroup], reporter: Reporter) -> Iterator[RecordGroup]:
    """Yield the groups unchanged, and warn of empty records and of missing or repeated ids."""
    seen: _IdMemory | None = _IdMemory()  # None once a repeat has been reported.
    count = 0
    for group in groups:
        ids = group.ids
        empty = group.offsets[1:] == group.offsets[:-1]
        if empty.any():
            index = int(empty.argmax())
            cause = f"{quote(ids[index])} is empty; empty records are kept"
            reporter.warn("empty", f"record {count + index + 1}", cause)
        if not all(ids):
            cause = "the header has no id; the record is kept"
            reporter.warn("unnamed", f"record {count + ids.index('') + 1}", cause)
        if seen is not None and (repeat := seen.first_repeat(ids)) is not None:
            cause = f"the id {quote(ids[repeat])} is repeated; all such records are kept"
            reporter.warn("repeat", f"record {count + repeat + 1}", cause)
            seen = None
        count += len(ids)
        yield group


class _IdMemory:
    """Remembers the ids of a file's first records, to find one that is repeated."""

    def __init__(self) -> None:
        self._in_order: list[str] = []
        self._distinct: set[str] = set()

    def first_repeat(self, ids: list[str]) -> int | None:
        """Take the next ids, and return the index of the first that was met before."""
        earlier = len(self._in_order)
        slots_left = MAX_REMEMBERED_IDS - earlier
        self._in_order += ids[:slots_left]
        self._distinct.update(ids[:slots_left])
        if len(self._distinct) == len(self._in_order) and self._distinct.isdisjoint(
            ids[slots_left:]
        ):
            return None
        first: dict[str, int] = {}  # Ids of earlier calls get negative positions.
        for position, name in enumerate(self._in_order, -earlier):
            first.setdefault(name, position)
        return next(index for index, name in enumerate(ids) if first.get(name, index) < index)
