"""Sharing between threads and processes, changing input, and steady memory.

PAIRALIGN_SOAK=100 runs these a hundred times as long.
"""

import multiprocessing
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from support import mixed_work, mutate, random_sequence

import pairalign as pa

SOAK = int(os.environ.get("PAIRALIGN_SOAK", "1"))
RNG = random.Random(1)
GENOME = random_sequence(RNG, 30_000)
TARGETS = [GENOME, *(random_sequence(RNG, RNG.randrange(200)) for _ in range(150))]
QUERIES = [mutate(RNG, GENOME[k * 100 :][: 20 + k * 25], 0.1) for k in range(12)]


def test_threads_share_an_aligner_and_a_database():
    # These need different layouts of the database, so they keep replacing each other's.
    aligners = [
        pa.Aligner(mode, backend=b)
        for mode in ("local", "global")
        for b in pa.backends()[:2]
        if b not in ("scalar", "python")
    ]
    jobs = [(aligner, query) for query in QUERIES for aligner in aligners or [pa.Aligner()]]
    expected = [mixed_work(aligner, pa.Database(TARGETS), query) for aligner, query in jobs]
    database = pa.Database(TARGETS)
    with ThreadPoolExecutor(16) as pool:
        found = list(pool.map(lambda job: mixed_work(job[0], database, job[1]), jobs * 2 * SOAK))
    assert found == expected * 2 * SOAK


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_use_in_child_processes(start):
    if start not in multiprocessing.get_all_start_methods():
        pytest.skip(f"no {start} here")
    aligner, database = pa.Aligner(), pa.Database(TARGETS)
    expected = [mixed_work(aligner, database, query) for query in QUERIES]
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        # A forked child inherits the workspaces and layout of the calls above.
        futures = [pool.submit(mixed_work, aligner, database, query) for query in QUERIES * SOAK]
    assert [future.result() for future in futures] == expected * SOAK


def test_a_buffer_that_changes_during_calls():
    letters, stop = bytearray(GENOME[:600].encode()), threading.Event()
    table = np.frombuffer(GENOME[:6400].encode(), np.uint8).reshape(64, 100).copy()

    def scribble():
        rng = random.Random(2)
        while not stop.is_set():
            letters[rng.randrange(600)] = table[rng.randrange(64), 7] = rng.choice(b"ACGT\xff?")
            letters[:] = (
                letters.replace(b"?", b"A").replace(b"\xff", b"C")
                if rng.random() < 0.9
                else letters
            )

    aligner = pa.Aligner()
    thread = threading.Thread(target=scribble)
    thread.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        for _ in range(100 * SOAK):
            hit = aligner.align(letters, letters)
            assert 0 < hit.score <= 1200
            assert len(hit.aligned_query) == hit.length
            assert aligner.align_pairs(table, table).scores.max() <= 200
    finally:
        sys.setswitchinterval(interval)
        stop.set()
        thread.join()


FLAT_MEMORY = """
import gc, resource, sys, pairalign as pa
aligner, targets = pa.Aligner(matrix="BLOSUM62"), ["MKVLE", "HEAGAWGHEE"] * 20
database = pa.Database(targets)

def calls(count):
    for k in range(count):
        aligner.score("HEAGAWGHEE", "PAWHEAE"), aligner.align(b"HEAGAWGHEE", "PAWHEAE")
        if k % 100 == 0:
            pa.Aligner(match=k).align(["a", "b"], ["b"]), aligner.align_pairs(targets, targets)
            aligner.scan("MKV", targets), aligner.scan("MKV", database)
            try:
                aligner.score("MK?", "MKV")
            except ValueError:
                pass
    gc.collect()
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()

before = calls(20_000)
print(calls(int(sys.argv[1])) - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_million_calls_leave_memory_flat():
    command = [sys.executable, "-c", FLAT_MEMORY, str(500_000 * SOAK)]
    assert int(subprocess.check_output(command)) < 1_000_000  # under a byte a call


def test_work_goes_on_when_threads_are_refused(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    expected = pa.scan(GENOME[:3000], TARGETS).tolist()
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert pa.scan(GENOME[:3000], TARGETS, threads=8).tolist() == expected
