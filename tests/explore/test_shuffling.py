"""The shuffle test."""

import random

import numpy as np
import pytest
from support import AMINO_ACIDS, random_sequence

import pairalign as pa
from pairalign.explore.shuffling import fit_gumbel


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
