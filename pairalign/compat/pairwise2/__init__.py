"""A drop-in for Bio.pairwise2 that needs no Biopython.

>>> from pairalign.compat import pairwise2
>>> pairwise2.align.localms("TTGATTACA", "GATCA", 2, -1, -1, -0.5, one_alignment_only=True)
[Alignment(seqA='TTGATTACA', seqB='--GAT--CA', score=8.5, start=2, end=9)]
"""

from pairalign.compat.pairwise2.display import format_alignment, print_matrix
from pairalign.compat.pairwise2.functions import align
from pairalign.compat.pairwise2.problem import Alignment
from pairalign.compat.pairwise2.scoring import (
    affine_penalty,
    calc_affine_penalty,
    dictionary_match,
    identity_match,
    rint,
)

__all__ = [
    "MAX_ALIGNMENTS",
    "Alignment",
    "affine_penalty",
    "align",
    "calc_affine_penalty",
    "dictionary_match",
    "format_alignment",
    "identity_match",
    "print_matrix",
    "rint",
]

MAX_ALIGNMENTS = 1000  # This is read at each call, so users may assign to it.

Alignment.__module__ = __name__  # Pickles then name this public package.
