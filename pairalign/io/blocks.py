"""Regroup the parsers' batches into blocks of a chosen size."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from .records import Batch, Block

MAX_BLOCK_RECORDS = 65_536


def regroup(batches: Iterable[Batch], residues: int) -> Iterator[Block]:
    """Gather whole records into blocks of up to `residues`; a longer record stands alone."""
    parts: list[Block] = []
    free_residues, free_records = residues, MAX_BLOCK_RECORDS
    for batch in batches:
        if free_residues < min(len(batch.letters), residues // 2):
            # Ending a half-full block here saves cutting the batch, and often any copy at all.
            yield _join(parts)
            parts, free_residues, free_records = [], residues, MAX_BLOCK_RECORDS
        start = 0
        while start < len(batch.ids):
            limit = min(int(batch.offsets[start]) + free_residues, len(batch.letters))
            end = min(int(batch.offsets.searchsorted(limit, "right")) - 1, start + free_records)
            if not parts:
                end = max(end, start + 1)
            if end > start:
                parts.append(_cut(batch, start, end))
                free_residues -= len(parts[-1].letters)
                free_records -= end - start
                start = end
            if start < len(batch.ids) or free_residues < 0:
                block, parts = _join(parts), []
                free_residues, free_records = residues, MAX_BLOCK_RECORDS
                yield block
    if parts:
        yield _join(parts)


def _cut(batch: Batch, start: int, end: int) -> Block:
    offsets = batch.offsets[start : end + 1]
    return Block(
        batch.ids[start:end],
        batch.letters[offsets[0] : offsets[-1]],
        offsets - offsets[0],
        batch.qualities and batch.qualities[start:end],
    )


def _join(parts: list[Block]) -> Block:
    if len(parts) == 1:
        return parts[0]
    lengths = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
    qualities = list(chain.from_iterable(part.qualities or () for part in parts))
    return Block(
        list(chain.from_iterable(part.ids for part in parts)),
        b"".join([part.letters for part in parts]),
        lengths.cumsum(dtype=np.int64),
        qualities or None,
    )
