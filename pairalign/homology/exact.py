"""The exact search: score every target, and trace only those that are reported."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner
from pairalign.batch.layout import Layout
from pairalign.batch.pairs import align_pairs
from pairalign.batch.tables import score_windows
from pairalign.batch.workers import Workers
from pairalign.hit import Hit
from pairalign.homology.chunks import Chunks
from pairalign.homology.shortlist import Candidate, Limits, merge, survivors
from pairalign.homology.statistics import Statistics
from pairalign.model.collection import Collection
from pairalign.model.modes import ANY_START
from pairalign.named import Named, collection_of

_MOST_SCORES = 1 << 22  # held at a time
_MOST_TRACED = 4096


class ExactSearch:
    """One pass over the database for a batch of queries."""

    def __init__(
        self,
        aligner: Aligner,
        workers: Workers,
        statistics: Statistics | None,
        limits: Limits,
        strands: Sequence[str],
    ) -> None:
        self._aligner, self._job = aligner, aligner._job(workers)
        self._statistics, self._limits, self._strands = statistics, limits, strands

    def hits(self, queries: Sequence[Named], chunks: Chunks) -> Iterator[Hit]:
        """The hits of each query in turn."""
        collection_of(queries, "query").check_letters(self._job.scheme, "query")
        shortlists: list[list[Candidate]] = [[] for _ in queries]
        residues = targets_before = 0
        for chunk in chunks:
            residues += chunk.residues
            letters: dict[tuple[int, int], bytes] = {}  # so that queries share a target's copy
            for row, strand, scores, layout in self._scan(queries, chunk):
                length = len(queries[row].letters)
                found = []
                for index, score, rate in self._select(length, scores, chunk, layout, residues):
                    start, end = chunk.offsets[index : index + 2].tolist()
                    span = layout.stretch(index, scores) if layout else (start, end)
                    if span not in letters:
                        letters[span] = bytes(chunk.members[slice(*span)])  # type: ignore[arg-type]
                    position = targets_before + index
                    name = str(position) if chunk.ids is None else chunk.ids[index]
                    place = end - start, span[0] - start, letters[span]
                    found.append(Candidate(score, rate, position, strand, name, *place))
                shortlists[row] = merge(shortlists[row], found, self._limits, residues)
            targets_before += len(chunk)
        reported = [
            (query, candidate)
            for query, shortlist in zip(queries, shortlists, strict=True)
            for candidate in shortlist[: self._limits.top]
        ]
        for start in range(0, len(reported), _MOST_TRACED):
            yield from self._trace(reported[start : start + _MOST_TRACED], residues)

    def _scan(
        self, queries: Sequence[Named], chunk: Collection
    ) -> Iterator[tuple[int, str, NDArray[Any], Layout | None]]:
        strands = [(row, strand) for row in range(len(queries)) for strand in self._strands]
        step = max(1, _MOST_SCORES // (len(chunk) + chunk.residues // 1024 + 1))
        for start in range(0, len(strands), step):
            part = strands[start : start + step]
            oriented = Collection.of([queries[row].on_strand(way) for row, way in part], "query")
            oriented.ids = [queries[row].id for row, _ in part]
            table, layout = score_windows(self._job, oriented, chunk)
            for (row, strand), scores in zip(part, table, strict=True):
                yield row, strand, scores, layout

    def _select(
        self,
        query_length: int,
        window_scores: NDArray[Any],
        chunk: Collection,
        layout: Layout | None,
        residues: int,
    ) -> Iterator[tuple[int, float, float]]:
        """The index, score and rate of each target of the chunk that is worth keeping."""
        scores = layout.best_of_windows(window_scores) if layout else window_scores
        statistics, limits = self._statistics, self._limits
        lowest = limits.min_score
        if statistics:
            lowest = max(lowest, statistics.lowest_score(query_length, limits.max_rate(residues)))
        indices = np.flatnonzero(scores >= lowest)
        if self._job.scheme.ends & ANY_START:  # a local score of 0 is no alignment
            indices = indices[scores[indices] > 0]
        indices = indices[np.argsort(-scores[indices], kind="stable")]
        rates = np.zeros(len(indices))
        if statistics and len(indices):
            lengths = chunk.offsets[indices + 1] - chunk.offsets[indices]
            rates = statistics.rates(scores[indices], query_length, lengths)
        kept = survivors(rates, limits, residues)
        indices = indices[kept]
        return zip(indices.tolist(), scores[indices].tolist(), rates[kept].tolist(), strict=True)

    def _trace(self, reported: list[tuple[Named, Candidate]], residues: int) -> Iterator[Hit]:
        alignments = align_pairs(
            self._job,
            Collection.of([query.on_strand(each.strand) for query, each in reported], "query"),
            Collection.of([each.letters for _, each in reported], "target"),
        )
        statistics = self._statistics
        bits = statistics.bit_scores(alignments.scores).tolist() if statistics else None
        for k, ((query, each), alignment) in enumerate(zip(reported, alignments, strict=True)):
            yield Hit(
                query_id=query.id,
                query_index=query.position,
                query_sequence=query.letters,
                query_quality=query.quality,
                aligner=self._aligner,
                _target_letters=each.letters if self._aligner.mode == "semiglobal" else None,
                target_id=each.target_id,
                target_index=each.target_index,
                target_length=each.target_length,
                strand=each.strand,
                bit_score=bits[k] if bits else None,
                evalue=each.rate * residues if statistics else None,
                alignment=alignment._shifted(each.offset) if each.offset else alignment,
            )
