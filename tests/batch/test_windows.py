"""A long target is scanned in windows, whose overlap must hold any optimal alignment."""

import pytest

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
