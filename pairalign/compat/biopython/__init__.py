"""Biopython's `PairwiseAligner` on pairalign's kernels."""

try:
    import Bio.Align  # noqa: F401
except ImportError as error:
    raise ImportError(
        "pairalign.compat.biopython needs Biopython: pip install 'pairalign[biopython]'"
    ) from error

from pairalign.compat.biopython._aligner import PairwiseAligner

__all__ = ["PairwiseAligner"]
