"""Edit distance, LCS, rescoring and the shuffle test."""

import itertools
import math
import random

import numpy as np
import pytest
from support import ALL_MODES, AMINO_ACIDS, mutate, random_sequence

import pairalign as pa
from pairalign.explore.shuffling import fit_gumbel

TEXTBOOK = {"match": 2, "mismatch": -1, "gap": 2}


def fewest_edits(query, target, substitution_cost):
    row = list(range(len(target) + 1))
    for i, letter in enumerate(query, 1):
        above, row = row, [i]
        for j, other in enumerate(target):
            row.append(
                min(above[j] + substitution_cost * (letter != other), above[j + 1] + 1, row[j] + 1)
            )
    return row[-1]


def test_edit_distance_and_lcs(backend):
    rng = random.Random(1)
    for length in 0, 1, 7, 33, 70:
        query = random_sequence(rng, length)
        for target in "", mutate(rng, query, 0.2), random_sequence(rng, 40):
            distance = pa.edit_distance(query, target, backend=backend)
            assert distance == fewest_edits(query, target, 1)
            common = pa.lcs(query, target, backend=backend)
            assert len(query) + len(target) - 2 * len(common) == fewest_edits(query, target, 2)
            for letters in iter(query), iter(target):
                assert all(letter in letters for letter in common)


def test_case_text_and_tokens():
    assert (pa.edit_distance("Ab", "aB"), pa.lcs("Ab", "aB")) == (0, "Ab")
    assert pa.edit_distance("Ab", "aB", case_sensitive=True) == 2
    assert pa.lcs("Abc", "aBc", case_sensitive=True) == "c"
    assert pa.lcs("naïve-ish", "ï-h") == "ï-h"
    assert pa.lcs(["to", None, "be"], [None, "or", "be"]) == (None, "be")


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


def test_the_fit_recovers_a_gumbel_distribution():
    sample = np.random.default_rng(3).gumbel(-30, 4, 20_000)
    assert fit_gumbel(sample) == pytest.approx((-30, 4), abs=0.1)


@pytest.mark.skipif(pa.backends() == ["python"], reason="80,000 alignments")
@pytest.mark.parametrize(
    ("alphabet", "scoring"),
    [(AMINO_ACIDS, {"matrix": "BLOSUM62"}), ("ACGT", {"matrix": "NUC.4.4"})],
)
def test_p_values_of_unrelated_pairs_are_near_uniform(alphabet, scoring):
    rng = random.Random(4)
    pairs = [[random_sequence(rng, 150, alphabet) for _ in range(2)] for _ in range(400)]
    tests = [
        pa.significance(*pair, shuffles=200, seed=k, **scoring) for k, pair in enumerate(pairs)
    ]
    p_values = np.sort([test.p_value for test in tests])
    assert np.abs(p_values - np.linspace(0, 1, 400)).max() < 0.11  # steps in the scores add 0.05
    assert 0.02 <= np.mean(p_values < 0.05) <= 0.08
    assert abs(np.mean([test.z_score for test in tests])) < 0.15


def test_relatives_stand_out_alike_on_every_back_end(backend):
    query, target = "MKTAYIAKQRQISFVKSHFSRQ", "MKTAYLAKQRQLSFVKAHFSRQ"
    options = {"matrix": "BLOSUM62", "shuffles": 40}
    test = pa.significance(query, target, backend=backend, threads=2, **options)
    assert test == pa.significance(query, target, **options)
    assert test != pa.significance(query, target, seed=1, **options)
    assert test.score == pa.score(query, target, matrix="BLOSUM62")
    assert test.z_score > 8
    assert test.p_value < 1e-5
    assert (test.empirical_p_value, len(test.shuffled_scores)) == (1 / 41, 40)


def test_shuffles_that_all_score_alike():
    for pair in ("AAAA", "AAAA"), ("", "AC"), ("AC", ""), ([1, 1], [1, 1]):
        test = pa.significance(*pair, shuffles=20)
        assert (test.z_score, test.p_value, test.scale) == (0, 1, 0)


def test_tokens_are_shuffled_like_letters():
    text = "thequickbrownfox"
    assert pa.significance(list(text), list(text), shuffles=30) == pa.significance(
        text, text, shuffles=30
    )


@pytest.mark.parametrize("wrong", [{"shuffles": 19}, {"shuffles": 10**9}, {"seed": -1}])
def test_bad_shuffle_arguments(wrong):
    with pytest.raises(ValueError, match=f"{next(iter(wrong))} must be"):
        pa.significance("AC", "AC", **wrong)
