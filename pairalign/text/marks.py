"""The match line between two gapped rows, with the marks that EMBOSS needle uses."""

import re
from typing import Any

import numpy as np

from pairalign.model.scheme import Scheme
from pairalign.text.rows import Rows

_MARKS = str.maketrans("=XID", "|.  ")


def match_line(rows: Rows) -> str:
    """The marks: `|` for a match, `:` for a mismatch that scores above zero, else `.`."""
    marks, similar = rows.operations.translate(_MARKS), _are_similar(rows)
    if not any(similar):
        return marks
    first, *others = marks.split(".")
    pieces = zip(similar, others, strict=False)  # The bits are padded to whole bytes.
    return first + "".join(".:"[is_similar] + following for is_similar, following in pieces)


def packed_marking(rows: Rows) -> bytes | None:
    """A bit for each mismatch that scores above zero, so that a pickle need not hold a matrix."""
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
    if scheme.consensus:  # A profile has a row of scores for each position.
        pairs = re.finditer("X", operations.replace("D", ""))
        chosen = [rows.query_start + mismatch.start() for mismatch in pairs]
    else:
        chosen = [codes[ord(rows.query[column])] for column in columns]
    return [
        scores[row][codes[ord(rows.target[column])]] > 0
        for row, column in zip(chosen, columns, strict=True)
    ]


def stored_marking(scheme: Scheme | None) -> dict[str, Any] | None:
    """The fields of a scheme that `match_line` reads, as plain values for a batch's pickle."""
    if scheme is None or not (scheme.rows or scheme.mismatch > 0):
        return None
    return {name: getattr(scheme, name) for name in ("code_of", "rows", "mismatch", "consensus")}


def restored_marking(stored: dict[str, Any] | None) -> Scheme | None:
    """Rebuild from `stored_marking` a scheme that gives the same marks."""
    return Scheme(**stored) if stored else None
