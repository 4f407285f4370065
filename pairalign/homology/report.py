"""From the shortlists to the hits."""

from collections.abc import Iterator, Sequence

from pairalign.batch.named import Named
from pairalign.hit import Hit, make_hit
from pairalign.homology.notices import Notices
from pairalign.homology.passes import Shortlists
from pairalign.homology.plan import Plan
from pairalign.io import Record


def report(
    plan: Plan, queries: Sequence[Named], shortlists: Shortlists, notices: Notices
) -> Iterator[list[Hit | Record]]:
    """The hits of each query, or the query itself if it has none."""
    size, statistics = plan.database_size(shortlists.residues), plan.statistics
    reported = [shortlist.best(size) for shortlist in shortlists.by_query]
    notices.review(queries, shortlists, reported)
    for query, chosen, shortlist in zip(queries, reported, shortlists.by_query, strict=True):
        hits: list[Hit | Record] = []
        for each in chosen:
            bit_score = evalue = None
            if statistics:
                bit_score = float(statistics.bit_scores(each.alignment.score - each.bias))
                evalue = each.rate * size
            place = each.target, each.alignment, each.strand, each.frames
            is_tied = each.has_tied_copy or each.alignment.score <= shortlist.runner_up_score
            hits.append(make_hit(plan.aligner, query, *place, bit_score, evalue, is_tied))
        yield hits or [Record(query.id, query.description, query.letters, query.quality)]
