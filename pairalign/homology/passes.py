"""One pass of a batch of queries over the database, or over a shard of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pairalign.aligner import solver_of
from pairalign.batch.job import Job
from pairalign.batch.named import Named
from pairalign.batch.workers import Workers
from pairalign.homology.copies import BoxAligner
from pairalign.homology.finders import Found, SeededFinder, find_exactly
from pairalign.homology.judging import Judge
from pairalign.homology.plan import Plan, View
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Shortlist


class Shortlists:
    """The shortlist of each query, and the size of what was searched."""

    def __init__(self, plan: Plan, queries: int) -> None:
        self.by_query = [Shortlist(plan.limits) for _ in range(queries)]
        self.residues = self.targets = 0
        self.is_cut_short = False  # a heuristic met more copies than it aligns

    def follow_with(self, later: "Shortlists", plan: Plan) -> None:
        """Add the next part of the database."""
        self.residues += later.residues
        for held, found in zip(self.by_query, later.by_query, strict=True):
            held.follow_with(found, self.targets, plan.database_size(self.residues))
        self.targets += later.targets
        self.is_cut_short |= later.is_cut_short


def run_pass(
    plan: Plan, queries: Sequence[Named], chunks: Iterable[ScoredChunk], workers: Workers
) -> Shortlists:
    """Shortlist the alignments of each query."""
    job, views = Job(solver_of(plan.aligner), workers), plan.views(queries)
    seeded_views = [view for view in views if plan.seeds(view)]
    exact_views = [view for view in views if not plan.seeds(view)]
    seeded: SeededFinder | None = None

    def find(chunk: ScoredChunk, size: float) -> Iterator[list[Found]]:
        nonlocal seeded
        yield from find_exactly(plan, job, exact_views, chunk, size)
        if seeded_views:
            seeded = seeded or SeededFinder(plan, job, seeded_views, size)
            yield from seeded.find(chunk)

    total = shortlist_chunks(plan, BoxAligner(job), views, len(queries), chunks, find)
    total.is_cut_short = seeded is not None and seeded.is_cut_short
    return total


def shortlist_chunks(
    plan: Plan,
    aligner: BoxAligner,
    views: Sequence[View],
    query_count: int,
    chunks: Iterable[ScoredChunk],
    find: Callable[[ScoredChunk, float], Iterator[list[Found]]],
) -> Shortlists:
    """Judge what `find` gives for each chunk, and for the size of the database up to its end."""
    total = Shortlists(plan, query_count)
    for chunk in chunks:
        chunk.prepare(aligner.reach(max(len(view.letters) for view in views)))
        total.residues += chunk.targets.residues
        size = plan.database_size(total.residues)
        judge = Judge(plan, aligner, chunk, total.targets, size)
        for some in find(chunk, size):
            judge.shortlist(some, total.by_query)
        total.targets += len(chunk.targets)
    return total
