"""Gather the parsers' groups of records into blocks of a chosen size."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from pairalign.arrays.spans import offsets_of
from pairalign.io.records import RecordGroup

MAX_BLOCK_RECORDS = 65_536


def regroup(groups: Iterable[RecordGroup], residues: int) -> Iterator[RecordGroup]:
    """Gather whole records into blocks of up to `residues`; a longer record stands alone."""
    parts: list[RecordGroup] = []
    free_residues, free_records = residues, MAX_BLOCK_RECORDS
    for group in groups:
        if free_residues < min(len(group.letters), residues // 2):
            # The block is over half full, and this group will not fit. Ending the block now avoids
            # splitting the group, which copies its letters.
            yield _join(parts)
            parts, free_residues, free_records = [], residues, MAX_BLOCK_RECORDS
        start = 0
        while start < len(group.ids):
            limit = min(int(group.offsets[start]) + free_residues, len(group.letters))
            end = min(int(group.offsets.searchsorted(limit, "right")) - 1, start + free_records)
            if not parts:
                end = max(end, start + 1)
            if end > start:
                parts.append(_cut(group, start, end))
                free_residues -= len(parts[-1].letters)
                free_records -= end - start
                start = end
            if start < len(group.ids) or free_residues < 0:
                block, parts = _join(parts), []
                free_residues, free_records = residues, MAX_BLOCK_RECORDS
                yield block
    if parts:
        yield _join(parts)


def _cut(group: RecordGroup, start: int, end: int) -> RecordGroup:
    offsets = group.offsets[start : end + 1]
    return RecordGroup(
        group.ids[start:end],
        group.headers[start:end],
        group.letters[offsets[0] : offsets[-1]],
        offsets - offsets[0],
        group.qualities and group.qualities[start:end],
    )


def _join(parts: list[RecordGroup]) -> RecordGroup:
    if len(parts) == 1:
        return parts[0]
    qualities = list(chain.from_iterable(part.qualities or () for part in parts))
    return RecordGroup(
        list(chain.from_iterable(part.ids for part in parts)),
        list(chain.from_iterable(part.headers for part in parts)),
        b"".join([part.letters for part in parts]),
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        qualities or None,
    )
