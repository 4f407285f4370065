"""`score`, `align` and `scan` as plain functions, which reuse recent aligners."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, Unpack

from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.model.encoding import SequenceLike, Sequences
from pairalign.model.help import shows_options
from pairalign.model.matrix import Matrix
from pairalign.model.matrix_files import built_in_name
from pairalign.model.options import Options
from pairalign.model.pssm import PSSM


@shows_options
def score(
    query: SequenceLike | PSSM,
    target: SequenceLike,
    *,
    mode: str = "local",
    **options: Unpack[Options],
) -> int | float:
    """The best score of a pair. In a loop, an `Aligner` is quicker.

    Args:
        query: A str, bytes, an array, a Biopython Seq, a record, a list of tokens, or a `PSSM`.
        target: Any of the same types, except a `PSSM`.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        An int when all the scoring parameters are whole numbers, else a float.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, or a sequence is too
            long.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> score("GATTACA", "GATCA", mode="global", match=1, mismatch=-1, gap=1)
    3
    """
    aligner = _cached_aligner(mode, options, query) or Aligner(mode, **options)
    return aligner.score(query, target)


@shows_options
def align(
    query: SequenceLike | PSSM,
    target: SequenceLike,
    *,
    mode: str = "local",
    **options: Unpack[Options],
) -> Alignment:
    """The best alignment of a pair.

    Args:
        query: A str, bytes, an array, a Biopython Seq, a record, a list of tokens, or a `PSSM`.
        target: Any of the same types, except a `PSSM`.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        The optimal alignment. The tie rule picks the same one on every back end.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, or a sequence is too
            long.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> align("HEAGAWGHEE", "PAWHEAE", matrix="BLOSUM50", gap=8).cigar
    '2=1I2='
    """
    aligner = _cached_aligner(mode, options, query) or Aligner(mode, **options)
    return aligner.align(query, target)


@shows_options
def scan(
    query: SequenceLike | PSSM,
    targets: Sequences,
    *,
    threads: int = 1,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> NDArray[Any]:
    """The score of the query against each target.

    Args:
        query: A str, bytes, an array, a Biopython Seq, a record, a list of tokens, or a `PSSM`.
        targets: A collection of sequences. A `Database` is quicker to scan again.
        threads: The number of threads.
        progress: Show a bar on standard error.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        An array in the order of the targets.

    Raises:
        ValueError: An option is wrong, the matrix does not know a letter, or a sequence is too
            long.
        TypeError: An option is unknown, or an argument is of the wrong kind.

    >>> scan("KTAYIA", ["MKTAYIAK", "GGGG"], matrix="BLOSUM62").tolist()
    [29, 0]
    """
    aligner = _cached_aligner(mode, options, query) or Aligner(mode, **options)
    return aligner.scan(query, targets, threads=threads, progress=progress)


def aligner_for(mode: str, **options: Unpack[Options]) -> Aligner:
    """An aligner for these options, from the cache if they cannot have changed since."""
    return _cached_aligner(mode, options) or Aligner(mode, **options)


def _cached_aligner(mode: str, options: Mapping[str, Any], query: object = None) -> Aligner | None:
    """The cached aligner for these options, or None if they cannot be cached.

    `score`, `align` and `scan` call this directly, because `aligner_for` would add a third to the
    time of a short call.
    """
    for name in ("matrix", "match", "mismatch") if type(query) is PSSM else ():
        if options.get(name) is not None:
            raise ValueError(f"a profile as the query and {name} contradict each other")
    try:
        return _make_cacheable_aligner(mode, **options)
    except TypeError:  # An option is unhashable, or is wrong and `Aligner` will raise.
        if isinstance(free_ends := options.get("free_ends"), list | set):
            return _cached_aligner(mode, {**options, "free_ends": tuple(free_ends)})
        return None


# Making an aligner takes about 100 times as long as scoring two short sequences with it.
@functools.lru_cache(maxsize=64, typed=True)
def _make_cacheable_aligner(mode: str, **options: Any) -> Aligner | None:
    matrix = options.get("matrix")
    is_fixed = isinstance(matrix, Matrix | None) or (type(matrix) is str and built_in_name(matrix))
    if not (is_fixed and isinstance(options.get("free_ends"), tuple | str | frozenset | None)):
        return None  # A file or an iterator may change between calls.
    if callable(gap := options.get("gap")):
        from pairalign.model.gap_costs import LogGap, TwoPieceGap

        if type(gap) not in (LogGap, TwoPieceGap):
            return None  # A user's gap function may return other values next time.
    return Aligner(mode, **options)
