"""pairwise2's alignment functions: their names, their arguments, and which code computes them."""

import itertools
import re
import sys
from collections.abc import Callable, Collection
from typing import Any

from pairalign.compat.pairwise2.all_optima import optimal_alignments
from pairalign.compat.pairwise2.by_engine import job_for
from pairalign.compat.pairwise2.problem import GapFunction, Gaps, Problem
from pairalign.compat.pairwise2.scoring import affine_penalty, dictionary_match, identity_match
from pairalign.compat.pairwise2.whole_table import Table
from pairalign.model.user_warnings import warn
from pairalign.pickles import restore

_MATCH_CODES = {"x": (), "m": ("match", "mismatch"), "d": ("match_dict",), "c": ("match_fn",)}
_GAP_CODES = {
    "x": (),
    "s": ("open", "extend"),
    "d": ("openA", "extendA", "openB", "extendB"),
    "c": ("gap_A_fn", "gap_B_fn"),
}
_OPTIONS = {
    "penalize_extend_when_opening": False,
    "penalize_end_gaps": True,
    "gap_char": "-",
    "force_generic": False,
    "score_only": False,
    "one_alignment_only": False,
}


_NAME = re.compile(f"(global|local)([{''.join(_MATCH_CODES)}])([{''.join(_GAP_CODES)}])")
# Up to this size, filling the whole table is quicker than setting up the engine.
_MAX_SMALL_TABLE_CELLS = 2500


# Released pickles name this class and hold its attributes.
class _Function:
    """The alignment function with a name such as "globalxx". Others raise AttributeError."""

    match2args, penalty2args = (
        {code: (list(names), "") for code, names in codes.items()}
        for codes in (_MATCH_CODES, _GAP_CODES)
    )

    def __init__(self, name: str) -> None:
        parts = _NAME.fullmatch(name)
        if parts is None:
            raise AttributeError(
                f"no function {name!r}: a name is global or local, then one of x, m, d and c for "
                "pairs, then one of x, s, d and c for gaps"
            )
        mode, match_code, gap_code = parts.groups()
        self.__name__ = name
        self._local = mode == "local"
        self._names = ("sequenceA", "sequenceB", *_MATCH_CODES[match_code], *_GAP_CODES[gap_code])
        self._defaults = _OPTIONS | {"penalize_end_gaps": not self._local}
        options = ", ".join(f"{name}={value!r}" for name, value in self._defaults.items())
        signature = f"{self.__name__}({', '.join(self._names)}, *, {options})"
        self.__doc__ = f"{signature}\n\n    The best {mode} alignments.\n\n    {_Align.__doc__}"

    function_name = property(lambda self: self.__name__, doc='Such as "globalxx".')
    align_type = property(lambda self: self.__name__[:-2], doc='"global" or "local".')
    param_names = property(lambda self: list(self._names), doc="The positional arguments.")

    def decode(self, *arguments: Any, **keywords: Any) -> dict[str, Any]:
        """The sequences, the match and gap functions and the options that a call stands for."""
        given = self._bind(arguments, keywords)
        gap_a, gap_b = _gap_functions(given)
        return {name: given[name] for name in ("sequenceA", "sequenceB", *_OPTIONS)} | {
            "match_fn": _match_function(given),
            "gap_A_fn": gap_a,
            "gap_B_fn": gap_b,
            "penalize_end_gaps": _end_gaps(given["penalize_end_gaps"]),
            "align_globally": not self._local,
        }

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        given = self._bind(arguments, keywords)
        match, (gap_a, gap_b) = _match_function(given), _gap_functions(given)
        a, b, gap_char = given["sequenceA"], given["sequenceB"], given["gap_char"]
        charge_a, charge_b = _end_gaps(given["penalize_end_gaps"])
        if not a or not b:
            return []
        a, b = _sequence(a, gap_char), _sequence(b, gap_char)
        if self._local and (charge_a or charge_b):
            warn("penalize_end_gaps has no effect on local alignments")
            charge_a = charge_b = False
        gaps_a, gaps_b = Gaps(gap_a, not charge_a), Gaps(gap_b, not charge_b)
        problem = Problem(a, b, gap_char, self._local, match, gaps_a, gaps_b)
        score_only, only_one = given["score_only"], given["one_alignment_only"]
        needs_table = given["force_generic"] or len(a) * len(b) <= _MAX_SMALL_TABLE_CELLS
        if (score_only or only_one) and not needs_table and (job := job_for(problem)):
            return job.score() if score_only else job.first()
        if score_only:
            return Table(problem, keeps_rows=False).score
        # Users assign their limit to the package, as they do to Biopython's module.
        limit = 1 if only_one else sys.modules["pairalign.compat.pairwise2"].MAX_ALIGNMENTS
        return optimal_alignments(problem, limit)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("pairwise2.alignment_function", self.__name__)

    def _bind(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
        """The arguments by name. Positional ones fill the parameters that no keyword has set."""
        for name in keywords:
            if name not in _OPTIONS and name not in self._names:
                raise TypeError(f"{self.__name__}() got an unexpected keyword argument {name!r}")
        places = [name for name in self._names if name not in keywords] if keywords else self._names
        given = {**self._defaults, **keywords}
        given.update(zip(places, arguments, strict=False))
        if len(places) != len(arguments) or [name for name in self._names if given[name] is None]:
            raise TypeError(f"{self.__name__}() takes one value each for {', '.join(self._names)}")
        return given


def _match_function(given: dict[str, Any]) -> Callable[[Any, Any], float]:
    if "match_fn" in given:
        return _callback(given, "match_fn")
    if "match_dict" in given:
        if isinstance(given["match_dict"], str):
            raise TypeError("match_dict must map pairs of letters to scores; it cannot be a name")
        return dictionary_match(given["match_dict"])
    return identity_match(_number(given, "match", 1), _number(given, "mismatch", 0))


def _gap_functions(given: dict[str, Any]) -> tuple[GapFunction, GapFunction]:
    def affine(side: str) -> GapFunction:
        return affine_penalty(
            open=_number(given, "open" + side, 0),
            extend=_number(given, "extend" + side, 0),
            penalize_extend_when_opening=given["penalize_extend_when_opening"],
        )

    if "gap_A_fn" in given:
        return _callback(given, "gap_A_fn"), _callback(given, "gap_B_fn")
    return (affine("A"), affine("B")) if "openA" in given else (affine(""),) * 2


def _callback(given: dict[str, Any], name: str) -> Callable[[Any, Any], float]:
    function: Callable[[Any, Any], float] = given[name]
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {type(function).__name__}")
    return function


def _number(given: dict[str, Any], name: str, default: float) -> float:
    value = given.get(name, default)
    if not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    return float(value)


def _end_gaps(setting: Any) -> tuple[bool, bool]:
    if type(setting) is bool or (hasattr(setting, "__index__") and not hasattr(setting, "__len__")):
        return bool(setting), bool(setting)
    problem = "penalize_end_gaps must be a boolean or a pair of them"
    if not isinstance(setting, Collection):
        raise TypeError(f"{problem}, not {type(setting).__name__}")
    if len(setting) != 2:
        raise AssertionError(f"{problem}, not {len(setting)}")  # Biopython raises this type.
    first, second = setting
    return bool(first), bool(second)


def _sequence(sequence: Any, gap_char: Any) -> str | list[Any]:
    if isinstance(sequence, list) and isinstance(gap_char, list):
        return sequence
    if hasattr(sequence, "seq"):
        raise TypeError("a record is not a sequence: pass its .seq")
    is_text = isinstance(sequence, str) or hasattr(sequence, "reverse_complement")
    if is_text and isinstance(gap_char, str):
        return str(sequence)
    raise TypeError(
        "the sequences must be strings or Seq objects with a string as gap_char, or lists with a "
        f"list such as ['-']: got {type(sequence).__name__} with gap_char={gap_char!r}"
    )


class _Align:
    """The functions `global??` and `local??`, such as `globalxx` and `localds`.

    The first code says how pairs score: x for 1 and 0, m for `match` and `mismatch`, d for a
    `match_dict` keyed by pairs of letters, c for a `match_fn(x, y)`. The second says how gaps
    score: x for 0, s for `open` and `extend` in both sequences, d for those of each sequence, c for
    two functions of a gap's position and length. Gap scores are zero or negative.

    Args:
        sequenceA, sequenceB: Two strings or Seq objects, or two lists.
        penalize_extend_when_opening: A gap's first letter scores `open` plus `extend`.
        penalize_end_gaps: Whether end gaps count: one boolean, or one for each sequence.
        gap_char: What stands for a gap; with lists, a list such as ["-"].
        force_generic: Fill the whole table, even for a score or one alignment.
        score_only: Return only the score, which is quickest.
        one_alignment_only: Return only the first alignment, which is much quicker than all.

    Returns:
        A list of at most `MAX_ALIGNMENTS` of `Alignment`, or with `score_only` a float. If a
        sequence is empty, an empty list.

    Raises:
        TypeError: An argument is missing, unknown or of the wrong kind.
        ValueError: A gap scores above 0, opening one costs less than extending it, or a score is
            NaN.
        KeyError: `match_dict` lacks a pair of letters.

    >>> align.globalms("GAAT", "GAT", 2, -1, -2, -1, one_alignment_only=True)
    [Alignment(seqA='GAAT', seqB='G-AT', score=4.0, start=0, end=4)]
    """

    alignment_function = _Function

    def __init__(self) -> None:
        for name in map("".join, itertools.product(("global", "local"), _MATCH_CODES, _GAP_CODES)):
            setattr(self, name, _Function(name))

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return _Function(name)  # This raises an AttributeError that explains the names.


align = _Align()
