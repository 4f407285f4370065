"""Unit costs, beside the libraries that do nothing else."""

import random
import string

import edlib
from rapidfuzz import process
from rapidfuzz.distance import LCSseq, Levenshtein

import pairalign as pa
from benchmarks.data import Data, edit, random_bases
from benchmarks.pairs import our_cigars
from benchmarks.timing import compare
from pairalign.model.options import Options

UNIT: Options = {"match": 0, "mismatch": -1, "gap": 1}


def words(_: Data) -> None:
    rng, aligner = random.Random(1), pa.Aligner("global", **UNIT)
    for kind, letters in ("letters", string.ascii_lowercase), ("bases", "ACGT"):
        texts = ["".join(rng.choices(letters, k=rng.randint(10, 20))) for _ in range(3000)]

        def ours(texts: list[str] = texts) -> list[int]:
            return (-aligner.all_vs_all(texts)[::97, ::89]).ravel().tolist()

        def cdist(texts: list[str] = texts) -> list[int]:
            distances = process.cdist(texts, texts, scorer=Levenshtein.distance)
            return distances[::97, ::89].ravel().tolist()

        title = f"words: edit distance, all against all, 3,000 of 10 to 20 {kind}"
        compare(title, {"all_vs_all": ours}, {"RapidFuzz cdist": cdist}, rounds=9)


def _compare_calls(title: str, pairs: list[tuple[str, str]]) -> None:
    ours, theirs = pa.edit_distance, Levenshtein.distance
    compare(
        f"edit-call: {title}",
        {"edit_distance": lambda: [ours(query, target) for query, target in pairs]},
        {"RapidFuzz": lambda: [theirs(query, target) for query, target in pairs]},
        calls=len(pairs),
        rounds=25,
    )


def edit_call(_: Data) -> None:
    rng, cyrillic = random.Random(1), str.maketrans("ACGT", "бгдж")
    targets = [random_bases(rng, 150) for _ in range(4000)]
    pairs = [(edit(rng, target, 0.05), target) for target in targets]
    _compare_calls("150 bases at 5%", pairs)
    texts = [(query.translate(cyrillic), target.translate(cyrillic)) for query, target in pairs]
    _compare_calls("the same in Cyrillic letters", texts)
    _compare_calls("15 bases", [(query[:15], target[:15]) for query, target in pairs])


def edit_long(data: Data) -> None:
    rng = random.Random(1)
    query, target = random_bases(rng, 20_000), random_bases(rng, 20_000)
    compare(
        "edit-long: unrelated, 20 kb",
        {"edit_distance": lambda: [pa.edit_distance(query, target)]},
        {"edlib": lambda: [edlib.align(query, target)["editDistance"]]},
    )
    compare(
        "edit-long: a longest common subsequence of those",
        {"lcs": lambda: [len(pa.lcs(query, target))]},
        {"RapidFuzz": lambda: [20_000 - len(LCSseq.editops(query, target)) // 2]},
    )
    long = random_bases(rng, 100_000)
    cases = {
        "10 kb at 5% in 14 kb": ("infix", edit(rng, query[2000:12_000], 0.05), query[:14_000]),
        "the two genomes": ("global", *data.genomes),
        "100 kb at 5%": ("global", edit(rng, long, 0.05), long),
        "100 kb at 1%": ("global", edit(rng, long, 0.01), long),
    }
    for name, (mode, *pair) in cases.items():

        def peer(pair: list[str] = pair, mode: str = mode) -> list[int]:
            return [-edlib.align(*pair, "HW" if mode == "infix" else "NW", "path")["editDistance"]]

        ours = {"Aligner.align": our_cigars(pa.Aligner(mode, **UNIT), [(pair[0], pair[1])])}
        compare(f"edit-long: {mode} with CIGAR, {name}", ours, {"edlib": peer})


def edit_path(_: Data) -> None:
    rng, aligner = random.Random(1), pa.Aligner("global", **UNIT)
    pairs = [
        (edit(rng, each, 0.1), each) for each in (random_bases(rng, 10_000) for _ in range(20))
    ]
    compare(
        "edit-path: edit distance with CIGAR, 10 kb at 10%",
        {"Aligner.align": our_cigars(aligner, pairs)},
        {"our score alone": lambda: [aligner.score(*pair) for pair in pairs]},
        calls=len(pairs),
        rounds=9,
    )


WORKLOADS = {"words": words, "edit-call": edit_call, "edit-long": edit_long, "edit-path": edit_path}
