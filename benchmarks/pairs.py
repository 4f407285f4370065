"""One call for each pair: call, pair and trace."""

from collections.abc import Sequence
from typing import Any

import parasail

import pairalign as pa
from benchmarks.data import DNA, PROTEIN, Data
from benchmarks.timing import Contender, compare

Pairs = Sequence[tuple[str, str]]

PARASAIL_PROTEIN = (12, 1, parasail.blosum62)
PARASAIL_DNA = (6, 2, parasail.matrix_create("ACGT", 2, -4))
_KERNELS = [f"{kind}_{width}" for kind in ("striped", "scan") for width in ("8", "16", "sat")]


def parasail_scores(pairs: Pairs, scoring: tuple[Any, ...]) -> dict[str, Contender]:
    def contender(function: Any) -> Contender:
        gap_open, gap_extend, matrix = scoring
        return lambda: [function(q, t, gap_open, gap_extend, matrix).score for q, t in pairs]

    return {f"parasail sw_{k}": contender(getattr(parasail, f"sw_{k}")) for k in _KERNELS}


def parasail_cigars(
    pairs: Pairs, scoring: tuple[Any, ...], mode: str = "sw", kernels: Sequence[str] = _KERNELS
) -> dict[str, Contender]:
    def contender(function: Any) -> Contender:
        def run() -> list[int]:
            results = (function(query, target, *scoring) for query, target in pairs)
            return [-1 if r.saturated else (r.cigar.decode, r.score)[1] for r in results]

        return run

    names = [f"{mode}_trace_{kernel}" for kernel in kernels]
    return {f"parasail {name}": contender(getattr(parasail, name)) for name in names}


def our_cigars(aligner: pa.Aligner, pairs: Pairs) -> Contender:
    return lambda: [(hit.cigar, hit.score)[1] for q, t in pairs for hit in [aligner.align(q, t)]]


def call(data: Data) -> None:
    pairs, aligner = data.short_pairs(4000), pa.Aligner(**DNA)
    ours: dict[str, Contender] = {
        "Aligner.score": lambda: [aligner.score(q, t) for q, t in pairs],
        "score(q, t, **options)": lambda: [
            pa.score(q, t, match=2, mismatch=-4, gap_open=6, gap_extend=2) for q, t in pairs
        ],
    }
    peers = parasail_scores(pairs, PARASAIL_DNA)
    compare("call: local score, 20 x 20 bases", ours, peers, calls=len(pairs), rounds=25)


def pair(data: Data) -> None:
    pairs, aligner = data.protein_pairs(500), pa.Aligner(**PROTEIN)
    ours = {"Aligner.score": lambda: [aligner.score(q, t) for q, t in pairs]}
    peers = parasail_scores(pairs, PARASAIL_PROTEIN)
    compare("pair: local score, proteins of 250-450", ours, peers, calls=len(pairs), rounds=25)


def trace(data: Data) -> None:
    pairs = data.protein_pairs(500)
    ours = {"Aligner.align": our_cigars(pa.Aligner(**PROTEIN), pairs)}
    peers = parasail_cigars(pairs, PARASAIL_PROTEIN)
    compare("trace: the same, with CIGAR", ours, peers, calls=len(pairs), rounds=25)


WORKLOADS = {"call": call, "pair": pair, "trace": trace}
