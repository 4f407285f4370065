"""The one place where options become a scoring.

Each value is the first that one of these gives: the user, a preset, the molecule, the defaults.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Never, TypeAlias, TypedDict

from pairalign.model.alphabets import molecule_of
from pairalign.model.iupac import iupac_matrix
from pairalign.model.matrix import Matrix, MatrixLike, load_matrix
from pairalign.model.modes import FREE_ENDS, GAP_SIDES, MIRRORED_ENDS, ends_of
from pairalign.model.molecules import (
    DEGENERATE_HINT,
    MOLECULES,
    choose_molecule,
    has_degenerate_bases,
    nucleotide_matrix,
)
from pairalign.model.numbers import as_cost, as_count, as_flag, as_score
from pairalign.model.presets import PRESETS, blastn_matrix, preset_options
from pairalign.model.user_warnings import warn_once

DEFAULT_MAX_MEMORY = 64 << 20
_MATRIX_DEFAULTS = {"gap_open": 12, "gap_extend": 1}
_MATCH_DEFAULTS = {"match": 2, "mismatch": -3, "gap_open": 7, "gap_extend": 2}
_CONTRADICTIONS = [
    ("matrix", "match"),
    ("matrix", "mismatch"),
    ("gap", "gap_open"),
    ("gap", "gap_extend"),
]
_PROTEIN_MATRIX = (
    "the sequences look like nucleotides, but are scored with a protein matrix: "
    "if that is meant, pass molecule='protein' or --molecule protein"
)

GapFunction: TypeAlias = Callable[[int], float]


class Options(TypedDict, total=False):
    """The keywords of `Aligner`, beside `mode`, for type checkers."""

    free_ends: Iterable[str] | None
    matrix: MatrixLike | None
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
    molecule: str | None
    iupac: bool
    gap_side: str


def given_options(
    *,
    free_ends: Iterable[str] | None = None,
    matrix: MatrixLike | None = None,
    match: float | None = None,
    mismatch: float | None = None,
    gap_open: float | None = None,
    gap_extend: float | None = None,
    gap: float | GapFunction | None = None,
    band: int | None = None,
    xdrop: float | None = None,
    case_sensitive: bool = False,
    max_memory: int | None = None,
    backend: str | None = None,
    molecule: str | None = None,
    iupac: bool = False,
    gap_side: str = "left",
    **unknown: Never,
) -> dict[str, Any]:
    """Those that are not None. They are spelled out for editors that do not read `Options`."""
    given = {name: value for name, value in locals().items() if value is not None}
    for name in given.pop("unknown"):
        known = ", ".join(Options.__annotations__)
        raise TypeError(f"unknown option {name!r}: the options are mode, {known}")
    return given


class Settings(NamedTuple):
    """Checked options with every default filled in, in the user's units."""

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
    gap: GapFunction | None
    molecule: str | None
    iupac: bool
    gap_side: str
    defaulted: tuple[str, ...]  # the gap costs that nobody chose, where a profile gets others

    def keywords(self) -> dict[str, Any]:
        """The arguments of an `Aligner` with these settings."""
        keywords = self._asdict()
        return keywords | dict.fromkeys(keywords.pop("defaulted"))

    def mirrored(self) -> Settings:
        """Those that align the reversed sequences, for gaps to the right. Not for extend mode."""
        free_ends = self.free_ends and tuple(MIRRORED_ENDS[end] for end in self.free_ends)
        return self._replace(free_ends=free_ends, gap_side="left")

    def for_profile(self, alphabet: str) -> Settings:
        """A profile stands in for a matrix, so it gets a matrix's default gap costs."""
        if self.gap is not None:
            raise ValueError("a profile needs linear or affine gap costs, not a gap function")
        if self.iupac:
            raise ValueError(
                "a profile has its own scores for each letter, so iupac does not apply"
            )
        letters = Matrix(alphabet, [[0] * len(alphabet)] * len(alphabet), name="the profile")
        changes = {"matrix": letters, "match": None, "mismatch": None}
        return resolve(self.mode, self.keywords() | changes)


def resolve(mode: str, options: Mapping[str, Any]) -> Settings:
    """Raise a ValueError or TypeError that says what to change, or return the settings."""
    given = {name: value for name, value in options.items() if value is not None}
    for one, other in _CONTRADICTIONS:
        if one in given and other in given:
            raise ValueError(f"{one} and {other} contradict each other: give only one")
    ends = ends_of(mode, given.get("free_ends"))
    free_ends = tuple(name for name, flag in FREE_ENDS.items() if ends & flag)
    iupac, molecule = as_flag("iupac", given.get("iupac", False)), _stated_molecule(given)
    case_sensitive = as_flag("case_sensitive", given.get("case_sensitive", False))
    if molecule == "protein":
        given = _with_defaults(given, {"matrix": "BLOSUM62"})
    elif molecule and "matrix" not in given:
        given = _with_defaults(given, _MATCH_DEFAULTS)
        match, mismatch = (as_score(name, given.pop(name)) for name in ("match", "mismatch"))
        given["matrix"] = nucleotide_matrix(match, mismatch, case_sensitive)
    matrix = load_matrix(given["matrix"]) if "matrix" in given else None
    if matrix is not None and iupac:
        matrix = iupac_matrix(matrix, case_sensitive)
    values = _with_defaults(given, _MATCH_DEFAULTS if matrix is None else _MATRIX_DEFAULTS)
    gap_function = given["gap"] if callable(given.get("gap")) else None
    if gap_function is not None:
        gap_open = gap_extend = None
    elif "gap" in given:
        gap_open = gap_extend = as_cost("gap", given["gap"])
    else:
        gap_open, gap_extend = (as_cost(name, values[name]) for name in _MATRIX_DEFAULTS)
    if "xdrop" in given and mode != "extend":
        raise ValueError(f"xdrop needs mode='extend', not mode={mode!r}")
    return Settings(
        mode=mode,
        free_ends=free_ends if mode == "semiglobal" else None,
        matrix=matrix,
        match=as_score("match", values["match"]) if matrix is None else None,
        mismatch=as_score("mismatch", values["mismatch"]) if matrix is None else None,
        gap_open=gap_open,
        gap_extend=gap_extend,
        band=as_count("band", given["band"]) if "band" in given else None,
        xdrop=as_cost("xdrop", given["xdrop"]) if "xdrop" in given else None,
        case_sensitive=case_sensitive,
        max_memory=as_count("max_memory", given.get("max_memory", DEFAULT_MAX_MEMORY)),
        backend=given.get("backend"),
        gap=gap_function,
        molecule=molecule,
        iupac=iupac,
        gap_side=_gap_side(mode, given),
        defaulted=tuple(
            name for name in _MATRIX_DEFAULTS if not matrix and name in values.keys() - given
        ),
    )


def _gap_side(mode: str, given: Mapping[str, Any]) -> str:
    side: str = given.get("gap_side", "left")
    if not isinstance(side, str) or side not in GAP_SIDES:
        raise ValueError(f"unknown gap_side {side!r}: use left or right")
    for name in ("band", "xdrop") if (side, mode) == ("right", "extend") else ():
        if name in given:
            raise ValueError(
                f"in extend mode, gap_side='right' does not go with {name}, which drops other "
                "cells when the pair is read backward: leave out one of the two"
            )
    return side


def _stated_molecule(given: Mapping[str, Any]) -> str | None:
    molecule: str | None = given.get("molecule")
    if molecule not in (None, *MOLECULES):
        raise ValueError(f"unknown molecule {molecule!r}: use protein or nucleotide")
    if given.get("iupac") and molecule == "protein":
        raise ValueError("iupac is for nucleotides, and these are scored as proteins")
    return "nucleotide" if given.get("iupac") else molecule


class ScoringRequest(NamedTuple):
    """What the user asked for, in a call that looks at the letters to choose the rest."""

    mode: str | None  # None for the preset's, or else local
    options: Mapping[str, Any]  # as `given_options` returns them
    preset: str | None = None

    @property
    def chosen_mode(self) -> str:
        """The user's mode, or else the preset's."""
        usual = PRESETS[self.preset].mode if self.preset else "local"
        return usual if self.mode is None else self.mode

    def settle(self, query_sample: bytes, target_sample: bytes) -> tuple[str, Settings]:
        """The molecule, and the settings that suit it."""
        given, scored = dict(self.options), None
        if "matrix" in given:
            given["matrix"] = load_matrix(given["matrix"])
            scored = molecule_of(given["matrix"].alphabet)
        molecule = _stated_molecule(given)
        if molecule is None:
            takes = list(PRESETS[self.preset].gaps) if self.preset else []
            implied = scored or (takes[0] if len(takes) == 1 else None)
            molecule = choose_molecule(query_sample, target_sample, implied)
            if (molecule, scored) == ("nucleotide", "protein"):
                warn_once(_PROTEIN_MATRIX)
            molecule = scored or molecule
        if (
            molecule == "nucleotide"
            and not (scored or given.get("iupac"))
            and has_degenerate_bases(query_sample)
        ):
            warn_once(DEGENERATE_HINT)
        if self.preset:
            given = _with_defaults(given, preset_options(self.preset, molecule))
        if self.preset == "blastn" and "matrix" not in given:
            match, mismatch = (as_score(name, given.pop(name)) for name in ("match", "mismatch"))
            given["matrix"] = blastn_matrix(match, mismatch, bool(given.get("case_sensitive")))
        settings = resolve(self.chosen_mode, given | {"molecule": molecule})
        # Without a matrix, only a stated molecule says that white space is not to be aligned.
        if settings.iupac or (settings.matrix is None and "molecule" in given):
            return molecule, settings
        # The matrix says all that the molecule does. Without it, equal scoring is an equal aligner.
        return molecule, settings._replace(molecule=None)


def _with_defaults(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Add each default that no given option replaces or contradicts."""
    ruled_out = {name for pair in _CONTRADICTIONS if given.keys() & pair for name in pair}
    return {name: value for name, value in defaults.items() if name not in ruled_out} | {**given}
