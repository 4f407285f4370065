"""How an aligner reads the letters that it is given.

With a molecule, white space and gap characters are removed, as the file reader does. Without one,
symbols are compared as they are, with a warning where that misreads nucleotides.
"""

import itertools
import re

import numpy as np

from pairalign.arrays.spans import offsets_of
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
from pairalign.sequences.batch import Collection

GAPS, SPACES = b"-.", b" \t\n\v\f\r"

_NUCLEOTIDE_TEXT = b"ACGTUN" + DEGENERATE_LETTERS + GAPS + SPACES
_SAMPLED = 20_000  # letters of a collection
# Short words can be spelled with these letters, so each cause needs this many bases.
_FEWEST_BASES, _FEWEST_GAPPED_BASES = 10, 6
_SHORT_WORD = re.compile(rb"(?:^|\s)[A-Z]{1,2}\s+\S")
_UNBROKEN = re.compile(rb"[A-Za-z]{%d}" % _FEWEST_BASES)

_HELP = ": pass molecule='nucleotide'"
_U_AGAINST_T = f"U does not match T, as symbols are compared as they are{_HELP}"
_N_AGAINST_N = f"N matches N, as symbols are compared as they are{_HELP} for N to match nothing"
_GAPS_ALIGNED = f"the gap characters '-' and '.' are aligned as letters{_HELP} to remove them"
_SPACES_ALIGNED = f"white space and line ends are aligned as letters{_HELP} to remove them"
_GAPS_REMOVED = "removed the gap characters '-' and '.': positions count the remaining letters"
_STOP_HINT = "; if '.' is a stop, write it as '*' or pass --dot-as-stop"


def read_pair(
    settings: Settings, scheme: Scheme, query: object, target: object
) -> tuple[Plain, Plain]:
    """Two of a user's sequences, as they are aligned."""
    pair = plain(query, "the query"), plain(target, "the target")
    if settings.molecule:
        layout = layout_of(scheme, is_stated=True)
        return without_layout(pair[0], layout), without_layout(pair[1], layout)
    if settings.matrix is None:
        warn_if_misread(*map(as_letters, pair))
    return pair


def read_collections(
    settings: Settings, scheme: Scheme, queries: Collection, targets: Collection
) -> tuple[Collection, Collection]:
    """The same for two collections, whose first letters stand for all."""
    if settings.molecule:
        layout = layout_of(scheme, is_stated=True)
        return collection_without(queries, layout), collection_without(targets, layout)
    if settings.matrix is None:
        for pair in itertools.product(_samples_of(queries), _samples_of(targets)):
            warn_if_misread(*pair)
    return queries, targets


def _samples_of(given: Collection) -> list[bytes]:
    """Its first letters, with RNA apart from DNA: joined, U and T would pass for ordinary text."""
    if not isinstance(given.members, bytes):
        return []
    sample = given.members[:_SAMPLED]
    upper = sample.upper()
    if not (b"U" in upper and b"T" in upper) or upper.translate(None, _NUCLEOTIDE_TEXT):
        return [sample]
    cuts = given.offsets[: np.searchsorted(given.offsets, len(sample)) + 1].tolist()
    members = [sample[start:end] for start, end in itertools.pairwise(cuts)]
    rna = b"".join(member for member in members if b"U" in member.upper())
    dna = b"".join(member for member in members if b"U" not in member.upper())
    return [sample] if b"T" in rna.upper() else [rna, dna]


def layout_of(scheme: Scheme, is_stated: bool = False) -> bytes:
    """The characters to remove: never one that a matrix scores, nor a symbol unless the user has
    stated a molecule."""
    if scheme.matrix is None:
        return GAPS + SPACES if is_stated else b""
    return bytes(byte for byte in GAPS + SPACES if scheme.code_of[byte] == UNKNOWN)


def without_layout(sequence: Plain, layout: bytes) -> Plain:
    """The letters of ASCII text or bytes. Anything else is returned as it is."""
    letters = as_letters(sequence)
    if letters is None or len(kept := letters.translate(None, layout)) == len(letters):
        return sequence
    if b"." in layout and b"." in letters and detect_molecule(letters) == "protein":
        warn_once(_GAPS_REMOVED + _STOP_HINT)
    elif any(gap in letters and gap in layout for gap in GAPS):
        warn_once(_GAPS_REMOVED)
    return kept.decode() if isinstance(sequence, str) else kept


def collection_without(given: Collection, layout: bytes) -> Collection:
    """The same for each member. A `Database` keeps the result for its next scan."""
    if layout not in given.tidied:
        members, tidied = given.members, None
        if isinstance(members, bytes) and any(byte in members for byte in layout):
            pieces = [without_layout(member, layout) for member in given]
            offsets = offsets_of(np.array(list(map(len, pieces)), np.int64))
            letters = members.translate(None, layout)
            tidied = Collection(letters, offsets, given.ids, given.descriptions)
            tidied.is_single = given.is_single
        given.tidied[layout] = tidied
    return given.tidied[layout] or given


def warn_if_misread(query: bytes | None, target: bytes | None) -> None:
    """Warn of each way in which comparing symbols misreads what are clearly nucleotides."""
    if not (query and target and _is_nucleotide_text(query) and _is_nucleotide_text(target)):
        return
    sides = query.upper(), target.upper()
    bases = [side.translate(None, GAPS + SPACES) for side in sides]
    are_long = max(map(len, bases)) >= _FEWEST_BASES
    if are_long and all(b"N" in side for side in sides):
        warn_once(_N_AGAINST_N)
    if are_long and any(b"U" in a and b"T" not in a and b"T" in b for a, b in (sides, sides[::-1])):
        warn_once(_U_AGAINST_T)
    if has_degenerate_bases(bases[0]):
        warn_once(DEGENERATE_HINT)
    for side, letters in zip(sides, bases, strict=True):
        if len(letters) >= _FEWEST_GAPPED_BASES and len(side.translate(None, GAPS)) < len(side):
            warn_once(_GAPS_ALIGNED)
        if are_long and len(side.translate(None, SPACES)) < len(side):
            warn_once(_SPACES_ALIGNED)


def _is_nucleotide_text(text: bytes) -> bool:
    """Words such as "a cat" have only these letters too, but are short, or in lower case."""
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
