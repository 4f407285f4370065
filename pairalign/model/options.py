"""The options that every call takes, checked and with their defaults filled in."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias, TypedDict

from pairalign.model.matrix import Matrix
from pairalign.model.matrix_sources import load_matrix
from pairalign.model.modes import FREE_ENDS, ends_of
from pairalign.model.numbers import as_cost, as_count, as_score

DEFAULT_MAX_MEMORY = 64 << 20
MATRIX_GAPS = {"gap_open": 12, "gap_extend": 1}  # by default, and with a profile too
_MATCH_GAPS = {"gap_open": 7, "gap_extend": 2}

GapFunction: TypeAlias = Callable[[int], float]


class Options(TypedDict, total=False):
    """The keywords of `Aligner`, beside `mode`."""

    free_ends: Iterable[str] | None
    matrix: Any
    match: float | None
    mismatch: float | None
    gap_open: float | None
    gap_extend: float | None
    gap: float | GapFunction | None
    band: int | None
    xdrop: float | None
    case_sensitive: bool
    max_memory: int | None
    backend: str | None


class Settings(NamedTuple):
    """Checked options, in the user's units. They are valid keywords of `Aligner` again."""

    mode: str
    free_ends: tuple[str, ...] | None
    matrix: Matrix | None
    match: float | None
    mismatch: float | None
    gap_open: Any  # these two are numbers, or None with a gap function
    gap_extend: Any
    band: int | None
    xdrop: float | None
    case_sensitive: bool
    max_memory: int
    backend: str | None
    gap: GapFunction | None = None


def check_options(mode: str, options: Options) -> Settings:
    """Raise a ValueError or TypeError that says what to change, or return the settings."""
    for name in options:
        if name not in Options.__annotations__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unknown option {name!r}: the options are mode, {known}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for one, others in (("matrix", ("match", "mismatch")), ("gap", ("gap_open", "gap_extend"))):
        for other in others:
            if one in given and other in given:
                raise ValueError(f"{one} and {other} contradict each other: give only one")

    ends = ends_of(mode, given.get("free_ends"))
    free_ends = tuple(name for name, flag in FREE_ENDS.items() if ends & flag)
    matrix = load_matrix(given["matrix"]) if "matrix" in given else None
    gap_function = given["gap"] if callable(given.get("gap")) else None
    if gap_function is not None:
        gap_open = gap_extend = None
    elif "gap" in given:
        gap_open = gap_extend = as_cost("gap", given["gap"])
    else:
        costs = (_MATCH_GAPS if matrix is None else MATRIX_GAPS) | given
        gap_open = as_cost("gap_open", costs["gap_open"])
        gap_extend = as_cost("gap_extend", costs["gap_extend"])
    if "xdrop" in given and mode != "extend":
        raise ValueError(f"xdrop needs mode='extend', not mode={mode!r}")
    case_sensitive = given.get("case_sensitive", False)
    if case_sensitive not in (True, False):
        raise TypeError(f"case_sensitive must be True or False, not {case_sensitive!r}")
    return Settings(
        mode=mode,
        free_ends=free_ends if mode == "semiglobal" else None,
        matrix=matrix,
        match=as_score("match", given.get("match", 2)) if matrix is None else None,
        mismatch=as_score("mismatch", given.get("mismatch", -3)) if matrix is None else None,
        gap_open=gap_open,
        gap_extend=gap_extend,
        band=as_count("band", given["band"]) if "band" in given else None,
        xdrop=as_cost("xdrop", given["xdrop"]) if "xdrop" in given else None,
        case_sensitive=bool(case_sensitive),
        max_memory=as_count("max_memory", given.get("max_memory", DEFAULT_MAX_MEMORY)),
        backend=given.get("backend"),
        gap=gap_function,
    )
