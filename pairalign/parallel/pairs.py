"""Each query against the target at the same position."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.alignments import Alignments, make_alignments
from pairalign.engine.protocol import Watcher
from pairalign.model.encoding import encode_pair
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.workers import ignoring_progress
from pairalign.sequences.batch import SequenceBatch

if TYPE_CHECKING:
    from pairalign.engine._native import NativeEngine

_CELLS_PER_LETTER = 64


def pair_cost(m: Any, n: Any) -> Any:
    """A pair's work in cells. Counting its letters too bounds the memory of a batch."""
    return 1.0 * m * n + _CELLS_PER_LETTER * (m + n)


def score_pairs(job: Job, queries: SequenceBatch, targets: SequenceBatch) -> NDArray[Any]:
    """The score of each pair."""
    core = _core_for(job, queries, targets)
    scores = _scores_for(job, queries, targets, traces=False)

    def work(part: slice, watcher: Watcher) -> bool:
        if core:
            pairs = queries.spans.take(part), targets.spans.take(part)
            return core.score_pairs(*pairs, scores[part], watcher)
        for k in range(part.start, part.stop):
            scores[k] = job.solver.engine.score(
                *encode_pair(job.scheme, queries[k], targets[k]), watcher
            )
            watcher(0.0)
        return True

    _run(job, queries, targets, work)
    return job.unscaled(scores) if core else scores


def align_pairs(job: Job, queries: SequenceBatch, targets: SequenceBatch) -> Alignments:
    """The alignment of each pair."""
    core = _core_for(job, queries, targets)
    scores = _scores_for(job, queries, targets, traces=True)
    numbers = np.empty((5, len(queries)), np.int64)
    cigars = [""] * len(queries)

    def work(part: slice, watcher: Watcher) -> bool:
        if core:
            pairs = queries.spans.take(part), targets.spans.take(part)
            tracer: Any = job.solver.tracer  # the core, or its mirror
            found = tracer.align_pairs(*pairs, scores[part], numbers[:, part], watcher)
            cigars[part] = found or cigars[part]
            return found is not None
        for k in range(part.start, part.stop):
            raw = job.solver.tracer.align(*encode_pair(job.scheme, queries[k], targets[k]), watcher)
            assert raw is not None
            scores[k], numbers[:, k], cigars[k] = raw[0], (*raw[1:5], raw[6]), raw[5]
            watcher(0.0)
        return True

    _run(job, queries, targets, work)
    scores = job.unscaled(scores) if core else scores
    return make_alignments(scores, numbers, cigars, queries, targets, scheme=job.scheme)


def _core_for(job: Job, queries: SequenceBatch, targets: SequenceBatch) -> "NativeEngine | None":
    """The C core, unless the pairs must go one by one, as those of a profile do."""
    return None if job.scheme.consensus else job.native(queries, targets)


def _scores_for(
    job: Job, queries: SequenceBatch, targets: SequenceBatch, traces: bool
) -> NDArray[Any]:
    if len(queries) != len(targets):
        raise ValueError(
            f"pairs need as many queries as targets, not {len(queries)} and {len(targets)}: "
            "for every query against every target, use all_vs_all"
        )
    if _core_for(job, queries, targets):
        return job.scaled_scores(len(queries))
    return np.zeros(len(queries), job.score_type(queries.lengths, targets.lengths, traces))


def _run(
    job: Job, queries: SequenceBatch, targets: SequenceBatch, work: Callable[[slice, Watcher], bool]
) -> None:
    letters = queries.lengths + targets.lengths
    longest_pair = int(letters.max(initial=0))
    if _core_for(job, queries, targets) is None:
        job.check(queries, targets, longest_pair)

    def task(part: slice, watcher: Watcher) -> None:
        is_one_pair = part.stop - part.start == 1
        if not work(part, watcher if is_one_pair else ignoring_progress(watcher)):
            job.explain(queries, targets, longest_pair)

    costs = pair_cost(queries.lengths, targets.lengths)
    runs = split_evenly(costs, min(job.workers.task_count(costs.sum()), max(len(costs), 1)))
    job.workers.run([(cells, functools.partial(task, part)) for part, cells in runs])
