"""One-call forms of the aligner's methods."""

import functools
from typing import Any, Unpack

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.model.matrix import Matrix
from pairalign.model.matrix_sources import built_in_name
from pairalign.model.options import Options
from pairalign.model.sequences import SequenceLike


def score(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> int | float:
    """The best score of a pair. Takes the options of `Aligner`.

    >>> score("GATTACA", "GATCA", mode="global", match=1, mismatch=-1, gap=1)
    3
    """
    return aligner_for(mode, options).score(query, target)


def align(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> Alignment:
    """The best alignment of a pair. Takes the options of `Aligner`.

    >>> align("HEAGAWGHEE", "PAWHEAE", matrix="BLOSUM50", gap=8).cigar
    '2=1I2='
    """
    return aligner_for(mode, options).align(query, target)


def aligner_for(mode: str, options: Options) -> Aligner:
    """An aligner for these options, reused when that cannot change its meaning."""
    if type(options.get("free_ends")) is list:
        options = {**options, "free_ends": tuple(options["free_ends"] or ())}
    try:
        aligner = _reusable_aligner(mode, **options)
    except TypeError:  # an option cannot be hashed, or is wrong and will raise again
        aligner = None
    return aligner or Aligner(mode, **options)


@functools.lru_cache(maxsize=64, typed=True)
def _reusable_aligner(mode: str, **options: Any) -> Aligner | None:
    matrix = options.get("matrix")
    is_fixed = isinstance(matrix, Matrix | None) or (type(matrix) is str and built_in_name(matrix))
    return Aligner(mode, **options) if is_fixed else None  # a file may change between calls
