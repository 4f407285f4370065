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
from pairalign.engine.protocol import Watcher
from pairalign.model.modes import MODES
from pairalign.model.scheme import Scheme
from pairalign.parallel.found_pairs import Pairs, Wanted, take
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.pairs import score_pairs
from pairalign.parallel.workers import Workers, ignoring_progress
from pairalign.sequences.batch import SequenceBatch

_MAX_PAIRS_PER_CALL = 1 << 18
# If every target shares a piece, the filter may take this many times as long as a scan.
_MAX_WASTE = 4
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
    perfect = _sums(values, queries)
    cutoffs = np.full(len(queries), np.round(wanted.min_score * scheme.scale, 3))
    waiting, limit = np.arange(len(queries)), 1
    while len(waiting):
        # The margin is for the rounding of a decimal cutoff.
        needed = np.floor((perfect[waiting] - cutoffs[waiting]) / loss + 1e-3).clip(0)
        edits = np.minimum(needed, limit).astype(np.int64)
        pays = _pays(job, queries.take(waiting), edits, targets)
        is_due = pays if wanted.top else pays & (needed <= limit)
        due = waiting[is_due]
        found = _close_pairs(job, queries.take(due), due, edits[is_due], targets, wanted)
        is_settled[due] = (needed <= limit)[is_due]
        for pairs in found if wanted.top else ():
            lasts = take(pairs, ranks_in_runs(pairs.query_indices) == (wanted.top or 0) - 1)
            rows, scores = lasts.query_indices, np.round(lasts.scores * scheme.scale)
            cutoffs[rows] = scores
            is_settled[rows] |= scores > perfect[rows] - loss * (limit + 1)
        parts += [take(pairs, is_settled[pairs.query_indices]) for pairs in found]
        waiting, limit = waiting[pays & ~is_settled[waiting]], 2 * limit + 1
    return parts, is_settled


def _sums(values: Floats, sequences: SequenceBatch) -> Floats:
    """The sum of the values of each sequence's letters."""
    if values.min() == values.max():
        return np.asarray(sequences.lengths * values[0], np.float64)
    return np.array(
        [values[np.frombuffer(each, np.uint8)].sum() for each in sequences.spans.each()]
    )


def _is_unit_cost(scheme: Scheme) -> bool:
    """Whether a score is just a multiple of the edit distance of the codes."""
    costs = {-scheme.mismatch, scheme.gap_open, scheme.gap_extend}
    return not (scheme.rows or scheme.match) and len(costs) == 1 and scheme.band is None


def _pays(job: Job, queries: SequenceBatch, edits: Integers, targets: SequenceBatch) -> Flags:
    """Whether the filter is likely to beat a scan. The estimates are in nanoseconds per pair."""
    lengths, scheme = queries.lengths.astype(np.float64), job.scheme
    has_bit_vectors = scheme.gap_open == scheme.gap_extend
    scan = 4 + lengths**2 / (400 if has_bit_vectors else 25)
    compare = 25 + 4.0 * edits**2
    letters = 4 if len(set(targets.spans.letters[:1000].upper())) <= 8 else 12
    by_chance = (edits + 1.0) ** 2 * np.exp(-math.log(letters) * (lengths // (edits + 1)))
    pays: Flags = (by_chance.clip(max=1) * compare < scan) & (compare <= _MAX_WASTE * scan + 50)
    return pays


def _close_pairs(
    job: Job,
    queries: SequenceBatch,
    indices: Integers,
    edits: Integers,
    targets: SequenceBatch,
    wanted: Wanted,
) -> list[Pairs]:
    """The wanted pairs among those within each query's number of edits."""
    from pairalign.engine._native import PieceIndex

    core, parts = job.native(), list[Pairs]()
    if not (core and len(queries)):
        return parts
    index = PieceIndex(core, targets.spans, int(edits.max()))
    requests = np.column_stack([edits, wanted.first_targets(indices)])

    def scores_of(rows: Integers, partners: Integers, distances: Integers) -> NDArray[Any]:
        if _is_unit_cost(job.scheme):
            return job.unscaled(distances * int(job.scheme.mismatch))
        # This runs within a task, which must not hand work to the other threads.
        alone = job._replace(workers=Workers(1))
        return score_pairs(alone, queries.take(rows), targets.take(partners))

    def search(start: int, stop: int, watcher: Watcher) -> None:
        while start < stop:
            asked = queries.spans.take(slice(start, stop)), requests[start:stop]
            count, found = index.search(*asked, _MAX_PAIRS_PER_CALL, ignoring_progress(watcher))
            rows, partners, start = start + found[:, 0], found[:, 1], start + count
            scores = scores_of(rows, partners, found[:, 2])
            parts.append(wanted.chosen(Pairs(indices[rows], partners, scores)))

    runs = split_evenly(queries.lengths + 1, _TASKS_PER_THREAD * job.workers.threads)
    job.workers.run([(0, functools.partial(search, run.start, run.stop)) for run, _ in runs])
    return parts
