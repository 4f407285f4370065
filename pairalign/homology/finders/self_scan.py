"""The scan of a database against itself, which scores each pair only once.

With a symmetric scoring, the score of query i in target j is also that of query j in target i. So
a pass keeps the scores that a later query could report, and later passes skip the targets that
have already been queries.
"""

import dataclasses
import functools
from collections.abc import Iterator

import numpy as np

from pairalign.arrays.columns import Floats
from pairalign.homology.finders.scan import ScanFinder
from pairalign.homology.plan import Plan
from pairalign.homology.queries import QueryFrames
from pairalign.homology.ranking import Cutoffs, TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.statistics.evalues import counted_lengths
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.scans import LONG_TARGET
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.sources import SequenceStream

_MAX_KEPT_SCORES = 1 << 20  # With more, the remaining queries are scanned as usual.
_MAX_LAYOUTS = 32  # Skipping more targets means laying out the others again, which takes time.


def is_self_search(plan: Plan, queries: SequenceStream, targets: SequenceBatch) -> bool:
    """Whether the queries start as the database does, and each pair has one score either way."""
    is_one_frame = plan.strands == ("+",) and plan.query_code is plan.target_code is None
    is_symmetric = plan.aligner.mode == "local" and plan.solver.scheme.is_symmetric
    if not (is_one_frame and is_symmetric) or plan.circular or plan.profile:
        return False
    is_as_long = queries.residues in (None, targets.residues)
    return is_as_long and list(queries.head) == list(targets.take(slice(len(queries.head))))


def beats_pigeonhole(plan: Plan) -> bool:
    """Whether few queries would be settled: a protein's second hit is seldom nearly perfect."""
    return plan.molecule == "protein" and plan.running_top != 1 and plan.limits.min_score < 0


class _KeptScores:
    """What the passes so far have found for later queries. It stays with the chunk."""

    def __init__(self, targets: SequenceBatch) -> None:
        self._targets = targets
        self.next_query = 0
        self.unskipped = np.arange(len(targets))  # the targets that a pass still scans
        self.is_full = False
        self._pending: list[Regions] = []  # of the queries that are not yet skipped as targets
        self._mirrored: list[Regions] = []

    def keep(self, regions: Regions) -> None:
        """Take regions whose queries are numbered as the targets are."""
        self._pending.append(regions.take(regions.is_best & (regions.target > regions.query)))
        self.is_full |= sum(map(len, self._pending + self._mirrored)) > _MAX_KEPT_SCORES
        if self.is_full:
            self._pending.clear()

    def advance(self, count: int) -> None:
        """Note that so many more queries are done, and skip them as targets if that pays."""
        self.next_query += count
        done = self.next_query - (len(self._targets) - len(self.unskipped))
        if self.is_full or done * _MAX_LAYOUTS < len(self._targets):
            return
        self.unskipped, lengths = self.unskipped[done:], self._targets.lengths
        self._mirrored += [
            Regions(
                query=each.target,
                target=each.query,
                query_end=lengths[each.target],
                target_end=lengths[each.query],
                score=each.score,
            )
            for each in self._pending
        ]
        self._pending.clear()
        if self._mirrored:
            mirrored = Regions.concatenate(self._mirrored)
            later = np.flatnonzero(mirrored.query >= self.next_query)
            keys = mirrored.query[later] * len(lengths) + mirrored.target[later]
            self._mirrored = [mirrored.take(later[keys.argsort(kind="stable")])]

    def for_next(self, count: int) -> Iterator[Regions]:
        """The regions of the next queries in the skipped targets."""
        for mirrored in self._mirrored:
            ends = mirrored.query.searchsorted([self.next_query, self.next_query + count])
            own = mirrored.take(slice(*ends))
            own.query = own.query - self.next_query
            yield own


class SelfScanFinder(ScanFinder):
    """For a database of one chunk. A pass whose queries are not the next targets just scans."""

    _shortest = 0  # of the later queries

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        if _KeptScores not in chunk.between_passes:
            chunk.between_passes[_KeptScores] = _KeptScores(chunk.frames)
        kept = chunk.between_passes[_KeptScores]
        first, count = kept.next_query, len(self.frames)
        self._shortest = int(chunk.lengths[first:].min(initial=LONG_TARGET))
        if list(self.frames.letters.each()) != list(chunk.frames.take(slice(first, first + count))):
            yield from self.scan(chunk, top)
            return
        for regions in kept.for_next(count):
            top.stage_counts["mirrored scores"] += len(regions)
            yield regions
        for regions in self.scan(chunk, top, kept.unskipped):
            kept.keep(dataclasses.replace(regions, query=regions.query + first))
            yield regions
        kept.advance(count)

    def _score_cutoffs(
        self, frames: QueryFrames, size: float, top: Cutoffs | None = None
    ) -> Floats:
        """Low enough for each pair the other way round too."""
        cutoff = functools.cache(functools.partial(self._plan.score_cutoff, size))
        lengths = counted_lengths(self._plan.molecule, frames.letters.lengths).tolist()
        mirrored = [(cutoff(self._shortest, n), cutoff(LONG_TARGET, n)) for n in lengths]
        return np.minimum(super()._score_cutoffs(frames, size, top), mirrored)
