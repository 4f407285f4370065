"""Turning what users call a sequence into what an engine reads."""

import os
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any, Protocol, SupportsBytes, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.model.alphabets import UNKNOWN, molecule_of
from pairalign.model.scheme import MAX_LENGTH, Scheme


class HasSeq(Protocol):
    """A record of another library, such as Biopython's SeqRecord."""

    @property
    def seq(self) -> Any: ...


# Text, bytes, an array, tokens, a Biopython Seq or a record. Our own `Record` is a tuple.
SequenceLike: TypeAlias = (
    str
    | bytes
    | bytearray
    | memoryview
    | NDArray[Any]
    | Sequence[Hashable]
    | SupportsBytes
    | HasSeq
)
# Many sequences. The keys of a dict, and the ids of records, are their names.
Sequences: TypeAlias = Iterable[SequenceLike] | Mapping[Any, SequenceLike]
Tokens: TypeAlias = tuple[Hashable, ...]
# Text, bytes or tokens, which nobody can change.
Plain: TypeAlias = str | bytes | Tokens

if TYPE_CHECKING:
    _IntegerArray = array[int]
else:
    _IntegerArray = array


class Symbols(_IntegerArray):
    """Unsigned 32-bit codes that an engine compares as they are."""


Encoded: TypeAlias = bytes | Symbols


class LetterError(ValueError):
    """A letter that the matrix cannot score."""

    is_in_query = False  # or else in a target; the command line names that side's file


def plain(sequence: Any, role: str) -> Plain:
    """Copy a sequence out of its container. `role` names it in errors."""
    if isinstance(sequence, str | bytes):
        check_length(len(sequence), role)
        return str.__str__(sequence) if isinstance(sequence, str) else bytes(sequence)
    for attribute in ("seq", "sequence"):  # a Biopython SeqRecord, or a record of ours
        if hasattr(sequence, attribute):
            return plain(getattr(sequence, attribute), role)
    if isinstance(sequence, np.ndarray):
        return _from_array(sequence, role)
    try:
        view = memoryview(sequence)
    except TypeError:
        return _from_object(sequence, role)
    if view.format == "w":  # array.array of Unicode characters
        return plain("".join(sequence), role)
    return _from_array(np.asarray(view), role)


def _from_array(values: Any, role: str) -> Plain:
    if values.ndim != 1:
        raise ValueError(f"{role} must be one sequence, not an array of shape {values.shape}")
    check_length(len(values), role)
    if values.dtype in (np.uint8, "S1"):
        return bytes(values.tobytes())
    if values.dtype == "U1":
        return "".join(values.tolist())
    if values.dtype.kind not in "iuSUO":
        raise TypeError(f"{role} must hold letters, integers or tokens, not {values.dtype}")
    return _from_object(values.tolist(), role)


def _from_object(sequence: Any, role: str) -> Plain:
    if isinstance(sequence, os.PathLike):
        raise TypeError(f"{role} is a path, not a sequence: pa.read(path) gives a file's records")
    if hasattr(sequence, "__bytes__"):  # a Biopython Seq
        check_length(len(sequence), role)
        return bytes(sequence)
    if hasattr(sequence, "consensus"):
        raise TypeError(f"{role} is a profile, which can only be the query of score, align or scan")
    is_ordered = hasattr(sequence, "__len__") and not isinstance(sequence, Set | Mapping)
    if not (is_ordered and isinstance(sequence, Iterable)):
        raise TypeError(
            f"{role} must be a str, bytes, an array or a list of tokens, "
            f"not {type(sequence).__name__}"
        )
    check_length(len(sequence), role)  # type: ignore[arg-type]
    tokens = tuple(sequence)
    try:
        hash(tokens)
    except TypeError as error:
        raise TypeError(f"{role} must hold hashable tokens ({error})") from None
    return tokens


def readable(sequence: Plain) -> str | Tokens:
    """Text for bytes, with one character for each."""
    return sequence.decode("latin-1") if isinstance(sequence, bytes) else sequence


def check_length(length: int, role: str) -> None:
    """Raise if a sequence is past the limit."""
    if length > MAX_LENGTH:
        raise ValueError(f"{role} has {length:,} letters, and the limit is {MAX_LENGTH:,}")


def as_letters(sequence: Plain) -> bytes | None:
    """The bytes of a sequence that is bytes or ASCII text."""
    if isinstance(sequence, str):
        return sequence.encode() if sequence.isascii() else None
    return sequence if isinstance(sequence, bytes) else None


def check_letters(scheme: Scheme, sequence: Plain, role: str, is_query: bool = False) -> None:
    """Raise if the scheme's matrix cannot score the sequence."""
    if scheme.matrix is None:
        return
    if isinstance(sequence, tuple):
        raise TypeError(
            f"{role} is a sequence of tokens or integers, and a matrix scores letters: "
            "pass a str or bytes, or use match and mismatch"
        )
    letters = (
        sequence[: _ascii_prefix(sequence)].encode() if isinstance(sequence, str) else sequence
    )
    position = letters.translate(scheme.code_of).find(UNKNOWN)
    if position < 0:
        position = len(letters)
    if position < len(sequence):
        letter = sequence[position]
        letter = letter if isinstance(letter, str) else chr(letter)
        is_inosine = letter in "Ii" and molecule_of(scheme.matrix.alphabet) == "nucleotide"
        hint = "; for inosine, pass iupac=True or --iupac" if is_inosine else ""
        error = LetterError(
            f"unknown letter {letter!r} at position "
            f"{position} (counting from 0) of {role}: "
            f"{scheme.matrix.name or 'the matrix'} scores only {scheme.matrix.alphabet!r}{hint}"
        )
        error.is_in_query = is_query
        raise error


def _ascii_prefix(text: str) -> int:
    try:
        return len(text.encode("ascii"))
    except UnicodeEncodeError as error:
        return error.start


def codes_of(scheme: Scheme, sequence: Encoded) -> Encoded:
    """What a table compares, for a sequence that `encode_pair` returned."""
    return sequence.translate(scheme.code_of) if isinstance(sequence, bytes) else sequence


def check_score_range(scheme: Scheme, letters: int) -> None:
    """Raise if a pair of this total length could score beyond 64 bits."""
    if letters > scheme.longest_pair:
        raise ValueError(
            f"with scores this large, a pair may have {scheme.longest_pair:,} letters, not "
            f"{letters:,}: divide the scores and costs by a common factor"
        )


def encode_pair(
    scheme: Scheme,
    query: Plain,
    target: Plain,
    roles: tuple[str, str] = ("the query", "the target"),
) -> tuple[Encoded, Encoded]:
    """Check a pair, and return it in a form that both engines accept."""
    check_score_range(scheme, len(query) + len(target))
    check_letters(scheme, query, roles[0], is_query=True)
    check_letters(scheme, target, roles[1])
    query_letters, target_letters = as_letters(query), as_letters(target)
    if query_letters is not None and target_letters is not None:
        return query_letters, target_letters
    query_keys = _keys(query, target, scheme.case_sensitive)
    target_keys = _keys(target, query, scheme.case_sensitive)
    # Tokens that only one side has match nothing, so they share a symbol. Most pairs then need
    # few enough symbols for the byte kernels.
    shared = {key: symbol for symbol, key in enumerate(set(query_keys) & set(target_keys), 2)}
    return (
        Symbols("I", [shared.get(key, 0) for key in query_keys]),
        Symbols("I", [shared.get(key, 1) for key in target_keys]),
    )


def _keys(sequence: Plain, other: Plain, case_sensitive: bool) -> list[Hashable]:
    """Values that are equal where the letters match."""
    if isinstance(sequence, bytes):
        if other and isinstance(other, tuple) and isinstance(other[0], int | np.integer):
            return list(sequence)
        return list((sequence if case_sensitive else sequence.lower()).decode("latin-1"))
    if case_sensitive:
        return list(sequence)
    return [token.casefold() if isinstance(token, str) else token for token in sequence]
