"""Exact pairwise sequence alignment on SIMD."""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

# Each name loads on first use, so a program pays only for what it calls.
_NAMES_IN = {
    "aligner": ["Aligner"],
    "alignment": ["Alignment"],
    "alignments": ["Alignments"],
    "sequences.database": ["Database"],
    "engine": ["backends"],
    "explore.classics": ["edit_distance", "lcs"],
    "explore.local_hits": ["local_alignments"],
    "explore.optima": ["count_optimal", "optimal_alignments"],
    "explore.plots.dots": ["dot_plot"],
    "explore.plots.hit_bars": ["plot_hits"],
    "explore.plots.alignment_path": ["plot_path"],
    "explore.rescoring": ["rescore", "sum_of_pairs"],
    "explore.shuffling": ["Significance", "significance"],
    "explore.tables": ["Table", "table"],
    "functions": ["align", "scan", "score"],
    "hit": ["Hit"],
    "homology.search": ["search"],
    "include": ["get_include"],
    "io": ["FormatError", "InputWarning", "Record", "SequenceFile", "read"],
    "model.gap_costs": ["LogGap", "TwoPieceGap"],
    "model.matrix": ["Matrix"],
    "model.pssm": ["PSSM"],
    "model.user_warnings": ["PairalignWarning", "SearchWarning"],
    "output": ["write"],
    "batch.align_records": ["align_records"],
}

if TYPE_CHECKING:
    from pairalign.aligner import Aligner as Aligner
    from pairalign.alignment import Alignment as Alignment
    from pairalign.alignments import Alignments as Alignments
    from pairalign.batch.align_records import align_records as align_records
    from pairalign.engine import backends as backends
    from pairalign.explore.classics import edit_distance as edit_distance
    from pairalign.explore.classics import lcs as lcs
    from pairalign.explore.local_hits import local_alignments as local_alignments
    from pairalign.explore.optima import count_optimal as count_optimal
    from pairalign.explore.optima import optimal_alignments as optimal_alignments
    from pairalign.explore.plots.alignment_path import plot_path as plot_path
    from pairalign.explore.plots.dots import dot_plot as dot_plot
    from pairalign.explore.plots.hit_bars import plot_hits as plot_hits
    from pairalign.explore.rescoring import rescore as rescore
    from pairalign.explore.rescoring import sum_of_pairs as sum_of_pairs
    from pairalign.explore.shuffling import Significance as Significance
    from pairalign.explore.shuffling import significance as significance
    from pairalign.explore.tables import Table as Table
    from pairalign.explore.tables import table as table
    from pairalign.functions import align as align
    from pairalign.functions import scan as scan
    from pairalign.functions import score as score
    from pairalign.hit import Hit as Hit
    from pairalign.homology.search import search as search
    from pairalign.include import get_include as get_include
    from pairalign.io import FormatError as FormatError
    from pairalign.io import InputWarning as InputWarning
    from pairalign.io import Record as Record
    from pairalign.io import SequenceFile as SequenceFile
    from pairalign.io import read as read
    from pairalign.model.gap_costs import LogGap as LogGap
    from pairalign.model.gap_costs import TwoPieceGap as TwoPieceGap
    from pairalign.model.matrix import Matrix as Matrix
    from pairalign.model.pssm import PSSM as PSSM
    from pairalign.model.user_warnings import PairalignWarning as PairalignWarning
    from pairalign.model.user_warnings import SearchWarning as SearchWarning
    from pairalign.output import write as write
    from pairalign.sequences.database import Database as Database
else:
    __all__ = sorted(name for names in _NAMES_IN.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_IN.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"pairalign.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'pairalign' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
