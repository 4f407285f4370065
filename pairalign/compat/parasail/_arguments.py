"""Checking arguments, with the exception types that parasail's ctypes layer raises."""

import codecs
import ctypes
import operator
from typing import Any

from pairalign.model.numbers import MAX_PARAMETER


class Defaults:
    """The process-wide settings that the three `set_` functions change."""

    case_sensitive = False
    aliases: str | None = None
    encoding = "latin_1"


def set_case_sensitive(case: bool) -> None:
    """Make new matrices, CIGARs and tracebacks tell upper from lower case."""
    Defaults.case_sensitive = case


def set_alphabet_aliases(alias: str | None) -> None:
    """Give pairs of letters, such as "TU", that CIGARs and tracebacks show as matches."""
    Defaults.aliases = alias


def set_encoding(encoding: str) -> None:
    """Choose how a `str` beyond ASCII becomes bytes; Latin-1 by default.

    Raises:
        LookupError: Python knows no such encoding.
    """
    Defaults.encoding = codecs.lookup(encoding).name


def as_bytes(name: str, text: Any) -> bytes:
    """A str or bytes argument as bytes. `name` names it in errors."""
    if isinstance(text, str):
        return text.encode(Defaults.encoding)
    if isinstance(text, bytes):
        return bytes(text)
    error = ctypes.ArgumentError if hasattr(text, "__len__") else TypeError
    raise error(f"{name} must be str or bytes, not {type(text).__name__}")


def as_text(letters: bytes) -> str:
    """Decode bytes with the encoding that `set_encoding` chose."""
    return letters.decode(Defaults.encoding, "replace")


def as_int(name: str, value: Any, least: int = -MAX_PARAMETER) -> int:
    """A whole number that is at least `least`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise ctypes.ArgumentError(f"{name} must be an int, not {type(value).__name__}") from None
    if not least <= number <= MAX_PARAMETER:
        raise ValueError(f"{name} must be between {least} and 1e15, not {number}")
    return number
