"""Tasks on a Dask cluster, which may lose its workers or its scheduler at any time."""

import importlib
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError
from typing import Any

from pairalign.homology.distributed.pools import SMALL_PICKLE, Pool
from pairalign.homology.distributed.tasks import Outcome
from pairalign.model.user_warnings import SearchWarning, warn

_SECONDS_BEFORE_A_NOTICE = 3.0
_SECONDS_PER_WAIT = 0.2
_SECONDS_TO_ANSWER = 10.0


class Cluster(Pool):
    """A Dask client. `before_notice` is called before a warning of what the search waits for."""

    def __init__(self, client: Any, before_notice: Callable[[], None]) -> None:
        super().__init__(client)
        self._before_notice = before_notice
        self._scheduler = getattr(client.scheduler, "address", None)
        if self._scheduler is None:
            raise ConnectionError("the Dask client is closed")
        self._launch = _launcher(importlib.import_module("pairalign").__version__)
        self._has_had_workers = False
        self._noticed: str | None = None

    def share(self, value: object) -> Any:
        pickled = importlib.import_module("cloudpickle").dumps(value)
        if len(pickled) <= SMALL_PICKLE:
            return pickled
        # Scattered data is lost with its worker, but the scheduler can run a task again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph|Large object of size")
            return self._start("input", bytes, pickled)

    def release(self, shared: Any) -> None:
        if not isinstance(shared, bytes):
            self._unfinished.remove(shared)
            shared.release()

    def submit(self, threads: int, *inputs: Any) -> Any:
        return self._start("search", self._launch, self._client, threads, *inputs)

    def result(self, future: Any, database: str) -> Outcome:
        outcome = self._wait_for(future)
        if isinstance(outcome, BaseException):
            raise self._explained(outcome, database)
        self._has_had_workers, self._noticed = True, None
        self.release(future)
        return outcome

    def close(self) -> None:
        for future in list(self._unfinished) if self._is_own_process else ():
            self.release(future)

    def _start(self, kind: str, function: Callable[..., Any], *arguments: Any) -> Any:
        self._check_connection()
        # With a key of Dask's choosing, an equal task of another search could stand in for this.
        key = f"pairalign-{kind}-{uuid.uuid4().hex}"
        future = self._executor.submit(function, *arguments, key=key)
        self._unfinished.add(future)
        return future

    def _wait_for(self, future: Any) -> Outcome | BaseException:
        """A task's result or error. A thread waits, as a timeout would cut short its transfer."""
        arrived: queue.SimpleQueue[Outcome | BaseException] = queue.SimpleQueue()

        def fetch() -> None:
            try:
                arrived.put(future.result())
            except BaseException as error:
                arrived.put(error)

        threading.Thread(target=fetch, name="pairalign", daemon=True).start()
        looked = time.monotonic()
        while True:
            try:
                return arrived.get(timeout=_SECONDS_PER_WAIT)
            except queue.Empty:
                self._check_connection()
            if time.monotonic() - looked >= _SECONDS_BEFORE_A_NOTICE:
                self._notice(self._hold_up())
                looked = time.monotonic()

    def _hold_up(self) -> str | None:
        """What the search is waiting for, if that is not its workers' work."""
        try:
            workers = self._executor.nthreads(callback_timeout=_SECONDS_TO_ANSWER)
        except Exception:
            self._check_connection()
            return f"waiting for the scheduler at {self._scheduler}, which does not answer"
        if workers:
            self._has_had_workers = True
            return None
        state = "has lost all its workers" if self._has_had_workers else "has no workers"
        return f"the scheduler at {self._scheduler} {state}: waiting for one to join"

    def _notice(self, hold_up: str | None) -> None:
        if hold_up not in (None, self._noticed):
            self._before_notice()
            warn(str(hold_up), SearchWarning)
        self._noticed = hold_up

    def _check_connection(self) -> None:
        self._check_process()
        if self._executor.status != "running":
            raise self._lost()

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"lost the connection to the scheduler at {self._scheduler}")

    def _explained(self, error: BaseException, database: str) -> BaseException:
        """The search's own errors as they are, and Dask's in one line."""
        distributed = importlib.import_module("distributed")
        explained: Exception
        if (
            self._executor.status != "running"
            or isinstance(error, distributed.comm.CommClosedError)
            or getattr(error, "reason", None) == "scheduler-connection-lost"
        ):
            explained = self._lost()
        elif isinstance(error, ValueError | OSError | ImportError | MemoryError):
            return error
        elif isinstance(error, distributed.KilledWorker):
            explained = BrokenExecutor(
                f"each worker that searched one part of {database} died, perhaps for lack of "
                f"memory; the last was {error.last_worker.address}"
            )
        elif isinstance(error, CancelledError):
            explained = BrokenExecutor(f"the scheduler at {self._scheduler} cancelled the search")
        else:
            cause = f"{type(error).__name__}: {error}".splitlines()[0]
            explained = BrokenExecutor(f"the cluster failed to search {database}: {cause}")
        explained.__cause__ = error
        return explained


def _launcher(version: str) -> Callable[..., Any]:
    """The function of a task. A nested one is pickled whole, so it runs without pairalign."""

    def launch(*arguments: object) -> object:
        from importlib import import_module

        worker = import_module("distributed").get_worker().address
        try:
            found = import_module("pairalign").__version__
        except (ImportError, AttributeError) as error:
            raise ImportError(f"worker {worker} cannot import pairalign: {error}") from None
        advice = f"install the client's pairalign, {version}, on every worker"
        if found != version:
            raise ImportError(f"worker {worker} has pairalign {found}: {advice}")
        try:
            tasks = import_module("pairalign.homology.distributed.tasks")
        except ImportError as error:
            raise ImportError(f"worker {worker} has another build ({error}): {advice}") from None
        return tasks.search_shard(worker, *arguments)

    return launch
