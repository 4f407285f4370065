"""Which pairs are close, beside RapidFuzz."""

import random
from typing import Any

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

import pairalign as pa
from benchmarks.data import Data, edit, random_bases
from benchmarks.edits import UNIT
from benchmarks.timing import compare


def _family(rng: random.Random, count: int, length: int) -> list[str]:
    """Clusters of ten variants, whose centres are 3% from one ancestor, as marker genes are."""
    ancestor = random_bases(rng, length)
    centres = [edit(rng, ancestor, 0.03) for _ in range(count // 10)]
    return [edit(rng, rng.choice(centres), 0.005) for _ in range(count)]


def _within(title: str, texts: list[str], limit: int) -> None:
    aligner = pa.Aligner("global", **UNIT)

    def ours() -> Any:
        queries, targets, _ = aligner.find_pairs(texts, min_score=-limit)
        return np.sort(queries * len(texts) + targets)

    def cdist() -> Any:
        options = {"scorer": Levenshtein.distance, "score_cutoff": limit, "dtype": np.uint8}
        close = np.flatnonzero(process.cdist(texts, texts, **options) <= limit)
        return close[close // len(texts) < close % len(texts)]

    compare(f"within-k: {title} within {limit}", {"find_pairs": ours}, {"RapidFuzz cdist": cdist})


def within_k(data: Data) -> None:
    rng = random.Random(1)
    peptides = [each[at : at + 15] for each in data.proteins[:5000] for at in (0, 1)]
    _within("10,000 peptides of 15", peptides, 1)
    _within("3,000 related amplicons of 150", _family(rng, 3000, 150), 3)
    _within("1,000 related genes of 1,400", _family(rng, 1000, 1400), 14)


def _nearest(queries: list[str], targets: list[str], length: int) -> None:
    aligner, scorer = pa.Aligner("global", **UNIT), Levenshtein.distance
    compare(
        f"nearest: {len(queries)} queries among {len(targets)} related sequences of {length}",
        {"find_pairs": lambda: aligner.find_pairs(queries, targets, top=1).target_indices},
        {"RapidFuzz": lambda: [process.extractOne(q, targets, scorer=scorer)[2] for q in queries]},
    )


def nearest(_: Data) -> None:
    rng = random.Random(1)
    for count, length in (3000, 150), (1000, 1400):
        targets = _family(rng, count, length)
        _nearest([edit(rng, each, 0.01) for each in rng.sample(targets, 300)], targets, length)


def tokens(_: Data) -> None:
    rng = random.Random(1)
    words = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(2, 8))) for _ in range(300)]
    sentences = [rng.choices(words, k=20) for _ in range(4000)]
    pairs = [([rng.choice([word] * 9 + words[:1]) for word in each], each) for each in sentences]
    ours, theirs = pa.edit_distance, Levenshtein.distance
    compare(
        "tokens: lists of 20 words",
        {"edit_distance": lambda: [ours(query, target) for query, target in pairs]},
        {"RapidFuzz": lambda: [theirs(query, target) for query, target in pairs]},
        calls=len(pairs),
        rounds=25,
    )


WORKLOADS = {"within-k": within_k, "nearest": nearest, "tokens": tokens}
