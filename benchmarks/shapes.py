"""Chooses the spaced seeds of the fast method: python -m benchmarks.shapes

The shapes are picked one by one, each to seed the most alignments that those before it miss. The
protein alignments are of S. aureus with Klebsiella, which no benchmark uses. The nucleotide ones
are simulated.
"""

import random

import numpy as np

import pairalign as pa
from benchmarks.data import predicted_proteins
from pairalign.homology.finders.shapes import PROTEIN_CLASSES

_CLASS_OF = {letter: k for k, letters in enumerate(PROTEIN_CLASSES) for letter in letters}
_CANDIDATES = 3000


def _protein_columns() -> list[list[bool]]:
    """For each alignment, whether the letters of each column are of one class.

    A gap becomes a long run of mismatches, as no seed can span it.
    """
    queries, targets = (
        predicted_proteins("COL.fasta.gz"),
        predicted_proteins("Klebs_HS11286.fna.xz"),
    )
    alignments = []
    for hit in pa.search(queries[::2], targets, max_evalue=1e-3, top=30, per_target=1, threads=2):
        columns = []
        for one, other in zip(
            hit.alignment.aligned_query, hit.alignment.aligned_target, strict=True
        ):
            is_gap = "-" in (one, other)
            columns += [False] * 4 if is_gap else [_CLASS_OF.get(one, -1) == _CLASS_OF.get(other)]
        alignments.append(columns)
    return alignments


def _nucleotide_columns(rng: random.Random) -> list[list[bool]]:
    """Stretches of 64 at 78% identity. In half of them, most changes are in third positions."""
    rates = (0.22, 0.22, 0.22), (0.12, 0.09, 0.45)
    return [[rng.random() > rates[k % 2][at % 3] for at in range(64)] for k in range(20_000)]


def choose(alignments: list[list[bool]], weight: int, spans: range, count: int) -> list[str]:
    rng, padding = random.Random(1), [False] * spans[-1]
    joined = np.array([column for each in alignments for column in each + padding])
    owners = np.repeat(
        np.arange(len(alignments)), [len(each) + len(padding) for each in alignments]
    )
    windows = sum(np.roll(joined, -k).astype(np.uint32) << k for k in range(spans[-1]))
    is_useful = joined & (np.bitwise_count(windows) >= weight)
    windows, owners = windows[is_useful], owners[is_useful]
    seeded = {}
    for _ in range(_CANDIDATES):
        last = rng.choice(spans) - 1
        shape = sum(1 << k for k in [0, last, *rng.sample(range(1, last), weight - 2)])
        seeded[shape] = np.bincount(owners[windows & shape == shape], minlength=len(alignments)) > 0
    is_missed, chosen = np.ones(len(alignments), bool), []
    for _ in range(count):
        best = max(seeded, key=lambda shape: np.count_nonzero(seeded[shape] & is_missed))
        is_missed &= ~seeded[best]
        chosen.append(f"{best:b}"[::-1])
        print(f"{chosen[-1]:24}{1 - is_missed.mean():.2%} of {len(alignments)} seeded")
    return chosen


if __name__ == "__main__":
    choose(_protein_columns(), weight=7, spans=range(8, 17), count=18)
    choose(_nucleotide_columns(random.Random(1)), weight=12, spans=range(15, 23), count=2)
