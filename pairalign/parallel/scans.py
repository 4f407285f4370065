"""Every query against every target."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.engine.protocol import Watcher
from pairalign.model.encoding import encode_pair
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.windows import Layout, layout_for
from pairalign.parallel.workers import Task, ignoring_progress
from pairalign.sequences.batch import SequenceBatch

LONG_TARGET = 128  # PA_LONG_TARGET in the C core


def score_table(job: Job, queries: SequenceBatch, targets: SequenceBatch) -> NDArray[Any]:
    """A row for each query and a column for each target."""
    scores, layout = score_windows(job, queries, targets)
    return layout.best_of_windows(scores) if layout else scores


def score_windows(
    job: Job,
    queries: SequenceBatch,
    targets: SequenceBatch,
    cutoffs: NDArray[np.int64] | None = None,
) -> tuple[NDArray[Any], Layout | None]:
    """`score_table` with a column for each window of the layout, if there is one.

    A local score below its query's cutoff may be given as 0, which is quicker. `cutoffs` has two
    scaled scores for each query: for any target, and for one of at least LONG_TARGET letters.
    """
    core = job.native(queries, targets)
    longest_query = int(queries.lengths.max(initial=0))
    longest_pair = longest_query + int(targets.lengths.max(initial=0))
    if core is None or not len(queries) or not len(targets):
        job.check(queries, targets, longest_pair)
        return _pair_by_pair(job, queries, targets), None
    if longest_pair > job.scheme.longest_pair:  # the core sees only windows, so it would not notice
        job.explain(queries, targets, longest_pair)
    layout = layout_for(targets, job.solver.backend, job.scheme.reach(longest_query))
    scores = job.scaled_scores(len(queries), len(layout.targets.spans.starts))
    is_one_pair = scores.size == 1

    def scan(rows: slice, start: float, stop: float, watcher: Watcher) -> None:
        watcher = watcher if is_one_pair else ignoring_progress(watcher)
        queried = queries.spans.take(rows), None if cutoffs is None else cutoffs[rows]
        if not core.scan(*queried, layout.targets, start, stop, scores[rows], watcher):
            job.explain(queries, targets, longest_pair)

    total = float(queries.residues) * targets.residues
    wanted = job.workers.task_count(total)
    tasks: list[Task] = []
    for rows, letters in split_evenly(queries.lengths, wanted):
        cells = letters * targets.residues
        shares = min(math.ceil(wanted * cells / total) if cells else 1, scores.shape[1])
        tasks += [
            (cells / shares, functools.partial(scan, rows, share / shares, (share + 1) / shares))
            for share in range(shares)
        ]
    job.workers.run(tasks)
    return job.unscaled(scores), layout


def score_square(job: Job, sequences: SequenceBatch) -> NDArray[Any]:
    """Every sequence against every other, computing only half where the score is symmetric."""
    core = job.native(sequences)
    if core is None or not len(sequences) or not job.scheme.is_symmetric:
        return score_table(job, sequences, sequences)
    layout = layout_for(sequences, job.solver.backend, None)
    scores = job.scaled_scores(len(sequences), len(sequences))
    lengths = sequences.lengths
    order = np.argsort(-lengths, kind="stable")

    def scan(ranks: slice, watcher: Watcher) -> None:
        watcher = ignoring_progress(watcher)
        if not core.scan_half(layout.targets, ranks.start, ranks.stop, scores, watcher):
            job.explain(sequences, sequences, 2 * int(lengths.max()))

    falling = lengths[order].astype(np.float64)
    costs = falling * np.cumsum(falling[::-1])[::-1]
    runs = split_evenly(costs, job.workers.task_count(costs.sum()))
    job.workers.run([(cells, functools.partial(scan, ranks)) for ranks, cells in runs])
    layout.targets.mirror(scores)
    return job.unscaled(scores)


def _pair_by_pair(job: Job, queries: SequenceBatch, targets: SequenceBatch) -> NDArray[Any]:
    m, n = (each.lengths.max(initial=0, keepdims=True) for each in (queries, targets))
    scores: NDArray[Any] = np.zeros((len(queries), len(targets)), job.score_type(m, n))

    def score(row: int, columns: slice, watcher: Watcher) -> None:
        for column in range(columns.start, columns.stop):
            pair = encode_pair(job.scheme, queries[row], targets[column])
            scores[row, column] = job.solver.engine.score(*pair, ignoring_progress(watcher))
            watcher((column - columns.start) / (columns.stop - columns.start))

    runs = split_evenly(targets.lengths, job.workers.threads)
    job.workers.run(
        [
            (length * letters, functools.partial(score, row, columns))
            for row, length in enumerate(queries.lengths.tolist())
            for columns, letters in runs
        ]
    )
    return scores
