"""Turning the alignments of one chunk into candidates, with their names and E-values."""

import math
from typing import Any

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Floats, Integers, Lookup
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.plan import Plan
from pairalign.homology.ranking import Candidates, TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.statistics.evalues import counted_lengths

_MAX_EVALUES_PER_CALL = 1 << 15  # This keeps the temporary arrays in the cache.


class Judge:
    """Applies the limits and the statistics. In each method, `pairs` names each row's sequences."""

    def __init__(self, plan: Plan, extender: Extender, top: TopHits) -> None:
        self.plan, self.extender, self.top = plan, extender, top
        self._frames, self._chunk = extender.frames, extender.chunk

    def is_similar(self, pairs: Regions, found: AlignmentColumns) -> Flags:
        """Whether each alignment reaches the limits on identity and coverage."""
        passes = self.extender.has_room(pairs, found)
        if identity := self.plan.limits.similarity.identity:
            passes &= found.tally.identity >= identity
        return passes

    def similarity_cutoffs(self, pairs: Regions) -> Floats:
        """For each pair, the lowest score that can reach the limits on identity and coverage."""
        cutoffs: Floats = self.plan.similarity_cutoffs(np.maximum(*self.extender.min_spans(pairs)))
        return cutoffs

    def score_cutoffs(self, pairs: Regions, evalue: float = math.inf) -> Floats:
        """For each pair, the lowest score that can reach all the limits, and `evalue` too."""
        cutoffs = self.plan.score_cutoffs(self.top.database_size, *self._lengths(pairs), evalue)
        return np.maximum(cutoffs, self.similarity_cutoffs(pairs))

    def evalues_per_residue(self, scores: Any, pairs: Regions, biases: Any = 0.0) -> Floats:
        """The E-value of each pair's score, divided by the size of the database."""
        evalues = np.zeros(len(scores))
        if statistics := self.plan.statistics:
            columns = scores, *self._lengths(pairs), np.broadcast_to(biases, len(scores))
            for start in range(0, len(scores), _MAX_EVALUES_PER_CALL):
                part = slice(start, start + _MAX_EVALUES_PER_CALL)
                evalues[part] = statistics.rates(*(column[part] for column in columns))
        return evalues

    def target_indices(self, pairs: Regions) -> Integers:
        """The position of each pair's target in the database."""
        return self.top.target_count + pairs.target // self._chunk.frames_per_target

    def candidates(self, pairs: Regions, found: AlignmentColumns) -> Candidates:
        """The alignments as hits, with their E-values per residue."""
        plan, chunk, frames = self.plan, self._chunk, self._frames.take(pairs.query)
        queries, targets = frames.letters, chunk.frames.spans.take(pairs.target)
        biases = plan.correction.biases(found, queries, targets) if plan.correction else 0.0
        uncorrected = per_residue = self.evalues_per_residue(found.score, pairs)
        columns: dict[str, Any] = {}
        if plan.statistics:
            per_residue = self.evalues_per_residue(found.score, pairs, biases)
            columns["bit_score"] = plan.statistics.bit_scores(found.score - biases)
        target_rows = pairs.target // chunk.frames_per_target
        if plan.aligner.mode == "semiglobal":
            columns["target_letters"] = Lookup(chunk.whole_targets, target_rows)
        target_frames, located = chunk.locate(pairs.target, found)
        return Candidates.of_pairs(
            aligner=plan.aligner,
            queries=self.top.candidates.queries,
            query_rows=frames.query,
            targets=chunk.targets,
            target_rows=target_rows,
            target_index=self.target_indices(pairs),
            strand=frames.strand,
            query_frame=frames.frame,
            target_frame=target_frames,
            alignment=located,
            query_stretch=queries.within(found.query_start, found.query_end),
            target_stretch=targets.within(found.target_start, found.target_end),
            evalue_per_residue=per_residue,
            uncorrected_per_residue=uncorrected,
            **columns,
        )

    def _lengths(self, pairs: Regions) -> tuple[Integers, Integers]:
        """The lengths of each pair's frames, as the statistics count them."""
        targets = counted_lengths(self.plan.molecule, self._chunk.lengths[pairs.target])
        return self._frames.letters.lengths[pairs.query], targets
