"""A short cut for the exact search, where only a query's near matches can be hits.

One pass over the database finds, for all queries at once, every alignment above a score that is
close to perfect; csrc/pair/pieces.h has the proof. If the limits, or a top that those alignments
fill, leave no room for a lower score, the query needs no scan.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import solver_of
from pairalign.batch.job import Job, split_evenly
from pairalign.batch.named import Named
from pairalign.batch.workers import Workers, ignoring_progress
from pairalign.engine.protocol import Watcher
from pairalign.homology.copies import Box, BoxAligner
from pairalign.homology.finders import Found
from pairalign.homology.passes import Shortlists, run_pass, shortlist_chunks
from pairalign.homology.plan import Plan, View
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Shortlist
from pairalign.model.collection import Collection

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
    finder = _NearFinder(plan, job, views)
    total = shortlist_chunks(plan, BoxAligner(job), views, len(queries), chunks, finder.find)
    size = plan.database_size(total.residues)
    for shortlist in total.by_query:
        shortlist.add([], size)  # the database has grown since some were added
    unsettled = {
        view.query
        for view, missed in zip(views, finder.missed.tolist(), strict=True)
        if _may_matter(missed, plan, total.by_query[view.query], len(view.letters), size)
    }
    settled_letters = sum(len(view.letters) for view in views if view.query not in unsettled)
    workers.count(settled_letters * total.residues * (2 if plan.target_code else 1))
    if rest := sorted(unsettled):
        scanned = run_pass(plan, [queries[index] for index in rest], chunks, workers)
        for index, shortlist in zip(rest, scanned.by_query, strict=True):
            total.by_query[index] = shortlist
    return total


def _may_matter(score: float, plan: Plan, shortlist: Shortlist, length: int, size: float) -> bool:
    """Whether an alignment with this score or less could change the shortlist."""
    statistics, max_rate = plan.statistics, plan.limits.max_rate(size)
    if score < plan.limits.min_score or (score <= 0 and plan.aligner.mode == "local"):
        return False
    if shortlist.bar and score < shortlist.bar[0]:
        max_rate = min(max_rate, shortlist.bar[2])  # it would need a leader to fail
        if not max_rate:
            return False
    return not (statistics and statistics.rules_out(score, length, max_rate))


class _NearFinder:
    """Finds each view's near matches, and notes the highest score that it may have missed."""

    def __init__(self, plan: Plan, job: Job, views: Sequence[View]) -> None:
        self._plan, self._job, self._views = plan, job, views
        self._queries = Collection.of([view.letters for view in views], "query")
        self.missed = np.full(len(views), -math.inf)

    def find(self, scored: ScoredChunk, database_size: float) -> Iterator[list[Found]]:
        from pairalign.engine._native import find_places

        job, queries, chunk = self._job, self._queries, scored.members
        job.check(queries, chunk, int(queries.lengths.max() + chunk.lengths.max(initial=0)))
        core, query_spans, target_spans = job.native(queries, chunk), queries.spans, chunk.spans
        assert core and query_spans and target_spans
        lowest = functools.cache(functools.partial(self._plan.lowest_score, database_size))
        missed = job.scaled_below([lowest(length, 0) for length in queries.lengths.tolist()])
        results: dict[int, NDArray[Any]] = {}

        def search(part: slice, watcher: Watcher) -> None:
            spans = query_spans.part(part), target_spans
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
            yield list(self._by_view(first, places))

    def _by_view(self, first_view: int, places: NDArray[Any]) -> Iterator[Found]:
        scores = self._job.unscaled(places["score"]).tolist()
        boxes = map(Box, scores, places["start"].tolist(), places["end"].tolist())
        rows = zip(places["query"].tolist(), places["target"].tolist(), boxes, strict=True)
        for view, own in itertools.groupby(rows, lambda row: row[0]):
            by_member: dict[int, list[Box]] = {}
            for _, member, box in own:
                by_member.setdefault(member, []).append(box)
            every = list(by_member.values())
            best = [max(each, key=lambda box: box.score) for each in every]
            columns = np.array(list(by_member)), np.array([box.score for box in best])
            yield Found(
                self._views[first_view + view], *columns, best.__getitem__, every.__getitem__
            )
