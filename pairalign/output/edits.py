"""The NM and MD tags. Whatever the scoring, they compare the bases that BAM stores."""

import numpy as np

from pairalign.arrays.columns import Integers
from pairalign.arrays.spans import Spans
from pairalign.hit_columns import HitColumns
from pairalign.text import shortcuts
from pairalign.text.cigar import runs_of
from pairalign.text.fields import texts

# What BAM can hold: the IUPAC letters in upper case, and N for anything else.
AS_STORED = bytes(
    letter if letter in b"ACGTRYSWKMBDHV" else ord("T" if letter == ord("U") else "N")
    for letter in bytes(range(256)).upper()
)
# MD shows the reference's own letter, such as a masking X, and can hold only letters.
_AS_SHOWN = bytes(
    letter if ord("A") <= letter <= ord("Z") else ord("N") for letter in bytes(range(256)).upper()
)


def edits_of(hits: HitColumns) -> tuple[Integers, Spans]:
    """NM and MD. N matches nothing, and another degenerate base only itself, even under `=`."""
    given = hits.alignment.cigar_text, hits.query_stretch, hits.target_stretch
    if not shortcuts.native:
        rows = list(map(_edits_of_one, *(column.each() for column in given)))
        return np.array([edits for edits, _ in rows], np.int64), texts([text for _, text in rows])
    edits, offsets = np.empty(len(hits), np.int64), np.empty(len(hits) + 1, np.int64)
    text = shortcuts.native.differences(*given, AS_STORED, _AS_SHOWN, edits, offsets)
    return edits, Spans.between(text, offsets)


def _edits_of_one(cigar: bytes, read: bytes, reference: bytes) -> tuple[int, str]:
    query, target = (letters.translate(AS_STORED).decode() for letters in (read, reference))
    shown = reference.translate(_AS_SHOWN).decode()
    pieces, edits, run = [], 0, 0
    i = j = 0
    for length, operation in runs_of(cigar.decode()):
        own, stretch = query[i : i + length], target[j : j + length]
        if operation == "I":
            edits += length
        elif operation == "D":
            pieces.append(f"{run}^{shown[j : j + length]}")
            edits, run = edits + length, 0
        elif own == stretch and "N" not in stretch:
            run += length
        else:
            for k in range(length):
                if own[k] == stretch[k] != "N":
                    run += 1
                else:
                    pieces.append(f"{run}{shown[j + k]}")
                    edits, run = edits + 1, 0
        i += length * (operation != "D")
        j += length * (operation != "I")
    return edits, f"{''.join(pieces)}{run}"
