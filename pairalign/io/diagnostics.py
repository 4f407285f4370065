"""Errors and warnings about an input file."""

import os

from pairalign.model.user_warnings import PairalignWarning, warn
from pairalign.pickles import stable_pickle
from pairalign.text.terminal import printable


@stable_pickle
class FormatError(ValueError):
    """A file cannot be read. The one-line message names the file, the place and the cause."""


@stable_pickle
class InputWarning(PairalignWarning):
    """A file was read, but something in it was skipped, removed or looks unintended."""

    _kind = ""


def kind_of(warning: InputWarning) -> str:
    """A label that is the same for all warnings with one cause, whatever their file and line."""
    return warning._kind


def file_name(path: str | os.PathLike[str]) -> str:
    """The name of an input in messages: its path, or "stdin" for "-"."""
    return "stdin" if os.fspath(path) == "-" else os.fspath(path)


def quote(text: str, limit: int = 60) -> str:
    """Quote text from a file, shortened if it is long."""
    return f"'{text[:limit]}...'" if len(text) > limit else f"'{text}'"


class Reporter:
    """Builds the errors and warnings about one file, and issues each kind of warning once."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._warned: set[str] = set()

    def error(self, place: str, cause: str) -> FormatError:
        """Return the error to raise; `place` is such as "line 3"."""
        return FormatError(self._message(place, cause))

    def warn(self, kind: str, place: str, cause: str, covers: str = "") -> None:
        """Warn once per file for each `kind`. This also silences the kind named by `covers`."""
        if kind not in self._warned:
            self._warned |= {kind, covers}
            warning = InputWarning(self._message(place, cause))
            warning._kind = kind
            warn(warning)

    def _message(self, place: str, cause: str) -> str:
        return printable(f"{self._name}, {place}: {cause}")
