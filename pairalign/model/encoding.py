"""Converting the many types that users pass as sequences into what an engine reads."""

import os
import re
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Protocol, SupportsBytes, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pairalign.model.alphabets import UNKNOWN, molecule_of
from pairalign.model.dataframes import refuse_table, values_of
from pairalign.model.scheme import MAX_LENGTH, Scheme
from pairalign.model.user_warnings import warn_once
from pairalign.pickles import stable_pickle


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
# A sequence after `plain`: immutable text, bytes or tokens.
Plain: TypeAlias = str | bytes | Tokens


class Symbols(array):  # type: ignore[type-arg]
    """Unsigned 32-bit codes that an engine compares as they are."""


Encoded: TypeAlias = bytes | Symbols


_ONE_OR_MANY_HINT = ": pass one of them, or use scan, score_pairs or align_pairs for many"
_WHOLE_SEQUENCE = r"[ACGTUNacgtun]{8,}|[A-Z]{12,}\*?"


@stable_pickle
class LetterError(ValueError):
    """A letter that the matrix cannot score."""

    is_in_query = False  # The command line uses this to name the query's or the target's file.


def plain(sequence: Any, role: str) -> Plain:
    """Convert any `SequenceLike` to immutable text, bytes or tokens. `role` names it in errors."""
    if isinstance(sequence, str | bytes):
        check_length(len(sequence), role)
        return str.__str__(sequence) if isinstance(sequence, str) else bytes(sequence)
    refuse_table(sequence, f"{role} must be one sequence")
    if hasattr(type(sequence), "as_py"):  # a cell of a pyarrow column
        return plain(sequence.as_py(), role)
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
    tokens = tuple(values_of(sequence))
    if tokens and any(hasattr(type(tokens[0]), name) for name in ("seq", "sequence", "transcribe")):
        raise TypeError(f"{role} is a collection of records, not one sequence{_ONE_OR_MANY_HINT}")
    try:
        hash(tokens)
    except TypeError as error:
        raise TypeError(f"{role} must hold hashable tokens ({error})") from None
    return tokens


def readable(sequence: Plain) -> str | Tokens:
    """Decode bytes as Latin-1, one character for each. Text and tokens are returned as they are."""
    return sequence.decode("latin-1") if isinstance(sequence, bytes) else sequence


def check_length(length: int, role: str) -> None:
    """Raise a ValueError if a sequence is longer than `MAX_LENGTH`."""
    if length > MAX_LENGTH:
        raise ValueError(f"{role} has {length:,} letters, and the limit is {MAX_LENGTH:,}")


def as_letters(sequence: Plain) -> bytes | None:
    """The bytes of a sequence that is bytes or ASCII text, and None for any other."""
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
    letters = _ascii_prefix(sequence).encode() if isinstance(sequence, str) else sequence
    position = letters.translate(scheme.code_of).find(UNKNOWN)
    if position < 0:  # The first letter beyond ASCII, if there is one, is unknown too.
        position = len(letters)
    if position < len(sequence):
        letter = str(readable(sequence[position : position + 1]))
        is_inosine = letter in "Ii" and molecule_of(scheme.matrix.alphabet) == "nucleotide"
        hint = "; for inosine, pass iupac=True or --iupac" if is_inosine else ""
        error = LetterError(
            f"unknown letter {letter!r} at position "
            f"{position} (counting from 0) of {role}: "
            f"{scheme.matrix.name or 'the matrix'} scores only {scheme.matrix.alphabet!r}{hint}"
        )
        error.is_in_query = is_query
        raise error


def _ascii_prefix(text: str) -> str:
    return text if text.isascii() else re.split(r"[^\x00-\x7f]", text, maxsplit=1)[0]


def codes_of(scheme: Scheme, sequence: Encoded) -> Encoded:
    """Translate a sequence from `encode_pair` into the codes that the recurrence compares."""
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
    _check_tokens(query, target, roles)
    query_keys = _comparison_keys(query, target, scheme.case_sensitive)
    target_keys = _comparison_keys(target, query, scheme.case_sensitive)
    # Tokens that only one side has match nothing, so they share a symbol. Most pairs then need
    # few enough symbols for the byte kernels.
    shared = {key: symbol for symbol, key in enumerate(set(query_keys) & set(target_keys), 2)}
    return (
        Symbols("I", [shared.get(key, 0) for key in query_keys]),
        Symbols("I", [shared.get(key, 1) for key in target_keys]),
    )


def _check_tokens(query: Plain, target: Plain, roles: tuple[str, str]) -> None:
    """Catch a list, a column or a row of sequences that was passed as one sequence."""
    if isinstance(query, tuple) and isinstance(target, tuple):
        if _are_sequences(query) and _are_sequences(target):
            warn_once(
                f"each sequence of these two lists is compared as one token{_ONE_OR_MANY_HINT}"
            )
        return
    for tokens, text, role in (query, target, roles[0]), (target, query, roles[1]):
        if not (isinstance(tokens, tuple) and text):
            continue
        words = [readable(token) for token in tokens if isinstance(token, str | bytes)]
        long = [str(word) for word in words if len(word) > 1]
        # A few longer tokens among letters may be modified residues.
        if long and (len(long) == len(words) or any(re.match(_WHOLE_SEQUENCE, w) for w in long)):
            raise TypeError(
                f"{role} holds whole strings such as {long[-1][:20]!r}, which cannot match the "
                f"other sequence's letters{_ONE_OR_MANY_HINT}"
            )


def _are_sequences(tokens: Tokens) -> bool:
    """Whether the tokens are whole sequences, and not words or the k-mers of one sequence."""
    texts = [t for t in tokens[:10] if isinstance(t, str) and re.fullmatch(_WHOLE_SEQUENCE, t)]
    are_kmers = len(texts) > 1 and texts[0][1:] == texts[1][:-1]
    return bool(texts) and len(texts) == len(tokens[:10]) and not are_kmers


def _comparison_keys(sequence: Plain, other: Plain, case_sensitive: bool) -> list[Hashable]:
    """A hashable key for each letter or token, such that matching ones have equal keys."""
    # Against integer tokens, text and bytes are both compared by character code. They must agree,
    # because a batch stores ASCII text as bytes.
    if other and isinstance(other, tuple) and isinstance(other[0], int | np.integer):
        if isinstance(sequence, str):
            return list(map(ord, sequence))
        if isinstance(sequence, bytes):
            return list(sequence)
    if isinstance(sequence, bytes):
        return list((sequence if case_sensitive else sequence.lower()).decode("latin-1"))
    if case_sensitive:
        return list(sequence)
    return [token.casefold() if isinstance(token, str) else token for token in sequence]
