"""Bad input gets the same clear error from every back end."""

import os
import subprocess
import sys

import numpy as np
import pytest

import pairalign as pa

NAN = float("nan")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"mode": "glocal"}, ValueError, "unknown mode 'glocal'.*semiglobal"),
        ({"mode": 3}, TypeError, "mode must be one of"),
        ({"matrix": "BLOSUM63"}, ValueError, "unknown matrix 'BLOSUM63'"),
        ({"matrix": np.eye(4)}, TypeError, r"Matrix\(alphabet, array\)"),
        ({"matrix": pa.Matrix("Aa", np.eye(2))}, ValueError, "case_sensitive=True"),
        ({"gap_open": -11}, ValueError, "costs are positive here: use 11"),
        ({"gap_extend": -0.5}, ValueError, "gap_extend is a cost"),
        ({"gap": -1}, ValueError, "costs are positive here"),
        ({"match": NAN}, ValueError, "match must be a finite number"),
        ({"gap_open": NAN}, ValueError, "gap_open must be a finite number"),
        ({"mismatch": -float("inf")}, ValueError, "finite"),
        ({"match": 10**400}, ValueError, "1e15"),
        ({"match": "2"}, TypeError, "match must be a number, not str"),
        ({"match": True}, TypeError, "not bool"),
        ({"matrix": "PAM30", "match": 1}, ValueError, "matrix and match contradict"),
        ({"gap": 1, "gap_extend": 1}, ValueError, "gap and gap_extend contradict"),
        ({"free_ends": ["query_end"]}, ValueError, "needs mode='semiglobal'"),
        ({"mode": "semiglobal", "free_ends": ["left"]}, ValueError, "unknown end 'left'"),
        ({"mode": "semiglobal", "free_ends": True}, TypeError, "list of names"),
        ({"xdrop": 5}, ValueError, "needs mode='extend'"),
        ({"band": -1}, ValueError, "band must be 0 or more"),
        ({"band": 1.5}, TypeError, "band must be a whole number"),
        ({"max_memory": "1G"}, TypeError, "max_memory must be a whole number"),
        ({"case_sensitive": "no"}, TypeError, "True or False"),
        ({"backend": "gpu"}, ValueError, "'gpu' is unknown: use one of"),
        ({"gapopen": 1}, TypeError, "unknown option 'gapopen'.*gap_open"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        pa.Aligner(**options)
    with pytest.raises(error, match=message):
        pa.score("A", "A", **options)


@pytest.mark.parametrize(
    ("query", "target", "error", "message"),
    [
        ("MK1V", "MKV", ValueError, "'1' at position 2 .* of the query: BLOSUM62"),
        ("MKV", b"MKV\n", ValueError, r"'\\n' at position 3 .* of the target"),
        ("MKé", "MKV", ValueError, "'é' at position 2"),
        ("M-é", "MKV", ValueError, "'-' at position 1"),
        ("MKV", b"\xff", ValueError, "position 0 .* of the target"),
        (None, "MKV", TypeError, "the query must be .* not NoneType"),
        ("MKV", 7, TypeError, "the target must be .* not int"),
        ({"M"}, "MKV", TypeError, "not set"),
        (["M", "K"], "MKV", TypeError, "a matrix scores letters"),
        ([["M"]], "MKV", TypeError, "hashable"),
        (np.zeros(3), "MKV", TypeError, "not float64"),
        (np.zeros((2, 2), np.uint8), "MKV", ValueError, r"shape \(2, 2\)"),
        (np.broadcast_to(np.uint8(65), 500_000_001), "A", ValueError, "limit is 500,000,000"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_bad_sequences(query, target, error, message, backend):
    aligner = pa.Aligner(matrix="BLOSUM62", backend=backend)
    for call in (aligner.score, aligner.align):
        with pytest.raises(error, match=message):
            call(query, target)
    assert aligner.score("W", "W") == 11


def test_scores_that_could_pass_64_bits_are_refused(backend):
    with pytest.raises(ValueError, match="divide the scores"):
        pa.score("A" * 1000, "A" * 1000, match=10**15, backend=backend)


def test_an_unusable_back_end_is_an_error(monkeypatch):
    absent = next(name for name in ("neon", "avx2") if name not in pa.backends())
    with pytest.raises(ValueError, match="cannot run here"):
        pa.Aligner(backend=absent)
    monkeypatch.setenv("PAIRALIGN_BACKEND", absent)
    with pytest.raises(ValueError, match="PAIRALIGN_BACKEND"):
        pa.Aligner()
    monkeypatch.setenv("PAIRALIGN_BACKEND", "python")
    assert pa.Aligner().backend == "python"


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
def test_a_failed_allocation_is_a_memory_error(c_backend):
    script = f"""
import resource, pairalign as pa
aligner, long = pa.Aligner("global", backend={c_backend!r}), "ACGT" * 25_000_000
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (250 << 20),) * 2)
try:
    aligner.align(long, long)
except MemoryError as error:
    print(error, aligner.align("ACGT", "ACGT").cigar)
"""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.check_output([sys.executable, "-c", script], text=True, env=environment)
    assert output == "not enough memory for this alignment 4=\n"
