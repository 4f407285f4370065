"""The compiled helpers for reading FASTA: `native` is None if they were not built."""

from typing import TYPE_CHECKING

try:
    from pairalign.io import _native as native
except ImportError:
    if not TYPE_CHECKING:
        native = None

__all__ = ["native"]
