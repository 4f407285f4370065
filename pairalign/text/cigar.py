"""CIGARs: `cigar_of` builds them and `columns_of` parses them. All else works on the columns.

A column is `=` (a match), `X` (a mismatch), `I` (a query letter alone) or `D` (a target letter
alone).
"""

import functools
import re

from pairalign.text import shortcuts

_RUN = re.compile(r"=+|X+|I+|D+")
_BLOCK = re.compile(r"[=X]+|I+|D+")


def cigar_of(columns: str) -> str:
    """The CIGAR of a string with one operation for each column."""
    return "".join([f"{len(run)}{run[0]}" for run in _RUN.findall(columns)])


@functools.lru_cache(maxsize=1)  # callers ask several things of one alignment in a row
def columns_of(cigar: str) -> str:
    """The operation of each column."""
    if shortcuts.native:
        return shortcuts.native.columns(cigar)
    return "".join(kind * int(length) for length, kind in re.findall(r"(\d+)(\D)", cigar))


def runs_of(cigar: str) -> list[tuple[int, str]]:
    """The length and the operation of each run."""
    return [(len(run), run[0]) for run in _RUN.findall(columns_of(cigar))]


def blocks_of(cigar: str) -> list[tuple[int, str]]:
    """The gaps, and as `M` the stretches between them, which are far fewer than the runs."""
    blocks = _BLOCK.findall(columns_of(cigar))
    return [(len(block), block[0] if block[0] in "ID" else "M") for block in blocks]
