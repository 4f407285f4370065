"""The finder of the fast method. Spaced seeds choose the pairs, which are then scored exactly.

csrc/seeded/spaced.h has the filter, and shapes.py its settings. Short pairs are scored whole, so
their hits are those of the exact search. seed_windows.py deals with long ones. A sequence with too
few letters outside low complexity is scanned.
"""

import dataclasses
import functools
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import starts_a_run
from pairalign.engine.protocol import Watcher
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.finders.finder import Finder
from pairalign.homology.finders.scan import ScanFinder
from pairalign.homology.finders.seed_windows import copies_around
from pairalign.homology.finders.seeded import has_plain_letters
from pairalign.homology.finders.shapes import LONGEST_WHOLE, spaced_seeding
from pairalign.homology.judging import Judge
from pairalign.homology.plan import Plan
from pairalign.homology.queries import QueryFrames
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.scans import score_table
from pairalign.parallel.workers import ignoring_progress
from pairalign.sequences.batch import SequenceBatch

if TYPE_CHECKING:
    from pairalign.engine._native import SpacedText

_MIN_SCANNED_SHARE, _MIN_SCANNED_TARGETS = 0.4, 64
_MAX_INDEXED_LETTERS = 1 << 20  # at a time, so that the table stays in the cache
_MAX_UNMERGED_HITS = 1 << 20


class SpacedFinder(Finder):
    """Yields the pairs that have a good seed hit, or the copies around those hits."""

    name = "spaced"

    @classmethod
    def accepts(cls, plan: Plan, frames: QueryFrames) -> Flags:
        return has_plain_letters(plan, frames)

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        queries = self.frames.letters
        self._job.check_all_pairs(SequenceBatch.of_spans(queries), chunk.frames)
        query_text, target_text = self._texts(chunk)
        shortest = spaced_seeding(self._plan).shortest
        query_seeds = query_text.unmasked >= shortest
        target_seeds = np.minimum(target_text.unmasked, chunk.lengths) >= shortest

        rows, targets, diagonals = self._seed_hits(chunk, query_text, target_text)
        pairs = Regions(
            query=rows,
            target=targets,
            query_end=queries.lengths[rows],
            target_end=chunk.frames.lengths[targets],
            score=np.zeros(len(rows)),
        )
        is_kept, is_first = query_seeds[rows] & target_seeds[targets], starts_a_run(rows, targets)
        is_whole = np.maximum(pairs.query_end, chunk.lengths[targets]) <= LONGEST_WHOLE
        top.stage_counts.update({"seed hits": len(rows), "seeded pairs": int(is_first.sum())})
        judge = Judge(self._plan, Extender(self._job, self.frames, chunk), top)
        whole = self._scored(pairs.take(is_kept & is_whole & is_first), judge.extender)
        yield whole.take(whole.score >= judge.score_cutoffs(whole))
        if (is_long := is_kept & ~is_whole).any():
            yield copies_around(pairs.take(is_long), diagonals[is_long], judge)

        yield from self._scan(chunk, top, ~query_seeds, None)
        if len(scanned := np.flatnonzero(~target_seeds & (chunk.frames.lengths > 0))):
            top.stage_counts["scanned targets"] += len(scanned)
            yield from self._scan(chunk, top, query_seeds, scanned)

    def _scan(
        self, chunk: TargetChunk, top: TopHits, is_scanned: Flags, targets: Integers | None
    ) -> Iterator[Regions]:
        """The exact search for some of the frames."""
        rows = np.flatnonzero(is_scanned)
        finder = ScanFinder(self._plan, self._job, self.frames.take(rows))
        for regions in finder.scan(chunk, top, targets):
            yield dataclasses.replace(regions, query=rows[regions.query])

    def _scored(self, pairs: Regions, extender: Extender) -> Regions:
        """With their scores. A query that has many of the targets is quicker to scan."""
        targets, scores = extender.chunk.frames, np.zeros(len(pairs))
        letters = np.bincount(pairs.query, pairs.target_end)
        is_scanned = letters > _MIN_SCANNED_SHARE * targets.residues
        is_scanned &= len(targets) >= _MIN_SCANNED_TARGETS
        for row in np.flatnonzero(is_scanned).tolist():
            own = slice(*pairs.query.searchsorted([row, row + 1]))
            query = SequenceBatch.of_spans(self.frames.letters.take(slice(row, row + 1)))
            scores[own] = score_table(self._job, query, targets)[0, pairs.target[own]]
        others = ~is_scanned[pairs.query]
        scores[others] = extender.score_all(pairs.take(others))
        return dataclasses.replace(pairs, score=scores)

    def _texts(self, chunk: TargetChunk) -> tuple["SpacedText", "SpacedText"]:
        """The queries and the targets as the core reads them."""
        from pairalign.engine._native import SpacedText

        seeding, core, cache = spaced_seeding(self._plan), self._job.native(), chunk.frames.cache
        assert core
        if (key := (SpacedText, core, seeding)) not in cache:
            cache[key] = SpacedText(core, seeding, chunk.frames.spans, False)
        return SpacedText(core, seeding, self.frames.letters, True), cache[key]

    def _seed_hits(
        self, chunk: TargetChunk, *texts: "SpacedText"
    ) -> tuple[Integers, Integers, Integers]:
        """The frame, target and diagonal of the hits that pass, sorted and distinct."""
        indexed, streamed = sorted(texts, key=lambda text: text.length)
        shapes = spaced_seeding(self._plan).shapes
        found = _SeedHits(len(chunk.frames))

        def search(start: int, end: int, shape: str, watcher: Watcher) -> None:
            bits = int(shape[::-1], 2)
            found.add(indexed.search(start, end, streamed, bits, ignoring_progress(watcher)))

        count = -(-indexed.length // _MAX_INDEXED_LETTERS)
        cuts = [indexed.length * part // count for part in range(count + 1)]
        cells = self._plan.cells(self.frames.letters.lengths.sum(), chunk.targets.residues)
        share = cells / len(self._plan.strands) / count / len(shapes)
        self._job.workers.run(
            [
                (share, functools.partial(search, cuts[part], cuts[part + 1], shape))
                for part in range(count)
                for shape in shapes
            ]
        )
        return found.columns()


class _SeedHits:
    """Collects the core's rows from any thread. A related pair comes once for every shape, so the
    repeats are dropped as they pile up."""

    def __init__(self, target_count: int) -> None:
        self._target_count, self._lock = target_count, threading.Lock()
        self._parts: list[NDArray[np.int32]] = [np.zeros((0, 3), np.int32)]

    def add(self, rows: NDArray[np.int32]) -> None:
        with self._lock:
            self._parts.append(rows)
            if sum(map(len, self._parts[1:])) > max(len(self._parts[0]), _MAX_UNMERGED_HITS):
                self._merge()

    def columns(self) -> tuple[Integers, Integers, Integers]:
        self._merge()
        frames, targets, diagonals = self._parts[0].T.astype(np.int64, order="C")
        return frames, targets, diagonals

    def _merge(self) -> None:
        rows = np.concatenate(self._parts)
        pairs, diagonals = rows[:, 0].astype(np.int64) * self._target_count + rows[:, 1], rows[:, 2]
        order = np.lexsort((diagonals, pairs)) if diagonals.any() else np.argsort(pairs)
        self._parts = [rows[order[starts_a_run(pairs[order], diagonals[order])]]]
