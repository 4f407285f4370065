"""What a worker does: search one shard, and make sure that it is the one the client meant."""

import contextlib
import os
import pickle
import stat
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pairalign.homology.chunks import FilePart
from pairalign.homology.distributed.shards import Shard
from pairalign.homology.pipeline import run_pass
from pairalign.homology.ranking import TopHits
from pairalign.homology.targets import chunks_of
from pairalign.io import InputWarning
from pairalign.io.diagnostics import kind_of
from pairalign.io.splitting import checksum_of
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch

_PATHS_OF_ONE_PROCESS = ("/dev/stdin", "/dev/fd/", "/proc/self/", "/proc/thread-self/")
_keeping = threading.Lock()  # Python's warnings are caught for a whole process at once.


class ReaderWarning(NamedTuple):
    """A warning about a file, on its way to the user."""

    message: Warning | str
    kind: str


Outcome = tuple[TopHits, list[ReaderWarning]]


@contextlib.contextmanager
def keeping_warnings(kept: list[ReaderWarning]) -> Iterator[None]:
    """Add the reader's warnings to a list instead of showing them."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        show = warnings.showwarning

        def keep(
            message: Any, category: Any, filename: str, lineno: int, *more: Any, **named: Any
        ) -> None:
            if issubclass(category, InputWarning):
                kept.append(ReaderWarning(message, kind_of(message)))
            else:
                show(message, category, filename, lineno, *more, **named)

        warnings.showwarning = keep
        yield


def this_process() -> str:
    """What messages call a worker that has no address."""
    import socket

    return f"process {os.getpid()} on {socket.gethostname()}"


def search_shard(worker: str | None, client: str, threads: int, *inputs: Any) -> Outcome:
    """The work of one task. Running it twice does no harm, so an executor may retry it.

    The inputs are the plan, the pass and the shard: each itself, its pickle, or a file of that.
    """
    plan, work, shard = map(_unpack, inputs)
    kept: list[ReaderWarning] = []
    with _checked(shard, worker or this_process()) as chunks, Workers(threads) as workers:
        # In the client's own process, warnings reach the user as they are.
        if client != this_process():
            chunks = _read_quietly(chunks, kept)
        return run_pass(plan, work, chunks_of(plan, chunks), workers), kept


def _unpack(shared: Any) -> Any:
    if isinstance(shared, Path):
        shared = shared.read_bytes()
    return pickle.loads(shared) if isinstance(shared, bytes) else shared


@contextlib.contextmanager
def _checked(shard: Shard, worker: str) -> Iterator[Iterator[SequenceBatch]]:
    """The chunks of a shard, and then an error if they were not the client's."""
    if isinstance(shard, SequenceBatch):
        yield iter([shard])
        return
    try:
        _check_file(shard, worker)
        try:
            yield shard.read_unchanged(f" on worker {worker}")
        except ValueError:
            _check_bytes(shard, worker)  # A wrong file is the cause of whatever is wrong in it.
            raise
        _check_file(shard, worker)
        _check_bytes(shard, worker)
    except OSError as error:
        if error.filename is None:
            raise
        raise OSError(error.errno, f"{error.strerror} on worker {worker}", shard.path) from None


def _check_file(file: FilePart, worker: str) -> None:
    if file.path.startswith(_PATHS_OF_ONE_PROCESS):
        raise ValueError(
            f"{file.path}: worker {worker} cannot read this, as it names another file in each "
            "process; give the file's own path"
        )
    status = os.stat(file.path)
    if not stat.S_ISREG(status.st_mode):
        raise _differs(file, worker, "something that is not a regular file")
    if status.st_size != file.file_size:
        raise _differs(file, worker, f"{status.st_size:,} bytes instead of {file.file_size:,}")


def _check_bytes(file: FilePart, worker: str) -> None:
    if checksum_of(file.path, file.part) != file.checksum:
        raise _differs(file, worker, "other content")


def _differs(file: FilePart, worker: str, found: str) -> ValueError:
    return ValueError(
        f"{file.path}: worker {worker} finds {found} at this path; "
        "it has another file, or the file changed during the search"
    )


def _read_quietly(
    chunks: Iterator[SequenceBatch], kept: list[ReaderWarning]
) -> Iterator[SequenceBatch]:
    while True:
        with _keeping, keeping_warnings(kept):
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk
