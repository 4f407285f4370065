"""Tasks on a `concurrent.futures` executor, and how their inputs get to its workers."""

import contextlib
import itertools
import os
import pickle
import shutil
import tempfile
import weakref
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from pathlib import Path
from typing import Any

from pairalign.homology.distributed.tasks import Outcome, search_shard, this_process

SMALL_PICKLE = 1024  # bytes; a reference to it would cost about as much


class Pool:
    """Any executor. Each task gets the inputs themselves, which costs threads nothing."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._client, self._process_id = this_process(), os.getpid()
        self._unfinished: set[Any] = set()

    def share(self, value: object) -> Any:
        """What to give the tasks that need this input."""
        return value

    def release(self, shared: Any) -> None:
        """No further task needs this input."""

    def submit(self, threads: int, *inputs: Any) -> Any:
        """Start a task, and return its future."""
        self._check_process()
        try:
            future = self._executor.submit(search_shard, None, self._client, threads, *inputs)
        except BrokenExecutor as error:
            raise self._broken(error, "the database") from error
        self._unfinished.add(future)
        return future

    def result(self, future: Any, database: str) -> Outcome:
        """Wait for a task. `database` is what an error calls its shard."""
        self._check_process()
        try:
            outcome: Outcome = future.result()
        except CancelledError as error:
            raise BrokenExecutor(f"the executor cancelled the search of {database}") from error
        except BrokenExecutor as error:
            raise self._broken(error, database) from error
        self._unfinished.remove(future)
        return outcome

    def close(self) -> None:
        """Cancel the tasks and release the inputs. The executor is the user's, and stays."""
        for future in self._unfinished if self._is_own_process else ():
            future.cancel()

    @property
    def _is_own_process(self) -> bool:
        """False in a forked child, which must leave its parent's tasks and files alone."""
        return os.getpid() == self._process_id

    def _check_process(self) -> None:
        if not self._is_own_process:
            raise BrokenExecutor("a forked process cannot go on with a search on an executor")

    def _broken(self, error: BrokenExecutor, database: str) -> BrokenExecutor:
        # The executor is failing these itself, and may trip over one that is cancelled.
        self._unfinished.clear()
        return type(error)(
            f"a worker died during the search of {database}, perhaps for lack of memory, "
            "and the executor cannot go on"
        )


class ProcessPool(Pool):
    """Processes on this machine, which read each input from a temporary file."""

    def __init__(self, executor: Any) -> None:
        super().__init__(executor)
        self._names = map(str, itertools.count())
        self._folder: str | None = None
        with contextlib.suppress(OSError):
            self._folder = tempfile.mkdtemp(prefix="pairalign-")
        # This also runs at exit, if the search was left unfinished.
        self._clean_up = weakref.finalize(self, _remove, self._folder, self._process_id)

    def share(self, value: object) -> bytes | Path:
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        if self._folder is None or len(pickled) <= SMALL_PICKLE:
            return pickled
        path = Path(self._folder, next(self._names))
        try:
            path.write_bytes(pickled)
        except OSError:  # With a full disk, the search is only slower.
            self.release(path)
            return pickled
        return path

    def release(self, shared: Any) -> None:
        if isinstance(shared, Path):
            shared.unlink(missing_ok=True)

    def close(self) -> None:
        super().close()
        self._clean_up()


def _remove(folder: str | None, process_id: int) -> None:
    if folder and os.getpid() == process_id:
        shutil.rmtree(folder, ignore_errors=True)


def pool_for(executor: Any) -> Pool:
    """The pool for an executor. Only a process pool is sure to share this machine's files."""
    return ProcessPool(executor) if isinstance(executor, ProcessPoolExecutor) else Pool(executor)
