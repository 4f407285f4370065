"""Every query against every target."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.engine.protocol import Watcher
from pairalign.model.encoding import encode_pair
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.near_matches import near_matches
from pairalign.parallel.windows import Layout, layout_for, sharing_layouts
from pairalign.parallel.workers import Task, ignoring_progress
from pairalign.sequences.batch import SequenceBatch

LONG_TARGET = 128  # PA_LONG_TARGET in the C core
# From these lengths on, a look for nearly perfect matches costs little beside a scan.
_MIN_FILTERED_TARGET, _MIN_FILTERED_QUERIES = 50_000, 300
_NOT_FOUND = np.iinfo(np.int64).min


def score_table(
    job: Job, queries: SequenceBatch, targets: SequenceBatch, min_score: float | None = None
) -> NDArray[Any]:
    """A row for each query and a column for each target.

    A local score below `min_score` may be given as 0, which is quicker.
    """
    if not (job.native(queries, targets) and len(queries) and len(targets)):
        return score_windows(job, queries, targets)[0]
    longest_query = int(queries.lengths.max())
    job.workers.expect_if_first(float(queries.residues) * targets.residues)
    is_long = targets.lengths >= max(_MIN_FILTERED_TARGET, 8 * longest_query)
    may_filter = job.solver.can_have_copies and job.scheme.whole and not job.scheme.consensus
    if not (may_filter and is_long.any() and queries.residues >= _MIN_FILTERED_QUERIES):
        return _scanned_table(job, queries, targets, min_score)
    job.check_all_pairs(queries, targets)
    columns = np.flatnonzero(is_long)
    no_cutoffs = np.full(len(queries), -np.inf)
    found, _ = near_matches(job, queries.spans, targets.spans.take(columns), no_cutoffs)
    if not len(found):
        return _scanned_table(job, queries, targets, min_score)
    # Nothing that the seeds may have missed scores as much as any window that they found.
    best = np.full((len(queries), len(targets)), _NOT_FOUND)
    np.maximum.at(best, (found["query"], columns[found["target"]]), found["score"])
    scores, is_open = job.unscaled(best), best == _NOT_FOUND
    has_match = ~is_open.all(axis=0)
    for part in np.flatnonzero(~has_match), *np.flatnonzero(has_match)[:, None]:
        rows = np.flatnonzero(is_open[:, part].any(axis=1))
        job.workers.count(
            (queries.residues - queries.lengths[rows].sum()) * targets.lengths[part].sum()
        )
        if len(rows):
            sides = queries.take(rows), targets.take(part)
            scores[np.ix_(rows, part)] = _scanned_table(job, *sides, min_score)
    return scores


def _scanned_table(
    job: Job, queries: SequenceBatch, targets: SequenceBatch, min_score: float | None
) -> NDArray[Any]:
    def scanned(some: SequenceBatch) -> NDArray[Any]:
        cutoffs = (
            None if min_score is None else job.scaled_below(np.full((len(some), 2), min_score))
        )
        scores, layout = score_windows(job, some, targets, cutoffs)
        return layout.best_of_windows(scores) if layout else scores

    groups = sharing_layouts(job.scheme, queries.lengths, targets)
    if len(groups) == 1:
        return scanned(queries)
    job.check_all_pairs(queries, targets)
    scores = np.concatenate([scanned(queries.take(rows)) for rows in groups])
    return scores[np.concatenate(groups).argsort()]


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
