"""Showing the shared options in `help()` of each function that takes them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from pairalign.model.options import given_options

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PLACEHOLDER = "**options: As for `Aligner`."
_OPTIONS_HELP = """\
free_ends: For "semiglobal", any of "query_start", "query_end", "target_start" and
    "target_end"; all four by default.
matrix: A name, a path, a `Matrix`, a dict keyed by letter pairs or a Biopython array.
match, mismatch: Instead of a matrix; 2 and -3 by default.
gap_open, gap_extend: A gap of k letters costs `gap_open + (k - 1) * gap_extend`.
    12 and 1 by default with a matrix, else 7 and 2.
gap: Instead of those two, the cost of each letter in a gap, or a function from a gap's
    length to its cost, such as `LogGap` or `TwoPieceGap`.
band: Keep within this many diagonals of those that join the corners. Approximate.
xdrop: For "extend", drop cells more than this below the best score. Approximate.
case_sensitive: Whether upper and lower case are different letters.
max_memory: The bytes that one traceback aims to stay within. It never changes a result.
backend: One of `backends()`; the best by default.
molecule: "nucleotide" or "protein". It sets the default scoring: +2/-3 with U read as T and
    N matching nothing, or BLOSUM62. White space and gap characters are removed. Without it,
    `search` and `align_records` detect it, and other calls compare symbols as they are.
iupac: Let a query letter such as R, N or I match each base that it stands for. This implies
    nucleotides.
gap_side: Where a gap lies in a repeat: "left", or "right" for the mirror image of the tie rule."""
_KEYWORDS = list(inspect.signature(given_options).parameters.values())[:-1]


def shows_options(function: _Function) -> _Function:
    """Spell out `**options` in a function's signature and docstring. Calls are not affected."""
    signature = inspect.signature(function)
    own = list(signature.parameters.values())[:-1]
    vars(function)["__signature__"] = signature.replace(parameters=own + _KEYWORDS)
    before, mark, after = (function.__doc__ or "").partition(_PLACEHOLDER)
    if mark:
        indent = before[before.rindex("\n") :]
        function.__doc__ = before + _OPTIONS_HELP.replace("\n", indent) + after
    return function
