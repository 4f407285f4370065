"""Any gap cost: against brute force, the affine engines, Biopython and the Python twin."""

import dataclasses
import io
import itertools
import math
import pickle
import random
import re
import signal
import sys
from fractions import Fraction

import numpy as np
import pytest
from Bio import Align
from support import (
    ALL_MODES,
    BACKENDS,
    C_BACKENDS,
    every_alignment,
    mutate,
    needs_c,
    operations_of,
    random_sequence,
)

import pairalign as pa
from pairalign.aligner import solver_of
from pairalign.explore.local_hits import local_alignments
from pairalign.homology.statistics import NotApplicable, statistics_for
from pairalign.model.gap_costs import LogGap, TwoPieceGap, gap_name, parse_gap

ENGINES = [*C_BACKENDS[:1], "python"]  # every C back end runs the same code here


def codons(length):
    return 2 + length // 3 + 4 * (length % 3 > 0)


CONCAVE = [LogGap(3, 1), LogGap(0, 2), TwoPieceGap(2, 2, 5, 0.5), math.sqrt, lambda k: k / 3]
OTHERS = [codons, lambda k: k * k, lambda k: 5 / k, lambda k: 1 + math.sin(k) ** 2]


def random_pair(rng, longest, alphabet="AC"):
    return [random_sequence(rng, rng.randint(0, longest), alphabet) for _ in range(2)]


def related_pair(rng, length):
    query = random_sequence(rng, length)
    start, end = sorted(rng.sample(range(length), 2))
    return rng.sample([query, mutate(rng, query[:start] + query[(start + end) // 2 :], 0.2)], 2)


def gap_total(gap, operations):
    return sum(gap(len(run)) for run in re.findall("I+|D+", operations))


@pytest.mark.parametrize("mode", ALL_MODES)
def test_brute_force_picks_the_same_alignment(mode):
    rng = random.Random(str(mode))
    free_gaps = pa.Aligner(match=2, mismatch=-3, gap=0, **mode)
    for _ in range(6):
        query, target = random_pair(rng, 4)
        everything = list(every_alignment(free_gaps, query, target))
        for _ in range(6):
            gap = [None, *(Fraction(rng.randint(0, 6), 2) for _ in range(4))].__getitem__
            ranked = [
                (gap_total(gap, path) - score, j1, i1, ["MID".index(m) for m in path[::-1]], i0, j0)
                for score, i0, i1, j0, j1, path in everything
            ]
            for backend in ENGINES:
                hit = pa.align(query, target, gap=gap, backend=backend, **mode)
                moves = ["MID".find(m) if m in "ID" else 0 for m in operations_of(hit.cigar)[::-1]]
                ends = hit.target_end, hit.query_end
                assert (-hit.score, *ends, moves, hit.query_start, hit.target_start) == min(ranked)


@pytest.mark.parametrize("mode", ALL_MODES)
def test_an_affine_function_gives_the_affine_alignment(mode):
    rng = random.Random(str(mode))
    for _ in range(120 if mode["mode"] == "extend" else 30):
        first, further = rng.choice([(7, 2), (1, 1), (0, 0), (1, 3), (2, 0), (1.1, 0.1), (0, 0.7)])
        options = {**mode, "band": rng.choice([None, None, 0, 2])}
        options |= rng.choice([{}, {"match": 1, "mismatch": -0.5}, {"matrix": "BLOSUM62"}])
        if mode["mode"] == "extend":
            options["xdrop"] = rng.choice([None, 0, 2.5, 4, 9])
        query, target = (each + "AC" for each in random_pair(rng, 16))
        expected = pa.align(query, target, gap_open=first, gap_extend=further, **options)
        for backend in ENGINES:
            aligner = pa.Aligner(
                gap=lambda k, a=first, b=further: a + (k - 1) * b, backend=backend, **options
            )
            score = aligner.score(query, target)
            assert aligner.align(query, target) == expected
            assert (score, type(score)) == (expected.score, type(expected.score))


@pytest.mark.parametrize("gap", CONCAVE + OTHERS)
def test_biopython_and_the_twin_agree(gap):
    rng = random.Random(1)
    for mode in ("global", "local", "infix", "extend"):
        query, target = related_pair(rng, 36)
        hit = pa.align(query, target, mode=mode, gap=gap)
        assert hit == pa.align(query, target, mode=mode, gap=gap, backend="python")
        earned = 2 * hit.matches - 3 * hit.mismatches - gap_total(gap, operations_of(hit.cigar))
        assert hit.score == pytest.approx(earned, abs=1e-9)
        if mode in ("global", "local"):
            oracle = Align.PairwiseAligner(mode=mode, match_score=2, mismatch_score=-3)
            oracle.gap_score = lambda _, length: -gap(length)
            assert hit.score == pytest.approx(oracle.score(query, target), abs=1e-9)


@needs_c
@pytest.mark.parametrize("gap", [*CONCAVE, TwoPieceGap(6, 2, 25, 1), lambda k: 300 - k])
def test_candidate_lists_lose_nothing(gap):
    rng = random.Random(2)
    for mode in ("global", "local", "semiglobal") * 2:
        query, target = (each.encode() for each in related_pair(rng, 200))
        aligner = pa.Aligner(mode, gap=gap)
        gaps = solver_of(aligner).engine.gaps_for(len(query), len(target), traces=True)
        assert gaps.concave
        expected = solver_of(aligner).engine.solve(
            gaps._replace(concave=False), query, target, True
        )
        found = aligner.align(query, target)._raw
        assert found[0] == pytest.approx(expected[0], abs=1e-9)
        assert found == expected or not gaps.scheme.whole


def test_score_types(backend):
    def score(gap, target="AAAA"):
        found = pa.score("A", target, mode="global", gap=gap, backend=backend)
        return found, type(found)

    assert score(lambda k: 2.0 * k) == score(lambda k: np.int8(6)) == (-4, int)
    assert score(lambda k: 0.1 * k) == score(lambda k: np.float32(0.3)) == (1.7, float)
    assert score(LogGap(5, 1)) == (2 - (5 + math.log(3)), float)
    assert score(lambda k: 10**15) == (2 - 10**15, int)
    assert score(lambda k: 10**14 + 0.5)[0] == pytest.approx(1.5 - 10**14, abs=1)
    assert score(LogGap(5, 1), "") == (-5, int)


def test_the_function_is_called_once_for_each_length_and_never_goes_stale():
    calls, cost = [], 3
    gap = lambda length: calls.append(length) or cost  # noqa: E731
    aligner = pa.Aligner("global", gap=gap)
    assert [aligner.score("A", "A" * n) for n in (3, 5, 2)] == [-1, -1, -1]
    assert calls == [1, 2, 3, 4, 5]
    assert pa.score("A", "AA", mode="global", gap=gap) == -1
    cost = 4
    assert pa.score("A", "AA", mode="global", gap=gap) == -2


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (-1, ValueError, r"gap\(3\) is a cost, and costs are positive here"),
        (math.nan, ValueError, r"gap\(3\) must be a finite number.*nan"),
        (math.inf, ValueError, r"gap\(3\) must be a finite number"),
        (None, TypeError, r"gap\(3\) must be a number, not NoneType"),
    ],
)
def test_bad_costs(value, error, message, backend):
    aligner = pa.Aligner(gap=lambda k: value if k == 3 else 1, backend=backend)
    with pytest.raises(error, match=message):
        aligner.score("ACGT", "A")
    assert aligner.score("AC", "A") == 2


def test_limits(backend):
    concave, other = (pa.Aligner(gap=gap, backend=backend) for gap in (LogGap(5, 1), codons))
    many = ["A"] * 3 + ["A" * 7100]
    for call, message in [
        (lambda: concave.score("A", "A" * 1_000_001), "may have 1,000,000 letters"),
        (lambda: concave.score("A" * 100_001, "A" * 100_000), "10,000,000,000 cells"),
        (lambda: concave.align(many[3], many[3]), "50,000,000 cells.*7,100 x 7,100"),
        (lambda: concave.align_pairs(many, many), "50,000,000 cells"),
        (lambda: local_alignments(many[3], many[3], gap=LogGap(5, 1)), "50,000,000 cells"),
        (lambda: other.all_vs_all(many), "if the increments ever grow"),
        (lambda: pa.score("A", "A" * 2000, gap=lambda k: 10**15), "with scores this large"),
        (lambda: pa.score(b"A", b"A!", matrix="BLOSUM62", gap=codons), "unknown letter '!'"),
        (lambda: pa.Aligner(gap=codons, gap_open=1), "contradict"),
        (lambda: LogGap(5, -1), "scale is a cost"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_objects():
    @dataclasses.dataclass
    class Unhashable:
        def __call__(self, length):
            return length

    for gap in (LogGap(5, 1.5), TwoPieceGap(6, 2, 25, 1), codons):
        aligner = pa.Aligner("global", gap=gap)
        copy = pickle.loads(pickle.dumps(aligner))
        assert (copy, hash(copy)) == (aligner, hash(aligner))
        assert (copy.gap_function, copy.gap_open, copy.gap_extend) == (gap, None, None)
        assert copy != pa.Aligner("global", gap=LogGap(1, 1))
    assert pa.Aligner(gap=2).gap_function is None
    assert repr(pa.Aligner(gap=LogGap(5.0, 1))).endswith("-3, gap=LogGap(open=5, scale=1))")
    assert len({pa.Aligner(gap=Unhashable()), pa.Aligner(gap=Unhashable())}) == 1
    assert pa.score(["a", 1, "b"], ["a", "b"], gap=Unhashable()) == 3


def test_spellings():
    assert parse_gap("2.5") == 2.5
    for text, gap in [
        ("log:10,2.5", LogGap(10, 2.5)),
        ("two-piece:6,2,25,1", TwoPieceGap(6, 2, 25, 1)),
    ]:
        assert (parse_gap(text), gap_name(gap)) == (gap, text)
    for text in ("", "log", "log:1", "log:a,b", "1,2", "1:2", "two-piece:1,2,3", "sqrt:1,2"):
        with pytest.raises(ValueError, match="use a number, log:OPEN,SCALE or"):
            parse_gap(text)


@pytest.mark.parametrize("backend", ENGINES)
@pytest.mark.parametrize(
    ("gap", "dtype"), [(codons, "i8"), (LogGap(4, 1), "f8"), (TwoPieceGap(3, 2, 6, 0.5), "f8")]
)
def test_batches(gap, dtype, backend):
    rng = random.Random(3)
    some = [random_sequence(rng, length) for length in (1, 0, 14, 3, 9)]
    aligner = pa.Aligner("global", gap=gap, backend=backend)
    expected = [[aligner.score(query, target) for target in some] for query in some]
    table = aligner.all_vs_all(some, threads=2)
    assert (table.tolist(), table.dtype) == (expected, dtype)
    assert aligner.scan(some[0], pa.Database(some)).tolist() == expected[0]
    hits = [aligner.align(*pair) for pair in zip(some, some[::-1], strict=True)]
    assert list(aligner.align_pairs(some, some[::-1], threads=2)) == hits
    assert aligner.score_pairs(some, some[::-1]).tolist() == [hit.score for hit in hits]
    assert len(aligner.scan("A", [])) == len(aligner.align_pairs([], [])) == 0


def test_search_and_records_have_no_statistics():
    query, targets = "ACGTTGCATGCAAGTC", ["GGGG", "ACGTTGCACCCCCCCCCTGCAAGTC"]
    gap = LogGap(5, 1)
    with pytest.raises(NotApplicable, match="gap function"):
        statistics_for(pa.Aligner(gap=gap), "nucleotide")
    with pytest.warns(UserWarning, match="no bit scores or E-values"):
        best = next(pa.search(query, targets, gap=gap))
    assert (best.target_index, best.evalue, best.alignment.cigar) == (1, None, "8=9D8=")
    assert best.score == pytest.approx(32 - gap(9))
    hits = list(pa.align_records(query, targets[1:], gap=gap))
    assert hits[0].alignment == best.alignment
    pa.write(hits, text := io.StringIO(), format="pair")
    assert "; gap cost log:5,1\n" in text.getvalue() and "None" not in text.getvalue()
    assert next(Align.parse(io.StringIO(text.getvalue()), "emboss")).shape == (2, 25)


@pytest.mark.parametrize("backend", ENGINES)
def test_local_hits(backend):
    rng = random.Random(4)
    for _ in range(10):
        pair = random_pair(rng, 16)
        hits = local_alignments(*pair, top=8, gap=lambda k: 1 + k / 2, backend=backend)
        assert list(hits) == list(local_alignments(*pair, top=8, gap_open=1.5, gap_extend=0.5))


@needs_c
@pytest.mark.skipif(sys.platform == "win32", reason="needs an alarm")
@pytest.mark.parametrize("which", ["concave", "general", "hits"])
def test_signals_stop_long_calls(which):
    long = random_sequence(random.Random(5), 100_000)
    fast = {"backend": BACKENDS[0]}
    aligner = pa.Aligner("global", gap=codons if which == "general" else math.sqrt, **fast)
    aligner.score(long[: 3600 if which == "general" else None], "")  # the costs are now known
    call = {
        "concave": lambda: aligner.score(long, long),
        "general": lambda: aligner.score(long[:3600], long[:3600]),
        "hits": lambda: list(itertools.islice(local_alignments(long * 4, long * 4, **fast), 9)),
    }[which]
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert aligner.score("ACGT", "ACGT") == 8


def test_an_alignment_beyond_max_memory_is_refused_with_its_size(backend):
    pair, gap = ("GATTACA" * 3, "GATACA" * 3), pa.LogGap(3, 1)
    fits, falls_short = (pa.Aligner(gap=gap, max_memory=n, backend=backend) for n in (9072, 9071))
    assert fits.align(*pair) == pa.align(*pair, gap=gap)
    assert falls_short.score(*pair) == fits.score(*pair)
    with pytest.raises(ValueError, match="needs a max_memory of 9,072 bytes"):
        falls_short.align(*pair)
