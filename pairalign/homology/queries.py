"""The queries of a search as they are scored: on each strand, or in each frame."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Columns, Floats, Integers
from pairalign.arrays.spans import Spans
from pairalign.homology.limits import min_spans
from pairalign.homology.plan import Plan
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.translation import FRAMES, translated
from pairalign.text.fields import either


@dataclasses.dataclass(eq=False)
class QueryFrames(Columns):
    """A row for each strand or frame that is searched, which BLAST calls a context.

    The rows of one query are together.
    """

    query: Integers  # its row in the batch of queries
    strand: NDArray[np.str_]
    frame: Integers  # 0 if the query is not translated
    letters: Spans
    min_span: Integers  # the fewest of its letters in a hit, by the limit on coverage


def frames_of(plan: Plan, queries: SequenceBatch) -> QueryFrames:
    """The strands or frames that a plan searches, with their letters checked."""
    count = len(queries)
    if plan.query_code is None:
        queries.check_letters(plan.solver.scheme, "query")
        twice = queries.take(np.repeat(np.arange(count), 2))
        frames, is_minus = np.zeros(2 * count, np.int64), np.tile([False, True], count)
        letters = either(is_minus, twice.on_strand("-").spans, twice.spans)
    else:
        frames = np.tile(FRAMES, count)
        is_minus = frames < 0
        letters = translated(queries, plan.query_code, plan.solver.scheme, "query").spans
    rows, strands = np.arange(len(frames)) * count // len(frames), np.where(is_minus, "-", "+")
    coverage = plan.limits.similarity.query_coverage
    spans = min_spans(coverage, queries.lengths[rows], plan.is_translated("query"))
    return QueryFrames(rows, strands, frames, letters, spans).take(np.isin(strands, plan.strands))


def perfect_scores(plan: Plan, letters: Spans, side: str = "query") -> Floats:
    """For each sequence of this side, the score if each of its letters met its best partner."""
    settings, scheme = plan.solver.settings, plan.solver.scheme
    by_code = np.full(256, max(settings.match or 0, settings.mismatch or 0), np.float64)
    if settings.matrix is not None:
        by_code[: len(scheme.rows)] = settings.matrix.array.max(axis=1 if side == "query" else 0)
    return letters.sums(by_code.clip(0)[list(scheme.code_of)])
