"""Exact pairwise sequence alignment on SIMD."""

import importlib
from typing import TYPE_CHECKING

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.alignments import Alignments
from pairalign.database import Database
from pairalign.engine import backends
from pairalign.functions import align, score
from pairalign.io import FormatError, InputWarning, Record, read
from pairalign.model.matrix import Matrix

__version__ = "0.1.0"

__all__ = [
    "Aligner",
    "Alignment",
    "Alignments",
    "Database",
    "FormatError",
    "Hit",
    "InputWarning",
    "Matrix",
    "Record",
    "align",
    "align_records",
    "backends",
    "read",
    "score",
    "search",
    "write",
]

# These load on first use, which keeps the import quick.
_MODULE_OF = {
    "Hit": "hit",
    "align_records": "records",
    "search": "homology.search",
    "write": "output",
}

if TYPE_CHECKING:
    from pairalign.hit import Hit
    from pairalign.homology.search import search
    from pairalign.output import write
    from pairalign.records import align_records
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'pairalign' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"pairalign.{_MODULE_OF[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
