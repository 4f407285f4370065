"""Tracing the candidates that are reported."""

from collections.abc import Iterator, Sequence

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.batch.pairs import align_pairs
from pairalign.batch.workers import Workers
from pairalign.hit import Hit
from pairalign.homology.passes import Shortlists
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Candidate
from pairalign.io import Record
from pairalign.model.collection import Collection
from pairalign.named import Named, batched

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
                has_overhangs = plan.aligner.mode == "semiglobal" and not (
                    each.query_frame or each.target_frame
                )
                yield Hit(
                    query_id=query.id,
                    query_index=query.position,
                    target_id=str(each.target_index) if each.target_id is None else each.target_id,
                    target_index=each.target_index,
                    target_length=each.target_length,
                    strand=each.strand,
                    query_frame=each.query_frame,
                    target_frame=each.target_frame,
                    bit_score=float(statistics.bit_scores(each.score)) if statistics else None,
                    evalue=each.rate * size if statistics else None,
                    alignment=alignment._shifted(each.query_offset, each.target_offset),
                    aligner=plan.aligner,
                    query_sequence=query.letters,
                    query_quality=query.quality,
                    _target_letters=each.target_letters if has_overhangs else None,
                )


def _trace(aligner: Aligner, candidates: list[Candidate], workers: Workers) -> Iterator[Alignment]:
    traced = {}
    for is_global in {each.is_global for each in candidates}:
        some = [each for each in candidates if each.is_global == is_global]
        tracer = (
            Aligner(**{**aligner._settings._asdict(), "mode": "global"}) if is_global else aligner
        )
        queries = Collection.of([each.query_letters for each in some], "query")
        targets = Collection.of([each.target_letters for each in some], "target")
        traced[is_global] = iter(align_pairs(tracer._job(workers), queries, targets))
    return (next(traced[each.is_global]) for each in candidates)
