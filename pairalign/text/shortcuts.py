"""The compiled helpers for CIGARs and gapped rows: `native` is None if they were not built."""

from typing import TYPE_CHECKING

try:
    from pairalign.text import _native as native
except ImportError:
    if not TYPE_CHECKING:
        native = None

__all__ = ["native"]
