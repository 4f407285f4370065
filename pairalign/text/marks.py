"""The line between two gapped rows, with needle's marks."""

import re
from typing import Any

import numpy as np

from pairalign.model.scheme import Scheme
from pairalign.text.rows import Rows

_MARKS = str.maketrans("=XID", "|.  ")


def match_line(rows: Rows) -> str:
    """A bar for a match, a colon for another pair that scores above zero, else a dot."""
    marks, similar = rows.operations.translate(_MARKS), _are_similar(rows)
    if not any(similar):
        return marks
    first, *others = marks.split(".")
    pieces = zip(similar, others, strict=False)  # the bits are padded to whole bytes
    return first + "".join(".:"[is_similar] + following for is_similar, following in pieces)


def packed_marking(rows: Rows) -> bytes | None:
    """The marking as bits, so that one alignment's pickle need not hold a matrix."""
    similar = _are_similar(rows)
    return np.packbits(similar).tobytes() if any(similar) else None


def _are_similar(rows: Rows) -> list[bool]:
    """For each mismatch, whether it scores above zero. The list may be empty if none does."""
    if isinstance(rows.marking, bytes):
        return list(map(bool, np.unpackbits(np.frombuffer(rows.marking, np.uint8)).tolist()))
    scheme, operations = rows.marking, rows.operations
    if scheme is None or not scheme.rows:
        return [True] * operations.count("X") if scheme and scheme.mismatch > 0 else []
    codes, scores = scheme.code_of, scheme.rows
    columns = [mismatch.start() for mismatch in re.finditer("X", operations)]
    if scheme.consensus:  # a profile has a row of scores for each position
        pairs = re.finditer("X", operations.replace("D", ""))
        chosen = [rows.query_start + mismatch.start() for mismatch in pairs]
    else:
        chosen = [codes[ord(rows.query[column])] for column in columns]
    return [
        scores[row][codes[ord(rows.target[column])]] > 0
        for row, column in zip(chosen, columns, strict=True)
    ]


def stored_marking(scheme: Scheme | None) -> dict[str, Any] | None:
    """What `match_line` reads of a scheme, as plain values for a batch's pickle."""
    if scheme is None or not (scheme.rows or scheme.mismatch > 0):
        return None
    return {name: getattr(scheme, name) for name in ("code_of", "rows", "mismatch", "consensus")}


def restored_marking(stored: dict[str, Any] | None) -> Scheme | None:
    """A scheme that gives the same marks."""
    return Scheme(**stored) if stored else None
