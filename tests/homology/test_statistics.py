"""Bit scores and E-values: against BLAST, against chance, and at the extremes."""

import math
import pickle
import random
import shutil
import subprocess

import numpy as np
import pytest
from support import AMINO_ACIDS, SIMD_BACKENDS, mutate, random_sequence

import pairalign as pa
from pairalign.homology.statistics import NotApplicable, simulation, statistics_for
from pairalign.homology.statistics.background import background_for
from pairalign.model.molecules import nucleotide_matrix

needs_simd = pytest.mark.skipif(not SIMD_BACKENDS, reason="simulating is slow without SIMD")
needs_blast = pytest.mark.skipif(
    not all(map(shutil.which, ["blastp", "blastn", "makeblastdb"])), reason="BLAST is not installed"
)


def protein(matrix, gap_open=12, gap_extend=1):
    return pa.Aligner(matrix=matrix, gap_open=gap_open, gap_extend=gap_extend), "protein"


def dna(match=2, mismatch=-3, gap_open=7, gap_extend=2):
    options = {"gap_open": gap_open, "gap_extend": gap_extend}
    return pa.Aligner(match=match, mismatch=mismatch, **options), "nucleotide"


def scaled(name, factor):
    matrix = pa.Matrix.load(name)
    return pa.Matrix(matrix.alphabet[::-1], matrix.array[::-1, ::-1] * factor)


def simulated(aligner, molecule):
    background = background_for(aligner, molecule)
    return simulation.simulate(background, aligner.gap_open, aligner.gap_extend)


@pytest.mark.parametrize(
    ("scheme", "lambda_", "k"),
    [
        (protein("BLOSUM62"), 0.267, 0.041),
        (protein("BLOSUM62-BLAST"), 0.267, 0.041),
        (protein("BLOSUM62", 11, 1), 0.243, 0.024),
        (protein("BLOSUM80-BLAST", 11, 1), 0.299, 0.071),
        (protein(scaled("BLOSUM62", 0.1), 1.2, 0.1), 2.67, 0.041),
        (dna(), 0.625, 0.41),
        ((pa.Aligner(matrix=nucleotide_matrix(2, -3), gap=4), "nucleotide"), 0.55, 0.21),
        (dna(2, -4, 6, 2), 1.29 / 2, 0.49),
        (dna(1, -2, 2.5, 2.5), 1.28, 0.46),
        (dna(1, -1, 50, 10), math.log(3), 0.333),
    ],
)
def test_published_schemes_are_known_by_their_scores(scheme, lambda_, k):
    statistics = statistics_for(*scheme)
    assert statistics.source == "published"
    assert (statistics.lambda_, statistics.k) == pytest.approx((lambda_, k))


def test_bit_scores():
    bits = statistics_for(*protein("BLOSUM62")).bit_scores(np.array([50, 100]))
    assert bits == pytest.approx([23.868, 43.128], abs=1e-3)


def test_odd_scores_round_down_in_any_units():
    scores, lengths = np.array([42, 43, 44]), np.full(3, 500)
    rates = statistics_for(*dna()).rates(scores, 300, lengths)
    assert rates[0] == rates[1] > rates[2]
    tenths = statistics_for(*dna(0.2, -0.3, 0.7, 0.2)).rates(scores / 10, 300, lengths)
    assert tenths / rates == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"mode": "global"}, "global, not local"),
        ({"band": 5}, "band"),
        ({"match": 0}, "positive score"),
        ({"match": 3, "mismatch": -1}, "not negative"),
        ({"gap_extend": 0}, "linearly"),
        pytest.param({"gap": 1}, "linearly", marks=needs_simd),
    ],
)
def test_refusals_say_why(options, reason):
    with pytest.raises(NotApplicable, match=reason):
        statistics_for(pa.Aligner(**options), "nucleotide")


def test_unknown_molecule():
    with pytest.raises(ValueError, match="unknown molecule 'dna'"):
        statistics_for(pa.Aligner(), "dna")


def test_cached_immutable_and_picklable():
    statistics = statistics_for(*dna())
    assert statistics_for(pa.Aligner(backend="python"), "nucleotide") is statistics
    assert pickle.loads(pickle.dumps(statistics)) == statistics
    with pytest.raises(AttributeError):
        statistics.k = 1


EXTREME_SCHEMES = [
    protein("BLOSUM62"),
    protein("BLOSUM62", 10, 1),
    protein("PAM30-BLAST", 18, 3),
    dna(),
    dna(1, -5, 6, 3),
    pytest.param(protein("BLOSUM80", 17, 2), marks=needs_simd),
    pytest.param(dna(1, -1e9, 1e9, 0), marks=needs_simd),
]


@pytest.mark.parametrize("scheme", EXTREME_SCHEMES)
@pytest.mark.parametrize("query_length", [0, 1, 25, 400, 10**8])
def test_rates_fall_and_lowest_score_is_safe(scheme, query_length):
    statistics = statistics_for(*scheme)
    scores = np.concatenate([np.arange(0, 200, 0.5), np.arange(200, 5000, 20), [1e18]])
    lengths = np.array([0, 1, 2, 5, 10, 30, 100, 128, 200, 1000, 10**9])
    with np.errstate(all="raise"):
        rates = statistics.rates(scores[:, None], query_length, lengths)
    assert np.isfinite(rates).all() and (rates[-1] == 0).all()
    assert (np.diff(rates, axis=0) <= 0).all()
    for max_rate in (0, 1e-100, 1e-10, 1e-3, 10, math.inf):
        for shortest in (0, 128):
            lowest = statistics.lowest_score(query_length, max_rate, shortest)
            assert (rates[scores < lowest][:, lengths >= shortest] > max_rate).all()
    first_to_pass = scores[(rates <= 1e-10).any(axis=1).argmax()]
    assert statistics.lambda_ * (first_to_pass - statistics.lowest_score(query_length, 1e-10)) < 6


@needs_simd
@pytest.mark.parametrize(
    "scheme", [protein("BLOSUM62"), protein("PAM30-BLAST", 10, 1), dna(), dna(5, -4, 16, 6)]
)
def test_simulation_finds_the_published_values(scheme):
    known, found = statistics_for(*scheme), simulated(*scheme)
    assert found.lambda_ == pytest.approx(known.lambda_, rel=0.03)
    score = 2 * round(10 / known.lambda_)
    assert 2 / 3 < found.rates(score, 300, 400) / known.rates(score, 300, 400) < 3 / 2


@needs_simd
def test_third_bit_blosum80_is_not_blasts():
    statistics = statistics_for(*protein("BLOSUM80", 27, 2))
    assert statistics.source == "simulated"
    assert statistics.lambda_ == pytest.approx(math.log(2) / 3, rel=0.06)


@needs_simd
def test_another_alphabet_gets_uniform_letters():
    matrix = pa.Matrix("01x", np.where(np.eye(3), math.pi, -math.pi))
    statistics = statistics_for(pa.Aligner(matrix=matrix, gap=1000), "protein")
    assert statistics.lambda_ == pytest.approx(math.log(2) / math.pi, rel=0.03)


@needs_simd
def test_simulation_is_the_same_on_every_back_end(monkeypatch):
    monkeypatch.setattr(simulation, "_CELLS", 10**8)
    results = set()
    for backend in SIMD_BACKENDS:
        monkeypatch.setattr(simulation, "backends", lambda backend=backend: [backend])
        results.add(simulated(*dna(2, -3, 6.5, 2)))
    assert len(results) == 1


def test_python_engine_alone_does_not_simulate(monkeypatch):
    monkeypatch.setattr(simulation, "backends", lambda: ["python"])
    with pytest.raises(NotApplicable, match="needs the C extension"):
        simulated(*dna())


@needs_simd
@pytest.mark.parametrize(
    "scheme", [protein("BLOSUM62"), protein("PAM120", 14, 2), dna(), dna(1.5, -2, 5, 1.5)]
)
def test_one_chance_hit_a_query_at_evalue_one(scheme):
    aligner = pa.Aligner(**{**scheme[0]._settings.keywords(), "backend": SIMD_BACKENDS[0]})
    statistics, background = statistics_for(*scheme), background_for(*scheme)
    rng = random.Random(5)

    def draw(length):
        return "".join(rng.choices(background.matrix.alphabet, background.frequencies, k=length))

    targets = [draw(rng.randrange(50, 500)) for _ in range(200)]
    lengths = np.array([len(target) for target in targets])
    hits = 0
    for _ in range(100):
        rates = statistics.rates(aligner.scan(draw(150), targets), 150, lengths)
        hits += np.count_nonzero(rates * lengths.sum() <= 1)
    assert 50 <= hits <= 150


def run(*arguments):
    return subprocess.run(list(map(str, arguments)), capture_output=True, text=True, check=True)


def blast_hits(folder, scheme, alphabet, longest_copy):
    """Search for pieces of a query. Returns BLAST's columns and the size of the database."""
    aligner, molecule = scheme
    rng = random.Random(3)
    query, targets = random_sequence(rng, 300, alphabet), []
    for _ in range(150):
        start = rng.randrange(200)
        piece = mutate(rng, query[start : start + rng.randrange(12, longest_copy)], 0.1, alphabet)
        targets.append(piece + random_sequence(rng, rng.randrange(100, 600), alphabet))
    (folder / "query").write_text(f">query\n{query}\n")
    (folder / "db").write_text("".join(f">t{k}\n{each}\n" for k, each in enumerate(targets)))
    run("makeblastdb", "-in", folder / "db", "-dbtype", molecule[:4])
    if molecule == "protein":
        name = aligner.matrix.name.removesuffix("-BLAST")
        command = ["blastp", "-comp_based_stats", 0, "-seg", "no", "-matrix", name]
    else:
        command = ["blastn", "-task", "blastn", "-dust", "no"]
        command += ["-reward", int(aligner.match), "-penalty", int(aligner.mismatch)]
    command += ["-gapopen", int(aligner.gap_open - aligner.gap_extend)]
    command += ["-gapextend", int(aligner.gap_extend), "-outfmt", "6 score slen bitscore evalue"]
    table = run(*command, "-query", folder / "query", "-db", folder / "db").stdout
    return np.loadtxt(table.splitlines(), unpack=True), sum(map(len, targets))


@needs_blast
@pytest.mark.parametrize(
    "scheme",
    [
        protein("BLOSUM62"),
        protein("BLOSUM45-BLAST", 17, 2),
        protein("PAM30-BLAST", 15, 1),
        dna(),
        dna(3, -4, 9, 3),
        dna(1, -3, 7, 2),
    ],
)
def test_agrees_with_blast(scheme, tmp_path):
    is_protein = scheme[1] == "protein"
    alphabet, longest_copy = (AMINO_ACIDS, 100) if is_protein else ("ACGT", 50)
    (scores, lengths, bits, evalues), residues = blast_hits(
        tmp_path, scheme, alphabet, longest_copy
    )
    statistics = statistics_for(*scheme)
    assert len(scores) > 80
    # BLAST prints one decimal below 100 bits, and cuts off the fraction above.
    excess = statistics.bit_scores(scores) - bits
    assert ((excess > -0.06) & (excess < np.where(bits < 99, 0.06, 1.01))).all()
    ratios = statistics.rates(scores, 300, lengths) * residues / evalues
    assert np.median(ratios) == pytest.approx(1, abs=0.01 if is_protein else 0.2)
    # blastn's edge correction ignores the score, so it parts from ours for the strongest hits.
    compared = ratios if is_protein else ratios[evalues > 1e-10]
    assert len(compared) > 40 and ((compared > 0.5) & (compared < 2)).all()
