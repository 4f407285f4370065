"""Biopython's aligner, and the C class beneath it.

On a short pair, Biopython's Python methods take longer than its kernels. Calling those directly
pays for the checks that the drop-in adds.
"""

# Biopython has no annotations.
# mypy: allow-untyped-calls

import sys
from typing import Any

from Bio import Align

Original = Align.PairwiseAligner  # Saved now, because `install` replaces it with our subclass.
Core: Any = Original.__base__

_CODEC = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"


def as_int32(letters: bytes) -> memoryview:
    """A sequence as the C class takes it: a writable buffer with a 32-bit integer per letter."""
    return memoryview(bytearray(letters.decode("latin-1"), _CODEC)).cast("i")


def _is_supported_version() -> bool:
    """Whether this Biopython has the settings, and the C class, of version 1.86."""
    try:
        score = Core.score(Original(), as_int32(b"AC"), as_int32(b"AC"), "+")
    except (TypeError, ValueError, AttributeError):
        return False
    return bool(score == 2) and hasattr(Core, "open_internal_insertion_score")


IS_SUPPORTED_VERSION = _is_supported_version()
# For these settings, Biopython's `__setattr__` does nothing but check the name. That takes it 15
# microseconds, so the drop-in sets them on the C class directly.
PLAIN_SETTINGS = frozenset(dir(Core) if IS_SUPPORTED_VERSION else ()) - {
    "alphabet",
    *getattr(Original, "_new_keys", ()),
}
