"""Cleaning the letters that users give, by one rule for every entry point.

Where the molecule is known, white space and gap characters are removed, as the file reader does.
Otherwise symbols are compared as they are, with a warning where that misreads nucleotides.
"""

import dataclasses
import itertools
import re
from typing import TypeVar, cast

from pairalign.arrays.spans import Spans
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.encoding import Plain, as_letters, plain
from pairalign.model.molecules import (
    DEGENERATE_HINT,
    DEGENERATE_LETTERS,
    detect_molecule,
    has_degenerate_bases,
)
from pairalign.model.options import Settings
from pairalign.model.scheme import Scheme
from pairalign.model.user_warnings import warn_once
from pairalign.sequences.batch import SequenceBatch

_Sequence = TypeVar("_Sequence", bound=Plain)

GAPS, SPACES = b"-.", b" \t\n\v\f\r"

_NUCLEOTIDE_TEXT = b"ACGTUN" + DEGENERATE_LETTERS + GAPS + SPACES
_SAMPLED_LETTERS = 20_000  # of a batch
# Short words can be spelled with these letters, so each cause needs this many bases.
_MIN_BASES, _MIN_GAPPED_BASES = 10, 6
_SHORT_WORD = re.compile(rb"(?:^|\s)[A-Z]{1,2}\s+\S")
_UNBROKEN = re.compile(rb"[A-Za-z]{%d}" % _MIN_BASES)

_HELP = ": pass molecule='nucleotide'"
_U_AGAINST_T = f"U does not match T, as symbols are compared as they are{_HELP}"
_N_AGAINST_N = f"N matches N, as symbols are compared as they are{_HELP} for N to match nothing"
_GAPS_ALIGNED = f"the gap characters '-' and '.' are aligned as letters{_HELP} to remove them"
_SPACES_ALIGNED = f"white space and line ends are aligned as letters{_HELP} to remove them"
_GAPS_REMOVED = "removed the gap characters '-' and '.': positions count the remaining letters"
_STOP_HINT = "; if '.' is a stop, write it as '*' or pass --dot-as-stop"


def ignored_characters(settings: Settings, scheme: Scheme) -> bytes:
    """The characters to remove: never one that a matrix scores, and with `match` and `mismatch`,
    none unless the user has stated a molecule."""
    if scheme.matrix is None:
        return GAPS + SPACES if settings.molecule else b""
    return bytes(byte for byte in GAPS + SPACES if scheme.code_of[byte] == UNKNOWN)


def clean_pair(
    settings: Settings, scheme: Scheme, query: object, target: object
) -> tuple[Plain, Plain]:
    """Two of a user's sequences, as an `Aligner` aligns them."""
    pair = plain(query, "the query"), plain(target, "the target")
    if settings.molecule:
        ignored = ignored_characters(settings, scheme)
        return _without(pair[0], ignored), _without(pair[1], ignored)
    if settings.matrix is None:
        warn_if_misread(*map(as_letters, pair))
    return pair


def clean_batches(
    settings: Settings, scheme: Scheme, queries: SequenceBatch, targets: SequenceBatch
) -> tuple[SequenceBatch, SequenceBatch]:
    """Two batches, as an `Aligner` aligns them. Only their first letters can cause a warning."""
    if settings.molecule:
        ignored = ignored_characters(settings, scheme)
        return cleaned(queries, ignored), cleaned(targets, ignored)
    if settings.matrix is None:
        for pair in itertools.product(_samples_of(queries), _samples_of(targets)):
            warn_if_misread(*pair)
    return queries, targets


def cleaned(batch: SequenceBatch, ignored: bytes) -> SequenceBatch:
    """A batch without the characters `ignored`. A `Database` keeps the result for its next scan."""
    if ignored not in batch.cache:
        is_clean = not (batch.is_bytes and any(byte in batch.spans.letters for byte in ignored))
        batch.cache[ignored] = None if is_clean else _clean_each(batch, ignored)
    return batch.cache[ignored] or batch


def _clean_each(batch: SequenceBatch, ignored: bytes) -> SequenceBatch:
    given = list(batch.spans.each())
    qualities = [
        quality and "".join(itertools.compress(quality, (each not in ignored for each in letters)))
        for letters, quality in zip(given, batch.qualities or (), strict=False)
    ]
    letters = Spans.of([_without(each, ignored) for each in given])
    return dataclasses.replace(batch, letters=letters, qualities=qualities or None)


def _without(sequence: _Sequence, ignored: bytes) -> _Sequence:
    """ASCII text or bytes without some characters. Anything else is returned as it is."""
    letters = as_letters(sequence)
    if letters is None or len(kept := letters.translate(None, ignored)) == len(letters):
        return sequence
    if b"." in ignored and b"." in letters and detect_molecule(letters) == "protein":
        warn_once(_GAPS_REMOVED + _STOP_HINT)
    elif any(gap in letters and gap in ignored for gap in GAPS):
        warn_once(_GAPS_REMOVED)
    return cast(_Sequence, kept.decode() if isinstance(sequence, str) else kept)


def _samples_of(batch: SequenceBatch) -> list[bytes]:
    """The first letters, with RNA apart from DNA: joined, U and T would pass for ordinary text."""
    if not batch.is_bytes:
        return []
    sample = batch.spans.letters[:_SAMPLED_LETTERS]
    upper = sample.upper()
    if not (b"U" in upper and b"T" in upper) or upper.translate(None, _NUCLEOTIDE_TEXT):
        return [sample]
    in_sample = slice(batch.spans.starts.searchsorted(len(sample)))
    pieces = list(batch.spans._replace(letters=sample).take(in_sample).each())
    rna = b"".join(piece for piece in pieces if b"U" in piece.upper())
    dna = b"".join(piece for piece in pieces if b"U" not in piece.upper())
    return [sample] if b"T" in rna.upper() else [rna, dna]


def warn_if_misread(query: bytes | None, target: bytes | None) -> None:
    """Warn of each way in which comparing symbols misreads what are clearly nucleotides."""
    if not (query and target and _is_nucleotide_text(query) and _is_nucleotide_text(target)):
        return
    sides = query.upper(), target.upper()
    bases = [side.translate(None, GAPS + SPACES) for side in sides]
    are_long = max(map(len, bases)) >= _MIN_BASES
    if are_long and all(b"N" in side for side in sides):
        warn_once(_N_AGAINST_N)
    if are_long and any(b"U" in a and b"T" not in a and b"T" in b for a, b in (sides, sides[::-1])):
        warn_once(_U_AGAINST_T)
    if has_degenerate_bases(bases[0]):
        warn_once(DEGENERATE_HINT)
    for side, letters in zip(sides, bases, strict=True):
        if len(letters) >= _MIN_GAPPED_BASES and len(side.translate(None, GAPS)) < len(side):
            warn_once(_GAPS_ALIGNED)
        if are_long and len(side.translate(None, SPACES)) < len(side):
            warn_once(_SPACES_ALIGNED)


def _is_nucleotide_text(text: bytes) -> bool:
    """Whether text is surely bases. Words such as "a cat" are short, or in lower case."""
    upper = text.upper()
    if upper.translate(None, _NUCLEOTIDE_TEXT):
        return False
    letters = upper.translate(None, GAPS + SPACES)
    degenerate = len(letters) - len(letters.translate(None, DEGENERATE_LETTERS))
    if degenerate and not (len(letters) >= 15 and 3 * degenerate <= len(letters)):
        return False
    if b"U" in upper and b"T" in upper:
        return False
    if _UNBROKEN.search(upper.translate(None, GAPS)):
        return True
    return upper == text and not degenerate and not _SHORT_WORD.search(text)
