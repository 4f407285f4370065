"""A hit's rows as needle shows them: in semiglobal mode, with the letters at its free ends."""

import sys

from pairalign.alignment import rows_of
from pairalign.hit import Hit, target_with_overhangs
from pairalign.sequences.strands import reverse_complement
from pairalign.text.rows import Rows


def overhang_length(hit: Hit) -> int:
    """The columns that the free ends add to its alignment."""
    if target_with_overhangs(hit) is None:
        return 0
    found = hit.alignment
    aligned = found.query_end - found.query_start + found.target_end - found.target_start
    return hit.query_length + hit.target_length - aligned


def rows_with_overhangs(hit: Hit, most: int = sys.maxsize) -> Rows:
    """Its rows, with the nearest letters of each overhang, up to `most`."""
    found, rows = hit.alignment, rows_of(hit.alignment)
    if (target := target_with_overhangs(hit)) is None:
        return rows
    query = hit.query_sequence if hit.strand == "+" else reverse_complement(hit.query_sequence)
    top, left = max(found.query_start - most, 0), max(found.target_start - most, 0)
    before = _facing_gaps(query[top : found.query_start], target[left : found.target_start])
    bottom, right = found.query_end, found.target_end
    after = _facing_gaps(query[bottom : bottom + most], target[right : right + most])
    upper, lower, operations = map("".join, zip(before, rows[:3], after, strict=True))
    return Rows(upper, lower, operations, top, left, rows.marking)


def _facing_gaps(query: str, target: bytes) -> tuple[str, str, str]:
    """The two rows and the operations for letters that face only gaps."""
    m, n = len(query), len(target)
    return query + "-" * n, "-" * m + target.decode("latin-1"), "I" * m + "D" * n
