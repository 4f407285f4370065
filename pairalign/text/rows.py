"""A sequence with the gaps of an alignment written into it."""

import re
from typing import Any

from pairalign.text import shortcuts


def gapped_row(letters: Any, columns: str, gap: str, blank: Any = "-") -> Any:
    """The letters, with `blank` in each column whose operation is `gap`.

    `letters` and `blank` are of one type, such as str, tuple or list, and so is the result.
    """
    if shortcuts.native and type(letters) is str and blank == "-" and letters.isascii():
        return shortcuts.native.gapped_row(letters, columns, ord(gap))
    pieces: list[Any] = []
    used = blanks = 0
    for run in re.finditer(gap + "+", columns):
        start, end = run.span()
        pieces += letters[used : start - blanks], blank * (end - start)
        used, blanks = start - blanks, blanks + end - start
    pieces.append(letters[used:])
    if isinstance(letters, str | bytes):
        return letters[:0].join(pieces)
    return type(letters)(token for piece in pieces for token in piece)
