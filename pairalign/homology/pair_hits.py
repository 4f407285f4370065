"""The hits of one batch of pairs, as columns."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.alignment import Alignment
from pairalign.alignments import Alignments
from pairalign.batch.job import Job
from pairalign.batch.pair_streams import Pairs
from pairalign.batch.pairs import align_pairs
from pairalign.hit import Hit, Target, is_nucleotide, make_hit, scored_molecule
from pairalign.hit_columns import HitColumns, or_none
from pairalign.model.collection import Spans
from pairalign.text.fields import either, texts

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
    found = [align_pairs(job, queries, targets) for queries in stranded]
    takes_last = found[-1].scores > found[0].scores
    is_minus = takes_last | (strands[0] == "-")

    def column(name: str) -> Any:
        return np.where(takes_last, getattr(found[-1], name), getattr(found[0], name))

    def text_column(by_strand: Sequence[Spans | None]) -> Spans:
        assert by_strand[0] and by_strand[-1]
        return either(takes_last, by_strand[-1], by_strand[0])

    query_letters = text_column([queries.spans for queries in stranded])
    target_letters, scores = text_column([targets.spans]), column("scores")
    top, bottom, left, right = map(
        column, ("query_starts", "query_ends", "target_starts", "target_ends")
    )
    alignments = functools.partial(_chosen, found, takes_last)
    bit_scores = evalues = np.full(len(scores), np.nan)
    if judge:
        letters = query_letters, target_letters
        bit_scores, evalues = judge.bit_scores_and_evalues(alignments(), scores, *letters)
    figures = is_minus, bit_scores, evalues
    return HitColumns(
        queries=pairs.queries,
        targets=pairs.targets,
        make_hits=functools.cache(lambda: _hits(aligner, pairs, alignments(), figures)),
        hit_rows=np.arange(len(scores)),
        query_rows=pairs.query_rows,
        target_rows=pairs.target_rows,
        query_start=np.where(is_minus, given.lengths - bottom, top),
        query_end=np.where(is_minus, given.lengths - top, bottom),
        target_start=left,
        target_end=right,
        query_frame=np.zeros_like(top),
        target_frame=np.zeros_like(top),
        target_index=pairs.targets.first_position + pairs.target_rows,
        target_length=targets.lengths,
        positives=column("positives"),
        score=scores,
        bit_score=bit_scores,
        evalue=evalues,
        is_minus=is_minus,
        has_strands=is_minus | _are_nucleotides(aligner, query_letters),
        cigar=text_column([texts(each.cigars) for each in found]),
        query_stretch=query_letters.within(top, bottom),
        target_stretch=target_letters.within(left, right),
    )


def _chosen(by_strand: list[Alignments], takes_last: NDArray[np.bool_]) -> Iterator[Alignment]:
    for is_last, *both in zip(takes_last.tolist(), *by_strand, strict=True):
        yield both[is_last]


def _are_nucleotides(aligner: Aligner, queries: Spans) -> Any:
    if scored := scored_molecule(aligner):
        return scored == "nucleotide"
    return np.array([is_nucleotide(None, query.decode()) for query in queries.each()])


def _hits(
    aligner: Aligner, pairs: Pairs, alignments: Iterator[Alignment], figures: Sequence[Any]
) -> list[Hit]:
    query_at = functools.lru_cache(maxsize=1)(pairs.queries.named)
    target_at = functools.cache(lambda row: Target.of(pairs.targets.named(row)))
    columns = (column.tolist() for column in (pairs.query_rows, pairs.target_rows, *figures))
    hits = []
    for found, query, target, is_minus, *statistics in zip(alignments, *columns, strict=True):
        bit_score, evalue = map(or_none, statistics)
        sides, strand = (query_at(query), target_at(target)), "-" if is_minus else "+"
        hits.append(make_hit(aligner, *sides, found, strand, (0, 0), bit_score, evalue))
    return hits
