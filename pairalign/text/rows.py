"""A sequence with the gaps of an alignment written into it."""

from itertools import accumulate
from typing import Any

from pairalign.text import shortcuts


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
