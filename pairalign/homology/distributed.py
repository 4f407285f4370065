"""Passes that run on an executor: one task for each batch of queries and shard of the database."""

import collections
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol, cast

from pairalign.batch.named import Named
from pairalign.batch.workers import Workers
from pairalign.homology.chunks import Shard, read_shard
from pairalign.homology.passes import Shortlists, run_pass
from pairalign.homology.plan import Plan
from pairalign.homology.scored import ScoredChunk

_TASKS_AHEAD = 512


class Executor(Protocol):
    """A `concurrent.futures` executor, or a Dask client."""

    @property
    def submit(self) -> Callable[..., Any]: ...


def check_executor(executor: Any) -> Executor:
    """An object with the `submit` of `concurrent.futures`."""
    if hasattr(executor, "get_executor"):
        # Dask would reuse the results of equal tasks, although the files may have changed since.
        executor = executor.get_executor(pure=False)
    elif not callable(getattr(executor, "submit", None)):
        raise TypeError(
            "executor must be a concurrent.futures executor or a Dask client, "
            f"not {type(executor).__name__}"
        )
    return cast(Executor, executor)


def search_shard(plan: Plan, queries: Sequence[Named], shard: Shard, threads: int) -> Shortlists:
    """One task. Running it twice does no harm, so an executor may retry it."""
    with Workers(threads) as workers:
        chunks = (ScoredChunk(plan, chunk) for chunk in read_shard(shard))
        return run_pass(plan, queries, chunks, workers)


def run_passes(
    plan: Plan,
    batches: Iterable[list[Named]],
    shards: list[Shard],
    executor: Executor,
    workers: Workers,
) -> Iterator[tuple[list[Named], Shortlists]]:
    """Each batch with its shortlists. Shards are merged in order, so their timing never shows."""
    ahead, behind = itertools.tee(batches)
    tasks = (
        executor.submit(search_shard, plan, batch, shard, workers.threads)
        for batch in ahead
        for shard in shards
    )
    running: collections.deque[Any] = collections.deque()
    try:
        for batch in behind:
            total = Shortlists(plan, len(batch))
            letters = sum(len(query.letters) for query in batch)
            for _ in shards:
                running += itertools.islice(tasks, _TASKS_AHEAD - len(running))
                part = running[0].result()
                running.popleft()
                total.follow_with(part, plan)
                workers.count(letters * part.residues)
            yield batch, total
    finally:
        for future in running:
            future.cancel()
