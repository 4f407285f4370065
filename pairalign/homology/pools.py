"""Tasks on a `concurrent.futures` executor, and how their inputs get to its workers."""

import contextlib
import itertools
import pickle
import tempfile
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from pathlib import Path
from typing import Any

from pairalign.homology.tasks import Outcome, search_shard, this_process

SMALL_PICKLE = 1024  # bytes; a reference to it would cost about as much


class Pool:
    """Any executor. Each task gets the inputs themselves, which costs threads nothing."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._client = this_process()
        self._unfinished: set[Any] = set()

    def share(self, value: object) -> Any:
        """What to give the tasks that need this input."""
        return value

    def release(self, shared: Any) -> None:
        """No further task needs this input."""

    def submit(self, threads: int, *inputs: Any) -> Any:
        """Start a task, and return its future."""
        try:
            future = self._executor.submit(search_shard, None, self._client, threads, *inputs)
        except BrokenExecutor as error:
            raise self._broken(error, "the database") from error
        self._unfinished.add(future)
        return future

    def result(self, future: Any, database: str) -> Outcome:
        """Wait for a task. `database` is what an error calls its shard."""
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
        for future in self._unfinished:
            future.cancel()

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
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        with contextlib.suppress(OSError):
            self._folder = tempfile.TemporaryDirectory("", "pairalign-", ignore_cleanup_errors=True)

    def share(self, value: object) -> bytes | Path:
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        if self._folder is None or len(pickled) <= SMALL_PICKLE:
            return pickled
        path = Path(self._folder.name, next(self._names))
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
        if self._folder is not None:
            self._folder.cleanup()


def pool_for(executor: Any) -> Pool:
    """Only for a process pool is it certain that the workers can read this machine's files."""
    return ProcessPool(executor) if isinstance(executor, ProcessPoolExecutor) else Pool(executor)
