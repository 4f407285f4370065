"""From the shortlists to the hits."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Integers
from pairalign.batch.columns import NamedColumns
from pairalign.batch.named import Named
from pairalign.hit_columns import HitColumns
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Candidates, Shortlists

_HITS_A_BATCH = 8192


def report(
    plan: Plan, queries: Sequence[Named], shortlists: Shortlists, hits_only: bool
) -> Iterator[HitColumns]:
    """The hits of some queries at a time, and unless `hits_only`, those queries that have none."""
    size, statistics = plan.database_size(shortlists.residues), plan.statistics
    named, chosen = NamedColumns.of(queries, "query"), shortlists.candidates
    firsts = chosen.query.searchsorted(np.arange(len(queries) + 1))
    cuts = np.flatnonzero(np.diff(firsts[:-1] // _HITS_A_BATCH)) + 1
    for start, end in itertools.pairwise([0, *cuts.tolist(), len(queries)]):
        some = chosen.take(slice(firsts[start], firsts[end]))
        bit_scores = evalues = np.full(len(some.query), np.nan)
        if statistics:
            bit_scores = statistics.bit_scores(some.traced.score - some.bias)
            evalues = some.rate * size
        targets, rows, lengths = _targets_of(some)
        is_outrun = some.traced.score <= shortlists.runner_up_score[some.query]
        without_hit = start + np.flatnonzero(np.diff(firsts[start : end + 1]) == 0)
        yield HitColumns(
            source=plan.aligner,
            queries=named,
            targets=targets,
            query_rows=some.query,
            target_rows=rows,
            traced=some.traced,
            query_stretch=Spans.of(some.query_stretch.tolist()),
            target_stretch=Spans.of(some.target_stretch.tolist()),
            is_minus=some.is_minus.astype(np.bool_),
            query_frame=some.query_frame,
            target_frame=some.target_frame,
            target_index=some.position,
            target_length=lengths[rows],
            bit_score=bit_scores,
            evalue=evalues,
            is_tied=np.logical_or(some.has_tied_copy, is_outrun),
            without_hit=[] if hits_only else without_hit.tolist(),
        )


def _targets_of(found: Candidates) -> tuple[NamedColumns, Integers, Integers]:
    """Each target once, the row of each candidate among them, and their lengths."""
    _, firsts, rows = np.unique(found.position, return_index=True, return_inverse=True)
    targets = found.target[firsts].tolist()
    named = [Named(0, each.id, each.letters.decode(), None, each.description) for each in targets]
    lengths = np.array([each.length for each in targets], np.int64)
    return NamedColumns.of(named, "target"), rows, lengths
