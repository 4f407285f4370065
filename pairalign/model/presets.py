"""The default mode and scoring of other tools, in our gap convention."""

from typing import Any, NamedTuple

import numpy as np

from pairalign.model.matrix import Matrix, load_matrix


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
        return {"matrix": "BLOSUM62-BLAST", **gaps}
    return {"match": 2, "mismatch": -3, **gaps}


def _emboss_matrix(molecule: str) -> Matrix:
    """EMBOSS scores the amino acids that its matrix lacks as 0, and reads the base X as N."""
    if molecule == "protein":
        amino = load_matrix("BLOSUM62")
        return Matrix(amino.alphabet + "UOJ", np.pad(amino.array, (0, 3)), name=amino.name)
    bases = load_matrix("NUC.4.4")
    rows = [*range(len(bases.alphabet)), bases.alphabet.index("N")]
    return Matrix(bases.alphabet + "X", bases.array[np.ix_(rows, rows)], name=bases.name)
