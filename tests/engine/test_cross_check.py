"""Every back end against the Python engine, Biopython and brute force."""

import json
import random
from pathlib import Path

import pytest
import strategies
from hypothesis import given, settings
from support import (
    ALL_MODES,
    AMINO_ACIDS,
    C_BACKENDS,
    brute_force,
    cross_check,
    kernels_run,
    mutate,
    operations_of,
    random_sequence,
)

import pairalign as pa

CASES = [
    case
    for file in sorted((Path(__file__).parent / "cases").glob("*.json"))
    for case in json.loads(file.read_text())
]


def in_units(scoring, unit):
    """Larger scores with no common factor, which the core would divide out."""
    scaled = {name: value * unit for name, value in scoring.items()}
    return {**scaled, "match": scaled["match"] + 1}


def test_the_extension_is_built():
    assert "scalar" in C_BACKENDS


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["what"])
def test_known_scores(case, backend):
    aligner = pa.Aligner(backend=backend, **case["options"])
    hit = aligner.align(case["query"], case["target"])
    assert hit.score == aligner.score(case["query"], case["target"]) == case["score"]
    assert type(hit.score) is type(case["score"]) or case["options"]["gap_extend"] == 0.5
    assert hit == pa.align(case["query"], case["target"], **case["options"])


@settings(max_examples=1500)
@given(strategies.pairs(), strategies.options())
def test_random_pairs(pair, options):
    cross_check(*pair, **options)


@settings(max_examples=600)
@given(
    strategies.pairs(longest=4).filter(lambda pair: max(map(len, pair)) <= 5),
    strategies.options(units=(1, 1, 0.5)),
)
def test_tiny_pairs_match_brute_force(pair, options):
    hit = cross_check(*pair, **options)
    score, *ranges, path = brute_force(pa.Aligner(**options), *pair)
    assert hit.score == score
    assert [hit.query_start, hit.query_end, hit.target_start, hit.target_end] == ranges
    assert operations_of(hit.cigar).replace("=", "M").replace("X", "M") == path


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_empty_sequences(mode):
    for query, target in (("", ""), ("ACG", ""), ("", "ACG")):
        hit = cross_check(query, target, **mode)
        assert hit.score == brute_force(pa.Aligner(**mode), query, target)[0]


@pytest.mark.parametrize("unit", [1, 100, 100_000], ids=["8 bits", "16 bits", "32 bits"])
@pytest.mark.parametrize("lanes", [4, 8, 16, 32, 48, 64, 96, 128, 192])
def test_lengths_around_each_lane_and_segment_count(lanes, unit):
    rng = random.Random(lanes)
    for length in (lanes - 1, lanes, lanes + 1):
        query = random_sequence(rng, length)
        # Both ends survive, so the best path has a gap that crosses many lanes.
        target = mutate(rng, query[:12] + query[max(12, length - 12) :], 0.05)
        for mode in [*ALL_MODES[:4], ALL_MODES[-1]]:
            gap_open, gap_extend = rng.choice([(3, 0), (1, 1), (4, 1)])
            scoring = {"match": 5, "mismatch": -4, "gap_open": gap_open, "gap_extend": gap_extend}
            cross_check(query, target, **mode, **in_units(scoring, unit))


@pytest.mark.parametrize("limit", [2**7, 2**8, 2**15, 2**16, 2**29, 2**30, 2**31, 2**32, 2**53])
@pytest.mark.parametrize("mode", ["local", "global", "semiglobal", "infix", "extend"])
def test_scores_around_each_width_limit(limit, mode):
    step = limit // 16
    for score in range(limit - 3, limit + 3):
        last = score - 15 * step
        rising = pa.Matrix("AC", [[step, -1], [-1, last]])
        sequence = "A" * 15 + "C"
        hit = cross_check(sequence, sequence, mode=mode, matrix=rising, gap_open=1, gap_extend=0)
        assert hit.score == score
        extend = step - 1
        falling = {"match": 0, "gap_open": score - 15 * extend, "gap_extend": extend}
        assert cross_check("A" * 17, "A", mode="global", **falling).score == -score


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
@pytest.mark.parametrize("gaps", [(12, 1), (8, 8), (2, 3)])
def test_proteins(mode, gaps):
    rng = random.Random(str(mode))
    query = random_sequence(rng, 90, AMINO_ACIDS)
    target = mutate(rng, query[10:], 0.3, AMINO_ACIDS) + random_sequence(rng, 20, AMINO_ACIDS)
    cross_check(query, target, matrix="BLOSUM62", gap_open=gaps[0], gap_extend=gaps[1], **mode)


@pytest.mark.parametrize("mode", ALL_MODES[:4], ids=str)
def test_alphabets_too_large_for_a_shuffle_or_a_byte(mode):
    rng = random.Random(1)
    letters = "".join(map(chr, range(33, 97)))
    matrix = pa.Matrix(
        letters, [[rng.randint(-4, 1) + 7 * (a == b) for b in letters] for a in letters]
    )
    query = random_sequence(rng, 80, letters)
    cross_check(query, mutate(rng, query, 0.2, letters), matrix=matrix, **mode)
    many = "".join(map(chr, range(0x4E00, 0x4E00 + 280)))
    cross_check(many, mutate(rng, many, 0.05, many), **mode)


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
@pytest.mark.parametrize(("unit", "kernel"), [(1, "8"), (150, "16"), (100_000, "32")])
def test_the_striped_kernel_serves_every_mode(simd_backend, mode, unit, kernel):
    aligner = pa.Aligner(
        backend=simd_backend, **mode, **in_units({"match": 1, "mismatch": -1, "gap": 1}, unit)
    )
    for call in (aligner.score, aligner.align):
        kernels_run()
        call("GATTACAGATTACA", "GATCAGATTTACA" * 5)
        assert kernels_run() == {f"striped {kernel}"}


@pytest.mark.parametrize(
    ("options", "kernels"),
    [
        ({"match": 100}, {"striped 8", "striped 16"}),
        ({"match": 2.9, "gap_extend": 0.5}, {"tiny"}),
        ({"matrix": "NUC.4.4", "gap_extend": 0.5}, {"striped 8"}),
        ({"match": 600, "mismatch": -900, "gap": 300}, {"tiny"}),
        ({"gap_open": 1, "gap_extend": 2}, {"general 32"}),
        ({"match": 10**9}, {"general int64"}),
        ({"match": 1 / 3}, {"general float64"}),
    ],
)
def test_which_kernel_runs(simd_backend, options, kernels):
    kernels_run()
    pa.score("GATTACA", "GATTACA", backend=simd_backend, **options)
    assert kernels_run() == kernels


@pytest.mark.parametrize("length", [15, 16, 17, 31, 32, 33, 63, 64, 65])
def test_pairs_at_the_limits_of_the_tiny_kernel(length):
    rng = random.Random(length)
    query = random_sequence(rng, length)
    for match in (255 // length, 255 // length + 1):
        for target in (query, mutate(rng, query, 0.2), query[::-1]):
            cross_check(query, target, match=match, mismatch=-1, gap_open=2, gap_extend=1)
    for query, target in ((b"\xfe" * length, b"A"), (b"A", b"\xfe" * length)):
        cross_check(query, target, mismatch=0)


def test_gaps_go_leftmost_in_a_repeat(backend):
    aligner = pa.Aligner("global", gap=1, backend=backend)
    assert aligner.align("GCAAAATC", "GCAAATC").cigar == "2=1I5="
    assert aligner.align("GCACATT", "GCACACATT").cigar == "1=2D6="
