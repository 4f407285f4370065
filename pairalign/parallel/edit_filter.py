"""An exact filter for `find_pairs` in global mode: a pair that scores well has few edits.

Each query has a perfect score, and every edit loses at least a fixed amount of that. So a cutoff
limits the edit distance, and csrc/batch/close_pairs.h finds all the pairs within it. For `top`, the
limit doubles from round to round, until no pair beyond it could displace one that was found.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Floats, Integers
from pairalign.arrays.runs import ranks_in_runs
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import Watcher
from pairalign.model.modes import MODES
from pairalign.model.scheme import Scheme
from pairalign.parallel.found_pairs import Pairs, Wanted, take
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.pairs import score_pairs
from pairalign.parallel.workers import Workers, ignoring_progress
from pairalign.sequences.batch import SequenceBatch

_MAX_PAIRS_PER_CALL = 1 << 18
_MAX_SHARE_OF_SCAN = 0.5  # of its time, which one round of the filter may take
_TASKS_PER_THREAD = 8


class _EditCosts(NamedTuple):
    """A pair with k edits scores at most the sum of its query's `values`, less k times `loss`."""

    values: Floats  # by byte
    loss: float


def _edit_costs(scheme: Scheme) -> _EditCosts:
    scores = np.array(scheme.rows or [[scheme.match, scheme.mismatch]], np.float64)
    own, is_own = scores.diagonal(), np.eye(*scores.shape, dtype=np.bool_)
    best_other = np.where(is_own, -np.inf, scores).max(axis=1)
    loss = min(scheme.gap_open, scheme.gap_extend, float(np.median(own - best_other)))
    # A letter such as N loses less by a substitution, so its value is raised to make up for that.
    values = np.maximum(own, best_other + loss).clip(0)
    return _EditCosts(values.take(list(scheme.code_of), mode="clip"), loss)


def filtered_pairs(
    job: Job, queries: SequenceBatch, targets: SequenceBatch, wanted: Wanted
) -> tuple[list[Pairs], Flags]:
    """The pairs of the queries that the filter settles, and whether each query is one of those."""
    scheme, is_settled, parts = job.scheme, np.zeros(len(queries), np.bool_), list[Pairs]()
    if not (job.native(queries, targets) and scheme.ends == MODES["global"] and scheme.whole):
        return parts, is_settled
    values, loss = _edit_costs(scheme)
    if loss <= 0:
        return parts, is_settled
    perfect = queries.spans.sums(values)
    cutoffs = np.full(len(queries), np.round(wanted.min_score * scheme.scale, 3))
    waiting, limit = np.arange(len(queries)), 1
    cores = _without_common_ends(queries, targets)
    while len(waiting):
        # The margin is for the rounding of a decimal cutoff.
        needed = np.floor((perfect[waiting] - cutoffs[waiting]) / loss + 1e-3).clip(0)
        edits = np.minimum(needed, limit).astype(np.int64)
        budgets = _budgets(job, queries.lengths[waiting], cores[0].take(waiting), edits, targets)
        is_due = (budgets > 0) & (bool(wanted.top) | (needed <= limit))
        due = waiting[is_due]
        requests = np.column_stack([edits, wanted.first_targets(waiting), budgets])[is_due]
        found, given_up = _close_pairs(job, (queries, targets), cores, due, requests, wanted)
        is_settled[due] = (needed <= limit)[is_due]
        is_settled[given_up] = False
        for pairs in found if wanted.top else ():
            lasts = take(pairs, ranks_in_runs(pairs.query_indices) == (wanted.top or 0) - 1)
            rows, scores = lasts.query_indices, np.round(lasts.scores * scheme.scale)
            cutoffs[rows] = scores
            is_settled[rows] |= scores > perfect[rows] - loss * (limit + 1)
        parts += [take(pairs, is_settled[pairs.query_indices]) for pairs in found]
        goes_on = (budgets > 0) & ~is_settled[waiting] & ~np.isin(waiting, given_up)
        waiting, limit = waiting[goes_on], 2 * limit + 1
    return parts, is_settled


def _is_unit_cost(scheme: Scheme) -> bool:
    """Whether a score is just a multiple of the edit distance of the codes."""
    costs = {-scheme.mismatch, scheme.gap_open, scheme.gap_extend}
    return not (scheme.rows or scheme.match) and len(costs) == 1 and scheme.band is None


def _without_common_ends(*sides: SequenceBatch) -> list[Spans]:
    """The sequences without a start and an end that all share, such as primers. Those leave every
    edit distance as it is, but would give every pair a common piece."""
    start = _common_length([each for side in sides for each in side.spans.each()])
    rests = [side.spans.within(start, side.lengths) for side in sides]
    end = _common_length([each[::-1] for rest in rests for each in rest.each()])
    return [rest.within(0, rest.lengths - end) for rest in rests]


def _common_length(sequences: list[bytes]) -> int:
    """The length of the start that they all share, which the first and last in order decide."""
    first, last = min(sequences), max(sequences)
    return next((at for at, letter in enumerate(first) if letter != last[at]), len(first))


def _budgets(
    job: Job, lengths: Integers, cores: Spans, edits: Integers, targets: SequenceBatch
) -> Integers:
    """How many targets each query may be compared with before a scan would be quicker; 0 if chance
    alone would bring that many. The estimates are in nanoseconds per query."""
    count, pieces = len(targets), edits + 1.0
    cells_per_nanosecond = 400 if job.scheme.gap_open == job.scheme.gap_extend else 50
    scan = 8 * count + lengths * (targets.residues / cells_per_nanosecond)
    indexing = (2 * targets.residues + 20 * pieces * count) / len(lengths)
    budgets = (_MAX_SHARE_OF_SCAN * scan - indexing - 30 * pieces**2) / (20 + 3.0 * edits**2)
    letters = 4 if len(set(targets.spans.letters[:1000].upper())) <= 8 else 12
    by_chance = (pieces**2 * np.exp(-math.log(letters) * (cores.lengths // pieces))).clip(max=1)
    return np.where(budgets > by_chance * count, budgets, 0).astype(np.int64)


def _close_pairs(
    job: Job,
    sides: tuple[SequenceBatch, SequenceBatch],
    cores: list[Spans],
    due: Integers,
    requests: Integers,
    wanted: Wanted,
) -> tuple[list[Pairs], list[int]]:
    """For the queries that are due: the wanted pairs among those within each one's edits, and the
    queries that went over their budgets. `requests` has a `pa_close_request` for each."""
    from pairalign.engine._native import PieceIndex

    core, parts, given_up = job.native(), list[Pairs](), list[int]()
    if not (core and len(due)):
        return parts, given_up
    index = PieceIndex(core, cores[1], int(requests[:, 0].max()))

    def scores_of(queries: Integers, targets: Integers, distances: Integers) -> NDArray[Any]:
        if _is_unit_cost(job.scheme):
            return job.unscaled(distances * int(job.scheme.mismatch))
        # This runs within a task, which must not hand work to the other threads.
        alone = job._replace(workers=Workers(1))
        return score_pairs(alone, sides[0].take(queries), sides[1].take(targets))

    def search(start: int, stop: int, watcher: Watcher) -> None:
        while start < stop:
            asked = cores[0].take(due[start:stop]), requests[start:stop]
            count, found = index.search(*asked, _MAX_PAIRS_PER_CALL, ignoring_progress(watcher))
            given_up.extend(due[start + found[found[:, 1] < 0, 0]].tolist())
            rows, targets, distances = found[found[:, 1] >= 0].T
            queries, start = due[start + rows], start + count
            scores = scores_of(queries, targets, distances)
            parts.append(wanted.chosen(Pairs(queries, targets, scores)))

    runs = split_evenly(sides[0].lengths[due] + 1, _TASKS_PER_THREAD * job.workers.threads)
    job.workers.run([(0, functools.partial(search, run.start, run.stop)) for run, _ in runs])
    return parts, given_up
