"""The same calls on parasail or Biopython, and on our drop-ins for them."""

from collections.abc import Callable, Sequence
from typing import Any

import parasail
from Bio import Align
from Bio.Align import substitution_matrices

from benchmarks.data import Data
from benchmarks.pairs import Pairs
from benchmarks.timing import Contender, compare
from pairalign.compat import parasail as our_parasail
from pairalign.compat.biopython import PairwiseAligner

_KERNELS = ("striped_16", "striped_sat", "scan_16", "scan_sat")


def _race_parasail(
    title: str,
    prefix: str,
    pairs: Pairs,
    scoring: Callable[[Any], tuple[Any, ...]],
    read: Callable[[Any], int] = lambda result: result.score,
    kernels: Sequence[str] = _KERNELS,
) -> None:
    def contender(module: Any, kernel: str) -> Contender:
        function, (open, extend, matrix) = getattr(module, f"{prefix}_{kernel}"), scoring(module)
        return lambda: [read(function(q, t, open, extend, matrix)) for q, t in pairs]

    ours = {f"{prefix}_{kernels[0]}": contender(our_parasail, kernels[0])}
    peers = {f"parasail {prefix}_{kernel}": contender(parasail, kernel) for kernel in kernels}
    compare(f"parasail drop-in: {title}", ours, peers, calls=len(pairs), rounds=9)


def parasail_calls(data: Data) -> None:
    def dna(module: Any) -> tuple[Any, ...]:
        return 6, 2, module.matrix_create("ACGT", 2, -4)

    def protein(module: Any) -> tuple[Any, ...]:
        return 12, 1, module.blosum62

    def cigar(result: Any) -> int:
        return (result.cigar.decode, result.score)[1]

    def rows(result: Any) -> int:
        return (result.traceback.comp, result.score)[1]

    pairs = data.protein_pairs(200)
    _race_parasail("call", "sw", data.short_pairs(2000), dna)
    _race_parasail("pair", "sw", pairs, protein)
    _race_parasail("trace", "sw_trace", pairs, protein, cigar)
    _race_parasail("semiglobal trace", "sg_trace", pairs, protein, cigar)
    _race_parasail("global traceback", "nw_trace", pairs, protein, rows)
    _race_parasail("global stats", "nw_stats", pairs, protein)
    _race_parasail("table", "sw_table", pairs[:30], protein)


def biopython_calls(data: Data) -> None:
    def contender(aligner: Any, pairs: Pairs, traced: bool) -> Contender:
        if traced:
            return lambda: [aligner.align(t, q)[0].score for t, q in pairs]
        return lambda: [aligner.score(t, q) for t, q in pairs]

    pairs = data.protein_pairs(100)
    blosum = {"substitution_matrix": substitution_matrices.load("BLOSUM62")}
    local = {**blosum, "mode": "local", "open_gap_score": -12, "extend_gap_score": -1}
    needle = {**blosum, "open_gap_score": -10, "extend_gap_score": -0.5, "end_gap_score": 0}
    for title, settings, traced in (
        ("trace", local, True),
        ("pair", local, False),
        ("trace with free ends and 10/0.5", needle, True),
    ):
        ours = {"PairwiseAligner": contender(PairwiseAligner(**settings), pairs, traced)}
        peers = {"Biopython": contender(Align.PairwiseAligner(**settings), pairs, traced)}
        compare(f"Biopython drop-in: {title}", ours, peers, calls=len(pairs))


WORKLOADS = {"dropin-parasail": parasail_calls, "dropin-biopython": biopython_calls}
