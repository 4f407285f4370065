"""Traceback in little memory, proved bands, and the two approximate options."""

import random

import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ALL_MODES,
    AMINO_ACIDS,
    C_BACKENDS,
    biopython_aligner,
    check_alignment,
    cross_check,
    every_alignment,
    kernels_run,
    mutate,
    random_sequence,
)

import pairalign as pa

DNA = {"match": 2, "mismatch": -4, "gap_open": 6, "gap_extend": 2}


@settings(max_examples=400)
@given(strategies.pairs(longest=40), strategies.options(), st.sampled_from([0, 600, 9000]))
def test_a_tiny_budget_gives_the_full_tables_alignment(pair, options, budget):
    assert cross_check(*pair, max_memory=budget, **options) == pa.align(*pair, **options)


@pytest.mark.parametrize("mode", ALL_MODES, ids=str)
def test_every_mode_finds_its_ends_and_then_uses_differences(simd_backend, mode):
    rng = random.Random(1)
    query = random_sequence(rng, 150)
    target = mutate(rng, query, 0.15)
    kernels_run()
    hit = pa.align(query, target, max_memory=2000, backend=simd_backend, **mode)
    assert "difference" in kernels_run()
    assert hit == pa.align(query, target, backend="python", **mode)


@pytest.mark.parametrize("repeats", [1, 3, 7, 8, 9, 30])
def test_many_equally_good_starts(repeats):
    core = random_sequence(random.Random(2), 50)
    options = {"match": 1, "mismatch": -1, "max_memory": 0}
    hit = cross_check("AC" * repeats + core, "AG" * repeats + core, **options)
    assert hit.cigar == "50="


def hard_pairs():
    rng = random.Random(3)
    base, unit = random_sequence(rng, 2500), random_sequence(rng, 23)
    close = mutate(rng, base, 0.02)
    return {
        "identical": (base, base),
        "nearly identical": (base, mutate(rng, base, 0.004)),
        "diverged": (base, mutate(rng, base, 0.2)),
        "long insertion": (base, close[:900] + random_sequence(rng, 800) + close[900:]),
        "rotated": (base, close[300:] + close[:300]),
        "gap there and back": (base, close[:600] + close[700:1800] + base[:100] + close[1800:]),
        "tandem repeats": (mutate(rng, unit * 100, 0.02), mutate(rng, unit * 90, 0.02)),
        "one letter": ("A" * 2000, "A" * 1990),
        "unequal": (base[1000:1300], close),
        "unrelated": (base, random_sequence(rng, 2000)),
    }


@pytest.mark.parametrize("name", hard_pairs())
@pytest.mark.parametrize(
    "options",
    [
        {"mode": "global", **DNA},
        {"mode": "global", "match": 0, "mismatch": -1, "gap": 1},
        {"mode": "global", "matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5},
        {"mode": "local", **DNA},
        {"mode": "infix", "max_memory": 100_000, **DNA},
    ],
    ids=str,
)
def test_hard_pairs_stay_exact(name, options):
    cross_check(*hard_pairs()[name], backends=C_BACKENDS, **options)


@pytest.mark.parametrize(("rate", "kernel"), [(0.01, "wavefront"), (0.15, "difference")])
@pytest.mark.parametrize("scoring", [DNA, {"matrix": "NUC.4.4"}], ids=str)
def test_global_kernels_against_the_python_engine(simd_backend, rate, kernel, scoring):
    rng = random.Random(4)
    query = random_sequence(rng, 400, "ACGT" if scoring is DNA else "AC")
    target = mutate(rng, query, rate)
    budget = 100_000 if kernel == "wavefront" else 9000
    kernels_run()
    hit = pa.align(query, target, mode="global", backend=simd_backend, max_memory=budget, **scoring)
    assert kernels_run() == {kernel}
    # The band only saves the Python engine time: the path is well inside it.
    assert hit == pa.align(query, target, mode="global", backend="python", band=40, **scoring)


def test_long_proteins():
    rng = random.Random(5)
    query = random_sequence(rng, 2000, AMINO_ACIDS)
    target = mutate(rng, query, 0.3, AMINO_ACIDS)
    for mode in ("global", "local"):
        options = {"mode": mode, "matrix": "BLOSUM62", "max_memory": 200_000}
        cross_check(query, target, backends=C_BACKENDS, **options)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_scores_past_16_bits(simd_backend, mode):
    rng = random.Random(6)
    query = random_sequence(rng, 14_000)
    target = mutate(rng, query, 0.02)
    aligner = pa.Aligner(mode, match=5, mismatch=-4, backend=simd_backend)
    hit = aligner.align(query, target)
    check_alignment(aligner, query, target, hit)
    assert hit.score == biopython_aligner(aligner).score(query, target) > 2**16


def test_a_read_against_a_genome_in_either_order():
    rng = random.Random(7)
    genome = rng.randbytes(5_000_000).translate(b"ACGT" * 64).decode()
    read = genome[3_000_000:3_000_070] + genome[3_000_072:3_000_150]
    forward, backward = pa.align(read, genome), pa.align(genome, read)
    assert (forward.target_start, forward.target_end, forward.score) == (3_000_000, 3_000_150, 287)
    assert (backward.query_start, backward.cigar) == (3_000_000, forward.cigar.replace("D", "I"))
    assert pa.align(read, genome, mode="infix") == forward


@settings(max_examples=400)
@given(strategies.pairs(), strategies.options(), st.integers(0, 12), st.sampled_from([None, 0]))
def test_a_band(pair, options, band, budget):
    hit = cross_check(*pair, band=band, max_memory=budget, **options)
    assert hit.score <= pa.score(*pair, **options)
    assert pa.align(*pair, band=200, **options) == pa.align(*pair, **options)


@settings(max_examples=150)
@given(
    strategies.pairs(longest=4).filter(lambda pair: max(map(len, pair)) <= 5),
    strategies.options(units=(1,)),
    st.integers(0, 2),
)
def test_a_band_allows_exactly_its_diagonals(pair, options, band):
    corner = len(pair[1]) - len(pair[0])

    def stays_inside(i, j, path):
        diagonals = [
            j - i + path[:k].count("D") - path[:k].count("I") for k in range(len(path) + 1)
        ]
        return min(0, corner) - band <= min(diagonals) and max(diagonals) <= max(0, corner) + band

    found = every_alignment(pa.Aligner(**options), *pair)
    best = max(score for score, i, _, j, _, path in found if stays_inside(i, j, path))
    assert pa.score(*pair, band=band, **options) == best


@settings(max_examples=400)
@given(strategies.pairs(), strategies.scorings(), st.integers(0, 30), st.sampled_from([None, 0]))
def test_xdrop(pair, scoring, steps, budget):
    xdrop = steps * max(scoring["gap_extend"], 0.5)
    hit = cross_check(*pair, mode="extend", xdrop=xdrop, max_memory=budget, **scoring)
    exact = pa.align(*pair, mode="extend", **scoring)
    assert hit.score <= exact.score
    assert pa.align(*pair, mode="extend", xdrop=1e15, **scoring) == exact


@pytest.mark.parametrize(("xdrop", "score"), [(8, 8), (8.9, 8), (9, 19)])
def test_xdrop_drops_only_cells_more_than_it_below_the_best(backend, xdrop, score):
    options = {"mode": "extend", "gap": 50, "xdrop": xdrop, "backend": backend}
    assert pa.score("ACGT" + "AAA" + "CG" * 5, "ACGT" + "TTT" + "CG" * 5, **options) == score


@pytest.mark.parametrize(
    "options", [{"mode": "global", "band": 20}, {"mode": "extend", "xdrop": 40}]
)
def test_band_and_xdrop_reach_a_million_letters_on_simd(simd_backend, options):
    query = random.Random(8).randbytes(1_000_000).translate(b"ACGT" * 64)
    target = query[:500_000] + b"N" + query[500_001:]
    kernels_run()
    assert pa.align(query, target, backend=simd_backend, **options).cigar == "500000=1X499999="
    assert kernels_run() == {"general 32"}


@pytest.mark.parametrize("mode", ["global", "local", "semiglobal", "infix", "extend"])
@pytest.mark.parametrize(
    "scoring",
    [
        {"match": 5, "mismatch": -4, "gap_open": 10, "gap_extend": 0.1},
        {"matrix": pa.Matrix("AC", [[91, -114], [-125, 100]]), "gap_open": 430, "gap_extend": 30},
        {"match": 3000, "mismatch": -4001, "gap_open": 11_000, "gap_extend": 1000},
    ],
)
def test_scores_too_wide_for_bytes(mode, scoring, c_backend):
    rng = random.Random(7)
    query = random_sequence(rng, 4000, "AC" if "matrix" in scoring else "ACGT")
    target = mutate(rng, query[:1500] + query[1560:], 0.03, "AC")
    expected = pa.align(query, target, mode=mode, backend="scalar", **scoring)
    kernels_run()
    assert pa.align(query, target, mode=mode, backend=c_backend, **scoring) == expected
    assert c_backend == "scalar" or "difference 16" in kernels_run()
