"""Warn of records that are kept but are probably not what was meant."""

from collections.abc import Iterable, Iterator

from .diagnostics import Reporter, quote
from .records import Batch

# Remembering every id would make memory grow with the file.
REMEMBERED_IDS = 100_000


def audit(batches: Iterable[Batch], reporter: Reporter) -> Iterator[Batch]:
    """Pass the batches on, warning of empty records and of missing or repeated ids."""
    seen: set[str] | None = set()  # None once a repeat has been reported.
    count = 0
    for batch in batches:
        ids = batch.ids
        empty = batch.offsets[1:] == batch.offsets[:-1]
        if empty.any():
            index = int(empty.argmax())
            cause = f"{quote(ids[index])} is empty; empty records are kept"
            reporter.warn("empty", f"record {count + index + 1}", cause)
        if not all(ids):
            cause = "the header has no id; the record is kept"
            reporter.warn("unnamed", f"record {count + ids.index('') + 1}", cause)
        if seen is not None and (repeat := _find_repeat(ids, seen)) is not None:
            cause = f"the id {quote(ids[repeat])} is repeated; all such records are kept"
            reporter.warn("repeat", f"record {count + repeat + 1}", cause)
            seen = None
        count += len(ids)
        yield batch


def _find_repeat(ids: list[str], seen: set[str]) -> int | None:
    """Return the index of the first id met before, adding to `seen` while it has room."""
    room = REMEMBERED_IDS - len(seen)
    if seen.isdisjoint(ids) and (room == 0 or len(set(ids)) == len(ids)):
        seen.update(ids[:room])
        return None
    for index, name in enumerate(ids):
        if name in seen:
            return index
        if index < room:
            seen.add(name)
    return None
