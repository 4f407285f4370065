"""Biopython's aligner, and the C class beneath it.

On a short pair, Biopython's Python methods take longer than its kernels. Calling those directly
pays for the checks that the drop-in adds.
"""

# Biopython has no annotations.
# mypy: allow-untyped-calls

import sys
from typing import Any

from Bio import Align

Original = Align.PairwiseAligner  # kept, because programs put our class in its place
Core: Any = Original.__base__

_CODEC = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"


def widened(letters: bytes) -> memoryview:
    """A sequence as the C class takes it: a 32-bit number for each letter, which it may edit."""
    return memoryview(bytearray(letters.decode("latin-1"), _CODEC)).cast("i")


def _is_known() -> bool:
    """Whether this Biopython has the settings, and the C class, of version 1.86."""
    try:
        score = Core.score(Original(), widened(b"AC"), widened(b"AC"), "+")
    except (TypeError, ValueError, AttributeError):
        return False
    return bool(score == 2) and hasattr(Core, "open_internal_insertion_score")


IS_KNOWN = _is_known()
# For these, Biopython's own `__setattr__` only checks the name, which takes it 15 microseconds.
PLAIN_SETTINGS = frozenset(dir(Core) if IS_KNOWN else ()) - {
    "alphabet",
    *getattr(Original, "_new_keys", ()),
}
