"""Errors and warnings about an input file."""

import warnings

_QUOTE_LIMIT = 60


class FormatError(ValueError):
    """A file cannot be read. The one-line message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """A file was read, but something in it was skipped, removed or looks unintended."""


def file_name(path: str) -> str:
    """What messages call an input."""
    return "stdin" if path == "-" else path


def quote(text: str) -> str:
    """Quote text from a file, shortened if it is long."""
    return f"'{text[:_QUOTE_LIMIT]}...'" if len(text) > _QUOTE_LIMIT else f"'{text}'"


class Reporter:
    """Builds the errors and warnings about one file, and issues each kind of warning once."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._warned: set[str] = set()

    def error(self, place: str, cause: str) -> FormatError:
        """Return the error to raise; `place` is such as "line 3"."""
        return FormatError(self._message(place, cause))

    def warn(self, kind: str, place: str, cause: str) -> None:
        """Warn, unless this file has had a warning of this kind."""
        if kind not in self._warned:
            self._warned.add(kind)
            warnings.warn(self._message(place, cause), InputWarning, stacklevel=2)

    def _message(self, place: str, cause: str) -> str:
        message = f"{self._name}, {place}: {cause}"
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in message)
