"""The line between two gapped rows, with needle's marks."""

import re
from typing import Any

from pairalign.model.scheme import Scheme
from pairalign.text.rows import Rows

_MARKS = str.maketrans("=XID", "|.  ")


def match_line(rows: Rows) -> str:
    """A bar for a match, a colon for another pair that scores above zero, else a dot."""
    marks, scheme = rows.operations.translate(_MARKS), rows.scheme
    if scheme is None or not scheme.rows:
        return marks.replace(".", ":") if scheme and scheme.mismatch > 0 else marks
    line, codes = list(marks), scheme.code_of
    column, position = 0, rows.query_start
    for mismatch in re.finditer("X", rows.operations):
        position += mismatch.start() - column - rows.operations.count("D", column, mismatch.start())
        column = mismatch.start()
        # A profile has a row of scores for each position.
        scores = scheme.rows[position if scheme.consensus else codes[ord(rows.query[column])]]
        if scores[codes[ord(rows.target[column])]] > 0:
            line[column] = ":"
    return "".join(line)


def stored_marking(scheme: Scheme | None) -> dict[str, Any] | None:
    """What `match_line` reads of a scheme, as plain values for a pickle."""
    if scheme is None or not (scheme.rows or scheme.mismatch > 0):
        return None
    return {name: getattr(scheme, name) for name in ("code_of", "rows", "mismatch", "consensus")}


def restored_marking(stored: dict[str, Any] | None) -> Scheme | None:
    """A scheme that gives the same marks."""
    return Scheme(**stored) if stored else None
