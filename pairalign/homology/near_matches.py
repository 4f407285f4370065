"""A short cut for the exact search, where only a query's near matches can be hits.

One pass over the database finds, for all queries at once, every alignment above a score that is
close to perfect; csrc/pair/pieces.h has the proof. If the limits, or a top that those alignments
fill, leave no room for a lower score, the query needs no scan.
"""

import functools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import solver_of
from pairalign.batch.columnar import Flags, best_in_runs, starts_a_run
from pairalign.batch.columns import packed
from pairalign.batch.named import Named
from pairalign.engine.protocol import Watcher
from pairalign.homology.boxes import BoxAligner, Boxes
from pairalign.homology.finders import Found
from pairalign.homology.passes import run_pass, shortlist_chunks
from pairalign.homology.plan import Plan, Views
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Bars, Shortlists
from pairalign.homology.statistics.gumbel import Floats
from pairalign.parallel.job import Job, split_evenly
from pairalign.parallel.workers import Workers, ignoring_progress

LARGEST_TOP = 10  # few queries have more near matches
RESIDUES_A_HIT = 20_000  # with fewer, a scan takes little longer than judging a hit in vain
_INDEXED_LETTERS = 400_000  # of queries at a time: few enough that their index stays in the cache


def may_pay(plan: Plan, queries: Sequence[Named], residues: float) -> bool:
    """Whether the short cut applies, and may settle some of these queries."""
    solver, top = solver_of(plan.aligner), plan.limits.top
    is_core = solver.backend != "python" and solver.settings.gap is None and solver.scheme.whole
    if plan.seeding or not (is_core and plan.can_have_copies) or residues < RESIDUES_A_HIT:
        return False
    if top is not None and top <= min(LARGEST_TOP, residues / RESIDUES_A_HIT):
        return True
    shortest = min(len(query.letters) for query in queries) // (3 if plan.query_code else 1)
    typical_pair = np.median(plan.best_pairs()[list(b"ACGT")])
    return bool(plan.lowest_score(residues, shortest, 0) > 2 / 3 * shortest * typical_pair)


def run_passes(
    plan: Plan, queries: Sequence[Named], chunks: Iterable[ScoredChunk], workers: Workers
) -> Shortlists:
    """`run_pass`, but it scans only for the queries that near matches do not settle.

    For those it goes through `chunks` a second time.
    """
    job, views = Job(solver_of(plan.aligner), workers), plan.views(queries)
    finder, total = _NearFinder(plan, job, views), Shortlists(plan.limits, len(queries))
    shortlist_chunks(plan, BoxAligner(job), views, total, chunks, finder.find)
    size = plan.database_size(total.residues)
    total.add(size)  # the database has grown since some were added
    is_unsettled = np.zeros(len(queries), np.bool_)
    is_unsettled[views.query[_may_matter(finder.missed, plan, total.bars, views, size)]] = True
    unsettled = np.flatnonzero(is_unsettled)
    settled_letters = int(views.letters.lengths[~is_unsettled[views.query]].sum())
    workers.count(settled_letters * total.residues * (2 if plan.target_code else 1))
    if rest := [queries[index] for index in unsettled.tolist()]:
        total.replace(unsettled, run_pass(plan, rest, chunks, workers), size)
    return total


def _may_matter(scores: Floats, plan: Plan, bars: Bars, views: Views, size: float) -> Flags:
    """Whether an alignment of each view, with this score or less, could change the shortlists."""
    # Below the bar, it would need a leader to fail.
    is_barred = bars.is_set[views.query] & (scores < bars.score[views.query])
    at_risk = bars.rate[views.query]
    matters: Flags = (scores >= plan.limits.min_score) & ~(is_barred & (at_risk == 0))
    if plan.aligner.mode == "local":
        matters &= scores > 0
    if plan.statistics:
        max_rates = np.minimum(plan.limits.max_rate(size), np.where(is_barred, at_risk, np.inf))
        known = (column[matters].tolist() for column in (scores, views.letters.lengths, max_rates))
        matters[matters] = np.logical_not(list(map(plan.statistics.rules_out, *known)))
    return matters


class _NearFinder:
    """Finds each view's near matches, and notes the highest score that it may have missed."""

    def __init__(self, plan: Plan, job: Job, views: Views) -> None:
        self._plan, self._job, self._views = plan, job, views
        self._queries = packed(views.letters)
        self.missed = np.full(len(views), -math.inf)

    def find(self, scored: ScoredChunk, database_size: float) -> Iterator[Found]:
        from pairalign.engine._native import find_places

        job, queries, chunk = self._job, self._queries, scored.members
        job.check(queries, chunk, int(queries.lengths.max() + chunk.lengths.max(initial=0)))
        core, query_spans, target_spans = job.native(queries, chunk), queries.spans, chunk.spans
        assert core and query_spans and target_spans
        lowest = functools.cache(functools.partial(self._plan.lowest_score, database_size))
        missed = job.scaled_below([lowest(length, 0) for length in queries.lengths.tolist()])
        results: dict[int, NDArray[Any]] = {}

        def search(part: slice, watcher: Watcher) -> None:
            spans = query_spans.take(part), target_spans
            places = find_places(core, *spans, missed[part], ignoring_progress(watcher))
            assert places is not None
            results[part.start] = places

        groups = max(job.workers.threads, math.ceil(queries.residues / _INDEXED_LETTERS))
        parts = split_evenly(queries.lengths + 1, groups)
        job.workers.run([(0, functools.partial(search, part)) for part, _ in parts])
        self.missed = np.maximum(self.missed, job.unscaled(missed))
        for first, places in sorted(results.items()):
            if self._plan.circular:  # a frame that has run on into another is left empty
                places = places[scored.periods[places["target"]] > 0]
            yield self._found(first, places[np.lexsort((places["target"], places["query"]))])

    def _found(self, first_view: int, places: NDArray[Any]) -> Found:
        rows, members = first_view + places["query"], places["target"]
        whole_views = np.zeros_like(rows), self._views.letters.lengths[rows]
        boxes = Boxes(
            self._job.unscaled(places["score"]), places["start"], places["end"], *whole_views
        )
        best = best_in_runs(starts_a_run(rows, members).cumsum(), boxes.score)
        return Found.of_boxes(self._views, rows, members, boxes, best)
