"""The nearly perfect matches of some queries in long targets; see csrc/pair/pigeonhole.h."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Floats
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import Watcher
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.workers import ignoring_progress

_MAX_INDEXED_LETTERS = 400_000  # of queries at a time, so that their index stays in the cache


def near_matches(
    job: Job, queries: Spans, targets: Spans, cutoffs: Floats, shortening: int = 0
) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """The windows that reach their query's cutoff, by query and target; and for each query the
    highest score that may have been missed. That is below its cutoff if the seeds can prove as
    much. Seeds that are some letters shorter prove more, but have more chance hits.

    The windows have the fields query, target, start, end and score. The scores that are returned
    are in the core's whole numbers, and the letters must have been checked.
    """
    from pairalign.engine._native import pigeonhole_search

    core, lengths, results = job.native(), queries.lengths, dict[int, NDArray[Any]]()
    assert core
    missed = job.scaled_below(cutoffs)  # The core raises these in place.

    def search(rows: slice, watcher: Watcher) -> None:
        sides, watcher = (queries.take(rows), targets), ignoring_progress(watcher)
        found = pigeonhole_search(core, *sides, shortening, missed[rows], watcher)
        assert found is not None
        found["query"] += rows.start
        results[rows.start] = found

    max_letters = _MAX_INDEXED_LETTERS >> shortening
    groups = max(job.workers.threads, math.ceil(lengths.sum() / max_letters))
    parts = [rows for rows, _ in split_evenly(lengths + 1, groups)] or [slice(0, 0)]
    job.workers.run([(0, functools.partial(search, rows)) for rows in parts])
    found = np.concatenate([results[rows.start] for rows in parts])
    return found[np.lexsort((found["target"], found["query"]))], missed
