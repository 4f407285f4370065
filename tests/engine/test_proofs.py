"""Every way to skip cells gives the full table's alignment, above all where its proof is tight."""

import functools
import random

import pytest
from support import AMINO_ACIDS, SIMD_BACKENDS, kernels_run, mutate, random_sequence

import pairalign as pa
from pairalign.aligner import solver_of

_native = pytest.importorskip("pairalign.engine._native")

DNA = {"match": 2, "mismatch": -4, "gap_open": 6, "gap_extend": 2}
SCORINGS = {
    "symbols": DNA,
    "nucleotide": {"molecule": "nucleotide"},
    "needle": {"matrix": "NUC.4.4", "gap_open": 10, "gap_extend": 0.5},
    "unit": {"match": 0, "mismatch": -1, "gap": 1},
}
MODES = "local", "global", "semiglobal", "infix", "extend"


@functools.cache
def tight_pairs():
    rng = random.Random(1)
    bases = functools.partial(random_sequence, rng)
    gene, unit, read = bases(600), bases(17), bases(120)
    close = mutate(rng, gene, 0.01)
    # Each word of 9 letters is spoiled, and yet it beats a place that has half of the read.
    seedless = "".join(
        "AC"[letter == "A"] if at % 9 == 4 else letter for at, letter in enumerate(read)
    )
    return {
        "tandem repeats": (mutate(rng, unit * 30, 0.01), mutate(rng, unit * 36, 0.01)),
        "two equal places": (read, bases(500) + read + bases(700) + read + bases(300)),
        "overlapping places": (unit * 6, bases(600) + unit * 9 + bases(600)),
        "best far from the seeds": (read, bases(400) + read[:55] + bases(700) + seedless),
        "a long insertion": (gene, close[:300] + bases(200) + close[300:]),
        "a long insertion in a read": (read, bases(800) + read[:60] + bases(25) + read[60:]),
        "runs of N": (gene[:200] + "N" * 40 + gene[240:], close[:220] + "N" * 60 + close[280:]),
        "low complexity": ("A" * 90 + read + "CA" * 50, "A" * 120 + read + "CA" * 40),
        "clipped ends": (bases(30) + gene + bases(9), bases(12) + close + bases(45)),
        "overhangs": (gene[:540], close[50:]),
        "at the start": (read, read[3:] + bases(1500)),
        "at the end": (read, bases(1500) + read[:-3]),
        "the halves exchanged": (gene, close[300:] + close[:300]),
        "one gap in a repeat": (read + "CAG" * 9 + unit, read + "CAG" * 7 + unit),
    }


def by_method(options, backend, method):
    aligner = pa.Aligner(backend=backend, **options)
    solver_of(aligner).engine.prefer(method)
    return aligner


@pytest.mark.parametrize("scoring", SCORINGS)
@pytest.mark.parametrize("name", tight_pairs())
def test_every_method_equals_the_full_table(name, scoring):
    for mode in MODES:
        options = {"mode": mode, **SCORINGS[scoring]}
        for pair in tight_pairs()[name], tight_pairs()[name][::-1]:
            if scoring in ("symbols", "unit"):  # which would warn that N matches N
                pair = [each.replace("N", "Z") for each in pair]
            expected = pa.align(*pair, backend="scalar", **options)
            for backend in SIMD_BACKENDS:
                for method in _native.METHODS:
                    aligner = by_method(options, backend, method)
                    assert aligner.align(*pair) == expected, (mode, backend, method)
                    assert aligner.score(*pair) == expected.score, (mode, backend, method)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("letters", "scoring", "rate", "kernel"),
    [
        ("ACGT", DNA, 0.002, "wavefront"),
        ("ACGT", {"molecule": "nucleotide"}, 0.002, "wavefront"),
        ("ACGT", DNA, 0.05, "difference"),
        ("ACGT", SCORINGS["needle"], 0.05, "difference"),
        (AMINO_ACIDS, {"molecule": "protein"}, 0.01, "difference"),
    ],
    ids=str,
)
def test_related_pairs_skip_the_table(simd_backend, mode, letters, scoring, rate, kernel):
    rng = random.Random(2)
    target = random_sequence(rng, 5000, letters)
    query = mutate(rng, target[5:-5], rate, letters)
    kernels_run()
    found = pa.align(query, target, mode=mode, backend=simd_backend, **scoring)
    assert kernels_run() == {kernel}
    # The band only saves the scalar kernel time: the path is well inside it.
    assert found == pa.align(query, target, mode=mode, backend="scalar", band=100, **scoring)


@pytest.mark.parametrize("mode", ["local", "infix", "semiglobal"])
def test_a_read_needs_only_its_windows_and_a_stranger_the_table(simd_backend, mode):
    rng = random.Random(3)
    genome, aligner = random_sequence(rng, 30_000), pa.Aligner(mode, backend=simd_backend, **DNA)
    reads = mutate(rng, genome[9000:9150], 0.02), random_sequence(rng, 150)
    for read, has_place in zip(reads, (True, False), strict=True):
        kernels_run()
        found = aligner.align(read, genome)
        assert ("pieces" in kernels_run()) == has_place
        assert found == pa.align(read, genome, mode=mode, backend="scalar", **DNA)


@pytest.mark.parametrize("gap_side", ["left", "right"])
def test_one_edit_anywhere(simd_backend, gap_side):
    target, options = "AACAGCAGCAGTTTT", {"mode": "global", "gap_side": gap_side, **DNA}
    for at in range(len(target)):
        for middle, dropped in ("", 0), ("", 1), ("", 3), ("T", 0), ("CAG", 0), ("T", 1):
            query = target[:at] + middle + target[at + dropped :]
            kernels_run()
            found = pa.align(query, target, backend=simd_backend, **options)
            assert kernels_run() == {"one edit"}
            assert found == pa.align(query, target, backend="python", **options)


@pytest.mark.parametrize("mode", MODES)
def test_batches_of_similar_pairs_among_strangers(simd_backend, mode):
    rng = random.Random(4)
    amplicon = random_sequence(rng, 700)
    reads = [mutate(rng, amplicon, 0.003) for _ in range(130)]
    reads[70::3] = (random_sequence(rng, 690) for _ in reads[70::3])
    aligner, scalar = (pa.Aligner(mode, backend=each, **DNA) for each in (simd_backend, "scalar"))
    expected = scalar.align_pairs(reads, [amplicon] * len(reads))
    kernels_run()
    assert aligner.align_pairs(reads, [amplicon] * len(reads)) == expected
    assert "wavefront" in kernels_run()
    assert aligner.scan(amplicon, reads).tolist() == scalar.scan(amplicon, reads).tolist()
    assert "wavefront" in kernels_run()


@pytest.mark.parametrize("scoring", [DNA, SCORINGS["unit"]], ids=str)
@pytest.mark.parametrize("mode", ["local", "global", "infix"])
def test_no_budget_changes_a_related_pair(simd_backend, mode, scoring):
    rng = random.Random(5)
    target = random_sequence(rng, 8000)
    query, options = mutate(rng, target[20:], 0.01), {"mode": mode, "backend": simd_backend}
    expected = pa.align(query, target, **options, **scoring)
    for budget in 0, 5000:
        kernels_run()
        assert pa.align(query, target, max_memory=budget, **options, **scoring) == expected
        assert "wavefront" not in kernels_run()  # which keeps all its waves


@pytest.mark.parametrize(
    "options", [{"mode": "local", **DNA}, {"mode": "global", **SCORINGS["unit"]}], ids=str
)
def test_progress_only_rises(options):
    rng = random.Random(6)
    target = random_sequence(rng, 1_000_000)
    query, shares = mutate(rng, target, 0.1), []

    def watch(share):
        shares.append(share)
        if len(set(shares)) > 4:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solver_of(pa.Aligner(**options)).engine.align(query, target, watch)
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= 1


@pytest.mark.parametrize("mode", MODES)
def test_a_family_of_genes_shares_a_band_in_the_lanes(simd_backend, mode):
    rng = random.Random(7)
    ancestor = random_sequence(rng, 700)
    genes = [mutate(rng, ancestor, rng.uniform(0.04, 0.09)) for _ in range(140)]
    # These two paths leave the main diagonal for a stretch with few seeds.
    genes[5] = genes[5][:300] + mutate(rng, genes[5][360:520], 0.25) + "A" * 60 + genes[5][520:]
    genes[9] = genes[9][:-150] + "C" * 40 + mutate(rng, genes[9][-150:-40], 0.25)
    options = {"mode": mode, "molecule": "nucleotide"}
    expected = pa.Aligner(backend="scalar", **options).align_pairs(genes[:70], genes[70:])
    aligner = pa.Aligner(backend=simd_backend, **options)
    kernels_run()
    assert aligner.align_pairs(genes[:70], genes[70:]) == expected
    assert "band lanes" in kernels_run()
    assert (aligner.score_pairs(genes[:70], genes[70:]) == expected.scores).all()
