"""The default mode and scoring of other tools, in our gap convention."""

import math
from typing import Any, NamedTuple

import numpy as np

from pairalign.model.iupac import base_sets
from pairalign.model.matrix import Matrix, load_matrix
from pairalign.model.molecules import nucleotide_matrix


class Preset(NamedTuple):
    """A mode, and for each molecule that the tool takes, the costs to open and extend a gap."""

    mode: str
    gaps: dict[str, tuple[float, float]]
    is_emboss: bool


PRESETS = {
    "needle": Preset("semiglobal", {"protein": (10, 0.5), "nucleotide": (10, 0.5)}, True),
    "water": Preset("local", {"protein": (10, 0.5), "nucleotide": (10, 0.5)}, True),
    "stretcher": Preset("global", {"protein": (12, 2), "nucleotide": (16, 4)}, True),
    "blastp": Preset("local", {"protein": (12, 1)}, False),
    "blastn": Preset("local", {"nucleotide": (7, 2)}, False),
}


def preset_options(name: str, molecule: str) -> dict[str, Any]:
    """The scoring that a tool gives this molecule."""
    preset = PRESETS[name]
    if molecule not in preset.gaps:
        raise ValueError(f"the {name} preset does not take {molecule} input")
    gaps = dict(zip(("gap_open", "gap_extend"), preset.gaps[molecule], strict=True))
    if preset.is_emboss:
        return {"matrix": _emboss_matrix(molecule), **gaps}
    if molecule == "protein":
        # blastp scores selenocysteine, U, as cysteine.
        return {"matrix": _with_alias(load_matrix("BLOSUM62-BLAST"), "U", "C"), **gaps}
    return {"match": 2, "mismatch": -3, **gaps}


def blastn_matrix(match: float, mismatch: float, both_cases: bool) -> Matrix:
    """blastn's scores for the IUPAC codes.

    Two codes that share a base get the mean score of the more degenerate one against a base of its
    own, rounded to a whole number with halves away from zero. blastn drops X, which would shift
    every position, so here X is N.
    """
    plain = nucleotide_matrix(match, mismatch, both_cases)
    sets = base_sets(plain.alphabet.replace("X", "N").replace("x", "n"), both_cases)

    def score(one: int, other: int) -> float:
        bases = max(one.bit_count(), other.bit_count())
        if bases == 1 or not one & other:
            return match if one == other else mismatch
        mean = (match + (bases - 1) * mismatch) / bases
        return math.copysign(math.floor(abs(mean) + 0.5), mean)

    rows = [[score(one, other) for other in sets] for one in sets]
    return Matrix(plain.alphabet, rows, name=plain.name)


def _emboss_matrix(molecule: str) -> Matrix:
    """EMBOSS's default matrix. It scores unlisted amino acids as 0, and reads the base X as N."""
    if molecule == "protein":
        amino = load_matrix("BLOSUM62")
        return Matrix(amino.alphabet + "UOJ", np.pad(amino.array, (0, 3)), name=amino.name)
    return _with_alias(load_matrix("NUC.4.4"), "X", "N")


def _with_alias(matrix: Matrix, new: str, known: str) -> Matrix:
    """The matrix with the letter `new` added, which scores like the letter `known`."""
    rows = [*range(len(matrix.alphabet)), matrix.alphabet.index(known)]
    return Matrix(matrix.alphabet + new, matrix.array[np.ix_(rows, rows)], name=matrix.name)
