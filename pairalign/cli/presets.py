"""The default mode and scoring of other tools, in our gap convention."""

from typing import Any, NamedTuple


class Preset(NamedTuple):
    """A mode, and the scoring for each molecule that the tool takes."""

    mode: str
    scoring: dict[str, dict[str, Any]]


_EMBOSS = {
    "protein": {"matrix": "BLOSUM62", "gap_open": 10, "gap_extend": 0.5},
    "nucleotide": {"matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5},
}
_STRETCHER = {
    "protein": {"matrix": "BLOSUM62", "gap_open": 12, "gap_extend": 2},
    "nucleotide": {"matrix": "NUC.4.4", "gap_open": 16, "gap_extend": 4},
}
PRESETS = {
    "needle": Preset("semiglobal", _EMBOSS),
    "water": Preset("local", _EMBOSS),
    "stretcher": Preset("global", _STRETCHER),
    "blastp": Preset(
        "local", {"protein": {"matrix": "BLOSUM62-BLAST", "gap_open": 12, "gap_extend": 1}}
    ),
    "blastn": Preset(
        "local", {"nucleotide": {"match": 2, "mismatch": -3, "gap_open": 7, "gap_extend": 2}}
    ),
}
