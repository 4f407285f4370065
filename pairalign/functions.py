"""One-call forms of the aligner's methods."""

import functools
from collections.abc import Iterable
from typing import Any, Unpack

from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.model.matrix import Matrix
from pairalign.model.matrix_sources import built_in_name
from pairalign.model.options import Options
from pairalign.model.pssm import PSSM
from pairalign.model.sequences import SequenceLike

# The latest call's mode, options and aligner. Loops repeat it, and this is the quickest check.
_latest: tuple[str, Options, Aligner | None] = ("", {}, None)


def score(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> int | float:
    """The best score of a pair. Takes the options of `Aligner`.

    >>> score("GATTACA", "GATCA", mode="global", match=1, mismatch=-1, gap=1)
    3
    """
    if type(query) is PSSM:
        _check_profile_options(options)
    return aligner_for(mode, options).score(query, target)


def align(
    query: SequenceLike, target: SequenceLike, *, mode: str = "local", **options: Unpack[Options]
) -> Alignment:
    """The best alignment of a pair. Takes the options of `Aligner`.

    >>> align("HEAGAWGHEE", "PAWHEAE", matrix="BLOSUM50", gap=8).cigar
    '2=1I2='
    """
    if type(query) is PSSM:
        _check_profile_options(options)
    return aligner_for(mode, options).align(query, target)


def scan(
    query: SequenceLike,
    targets: Iterable[SequenceLike],
    *,
    threads: int = 1,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> NDArray[Any]:
    """The score of the query against each target. Takes the options of `Aligner`.

    >>> scan("KTAYIA", ["MKTAYIAK", "GGGG"], matrix="BLOSUM62").tolist()
    [29, 0]
    """
    if type(query) is PSSM:
        _check_profile_options(options)
    return aligner_for(mode, options).scan(query, targets, threads=threads, progress=progress)


def _check_profile_options(options: Options) -> None:
    for name in ("matrix", "match", "mismatch"):
        if options.get(name) is not None:
            raise ValueError(f"a profile as the query and {name} contradict each other")


def aligner_for(mode: str, options: Options) -> Aligner:
    """An aligner for these options, reused when that cannot change its meaning."""
    global _latest
    latest_mode, latest_options, aligner = _latest
    if aligner and mode is latest_mode and len(options) == len(latest_options):
        for name, value in options.items():
            if latest_options.get(name, _latest) is not value:
                break
        else:
            return aligner
    if isinstance(free_ends := options.get("free_ends"), list | set):
        options = {**options, "free_ends": tuple(free_ends)}
    try:
        aligner = _reusable_aligner(mode, **options)  # type: ignore[arg-type]
    except TypeError:  # an option cannot be hashed, or is wrong and will raise again
        aligner = None
    _latest = mode, options, aligner
    return aligner or Aligner(mode, **options)


@functools.lru_cache(maxsize=64, typed=True)
def _reusable_aligner(mode: str, **options: Any) -> Aligner | None:
    matrix = options.get("matrix")
    is_fixed = isinstance(matrix, Matrix | None) or (type(matrix) is str and built_in_name(matrix))
    if not (is_fixed and isinstance(options.get("free_ends"), tuple | str | frozenset | None)):
        return None  # a file or an iterator may change between calls
    if callable(gap := options.get("gap")):
        from pairalign.model.gap_costs import LogGap, TwoPieceGap

        if type(gap) not in (LogGap, TwoPieceGap):
            return None  # and so may what a function returns
    return Aligner(mode, **options)
