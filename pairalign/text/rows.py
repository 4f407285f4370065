"""Sequences with the gaps of an alignment written into them."""

from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from pairalign.model.scheme import Scheme
from pairalign.text import shortcuts
from pairalign.text.cigar import columns_of

# Which mismatches score above zero: either the scheme, or a packed bit for each mismatch.
Marking: TypeAlias = Scheme | bytes | None


class Rows(NamedTuple):
    """An alignment's gapped rows, with all else that is needed to draw it."""

    query: Any  # a str, or a tuple of tokens
    target: Any
    operations: str  # a CIGAR operation for each column
    query_start: int  # along the strand that is shown
    target_start: int
    marking: Marking

    @property
    def query_end(self) -> int:
        """The position after the query's last letter."""
        return self.query_start + len(self.operations) - self.operations.count("D")

    @property
    def target_end(self) -> int:
        """The position after the target's last letter."""
        return self.target_start + len(self.operations) - self.operations.count("I")


def gapped_row(letters: Any, columns: str, gap: str, blank: Any = "-") -> Any:
    """The letters, with `blank` in each column whose operation is `gap`.

    `letters` and `blank` are of one type, such as str, tuple or list, and so is the result.
    """
    if shortcuts.native and type(letters) is str and letters.isascii():
        if blank == "-":
            return shortcuts.native.gapped_row(letters, columns, ord(gap))
        if "-" not in letters:
            return gapped_row(letters, columns, gap).replace("-", blank)
    cuts = [0, *accumulate(map(len, columns.split(gap)))]  # the letters before each blank
    pieces = map(letters.__getitem__, map(slice, cuts, cuts[1:]))
    if isinstance(letters, str | bytes):
        return blank.join(pieces)
    row = list(next(pieces))
    for piece in pieces:
        row += blank
        row += piece
    return type(letters)(row)


def marked_rows(
    cigar: str, query: bytes, target: bytes, marks: bytes, gap_marks: bytes
) -> tuple[str, str, str]:
    """The query's gapped row, a line of marks, and the target's row, read as Latin-1.

    A pair's mark is `marks[256 * x + y]`. `gap_marks` has that of an insertion, then of a deletion.
    Letters beyond the CIGAR's end are left out.
    """
    if shortcuts.native:
        return shortcuts.native.marked_rows(cigar, query, target, marks, gap_marks)
    columns = columns_of(cigar)
    upper, lower = gapped_row(query, columns, "D", b"-"), gapped_row(target, columns, "I", b"-")
    line = bytes(
        gap_marks[kind == "D"] if kind in "ID" else marks[256 * x + y]
        for kind, x, y in zip(columns, upper, lower, strict=True)
    )
    return upper.decode("latin-1"), line.decode("latin-1"), lower.decode("latin-1")
