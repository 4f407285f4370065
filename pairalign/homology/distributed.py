"""Passes that run on an executor: one task for each batch of queries and shard of the database."""

import collections
import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from pairalign.batch.named import Named
from pairalign.homology.chunks import Chunks, DatabaseLike, FilePart, Shard
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Shortlists
from pairalign.homology.tasks import ReaderWarning, keeping_warnings
from pairalign.parallel.workers import Workers

if TYPE_CHECKING:
    from pairalign.homology.pools import Pool

# Enough is submitted ahead to keep a large cluster busy, but not so much that memory grows.
_TASKS_AHEAD = 512
_BYTES_AHEAD = 1 << 26
_BYTES_A_QUERY = 1000  # beside its letters


class Executor(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


class _Task(NamedTuple):
    future: Any
    shard: Shard
    batch: list[Named]
    shared_batch: Any
    ends_batch: bool


class SharedSearch:
    """The part of one search that an executor does."""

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
        self._shards = chunks.shards()
        return chunks

    def passes(
        self, plan: Plan, batches: Iterable[list[Named]], workers: Workers
    ) -> Iterator[tuple[list[Named], Shortlists]]:
        """Each batch with its shortlists. Shards are merged in order, so timing never shows."""
        if not self._shards:
            yield from ((batch, Shortlists(plan.limits, len(batch))) for batch in batches)
            return
        with contextlib.closing(self._pool(workers)) as pool:
            total = None
            for task in _some_ahead(self._submit(pool, plan, batches, workers.threads)):
                part, kept = pool.result(task.future, _name(task.shard))
                if kept:
                    workers.hide_bar()
                    self._warn_once(kept)
                total = total or Shortlists(plan.limits, len(task.batch))
                total.follow_with(part, plan.database_size(total.residues + part.residues))
                workers.count(_letters(task.batch) * part.residues)
                if task.ends_batch:
                    pool.release(task.shared_batch)
                    yield task.batch, total
                    total = None

    def _pool(self, workers: Workers) -> "Pool":
        from pairalign.homology.cluster import Cluster
        from pairalign.homology.pools import pool_for

        if hasattr(self._executor, "get_executor"):
            return Cluster(self._executor, workers.hide_bar)
        return pool_for(self._executor)

    def _submit(
        self, pool: "Pool", plan: Plan, batches: Iterable[list[Named]], threads: int
    ) -> Iterator[_Task]:
        shared_plan = pool.share(plan)
        shared_shards: list[Any] = []
        for batch in batches:
            shared_batch = pool.share(batch)
            for index, shard in enumerate(self._shards):
                if index == len(shared_shards):
                    shared_shards.append(pool.share(shard))
                future = pool.submit(threads, shared_plan, shared_batch, shared_shards[index])
                yield _Task(future, shard, batch, shared_batch, index == len(self._shards) - 1)

    def _warn_once(self, kept: Iterable[ReaderWarning]) -> None:
        for warning in kept:
            if warning.kind not in self._warned:
                self._warned.add(warning.kind)
                warning.issue()


def _some_ahead(tasks: Iterator[_Task]) -> Iterator[_Task]:
    """The tasks in order, each only once some later ones have been submitted."""
    running: collections.deque[_Task] = collections.deque()
    held = 0
    for task in tasks:
        running.append(task)
        held += _bytes_held(task)
        while len(running) >= _TASKS_AHEAD or held >= _BYTES_AHEAD:
            held -= _bytes_held(running[0])
            yield running.popleft()
    while running:
        yield running.popleft()


def _bytes_held(task: _Task) -> int:
    """A batch is counted with its last task, so that all of its tasks can run at once."""
    return _letters(task.batch) + _BYTES_A_QUERY * len(task.batch) if task.ends_batch else 0


def _letters(batch: list[Named]) -> int:
    return sum(len(query.letters) for query in batch)


def _name(shard: Shard) -> str:
    return shard.path if isinstance(shard, FilePart) else "the database"
