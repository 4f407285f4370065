"""Scorings that only count edits run on bit vectors, with the full table's results."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import cross_check, kernels_run, mutate, random_sequence

import pairalign as pa

UNIT = {"match": 0, "mismatch": -1, "gap": 1}
COUNTING = [
    {"mode": "global", **UNIT},
    {"mode": "infix", **UNIT},
    {"mode": "semiglobal", "free_ends": ("target_end",), **UNIT},
    {"mode": "global", "match": 0, "mismatch": -0.5, "gap": 0.5},
    {"mode": "global", "match": 2, "mismatch": -1, "gap": 2},
    {"mode": "global", "match": 1, "mismatch": 0, "gap": 0},
    {"mode": "global", "match": 0, "mismatch": -3, "gap": 1},
]


@pytest.mark.parametrize("options", COUNTING, ids=str)
@pytest.mark.parametrize("length", [1023, 1024, 1025])
def test_long_pairs(simd_backend, options, length):
    rng = random.Random(length)
    query, target = random_sequence(rng, length), random_sequence(rng, 1100)
    kernels_run()
    cross_check(query, target, [simd_backend, "scalar"], max_memory=100_000, **options)
    assert "edits" in kernels_run()


@pytest.mark.parametrize("options", COUNTING, ids=str)
def test_all_against_all(simd_backend, options):
    rng = random.Random(1)
    words = [random_sequence(rng, rng.randint(6, 18), "abcdefghijklmnopqrstu") for _ in range(150)]
    words += [random_sequence(rng, 140, "ab") for _ in range(64)]
    kernels_run()
    found = pa.Aligner(backend=simd_backend, **options).all_vs_all(words[::-9], words)
    assert "edit lanes" in kernels_run()
    scalar = pa.Aligner(backend="scalar", **options)
    assert (found == scalar.all_vs_all(words[::-9], words)).all()
    square = pa.Aligner(backend=simd_backend, **options).all_vs_all(words[100:])
    assert (square == scalar.all_vs_all(words[100:], words[100:])).all()


@pytest.mark.parametrize("shift", [30, 31, 32, 33, 34])
def test_a_path_at_the_edge_of_one_word(simd_backend, shift):
    shared = random_sequence(random.Random(shift), 200)
    for pair in (
        ("x" * shift + shared, shared + "y" * shift),
        (shared + "y" * shift, "x" * shift + shared),
    ):
        kernels_run()
        assert pa.edit_distance(*pair, backend=simd_backend) == 2 * shift
        assert "edit word" in kernels_run()


def test_a_path_just_outside_one_word_that_is_just_better(simd_backend):
    shared = "abcdefghijklmnopqrstuvw0123456789"  # pairing the 65 letters in order costs 65
    pair = "x" * 32 + shared, shared + "y" * 32
    assert pa.edit_distance(*pair, backend=simd_backend) == 64
    assert pa.edit_distance(*pair[::-1], backend=simd_backend) == 64


def test_text_with_more_letters_than_a_byte_has(simd_backend):
    rng, letters = random.Random(2), "".join(map(chr, range(0x4E00, 0x5200)))
    query = random_sequence(rng, 900, letters)
    target = mutate(rng, query, 0.4, letters)
    for options in COUNTING[0], COUNTING[1], COUNTING[5]:
        expected = pa.align(tuple(query), tuple(target), backend="scalar", **options)
        kernels_run()
        found = pa.align(query, target, backend=simd_backend, **options)
        assert kernels_run() == {"edits"}
        assert (found.score, found.cigar) == (expected.score, expected.cigar)


TEXT = st.text("aAkK\u212aßẞs\u03c3ςΣİi\u0131é\0\uffff\U00010400\U00010428", max_size=12)


@given(TEXT, TEXT, st.booleans())
def test_case_is_folded_as_the_python_engine_does(query, target, case_sensitive):
    options = {"mode": "global", "case_sensitive": case_sensitive, **UNIT}
    expected = pa.align(query, target, backend="python", **options)
    assert pa.align(query, target, **options) == expected
    assert pa.edit_distance(query, target, case_sensitive=case_sensitive) == -expected.score
