"""Passes that run on an executor: one task for each batch of queries and shard of the database."""

import collections
import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from pairalign.homology.chunks import Chunks, DatabaseLike, FilePart
from pairalign.homology.distributed.shards import Shard, shards_of
from pairalign.homology.distributed.tasks import ReaderWarning, keeping_warnings
from pairalign.homology.pipeline import Pass, Runner
from pairalign.homology.plan import Plan
from pairalign.homology.ranking import TopHits
from pairalign.io import InputWarning
from pairalign.model.user_warnings import warn
from pairalign.parallel.workers import Workers

if TYPE_CHECKING:
    from pairalign.homology.distributed.pools import Pool

# Enough is submitted ahead to keep a large cluster busy, but not so much that memory grows.
_MAX_TASKS_AHEAD = 512
_MAX_BYTES_AHEAD = 1 << 26
_BYTES_PER_QUERY = 1000  # beside its letters


class Executor(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


class _Task(NamedTuple):
    future: Any
    shard: Shard
    work: Pass
    shared_work: Any  # what the pool gave the task in place of `work`
    ends_pass: bool

    @property
    def bytes_held(self) -> int:
        """The queries count toward a pass's last task, so that all its tasks can run at once."""
        queries = self.work.queries
        return queries.residues + _BYTES_PER_QUERY * len(queries) if self.ends_pass else 0


class DistributedRunner:
    """Runs the passes of one search on an executor."""

    def __init__(self, executor: Any) -> None:
        if not callable(getattr(executor, "submit", None)):
            raise TypeError(
                "executor must be a concurrent.futures executor or a Dask client, "
                f"not {type(executor).__name__}"
            )
        self._executor = executor
        self._shards: list[Shard] = []
        self._warned: set[str] = set()

    def open(self, database: DatabaseLike) -> Chunks:
        """Sample the database, and cut it into shards."""
        kept: list[ReaderWarning] = []
        with keeping_warnings(kept):
            chunks = Chunks(database)
        self._warn_once(kept)
        self._shards = list(shards_of(chunks.sources))
        chunks.release()
        return chunks

    @contextlib.contextmanager
    def started(self, plan: Plan, workers: Workers) -> Iterator[Runner]:
        """The runner. Leaving the block cancels its tasks, and releases their inputs."""
        with contextlib.closing(self._pool(workers)) as pool:
            shared_plan = pool.share(plan)
            shared_shard = functools.cache(lambda index: pool.share(self._shards[index]))

            def submit(passes: Iterable[Pass]) -> Iterator[_Task]:
                for work in passes:
                    shared_work = pool.share(work)
                    for index, shard in enumerate(self._shards):
                        inputs = shared_plan, shared_work, shared_shard(index)
                        is_last = index == len(self._shards) - 1
                        future = pool.submit(workers.threads, *inputs)
                        yield _Task(future, shard, work, shared_work, is_last)

            if self._shards:
                yield lambda passes: self._merged(plan, pool, _some_ahead(submit(passes)), workers)
            else:
                yield lambda passes: ((work, TopHits(plan, work.queries)) for work in passes)

    def _merged(
        self, plan: Plan, pool: "Pool", tasks: Iterable[_Task], workers: Workers
    ) -> Iterator[tuple[Pass, TopHits]]:
        """Each pass with its results. Shards are merged in order, so timing changes nothing."""
        top = None
        for future, shard, work, shared_work, ends_pass in tasks:
            name = shard.path if isinstance(shard, FilePart) else "the database"
            part, kept = pool.result(future, name)
            if kept:
                workers.hide_bar()
                self._warn_once(kept)
            top = top or TopHits(plan, work.queries)
            top.append(part)
            if not work.finder.is_prefilter:  # Its work is counted once the queries are settled.
                workers.count(plan.cells(work.queries.residues, part.residues))
            if ends_pass:
                pool.release(shared_work)
                yield work, top
                top = None

    def _pool(self, workers: Workers) -> "Pool":
        from pairalign.homology.distributed.cluster import Cluster
        from pairalign.homology.distributed.pools import pool_for

        if hasattr(self._executor, "get_executor"):
            return Cluster(self._executor, workers.hide_bar)
        return pool_for(self._executor)

    def _warn_once(self, kept: Iterable[ReaderWarning]) -> None:
        for message, kind in kept:
            if kind not in self._warned:
                self._warned.add(kind)
                warn(message, InputWarning)


def _some_ahead(tasks: Iterator[_Task]) -> Iterator[_Task]:
    """The tasks in order, each only once some later ones have been submitted."""
    running: collections.deque[_Task] = collections.deque()
    held = 0
    for task in tasks:
        running.append(task)
        held += task.bytes_held
        while len(running) >= _MAX_TASKS_AHEAD or held >= _MAX_BYTES_AHEAD:
            held -= running[0].bytes_held
            yield running.popleft()
    while running:
        yield running.popleft()
