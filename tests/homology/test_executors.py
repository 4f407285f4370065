"""A search on an executor gives exactly what one process gives."""

import gzip
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from support import EXAMPLES, write_fasta

import pairalign as pa
from pairalign.homology import chunks
from pairalign.io.splitting import split_file

PROTEINS = EXAMPLES / "proteins.fasta"
QUERIES = list(pa.read(PROTEINS))[:5] + list(pa.read(EXAMPLES / "query.fasta"))


@pytest.fixture(autouse=True)
def small_shards(monkeypatch):
    monkeypatch.setattr(chunks, "SHARD_BYTES", (20_000, 20_000))
    monkeypatch.setattr("pairalign.homology.search._QUERIES_A_PASS", 4)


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
    first = write_fasta(tmp_path / "first", {r.id: r.sequence for r in records[:200]})
    rest = write_fasta(tmp_path / "rest", {r.id: r.sequence for r in records[200:]})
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
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(pa.search(QUERIES, PROTEINS, executor=pool)) == list(
            pa.search(QUERIES, PROTEINS)
        )
        (tmp_path / "bad").write_text(PROTEINS.read_text() + ">last\nMK?\n")
        with pytest.raises(ValueError, match="of target 'last'"):
            list(pa.search(QUERIES, tmp_path / "bad", executor=pool))
    with pytest.raises(TypeError, match="executor must be"):
        pa.search(QUERIES, PROTEINS, executor=4)


def die_in_the_fifth_task(marker):
    """Runs on a worker. Kills it in the middle of a shard, once."""
    from pairalign.homology import tasks

    run_pass, calls = tasks.run_pass, []

    def dying(*arguments):
        calls.append(1)
        if len(calls) == 5:
            Path(marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return run_pass(*arguments)

    tasks.run_pass = dying


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGKILL")
@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    import cloudpickle
    from distributed import Client, LocalCluster

    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    on_loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(client.scheduler_info()["workers"]))
        client.run(die_in_the_fifth_task, tmp_path / "died", workers=[victim])
        assert list(pa.search(QUERIES, PROTEINS, executor=client)) == list(
            pa.search(QUERIES, PROTEINS)
        )
        assert (tmp_path / "died").exists()

        command = [sys.executable, "-m", "pairalign", "search", EXAMPLES / "query.fasta", PROTEINS]
        shared = subprocess.check_output([*command, "--scheduler", cluster.scheduler_address])
        assert shared == subprocess.check_output(command)
