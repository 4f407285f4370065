"""A search on an executor gives exactly what one process gives, or a clear error."""

import contextlib
import gzip
import logging
import multiprocessing
import os
import pickle
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import pytest
from support import EXAMPLES, random_sequence, write_fasta

import pairalign as pa
from pairalign.cli import main
from pairalign.homology import chunks
from pairalign.homology.distributed import passes, shards
from pairalign.io.splitting import split_file
from pairalign.sequences import sources

PROTEINS = EXAMPLES / "proteins.fasta"
QUERIES = list(pa.read(PROTEINS))[:5] + list(pa.read(EXAMPLES / "query.fasta"))
COMMAND = ["search", str(EXAMPLES / "query.fasta"), str(PROTEINS), "--format", "blast6", "-q"]
SPAWN = multiprocessing.get_context("spawn")
ON_LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and /dev")
dask_leaks = pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)


@pytest.fixture(autouse=True)
def small_shards(monkeypatch):
    monkeypatch.setattr(shards, "SHARD_BYTES", (20_000, 20_000))
    monkeypatch.setattr("pairalign.homology.run.MAX_QUERIES_PER_SCAN", 4)


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, SPAWN) as pool:
        yield pool


@contextlib.contextmanager
def dask_client(workers):
    import cloudpickle
    from distributed import Client, LocalCluster

    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    options = {"threads_per_worker": 1, "silence_logs": logging.CRITICAL, **ON_LOOPBACK}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with dask_client(2) as client:
        yield client


def test_a_plain_file_is_cut_between_records(tmp_path):
    parts = split_file(str(PROTEINS), 20_000)
    text = PROTEINS.read_bytes()
    assert len(parts) == 13
    assert b"".join(text[part.start : part.stop] for part in parts) == text
    assert all(text[part.start : part.start + 4] == b">sp|" for part in parts)
    (tmp_path / "wide").write_text(text.decode(), "utf-16-le")
    assert split_file(str(tmp_path / "wide"), 20_000) == [None]


@pytest.mark.parametrize("method", ["exact", "blast", "fasta"])
@pytest.mark.parametrize("limits", [{}, {"top": 3, "max_evalue": 0.5}], ids=str)
def test_every_kind_of_database(method, limits, tmp_path):
    records = list(pa.read(PROTEINS))
    titled = [(f"{record.id} {record.description}", record.sequence) for record in records]
    first = write_fasta(tmp_path / "first", dict(titled[:200]))
    rest = write_fasta(tmp_path / "rest", dict(titled[200:]))
    rest.write_bytes(gzip.compress(rest.read_bytes()))
    expected = list(pa.search(QUERIES, PROTEINS, method=method, **limits))
    assert list(pa.search(QUERIES, [first, rest], method=method, **limits)) == expected
    with ThreadPoolExecutor(3) as pool:
        for database in (PROTEINS, [first, rest], pa.Database(records)):
            assert (
                list(pa.search(QUERIES, database, method=method, executor=pool, **limits))
                == expected
            )


def test_processes_and_their_errors(tmp_path):
    with ProcessPoolExecutor(2, SPAWN) as pool:
        assert list(pa.search(QUERIES, PROTEINS, executor=pool)) == list(
            pa.search(QUERIES, PROTEINS)
        )
        (tmp_path / "bad").write_text(PROTEINS.read_text() + ">last\nMK?\n")
        with pytest.raises(ValueError, match="of target 'last'"):
            list(pa.search(QUERIES, tmp_path / "bad", executor=pool))
    with pytest.raises(TypeError, match="executor must be"):
        pa.search(QUERIES, PROTEINS, executor=4)


@dask_leaks
@pytest.mark.parametrize(
    "options",
    [
        {"composition": False},
        {"per_target": 0, "top": 7},
        {"per_target": 2, "circular": True},
        {"per_target": 0, "circular": True, "method": "blast"},
        {"per_target": 0, "method": "fasta"},
        {"per_target": 2, "circular": True, "translate": "both", "max_evalue": 1e-3},
    ],
    ids=str,
)
def test_threads_chunks_and_executors_agree(options, processes, client, tmp_path, monkeypatch):
    rng = random.Random(1)
    genes = [random_sequence(rng, 90), random_sequence(rng, 90, "AAATTTCG")]
    targets = {}
    for index in range(12):
        gene, filler = genes[index % 2], random_sequence(rng, 300 + index, "AATTCG")
        targets[f"t{index}"] = gene[45:] + filler + gene * (index % 3) + filler[::-1] + gene[:45]
    path = write_fasta(tmp_path / "circles", targets)

    def found(database, **how):
        return list(pa.search(genes, database, **{"per_target": 1, **options}, **how))

    expected = found(path)
    assert len(expected) >= 12
    assert found(path, threads=3) == expected
    monkeypatch.setattr(shards, "SHARD_BYTES", (2500, 2500))
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 2000)
    assert found(path) == expected
    for executor in (processes, client):
        assert found(path, executor=executor) == expected
        assert found(targets, executor=executor, threads=2) == expected


def swap_two_letters(path):
    """Change the last record, but neither the size nor the time of the file."""
    text, status = path.read_bytes(), path.stat()
    assert text[-9] != text[-8]
    path.write_bytes(text[:-9] + text[-8:-10:-1] + text[-7:])
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-1000])


@dask_leaks
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (swap_two_letters, "other content"),
        (lambda path: path.write_bytes(b"?" * path.stat().st_size), "other content"),
        (cut_short, "bytes instead of"),
        (Path.unlink, "No such file|cannot find"),
    ],
)
def test_a_worker_that_sees_other_bytes(change, cause, pack, processes, client, tmp_path):
    path = tmp_path / "second"
    for executor, worker in ((processes, r"process \d+ on"), (client, r"tcp://127.0.0.1:\d+")):
        path.write_bytes(pack(PROTEINS.read_bytes()[:30_000]))
        hits = pa.search(QUERIES[0], [EXAMPLES / "query.fasta", path], executor=executor)
        change(path)
        with pytest.raises((ValueError, FileNotFoundError), match=f"worker {worker}") as error:
            next(hits)
        error.match(cause)
        error.match("second")


def test_an_equal_copy_is_the_same_file(processes, tmp_path):
    path = tmp_path / "copy"
    path.write_bytes(PROTEINS.read_bytes())
    hits = pa.search(QUERIES[0], path, executor=processes)
    path.unlink()
    path.write_bytes(PROTEINS.read_bytes())
    os.utime(path, (0, 0))
    assert list(hits) == list(pa.search(QUERIES[0], PROTEINS))


@pytest.mark.parametrize("hits_before", [0, 1])
@pytest.mark.parametrize("change", [swap_two_letters, cut_short, Path.touch])
def test_a_file_that_changes_under_one_process(change, hits_before, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 40_000)
    path = tmp_path / "changing"
    path.write_bytes(PROTEINS.read_bytes())
    hits = pa.search(QUERIES, path, top=20)
    first = [next(hits) for _ in range(hits_before)]
    change(path)
    if change is Path.touch:
        assert [*first, *hits] == list(pa.search(QUERIES, PROTEINS, top=20))
    else:
        with pytest.raises(ValueError, match="changing: the file changed during the search"):
            list(hits)


def start_command(address, command=COMMAND, **streams):
    command = [sys.executable, "-m", "pairalign", *command, "--scheduler", address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, **pipes, **streams)


def assert_fails(process, message):
    output, errors = process.communicate()
    assert re.fullmatch(f"pairalign: error: {message}.*\n", errors)
    assert (process.returncode, output) == (1, "")


@posix_only
@dask_leaks
def test_standard_input_as_the_database(client):
    command = [*COMMAND[:2], "/dev/stdin"]
    with PROTEINS.open() as file:
        process = start_command(client.scheduler.address, [*command, "-q"], stdin=file)
        assert_fails(process, "/dev/stdin: worker tcp://127.0.0.1")
    reading, writing = os.pipe()
    os.write(writing, b">a\nMKWHEY\n")
    os.close(writing)
    with pytest.raises(ValueError, match=f"/dev/fd/{reading}: each worker reads"):
        pa.search(QUERIES, f"/dev/fd/{reading}", executor=client)
    os.close(reading)


@dask_leaks
def test_a_workers_warning_reaches_the_user_once(processes, client, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_RESIDUES", 1000)
    gapped = write_fasta(tmp_path / "gapped", {f"t{i}": "MKWH-EYCDF" * 20 for i in range(9)})
    for executor in (processes, client):
        # The client samples the first file itself, and only workers read the second.
        for files, shard_bytes in (([gapped], 500), ([PROTEINS, gapped], 50_000)):
            monkeypatch.setattr(shards, "SHARD_BYTES", (shard_bytes, shard_bytes))
            with pytest.warns(pa.InputWarning, match="gapped.* removed the gap") as seen:
                list(pa.search(QUERIES[0], files, executor=executor))
            assert len(seen) == 1


def set_on_worker(version, hidden):
    sys.modules.update(vars(sys).pop("hidden_modules", {}))
    __import__("pairalign.homology.distributed.tasks").__version__ = version
    if hidden:
        sys.hidden_modules = {hidden: sys.modules[hidden]}
        sys.modules[hidden] = None


@dask_leaks
@pytest.mark.parametrize(
    ("version", "hidden", "cause"),
    [
        ("0.0.1", None, "has pairalign 0.0.1: install"),
        (pa.__version__, "pairalign", "cannot import pairalign"),
        (pa.__version__, "pairalign.homology.distributed.tasks", "has another build"),
    ],
)
def test_a_worker_with_another_installation(version, hidden, cause, client, capsys):
    client.run(set_on_worker, version, hidden)
    try:
        assert main([*COMMAND, "--scheduler", client.scheduler.address]) == 1
    finally:
        client.run(set_on_worker, pa.__version__, None)
    assert re.fullmatch(f"pairalign: error: worker tcp://.* {cause}.*\n", capsys.readouterr().err)


@dask_leaks
def test_inputs_are_sent_once_and_released(processes, client, tmp_path, monkeypatch):
    rng = random.Random(2)
    targets = [random_sequence(rng, 20_000) for _ in range(8)]
    queries = [random_sequence(rng, 5_000) for _ in range(16)]
    options = {"method": "blast", "word_size": 28, "max_evalue": 1e-9}
    monkeypatch.setattr(
        "pairalign.homology.run._MAX_SEEDED_LETTERS_PER_THREAD", {"nucleotide": 20_000}
    )
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for executor in (processes, client):
        sent = []

        def counting(function, *arguments, submit=executor.submit, sent=sent, **named):
            sent.append(len(pickle.dumps(arguments)))
            return submit(function, *arguments, **named)

        monkeypatch.setattr(executor, "submit", counting)
        assert not list(pa.search(queries, targets, executor=executor, **options))
        # The inputs are 240,000 letters. A copy for each of the 32 tasks would be 1,280,000.
        assert len(sent) >= 32
        assert sum(sent) < 300_000
        abandoned = pa.search([target[:200] for target in targets], targets, executor=executor)
        next(abandoned)
        del abandoned
    assert not list(tmp_path.glob("pairalign-*"))
    deadline = time.monotonic() + 20
    while client.cluster.scheduler.tasks and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not client.cluster.scheduler.tasks


def test_queries_are_read_only_a_little_ahead(monkeypatch):
    monkeypatch.setattr(passes, "_MAX_BYTES_AHEAD", 20_000)
    monkeypatch.setattr(sources, "SAMPLED_SEQUENCES", 2)
    monkeypatch.setattr(sources, "MAX_RECORDS_PER_BATCH", 2)
    queries = iter([QUERIES[0]] * 5000)
    with ThreadPoolExecutor(1) as pool:
        next(pa.search(queries, QUERIES, executor=pool))
    assert len(list(queries)) >= 4980


def test_a_broken_process_pool():
    with ProcessPoolExecutor(1, SPAWN, initializer=os._exit, initargs=(1,)) as pool:
        for _ in ("while it waits", "as it submits"):
            with pytest.raises(BrokenProcessPool, match="a worker died during the search of"):
                list(pa.search(QUERIES, PROTEINS, executor=pool))


def die_in_task(number, marker):
    """Runs on a worker. Kills it in the middle of a shard."""
    from pairalign.homology.distributed import tasks

    run_pass, calls = tasks.run_pass, []

    def dying(*arguments):
        calls.append(1)
        if len(calls) == number:
            Path(marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return run_pass(*arguments)

    tasks.run_pass = dying


@posix_only
@dask_leaks
@pytest.mark.filterwarnings("ignore:the scheduler at .* waiting for one to join")
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    with dask_client(1) as client:
        client.run(die_in_task, 5, tmp_path / "died")
        assert list(pa.search(QUERIES, pa.Database(pa.read(PROTEINS)), executor=client)) == list(
            pa.search(QUERIES, PROTEINS)
        )
        assert (tmp_path / "died").exists()

        client.cluster.scheduler.allowed_failures = 0
        client.run(die_in_task, 1, tmp_path / "died")
        with pytest.raises(BrokenExecutor, match=r"one part of .*proteins\.fasta died"):
            list(pa.search(QUERIES[0], PROTEINS, executor=client))
        client.wait_for_workers(1)
        client.run(die_in_task, 1, tmp_path / "died")
        assert_fails(start_command(client.scheduler.address), "each worker that searched")


@posix_only
@dask_leaks
def test_a_scheduler_without_workers(capsys):
    with dask_client(0) as client:
        waiting, interrupted = (start_command(client.scheduler.address) for _ in range(2))
        for process in (waiting, interrupted):
            assert "has no workers: waiting for one to join" in process.stderr.readline()
        interrupted.send_signal(signal.SIGINT)
        assert interrupted.communicate() == ("", "pairalign: interrupted\n")
        assert interrupted.returncode == 130
        client.cluster.scale(1)
        assert main(COMMAND) == 0
        assert waiting.communicate() == (capsys.readouterr().out, "")
        assert waiting.returncode == 0


SCHEDULER = """
import asyncio, sys
sys.modules["pairalign"] = None  # A scheduler does not need it.
from distributed import Scheduler

async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()

asyncio.run(serve())
"""


@posix_only
@dask_leaks
def test_a_scheduler_that_dies(capsys, monkeypatch):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", SCHEDULER], text=True, **pipes) as scheduler:
        try:
            address = scheduler.stdout.readline().strip()
            process = start_command(address)
            assert "has no workers" in process.stderr.readline()
        finally:
            scheduler.kill()
    assert_fails(process, f"lost the connection to the scheduler at {address}")
    monkeypatch.setattr("pairalign.cli.scheduler._SECONDS_TO_CONNECT", 0.5)
    assert main([*COMMAND, "--scheduler", address]) == 1
    expected = f"pairalign: error: cannot reach a Dask scheduler at {address}\n"
    assert capsys.readouterr().err == expected
