"""A long target is scanned in windows, whose overlap must hold any optimal alignment."""

import random

import pytest
from support import kernels_run, mutate, random_sequence

import pairalign as pa
from pairalign.parallel.windows import Layout

# Each letter earns 100 and each of the 19 gaps costs 99, so the best alignment takes them all. It
# spans 1,901 letters, which is 94% of the most that these scores allow.
QUERY = "ARNDCQEGHILKMFPSTWYV"
SPREAD = ("X" * 99).join(QUERY)
SCORING = {"match": 100, "mismatch": -100, "gap": 1}
# Windows start at multiples of 8,192, or of a smaller power of two if the overlap is shorter.
STARTS = [*range(8192 - len(SPREAD) - 1, 8192, 211), 8191, 8192]
TARGETS = [("X" * start + SPREAD).ljust(20_000, "X") for start in STARTS]


@pytest.mark.parametrize("mode", ["local", "infix"])
def test_the_longest_alignment_is_found_across_every_boundary(c_backend, mode):
    aligner = pa.Aligner(mode, backend=c_backend, **SCORING)
    database = pa.Database(TARGETS)
    assert aligner.scan(QUERY, database).tolist() == [119] * len(TARGETS)
    assert database._batch.cache[Layout].first_window is not None


def test_a_search_traces_it_from_its_start():
    with pytest.warns(UserWarning, match="only scores"):
        hits = list(pa.search(QUERY, TARGETS, molecule="protein", **SCORING))
    assert [(hit.target_start, hit.alignment.length) for hit in hits] == [
        (start, len(SPREAD)) for start in STARTS
    ]


def test_a_long_query_does_not_keep_short_ones_out_of_the_lanes():
    rng, aligner = random.Random(1), pa.Aligner()
    database = pa.Database([random_sequence(rng, 300_000)])
    queries = [random_sequence(rng, length) for length in (50, 5000, 60)]
    expected = [aligner.score(query, database[0]) for query in queries]
    for run in (
        lambda: aligner.all_vs_all(queries, database)[:, 0].tolist() == expected,
        lambda: [aligner.scan(query, database)[0] for query in queries[1:]] == expected[1:],
        lambda: len(list(pa.search(queries, database, strand="plus", max_evalue=None))) == 3,
    ):
        aligner.scan(queries[1], database)
        kernels_run()
        assert run()
        assert any("lanes" in kernel for kernel in kernels_run())


@pytest.mark.parametrize("mode", ["local", "infix"])
@pytest.mark.parametrize("scoring", [{}, {"match": 0.5, "mismatch": -1, "gap": 1.5}])
def test_a_scan_finds_near_matches_as_a_single_pair_does(mode, scoring, monkeypatch):
    rng, aligner = random.Random(2), pa.Aligner(mode, **scoring)
    targets = [random_sequence(rng, length) for length in (60_000, 900, 70_000, 80_000)]
    pieces = [targets[0][:700], targets[2][-900:], targets[1], targets[2][5000:6000]]
    queries = [mutate(rng, *each) for each in zip(pieces, (0.01, 0.02, 0, 0.3), strict=True)]
    expected = [[aligner.score(query, target) for target in targets] for query in queries]
    assert aligner.all_vs_all(queries, targets, threads=2).tolist() == expected
    monkeypatch.setattr("pairalign.parallel.scans.score_windows", None)
    kernels_run()
    assert aligner.scan(queries[0], targets[:1]).tolist() == expected[0][:1]
    assert not any("lanes" in kernel for kernel in kernels_run())
