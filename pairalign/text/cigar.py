"""CIGARs: `cigar_of` builds them and `columns_of` parses them. All else works on the columns.

A column is `=` (a match), `X` (a mismatch), `I` (a query letter alone) or `D` (a target letter
alone).
"""

import functools
import re
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.spans import Spans
from pairalign.text import shortcuts
from pairalign.text.figures import identity

_RUN = re.compile(r"=+|X+|I+|D+")
_WRITTEN_RUN = re.compile(r"(\d+)(\D)")
_BLOCK = re.compile(r"[=X]+|I+|D+")


class Tally(NamedTuple):
    """The counts of many alignments' columns, named as in `Alignment`."""

    matches: NDArray[np.int64]
    mismatches: NDArray[np.int64]
    gaps: NDArray[np.int64]
    gap_opens: NDArray[np.int64]

    @property
    def length(self) -> NDArray[np.int64]:
        """All the columns."""
        return self.matches + self.mismatches + self.gaps

    @property
    def identity(self) -> NDArray[np.float64]:
        """Matches over length; 0.0 for an empty alignment."""
        return cast(NDArray[np.float64], identity(self.matches, self.length))


def tally_of(cigars: Spans) -> Tally:
    """Count the columns of each CIGAR."""
    counts = np.zeros((4, len(cigars.starts)), np.int64)
    if shortcuts.native:
        shortcuts.native.tally(cigars, counts)
        return Tally(*counts)
    for row, cigar in enumerate(cigars.each()):
        for length, kind in runs_of(cigar.decode()):
            counts[min("=XID".index(kind), 2), row] += length
            counts[3, row] += kind in "ID"
    return Tally(*counts)


def cigar_of(columns: str) -> str:
    """The CIGAR of a string with one operation for each column."""
    return "".join([f"{len(run)}{run[0]}" for run in _RUN.findall(columns)])


@functools.lru_cache(maxsize=1)  # callers ask several things of one alignment in a row
def columns_of(cigar: str) -> str:
    """The operation of each column."""
    if shortcuts.native:
        return shortcuts.native.columns(cigar)
    return "".join(kind * int(length) for length, kind in _WRITTEN_RUN.findall(cigar))


def runs_of(cigar: str) -> list[tuple[int, str]]:
    """The length and the operation of each run."""
    return [(int(length), kind) for length, kind in _WRITTEN_RUN.findall(cigar)]


def corners_of(cigar: str, i: int, j: int) -> tuple[list[int], list[int]]:
    """The positions in the query and in the target where gaps start or end, and at both ends."""
    if shortcuts.native:
        return shortcuts.native.corners(cigar, i, j)
    in_query, in_target = [i], [j]
    for block in _BLOCK.findall(columns_of(cigar)):
        in_query.append(in_query[-1] + len(block) * (block[0] != "D"))
        in_target.append(in_target[-1] + len(block) * (block[0] != "I"))
    return in_query, in_target


def run_count(cigar: str) -> int:
    """How many runs there are, without the cost of spelling them out."""
    return len(cigar.encode().translate(None, b"0123456789"))


def with_end_gaps(cigar: str, before: tuple[int, int], after: tuple[int, int]) -> str:
    """The CIGAR with so many insertions and deletions before it, and so many after it."""
    if before != (0, 0):
        cigar = _joined(_gaps(*before), cigar)
    return cigar if after == (0, 0) else _joined(cigar, _gaps(*after))


def _gaps(insertions: int, deletions: int) -> str:
    return (f"{insertions}I" if insertions else "") + (f"{deletions}D" if deletions else "")


def _joined(left: str, right: str) -> str:
    if left and right and left[-1] == right.lstrip("0123456789")[0]:  # two runs become one
        return cigar_of(columns_of(left + right))
    return left + right
