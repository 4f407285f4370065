"""Drop-ins for other libraries: `parasail`, `biopython` and `pairwise2`."""

from pairalign.compat._redirect import install

__all__ = ["install"]
