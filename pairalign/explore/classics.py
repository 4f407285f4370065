"""The edit distance and the longest common subsequence, as global alignments."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from typing import Any

from pairalign.functions import align, score
from pairalign.model.sequences import SequenceLike
from pairalign.text.cigar import columns_of


def edit_distance(
    query: SequenceLike,
    target: SequenceLike,
    *,
    case_sensitive: bool = False,
    backend: str | None = None,
    molecule: str | None = None,
    iupac: bool = False,
) -> int:
    """The fewest substitutions, insertions and deletions that turn one sequence into the other.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        case_sensitive: Whether upper and lower case are different letters.
        backend: One of `backends()`; the best by default.
        molecule, iupac: How letters are read and matched, as for `Aligner`.

    Returns:
        The number of edits, each of one letter.

    Raises:
        ValueError: The back end is unknown, or a sequence is too long.
        TypeError: An argument is of the wrong kind.

    >>> edit_distance("kitten", "sitting")
    3
    """
    options: dict[str, Any] = {"case_sensitive": case_sensitive, "backend": backend}
    if molecule is not None or iupac:
        options |= {"molecule": molecule, "iupac": iupac}
    return -int(score(query, target, mode="global", match=0, mismatch=-1, gap=1, **options))


def lcs(
    query: SequenceLike,
    target: SequenceLike,
    *,
    case_sensitive: bool = False,
    backend: str | None = None,
    molecule: str | None = None,
    iupac: bool = False,
) -> str | tuple[Hashable, ...]:
    """A longest common subsequence: letters that both have in order, if not side by side.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        case_sensitive: Whether upper and lower case are different letters.
        backend: One of `backends()`; the best by default.
        molecule, iupac: How letters are read and matched, as for `Aligner`.

    Returns:
        Its letters as the query spells them: a str, or for tokens a tuple.

    Raises:
        ValueError: The back end is unknown, or a sequence is too long.
        TypeError: An argument is of the wrong kind.

    >>> lcs("AGGTAB", "GXTXAYB")
    'GTAB'
    """
    options: dict[str, Any] = {"case_sensitive": case_sensitive, "backend": backend}
    if molecule is not None or iupac:
        options |= {"molecule": molecule, "iupac": iupac}
    found = align(query, target, mode="global", match=1, mismatch=0, gap=0, **options)
    row = found.aligned_query
    common = itertools.compress(row, map("=".__eq__, columns_of(found.cigar)))
    return "".join(common) if isinstance(row, str) else tuple(common)
