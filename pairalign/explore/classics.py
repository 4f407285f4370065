"""The edit distance and the longest common subsequence, as global alignments."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Hashable
from typing import Any, cast

from pairalign.aligner import Aligner, solver_of
from pairalign.engine import Solver
from pairalign.model.encoding import SequenceLike, encode_pair
from pairalign.model.numbers import as_count
from pairalign.model.options import Options
from pairalign.model.scheme import MAX_LENGTH
from pairalign.text.cigar import columns_of


def edit_distance(
    query: SequenceLike,
    target: SequenceLike,
    max_distance: int | None = None,
    *,
    case_sensitive: bool = False,
    backend: str | None = None,
    molecule: str | None = None,
    iupac: bool = False,
) -> int:
    """The fewest substitutions, insertions and deletions that turn one sequence into the other.

    Args:
        query, target: Each a str, bytes, an array, a Biopython Seq, a record or a list of tokens.
        max_distance: A limit, beyond which the count stops early.
        case_sensitive: Whether upper and lower case are different letters.
        backend: One of `backends()`; the best by default.
        molecule, iupac: How letters are read and matched, as for `Aligner`.

    Returns:
        The number of edits, each of one letter; or `max_distance + 1` if there are more.

    Raises:
        ValueError: The back end is unknown, or a sequence is too long.
        TypeError: An argument is of the wrong kind.

    >>> edit_distance("kitten", "sitting")
    3
    >>> edit_distance("kitten", "sitting", max_distance=1)
    2
    """
    if max_distance is None:
        max_distance = MAX_LENGTH
    elif type(max_distance) is not int or not 0 <= max_distance <= MAX_LENGTH:
        max_distance = min(as_count("max_distance", max_distance), MAX_LENGTH)
    # Even looking the options up in a cache would add a third to the time of a short pair.
    is_plain = backend is None and molecule is None and case_sensitive is iupac is False
    quick = _plain_call if is_plain else _edit_counter(case_sensitive, backend, molecule, iupac)[1]
    distance: int | None = quick(query, target, max_distance, True)
    if distance is not None:
        return distance
    solver = _edit_counter(case_sensitive, backend, molecule, iupac)[0]
    pair = encode_pair(solver.scheme, *solver.read_pair(query, target))
    if compiled := getattr(solver.engine, "edit_distance", None):
        return cast(int, compiled(*pair, max_distance, False))
    return min(-cast(int, solver.engine.score(*pair)), max_distance + 1)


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
    found = _lcs_aligner(case_sensitive, backend, molecule, iupac).align(query, target)
    row = found.aligned_query
    common = itertools.compress(row, map("=".__eq__, columns_of(found.cigar)))
    return "".join(common) if isinstance(row, str) else tuple(common)


def _aligner(
    scores: Options, case_sensitive: bool, backend: str | None, molecule: str | None, iupac: bool
) -> Aligner:
    letters: Options = {"case_sensitive": case_sensitive, "molecule": molecule, "iupac": iupac}
    return Aligner("global", **(scores | letters | {"backend": backend}))


# Going through `align` and its keyword options would take longer than a short pair's distance.
_lcs_aligner = functools.lru_cache(maxsize=16)(
    functools.partial(_aligner, {"match": 1, "mismatch": 0, "gap": 0})
)


@functools.lru_cache(maxsize=16)
def _edit_counter(*options: Any) -> tuple[Solver, Any]:
    """The solver, and a compiled call that returns None for a pair that Python must prepare."""
    solver = solver_of(_aligner({"match": 0, "mismatch": -1, "gap": 1}, *options))
    reads_raw_pairs = solver.is_native and not (solver.settings.molecule or solver.settings.matrix)
    return solver, cast(Any, solver.engine).edit_distance if reads_raw_pairs else lambda *_: None


def _first_plain_call(*arguments: Any) -> Any:
    global _plain_call
    _plain_call = _edit_counter(False, None, None, False)[1]
    return _plain_call(*arguments)


_plain_call = _first_plain_call  # for the default options; it replaces itself with the compiled one
