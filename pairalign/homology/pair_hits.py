"""The hits of one batch of pairs, as columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pairalign.aligner import Aligner
from pairalign.batch.pair_streams import Pairs
from pairalign.batch.traced import Traced
from pairalign.hit_columns import HitColumns
from pairalign.parallel.job import Job
from pairalign.parallel.pairs import align_pairs
from pairalign.text.fields import either

if TYPE_CHECKING:
    from pairalign.homology.evalues import PairJudge


def align_batch(
    job: Job, aligner: Aligner, strands: Sequence[str], judge: PairJudge | None, pairs: Pairs
) -> HitColumns:
    """Each pair on the better of the strands; on the first if they score the same."""
    given, targets = pairs.sides()
    if "-" in strands:  # so that an error counts positions along the query as given
        given.check_letters(job.scheme, "query")
    stranded = [given if strand == "+" else given.reverse_complements() for strand in strands]
    found = [Traced.of(align_pairs(job, queries, targets)) for queries in stranded]
    count, takes_last = len(given), found[-1].score > found[0].score
    traced = Traced.stacked(found).take(np.arange(count) + count * takes_last)
    query_letters = either(takes_last, stranded[-1].spans, stranded[0].spans)
    bit_scores = evalues = np.full(count, np.nan)
    if judge:
        bit_scores, evalues = judge.bit_scores_and_evalues(traced, query_letters, targets.spans)
    return HitColumns(
        source=aligner,
        queries=pairs.queries,
        targets=pairs.targets,
        query_rows=pairs.query_rows,
        target_rows=pairs.target_rows,
        traced=traced,
        query_stretch=query_letters.within(traced.query_start, traced.query_end),
        target_stretch=targets.spans.within(traced.target_start, traced.target_end),
        is_minus=takes_last | (strands[0] == "-"),
        query_frame=np.zeros(count, np.int64),
        target_frame=np.zeros(count, np.int64),
        target_index=pairs.targets.first_position + pairs.target_rows,
        target_length=targets.lengths,
        bit_score=bit_scores,
        evalue=evalues,
        is_tied=np.zeros(count, np.bool_),
        is_open=pairs.is_open,
    )
