"""Counting optima."""

import random

from Bio import Align

import pairalign as pa
from benchmarks.data import DNA, Data, edit, random_bases
from benchmarks.timing import compare


def optima(data: Data) -> None:
    rng = random.Random(1)
    query = random_bases(rng, 1000)
    target = edit(rng, query, 0.05)
    peer = Align.PairwiseAligner(
        mode="global", match_score=2, mismatch_score=-4, open_gap_score=-6, extend_gap_score=-2
    )
    compare(
        "optima: count the global optima, 1,000 x 1,000 bases",
        {"count_optimal": lambda: [pa.count_optimal(query, target, mode="global", **DNA)]},
        {"Biopython len(align())": lambda: [len(peer.align(query, target))]},
    )


WORKLOADS = {"optima": optima}
