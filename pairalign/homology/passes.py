"""One pass of a batch of queries over the database, or over a shard of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pairalign.aligner import solver_of
from pairalign.batch.named import Named
from pairalign.homology.boxes import BoxAligner
from pairalign.homology.finders import Found, SeededFinder, find_exactly
from pairalign.homology.judging import Judge
from pairalign.homology.plan import Plan, Views
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Shortlists
from pairalign.parallel.job import Job
from pairalign.parallel.workers import Workers


def run_pass(
    plan: Plan, queries: Sequence[Named], chunks: Iterable[ScoredChunk], workers: Workers
) -> Shortlists:
    """Shortlist the alignments of each query."""
    job, views = Job(solver_of(plan.aligner), workers), plan.views(queries)
    total, is_seeded = Shortlists(plan.limits, len(queries)), plan.seeds(views)
    exact_views = views.take(~is_seeded)
    seeded: SeededFinder | None = None

    def find(chunk: ScoredChunk, size: float) -> Iterator[Found]:
        nonlocal seeded
        yield from find_exactly(plan, job, exact_views, chunk, size, total.bars)
        if is_seeded.any():
            seeded = seeded or SeededFinder(plan, job, views.take(is_seeded), size)
            yield from seeded.find(chunk)

    shortlist_chunks(plan, BoxAligner(job), views, total, chunks, find)
    total.is_cut_short = seeded is not None and seeded.is_cut_short
    return total


def shortlist_chunks(
    plan: Plan,
    aligner: BoxAligner,
    views: Views,
    total: Shortlists,
    chunks: Iterable[ScoredChunk],
    find: Callable[[ScoredChunk, float], Iterator[Found]],
) -> None:
    """Judge what `find` gives for each chunk, and for the size of the database up to its end."""
    for chunk in chunks:
        chunk.prepare(aligner.reach(int(views.letters.lengths.max())))
        total.residues += chunk.targets.residues
        size = plan.database_size(total.residues)
        judge = Judge(plan, aligner, chunk, total, size)
        for found in find(chunk, size):
            judge.shortlist(found)
        total.targets += len(chunk.targets)
