"""The edit distance and the longest common subsequence, as global alignments."""

import itertools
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
) -> int:
    """The fewest substitutions, insertions and deletions that turn one sequence into the other.

    >>> edit_distance("kitten", "sitting")
    3
    """
    options: dict[str, Any] = {"case_sensitive": case_sensitive, "backend": backend}
    return -int(score(query, target, mode="global", match=0, mismatch=-1, gap=1, **options))


def lcs(
    query: SequenceLike,
    target: SequenceLike,
    *,
    case_sensitive: bool = False,
    backend: str | None = None,
) -> Any:
    """A longest common subsequence, as the query spells it: a str, or for tokens a tuple.

    >>> lcs("AGGTAB", "GXTXAYB")
    'GTAB'
    """
    options: dict[str, Any] = {"case_sensitive": case_sensitive, "backend": backend}
    found = align(query, target, mode="global", match=1, mismatch=0, gap=0, **options)
    row = found.aligned_query
    common = itertools.compress(row, map("=".__eq__, columns_of(found.cigar)))
    return "".join(common) if isinstance(row, str) else tuple(common)
