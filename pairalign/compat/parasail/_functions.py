"""parasail's alignment functions. The kernel and width in a name never change how we compute."""

import ctypes
import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from pairalign.compat.parasail._arguments import as_bytes, as_int, as_text
from pairalign.compat.parasail._engines import (
    ENDS_OF,
    best_end,
    engine_for,
    tabulate,
    too_long_error,
)
from pairalign.compat.parasail._matrices import Matrix, scores_of
from pairalign.compat.parasail._results import Result, SSWResult, Walked, add_cells, stats_of
from pairalign.model.scheme import MAX_LENGTH
from pairalign.pickles import stable_pickle

Text = str | bytes

WIDTHS = ("8", "16", "32", "64", "sat")
_OUTPUTS = ("", "_trace", "_stats", "_table", "_rowcol", "_stats_table", "_stats_rowcol")
_VECTORS = ("striped", "scan", "diag", "striped_profile", "scan_profile")
_KERNELS = ("", "_scan", *(f"_{kernel}_{width}" for kernel in _VECTORS for width in WIDTHS))


class NameParts(NamedTuple):
    """The three parts of a function's name."""

    mode: str
    output: str
    kernel: str


FUNCTION_NAMES = {
    "".join(parts): NameParts(*parts) for parts in itertools.product(ENDS_OF, _OUTPUTS, _KERNELS)
}


@stable_pickle
class Profile:
    """A query and a matrix, for the functions with `profile` in their names."""

    def __init__(self, s1: Text, matrix: Matrix) -> None:
        self.s1b, self.matrix = as_bytes("s1", s1), matrix
        self.s1, self.s1Len = as_text(self.s1b), len(self.s1b)
        scores_of(matrix)


def make_function(parts: NameParts, band: int | None = None) -> Callable[..., Result]:
    """The function that a name such as `sw_trace_striped_16` stands for."""
    ends, is_local = ENDS_OF[parts.mode], parts.mode == "sw"
    trace, stats = "trace" in parts.output, "stats" in parts.output
    needs_traceback = trace or stats
    table, rowcol = "table" in parts.output, "rowcol" in parts.output
    # With an asymmetric matrix, these kernels take the row from the reference's letter.
    transposed = "striped" in parts.kernel or "scan_" in parts.kernel

    def align(s1: Text, s2: Text, open: int, extend: int, matrix: Matrix) -> Result:
        """Align the query `s1` with the reference `s2`. A gap costs open + (k - 1) * extend.

        Args:
            s1, s2: The sequences, as str or bytes.
            open, extend: The costs of a gap's first letter and of each later one, at least 0.
            matrix: Such as `blosum62`, or what `matrix_create` returns.

        Returns:
            The score and the ends, and what the function's name adds; see `Result`.

        Raises:
            ValueError: A cost is negative, `matrix` is None, or the pair is too long.
            ctypes.ArgumentError: An argument is of the wrong kind. A sequence without a length
                raises TypeError, as in parasail.

        >>> from pairalign.compat import parasail
        >>> parasail.sw("HEAGAWGHEE", "PAWHEAE", 8, 8, parasail.blosum50).score
        28
        """
        # Common argument types are checked inline, as function calls would slow a short pair.
        query = s1.encode() if type(s1) is str and s1.isascii() else as_bytes("s1", s1)
        ref = s2.encode() if type(s2) is str and s2.isascii() else as_bytes("s2", s2)
        given = matrix.scores if type(matrix) is Matrix else scores_of(matrix)
        scores, m, n = given.transposed if transposed else given, len(query), len(ref)
        engine = None
        if type(open) is int and type(extend) is int:
            engine = scores.engines.get((ends, open, extend, band))
        if engine is None:
            if scores.is_positional:
                query = scores.query_for(query, needs_letters=needs_traceback)
            engine = engine_for(scores, ends, open, extend, band, query)

        found: Any
        if table or rowcol:
            step = max(scores.largest, open, extend)
            cells = tabulate(engine, query, ref, 4 if stats else 1, rowcol, step)
        if needs_traceback:
            found = engine.align(query, ref)
        elif rowcol and not is_local and query and n:
            found = best_end(cells[0], ends, len(query), n)
        else:
            found = engine.locate(query, ref)
        if found is None:
            raise too_long_error()
        if needs_traceback:
            score, _, i, _, j, _, _ = found
        else:
            score, i, j = found
        if is_local and not score:  # parasail places an empty hit just after the first letters.
            i, j = min(len(query), 1), min(n, 1)
            found = 0, i, i, j, j, "", 0
        if trace:
            walked = tuple.__new__(Walked, (found, query, ref, given, is_local))
            result = Result(score, i - 1, j - 1, m, n, walked)
            result.query, result.ref, result.matrix = s1, s2, matrix
            return result
        result = Result(score, i - 1, j - 1, m, n)
        if stats:
            result.matches, result.similar, result.length = stats_of(found, query, ref, given)
        if table or rowcol:
            add_cells(result, cells)
        return result

    def align_profile(profile: Profile, s2: Text, open: int, extend: int) -> Result:
        """Align a profile's query with the reference `s2`, under the profile's matrix.

        The other arguments, the result and the errors are those of `sw`.

        >>> from pairalign.compat import parasail
        >>> profile = parasail.profile_create_16("HEAGAWGHEE", parasail.blosum50)
        >>> parasail.sw_striped_profile_16(profile, "PAWHEAE", 8, 8).score
        28
        """
        _check_profile(profile)
        s1 = profile.s1 if profile.s1b.isascii() else profile.s1b
        return align(s1, s2, open, extend, profile.matrix)

    return align_profile if "profile" in parts.kernel else align


def _check_profile(given: object) -> None:
    if not isinstance(given, Profile):
        error = AttributeError if given is None else ctypes.ArgumentError
        raise error(f"profile must be a Profile, not {type(given).__name__}")


def make_profile_function() -> Callable[[Text, Matrix], Profile]:
    """Make one of the `profile_create` functions, which differ only in their names."""

    def create(s1: Text, matrix: Matrix) -> Profile:
        """Keep a query and a matrix for the functions with `profile` in their names."""
        return Profile(s1, matrix)

    return create


_banded = functools.lru_cache(maxsize=64)(functools.partial(make_function, NameParts("nw", "", "")))
_find_end = make_function(NameParts("sw", "", "_striped_sat"))
_trace = make_function(NameParts("sw", "_trace", "_striped_sat"))


def nw_banded(s1: Text, s2: Text, open: int, extend: int, k: int, matrix: Matrix) -> Result:
    """The global score within `k` diagonals of those that join the two corners.

    The other arguments, the result and the errors are those of `nw`. `k` is at least 1.

    >>> nw_banded("GATTACA", "GATACA", 3, 1, 1, Matrix("nuc44")).score
    27
    """
    band = min(as_int("k", k, 1), MAX_LENGTH)
    return _banded(band)(s1, s2, open, extend, matrix)


def ssw(s1: Text, s2: Text, open: int, extend: int, matrix: Matrix) -> SSWResult:
    """A local alignment, in the form of the SSW library. Arguments and errors are those of `sw`.

    Returns:
        The score, both begins, both inclusive ends, and the CIGAR as BAM packs it.

    >>> found = ssw("GATTACA", "CCTTACC", 3, 1, Matrix("nuc44"))
    >>> found.score1, found.ref_begin1, found.ref_end1
    (20, 2, 5)
    """
    query, ref = as_bytes("s1", s1), as_bytes("s2", s2)
    if scores_of(matrix).is_positional:
        raise ValueError("ssw needs a square matrix: with a position-specific one, use sw_trace")
    end = _find_end(query, ref, open, extend, matrix)
    query, ref = query[: end.end_query + 1], ref[: end.end_ref + 1]
    # SSW finds where the hit begins by aligning the reversed pair from where it ends.
    back = _find_end(query[::-1], ref[::-1], open, extend, matrix)
    i, j = end.end_query - back.end_query, end.end_ref - back.end_ref
    return SSWResult(end, i, j, _trace(query[i:], ref[j:], open, extend, matrix).cigar)


def ssw_init(s1: Text, matrix: Matrix, score_size: int) -> Profile:
    """A profile for `ssw_profile`. `score_size` has no effect, as no score saturates."""
    as_int("score_size", score_size)
    return Profile(s1, matrix)


def ssw_profile(profile: Profile, s2: Text, open: int, extend: int) -> SSWResult:
    """`ssw` with the query and the matrix of a profile."""
    _check_profile(profile)
    return ssw(profile.s1b, s2, open, extend, profile.matrix)
