"""The compiled short cuts for reading and for gapped rows, if they were built."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pairalign.io import _native as native
else:
    try:
        from pairalign.io import _native as native
    except ImportError:
        native = None

__all__ = ["native"]
