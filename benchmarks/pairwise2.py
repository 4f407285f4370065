"""The drop-in for Bio.pairwise2 against the original, on the same calls."""

import warnings
from typing import Any

from Bio.Align import substitution_matrices

from benchmarks.data import Data
from benchmarks.pairs import Pairs
from benchmarks.timing import Contender, compare
from pairalign.compat import pairwise2 as ours


def _race(title: str, pairs: Pairs, name: str, *scoring: Any, **options: Any) -> None:
    with warnings.catch_warnings(action="ignore"):  # it is deprecated
        from Bio import pairwise2 as original

    def contender(module: Any) -> Contender:
        function = getattr(module.align, name)
        return lambda: [function(a, b, *scoring, **options)[0].score for a, b in pairs]

    peers = {f"Bio.pairwise2 {name}": contender(original)}
    compare(f"pairwise2: {title}", {name: contender(ours)}, peers, calls=len(pairs), rounds=3)


def pairwise2(data: Data) -> None:
    pairs, matrix = data.protein_pairs(20), substitution_matrices.load("BLOSUM62")
    for kind, scores in (("a Biopython matrix", matrix), ("a dict", dict(matrix.items()))):
        title = f"trace with one_alignment_only and {kind}"
        _race(title, pairs, "localds", scores, -12, -1, one_alignment_only=True)
    _race("the same pairs, all alignments", pairs[:10], "localds", matrix, -12, -1)
    _race("the same pairs, all alignments", pairs[:10], "globalms", 2, -1, -3, -1)
    _race("20 x 20 bases, all alignments", data.short_pairs(200), "globalms", 2, -4, -6, -2)


WORKLOADS = {"pairwise2": pairwise2}
