"""Tracing the candidates that are reported."""

from collections.abc import Iterator, Sequence

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment, shifted
from pairalign.batch.job import Job
from pairalign.batch.named import Named, batched
from pairalign.batch.pairs import align_pairs
from pairalign.batch.workers import Workers
from pairalign.engine import make_solver
from pairalign.hit import Hit, Target, make_hit
from pairalign.homology.passes import Shortlists
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Candidate
from pairalign.io import Record
from pairalign.model.collection import Collection

_MOST_TRACED = 4096


def report(
    plan: Plan, queries: Sequence[Named], shortlists: Shortlists, workers: Workers
) -> Iterator[Hit | Record]:
    """The hits of each query, or the query itself if it has none."""
    reported = (shortlist[: plan.limits.top] for shortlist in shortlists.by_query)
    size, statistics = plan.database_size(shortlists.residues), plan.statistics
    groups = batched(
        zip(queries, reported, strict=True), lambda pair: len(pair[1]), _MOST_TRACED, len(queries)
    )
    for group in groups:
        alignments = _trace(plan.aligner, [each for _, chosen in group for each in chosen], workers)
        workers.hide_bar()
        for query, chosen in group:
            if not chosen:
                yield Record(query.id, "", query.letters, query.quality)
            for each, alignment in zip(chosen, alignments, strict=False):
                name = str(each.target_index) if each.target_id is None else each.target_id
                yield make_hit(
                    plan.aligner,
                    query,
                    Target(each.target_index, name, each.target_length, each.target_letters),
                    shifted(alignment, each.query_offset, each.target_offset),
                    each.strand,
                    (each.query_frame, each.target_frame),
                    float(statistics.bit_scores(each.score)) if statistics else None,
                    each.rate * size if statistics else None,
                )


def _trace(aligner: Aligner, candidates: list[Candidate], workers: Workers) -> Iterator[Alignment]:
    traced = {}
    for is_global in {each.is_global for each in candidates}:
        some = [each for each in candidates if each.is_global == is_global]
        solver = solver_of(aligner)
        if is_global:
            solver = make_solver(solver.settings._replace(mode="global"))
        queries = Collection.of([each.query_letters for each in some], "query")
        targets = Collection.of([each.target_letters for each in some], "target")
        traced[is_global] = iter(align_pairs(Job(solver, workers), queries, targets))
    return (next(traced[each.is_global]) for each in candidates)
