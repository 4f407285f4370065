"""Exact pairwise sequence alignment on SIMD."""

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.engine import backends
from pairalign.functions import align, score
from pairalign.io import read
from pairalign.model.matrix import Matrix

__version__ = "0.1.0"

__all__ = ["Aligner", "Alignment", "Matrix", "align", "backends", "read", "score"]
