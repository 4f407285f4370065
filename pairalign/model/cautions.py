"""Warnings about input, each given once."""

import os
import sys
import warnings
from typing import Any

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep

_told: set[str] = set()
_filters_when_told: tuple[Any, list[Any]] = None, []  # the list, and a copy of it


def warn_once(message: str) -> None:
    """Warn at the user's line, unless this message has been given under the present filters.

    Python's own memory of warnings is for each line, and it too ends when the filters change.
    """
    global _filters_when_told
    if _filters_when_told[0] is not warnings.filters or _filters_when_told[1] != warnings.filters:
        _filters_when_told = warnings.filters, list(warnings.filters)
        _told.clear()
    if message in _told:
        return
    frame, level = sys._getframe(), 1  # noqa: SLF001 (a documented function)
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
    _told.add(message)
