"""Scoring alignments that are given."""

import itertools
import math
import random

import numpy as np
import pytest
from support import ALL_MODES, mutate, random_sequence

import pairalign as pa

TEXTBOOK = {"match": 2, "mismatch": -1, "gap": 2}


@pytest.mark.parametrize(
    "scoring",
    [
        {},
        {"gap_open": 0.5, "gap_extend": 2.9},
        {"match": math.pi, "mismatch": -1 / 3, "gap_open": math.e, "gap_extend": 1 / 7},
        {"matrix": pa.Matrix("ACGT", np.arange(16).reshape(4, 4) % 7 - 3), "gap": 1},
    ],
)
def test_rescoring_an_alignment_gives_its_score(scoring):
    rng = random.Random(2)
    for mode in ALL_MODES:
        query = random_sequence(rng, rng.randint(0, 60))
        hit = pa.align(query, mutate(rng, query, 0.4).lower(), **mode, **scoring)
        score = pa.rescore(hit.aligned_query, hit.aligned_target, **mode, **scoring)
        assert (score, type(score)) == (hit.score, type(hit.score))


def test_every_column_counts():
    assert pa.rescore("--AC", b"GGAC", mode="semiglobal") == 4 - 9
    assert pa.rescore("A-", "-C") == -14
    assert pa.rescore(["a", None, "-"], ["a", "b", "-"]) == 4 - 7


def test_sum_of_pairs():
    rows = ["CAATA", "CA-TC", "TAATA"]
    assert [pa.rescore(*pair, **TEXTBOOK) for pair in itertools.combinations(rows, 2)] == [3, 7, 0]
    assert pa.sum_of_pairs(rows, **TEXTBOOK) == 10
    assert pa.sum_of_pairs(["A-C", "A-C"], **TEXTBOOK) == 4
    assert pa.sum_of_pairs(["A---C", "AG-GC"]) == pa.rescore("A--C", "AGGC") == 4 - 9


def test_gap_functions_are_honoured():
    assert pa.rescore("A---CG-", "AGGGC-T", gap=lambda k: 10 + k * k) == 4 - 19 - 11 - 11
    assert pa.sum_of_pairs(["A---C", "AG-GC", "A---C"], gap=lambda k: k**3) == -4 + 4 - 4
    query, target, options = "ACGTTTTTGCA", "ACGGCA", {"mode": "global", "gap": math.sqrt}
    hit = pa.align(query, target, **options)
    assert pa.rescore(hit.aligned_query, hit.aligned_target, **options) == pytest.approx(hit.score)
    assert pa.significance(query, target, shuffles=20, **options).score == hit.score


def test_bad_rows():
    with pytest.raises(ValueError, match=r"column 1 .* gap against a gap"):
        pa.rescore("A-C", "A-C")
    with pytest.raises(ValueError, match="the query has 2 columns and the target has 1"):
        pa.rescore("AC", "A")
    with pytest.raises(ValueError, match="of row 'b' without its gaps"):
        pa.sum_of_pairs({"a": "AC", "b": "-!"}, matrix="BLOSUM62")
    with pytest.raises(ValueError, match="two rows or more"):
        pa.sum_of_pairs(["AC"])
    with pytest.raises(TypeError, match="not one str"):
        pa.sum_of_pairs("AC")
