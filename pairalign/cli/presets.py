"""The default mode and scoring of other tools, in our gap convention."""

from typing import Any, NamedTuple

import numpy as np

from pairalign.model.matrix import Matrix


class Preset(NamedTuple):
    """A mode, and for each molecule that the tool takes, the costs to open and extend a gap."""

    mode: str
    gaps: dict[str, tuple[float, float]]
    is_emboss: bool

    def scoring(self) -> dict[str, dict[str, Any]]:
        """The options for each molecule."""
        scores = _emboss_scores() if self.is_emboss else _BLAST_SCORES
        return {
            molecule: {**scores[molecule], "gap_open": gap_open, "gap_extend": gap_extend}
            for molecule, (gap_open, gap_extend) in self.gaps.items()
        }


_BLAST_SCORES: dict[str, dict[str, Any]] = {
    "protein": {"matrix": "BLOSUM62-BLAST"},
    "nucleotide": {"match": 2, "mismatch": -3},
}
PRESETS = {
    "needle": Preset("semiglobal", {"protein": (10, 0.5), "nucleotide": (10, 0.5)}, True),
    "water": Preset("local", {"protein": (10, 0.5), "nucleotide": (10, 0.5)}, True),
    "stretcher": Preset("global", {"protein": (12, 2), "nucleotide": (16, 4)}, True),
    "blastp": Preset("local", {"protein": (12, 1)}, False),
    "blastn": Preset("local", {"nucleotide": (7, 2)}, False),
}


def _emboss_scores() -> dict[str, dict[str, Any]]:
    """EMBOSS scores the amino acids that its matrix lacks as 0, and reads the base X as N."""
    amino, bases = Matrix.load("BLOSUM62"), Matrix.load("NUC.4.4")
    rows = [*range(len(bases.alphabet)), bases.alphabet.index("N")]
    protein = Matrix(amino.alphabet + "UOJ", np.pad(amino.array, (0, 3)), name=amino.name)
    nucleotide = Matrix(bases.alphabet + "X", bases.array[np.ix_(rows, rows)], name=bases.name)
    return {"protein": {"matrix": protein}, "nucleotide": {"matrix": nucleotide}}
