"""Aligner and Alignment as users handle them."""

import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import mutate, random_sequence

import pairalign as pa


@pytest.fixture
def hit():
    return pa.align("MKTAYiakQRQISF", "GGKTAFIAKWWQRQSF", matrix="BLOSUM62", gap_open=4)


def test_fields(hit):
    assert (hit.score, hit.cigar) == (46, "3=1X3=2D3=1I2=")
    assert (hit.query_start, hit.query_end, hit.target_start, hit.target_end) == (1, 14, 2, 16)
    assert (hit.aligned_query, hit.aligned_target) == ("KTAYiak--QRQISF", "KTAFIAKWWQRQ-SF")
    assert (hit.length, hit.matches, hit.mismatches, hit.positives) == (15, 11, 1, 12)
    assert (hit.gaps, hit.gap_opens, hit.identity) == (3, 2, 11 / 15)
    assert hit.coordinates.tolist() == [[1, 8, 8, 11, 12, 14], [2, 9, 11, 14, 14, 16]]


def test_no_hit(backend):
    hit = pa.align("AAA", "CCC", backend=backend)
    assert (hit.score, hit.cigar, hit.aligned_query, hit.identity, hit.length) == (0, "", "", 0, 0)
    assert str(hit) == "(empty alignment)"


def test_drawing_wraps():
    lines = str(pa.align("A" * 70 + "C", "A" * 70 + "G", mode="global")).split("\n")
    assert lines[0] == "query   1 " + "A" * 60 + " 60"
    assert lines[3:] == ["", "query  61 AAAAAAAAAAC 71", " " * 10 + "|" * 10 + ".", lines[6]]
    assert lines[6] == "target 61 AAAAAAAAAAG 71"


def test_users_text_stays_text():
    hit = pa.align("<b>\x1b[31m&", "<b>\x1b[31m&")
    assert "\x1b" not in str(hit)
    assert "<b>" not in hit._repr_html_()
    assert "&lt;b&gt;" in hit._repr_html_()


def test_alignments_are_values(hit):
    copy = pickle.loads(pickle.dumps(hit))
    assert copy == hit
    assert len({copy, hit}) == 1
    weaker = pa.align("A", "A")
    assert weaker < hit
    assert weaker != pa.align("C", "C")
    for name in ("score", "anything"):
        with pytest.raises(AttributeError):
            setattr(hit, name, 1)


def test_an_alignment_owns_its_letters():
    query = bytearray(b"ACGT")
    hit = pa.align(query, "ACGT")
    query[:] = b"TTTT"
    assert hit.aligned_query == "ACGT"


def test_aligners_are_values(backend):
    aligner = pa.Aligner("semiglobal", free_ends=["query_end"], matrix="PAM30", backend=backend)
    copy = pickle.loads(pickle.dumps(aligner))
    assert copy == aligner != pa.Aligner()
    assert copy.align("MKVW", "MKV") == aligner.align("MKVW", "MKV")
    assert (copy.gap_open, copy.gap_extend, copy.backend) == (12, 1, backend)
    with pytest.raises(AttributeError):
        aligner.gap_open = 3


def test_defaults():
    assert repr(pa.Aligner()) == "Aligner('local', match=2, mismatch=-3, gap_open=7, gap_extend=2)"


def test_whole_floats_give_an_int(backend):
    assert type(pa.score("A", "A", match=2.0, backend=backend)) is int
    assert type(pa.score("A", "A", gap=0.5, backend=backend)) is float


def test_threads_share_an_aligner(c_backend):
    rng = random.Random(2)
    queries = [random_sequence(rng, rng.randrange(300)) for _ in range(200)]
    targets = [mutate(rng, query, 0.1) for query in queries]
    aligner = pa.Aligner(backend=c_backend)
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(aligner.align, queries, targets))
    assert found == list(map(aligner.align, queries, targets))


def test_other_threads_run_during_a_call():
    aligner, sequence, started = pa.Aligner(backend="scalar"), "ACGT" * 1000, threading.Event()
    finished = []

    def work():
        started.set()
        finished.append(aligner.score(sequence, sequence))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(60)  # now only a released GIL lets this thread go on
    try:
        worker = threading.Thread(target=work)
        worker.start()
        started.wait()
        ran_meanwhile = not finished
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert ran_meanwhile
    assert finished == [8000]


def test_import_loads_only_numpy():
    script = """
import sys, numpy
before = set(sys.modules)
import pairalign
pairalign.align('A', 'A'), pairalign.Database(['A']), pairalign.search
print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    loaded = eval(subprocess.check_output([sys.executable, "-c", script], text=True))
    assert {name for name in loaded if "cython" not in name} - {"numpy"} == {"pairalign"}


def test_without_the_extension_it_warns_once_and_works():
    script = """
import sys
sys.modules["pairalign.engine._native"] = None
import pairalign as pa
print(pa.backends(), pa.score("ACGT", "ACGT"), pa.align("AC", "AC").cigar)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout == "['python'] 8 2=\n"
    assert run.stderr.count("slow pure-Python engine") == 1
