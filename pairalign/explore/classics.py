"""The edit distance and the longest common subsequence, as global alignments."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Hashable

from pairalign.aligner import Aligner
from pairalign.model.encoding import SequenceLike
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
    aligner = _aligner(True, case_sensitive, backend, molecule, iupac)
    return -aligner.score(query, target)  # type: ignore[return-value]


def lcs(
    query: SequenceLike,
    target: SequenceLike,
    *,
    case_sensitive: bool = False,
    backend: str | None = None,
    molecule: str | None = None,
    iupac: bool = False,
) -> str | tuple[Hashable, ...]:
    """A longest common subsequence: letters in the same order in both, not always adjacent.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        case_sensitive: Whether upper and lower case are different letters.
        backend: One of `backends()`; the best by default.
        molecule, iupac: How letters are read and matched, as for `Aligner`.

    Returns:
        The common letters, as the query spells them: a str, or for tokens a tuple.

    Raises:
        ValueError: The back end is unknown, or a sequence is too long.
        TypeError: An argument is of the wrong kind.

    >>> lcs("AGGTAB", "GXTXAYB")
    'GTAB'
    """
    found = _aligner(False, case_sensitive, backend, molecule, iupac).align(query, target)
    row = found.aligned_query
    common = itertools.compress(row, map("=".__eq__, columns_of(found.cigar)))
    return "".join(common) if isinstance(row, str) else tuple(common)


# Going through `align` and its keyword options would take longer than a short pair's distance.
@functools.lru_cache(maxsize=16)
def _aligner(
    counts_edits: bool, case_sensitive: bool, backend: str | None, molecule: str | None, iupac: bool
) -> Aligner:
    match, mismatch, gap = (0, -1, 1) if counts_edits else (1, 0, 0)
    return Aligner(
        "global",
        match=match,
        mismatch=mismatch,
        gap=gap,
        case_sensitive=case_sensitive,
        backend=backend,
        molecule=molecule,
        iupac=iupac,
    )
