"""Several local hits: against brute force, the Python twin, lalign36 and EMBOSS matcher."""

import itertools
import random
import re
import shutil
import subprocess
import sys

import pytest
from support import (
    AMINO_ACIDS,
    C_BACKENDS,
    check_alignment,
    every_alignment,
    mutate,
    operations_of,
    random_sequence,
)

import pairalign as pa
from pairalign.explore import local_hits
from pairalign.explore.local_hits import local_alignments

SCORINGS = [
    {},
    {"match": 1, "mismatch": -1, "gap": 1},
    {"match": 1, "mismatch": 0, "gap": 0},
    {"match": 3, "mismatch": -4, "gap_open": 1, "gap_extend": 3},
    {"match": 2, "mismatch": -9, "gap_open": 1, "gap_extend": 0},
    {"match": 1.5, "mismatch": -0.7, "gap_open": 1.1, "gap_extend": 0.2},
    {"match": 1, "mismatch": -1 / 3, "gap_open": 2 / 3, "gap_extend": 1 / 7},
    {"match": 10**12, "mismatch": -(10**12), "gap": 10**12},
    {"matrix": pa.Matrix("AC", [[3, 1], [-4, 2]]), "gap_open": 3, "gap_extend": 1},
]


def pairs_of(i, j, operations):
    pairs = set()
    for operation in operations:
        if operation not in "ID":
            pairs.add((i, j))
        i, j = i + (operation != "D"), j + (operation != "I")
    return pairs


def place_of(hit):
    return hit.score, hit.query_start, hit.query_end, hit.target_start, hit.target_end


def with_repeats(rng, unit, copies, alphabet):
    return "".join(
        random_sequence(rng, rng.randrange(30, 90), alphabet) + mutate(rng, unit, 0.15, alphabet)
        for _ in range(copies)
    )


@pytest.mark.parametrize("options", SCORINGS[:5])
def test_each_hit_is_the_best_that_avoids_the_earlier_ones(options):
    rng = random.Random(1)
    for _ in range(8):
        query, target = (random_sequence(rng, rng.randint(0, 4), "AC") for _ in range(2))
        ranked = sorted(
            (found for found in every_alignment(pa.Aligner(**options), query, target)),
            key=lambda f: (-f[0], f[4], f[2], ["MID".index(move) for move in reversed(f[5])]),
        )
        expected, used = [], set()
        for found in ranked:
            pairs = pairs_of(found[1], found[3], found[5])
            if found[0] > 0 and not pairs & used:
                expected.append(found)
                used |= pairs
        for backend in pa.backends():
            hits = local_alignments(query, target, backend=backend, **options)
            moves = [(*place_of(h), re.sub("[=X]", "M", operations_of(h.cigar))) for h in hits]
            assert moves == expected


@pytest.mark.parametrize("options", SCORINGS)
def test_tiles_of_any_size_agree_with_the_twin(options, monkeypatch):
    rng = random.Random(2)
    for band in (None, None, None, None, 0, 1, 4):
        query, target = (random_sequence(rng, rng.randint(1, 24), "AC") for _ in range(2))
        given = {"top": 12, "band": band, **options}
        expected = list(local_alignments(query, target, backend="python", **given))
        for backend, side in itertools.product(C_BACKENDS, (1, 2, 5, 17, 256)):
            monkeypatch.setattr(local_hits, "_tile_side", lambda *_, side=side: side)
            hits = list(local_alignments(query, target, backend=backend, **given))
            assert hits == expected, (backend, side)
            assert [type(hit.score) for hit in hits] == [type(hit.score) for hit in expected]


@pytest.mark.parametrize("options", [{}, {"matrix": "NUC.4.4"}, {"band": 300}, SCORINGS[6]])
def test_long_repeats(options, c_backend, monkeypatch):
    rng = random.Random(3)
    unit = random_sequence(rng, 200)
    query, target = with_repeats(rng, unit, 3, "ACGT"), with_repeats(rng, unit, 4, "ACGT")
    hits = list(local_alignments(query, target, top=20, backend=c_backend, **options))
    aligner, used = pa.Aligner(**options), set()
    assert len(hits) == 20 and hits[0] == aligner.align(query, target)
    assert all(a.score >= b.score for a, b in itertools.pairwise(hits))
    for hit in hits:
        check_alignment(aligner, query, target, hit)
        pairs = pairs_of(hit.query_start, hit.target_start, operations_of(hit.cigar))
        assert not pairs & used
        used |= pairs
    monkeypatch.setattr(local_hits, "_tile_side", lambda *_: 2000)
    assert hits == list(local_alignments(query, target, top=20, backend="scalar", **options))


@pytest.mark.parametrize("program", ["lalign36", "matcher"])
def test_scores_equal_those_of_other_programs(program, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    rng = random.Random(4)
    files = tmp_path / "query.fasta", tmp_path / "target.fasta"
    flags, pattern = {
        "lalign36": ("-q -p -s BP62 -f -11 -g -1 -E 1000 -K 10", r"Waterman-Eggert score: (\d+)"),
        "matcher": ("-auto -stdout -gapopen 12 -gapextend 1 -alternatives 10", r"# Score: (\d+)"),
    }[program]
    for _ in range(5):
        unit = random_sequence(rng, 60, AMINO_ACIDS)
        pair = [with_repeats(rng, unit, copies, AMINO_ACIDS) for copies in (4, 5)]
        for file, sequence in zip(files, pair, strict=True):
            file.write_text(f">{file.stem}\n{sequence}\n")
        command = [program, *flags.split(), *(file.name for file in files)]
        text = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        theirs = [int(score) for score in re.findall(pattern, text.stdout)][:8]
        assert [hit.score for hit in local_alignments(*pair, top=8, matrix="BLOSUM62")] == theirs


def test_limits_and_kinds_of_sequence(backend):
    def scores(*pair, **options):
        return [hit.score for hit in local_alignments(*pair, backend=backend, **options)]

    pair = "GATTACA", "gattacaNNGATTAC"
    assert scores(*pair, min_score=12) == scores(*pair, top=2) == [14, 12]
    assert scores(*pair, min_score=12.5, top=10**30) == [14]
    assert scores(*pair, case_sensitive=True, top=1) == [12]
    assert scores("AAA", "CCC", min_score=-5) == scores("", "A") == scores("", "") == []
    assert scores(["to", "be"], ["to", "be", "or", "to", "be"]) == scores("αβ", "αβ αβ") == [4, 4]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"top": 0}, ValueError, "top must be 1 or more"),
        ({"min_score": "9"}, TypeError, "min_score must be a number"),
        ({"mode": "global"}, ValueError, "needs mode='local'"),
        ({"matrix": "NUC.4.4"}, ValueError, "unknown letter 'E' at position 1"),
    ],
)
def test_errors_come_before_the_first_hit_is_asked_for(options, error, message):
    with pytest.raises(error, match=message):
        local_alignments("AE", "AC", **options)


def test_size_limit():
    with pytest.raises(ValueError, match="up to 250,000,000,000 cells"):
        local_alignments("A" * 500_001, "A" * 500_000)


@pytest.mark.skipif(sys.platform != "linux" or not C_BACKENDS, reason="reads /proc; needs C")
def test_memory_of_a_long_pair():
    script = """
import random
from pairalign.explore.local_hits import local_alignments
pair = ["".join(random.Random(seed).choices("ACGT", k=30_000)) for seed in (1, 2)]
print(len(list(local_alignments(*pair, top=10))), open("/proc/self/status").read())
"""
    text = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert text.startswith("10 ")
    assert int(re.search(r"VmHWM:\s*(\d+) kB", text)[1]) < 160_000
