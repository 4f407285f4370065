"""The categories of the package's warnings, and issuing them at the user's own line."""

import contextlib
import heapq
import os
import sys
import warnings
from collections.abc import Generator
from typing import Any

from pairalign.pickles import stable_pickle

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
# The package runs some of its own generators through code in three standard modules.
_ABC_FILE = Generator.__next__.__code__.co_filename
_INTERNAL_FILES = _PACKAGE, contextlib.__file__, heapq.__file__, _ABC_FILE

_issued: set[str] = set()
_filters_when_issued: tuple[Any, list[Any]] = None, []  # `warnings.filters`, and a copy of it


@stable_pickle
class PairalignWarning(UserWarning):
    """The category of pairalign's warnings about input, options and results."""


@stable_pickle
class SearchWarning(PairalignWarning):
    """A search leaves out hits that you may want, cannot apply a limit, or waits for a cluster."""


def warn(message: str | Warning, category: type[Warning] = PairalignWarning) -> None:
    """Issue a warning that points to the nearest calling line outside the package."""
    frame, level = sys._getframe(), 1  # noqa: SLF001 (a documented function)
    while frame.f_back and frame.f_code.co_filename.startswith(_INTERNAL_FILES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_once(message: str) -> None:
    """Warn, unless this message has already been issued under the present warning filters.

    Python itself would repeat the message for each calling line. Like Python, this forgets what
    was issued when the filters change.
    """
    global _filters_when_issued
    filters, copy = _filters_when_issued
    if filters is not warnings.filters or copy != warnings.filters:
        _filters_when_issued = warnings.filters, list(warnings.filters)
        _issued.clear()
    if message not in _issued:
        warn(message)
        _issued.add(message)
