"""The finder of the fast method. Spaced seeds choose the pairs, which are then scored exactly.

csrc/seeded/spaced.h has the filter, and shapes.py its settings. Short pairs are scored whole, so
their hits are those of the exact search. seed_windows.py deals with long ones.
"""

import functools
from collections.abc import Iterator
from typing import Any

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
from pairalign.parallel.workers import ignoring_progress
from pairalign.sequences.batch import SequenceBatch

_MAX_INDEXED_LETTERS = 1 << 20  # at a time, so that the table stays in the cache


class SpacedFinder(Finder):
    """Yields the pairs that have a good seed hit, or the copies around those hits."""

    name = "spaced"

    @classmethod
    def accepts(cls, plan: Plan, frames: QueryFrames) -> Flags:
        is_long = frames.letters.lengths >= spaced_seeding(plan).shortest
        return is_long & has_plain_letters(plan, frames)

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        plan, job, queries = self._plan, self._job, self.frames.letters
        longest_pair = int(queries.lengths.max() + chunk.frames.lengths.max(initial=0))
        job.check(SequenceBatch.of_spans(queries), chunk.frames, longest_pair)
        is_short = chunk.lengths < spaced_seeding(plan).shortest
        rows, targets, diagonals = self._seed_hits(chunk, is_short)
        pairs = Regions(
            query=rows,
            target=targets,
            query_end=queries.lengths[rows],
            target_end=chunk.frames.lengths[targets],
            score=np.zeros(len(rows)),
        )
        is_first = starts_a_run(rows, targets)
        is_whole = np.maximum(pairs.query_end, chunk.lengths[targets]) <= LONGEST_WHOLE
        top.stage_counts.update({"seed hits": len(rows), "seeded pairs": int(is_first.sum())})
        judge = Judge(plan, Extender(job, self.frames, chunk), top)
        whole = pairs.take(is_first & is_whole)
        whole.score = judge.extender.score_all(whole)
        yield whole.take(whole.score >= judge.score_cutoffs(whole))
        if not is_whole.all():
            yield copies_around(pairs.take(~is_whole), diagonals[~is_whole], judge)
        if len(scanned := np.flatnonzero(is_short & (chunk.frames.lengths > 0))):
            top.stage_counts["scanned targets"] += len(scanned)
            yield from ScanFinder(plan, job, self.frames).find(chunk, top, scanned)

    def _seed_hits(
        self, chunk: TargetChunk, is_short: Flags
    ) -> tuple[Integers, Integers, Integers]:
        """The frame, target and diagonal of the hits that pass, sorted and distinct."""
        from pairalign.engine._native import SpacedText

        seeding, core, cache = spaced_seeding(self._plan), self._job.native(), chunk.frames.cache
        assert core
        if (key := (SpacedText, core, seeding)) not in cache:
            # The short targets are emptied, as they are scanned.
            targets = chunk.frames.spans.within(0, np.where(is_short, 0, chunk.frames.lengths))
            cache[key] = SpacedText(core, seeding, targets, False)
        texts = SpacedText(core, seeding, self.frames.letters, True), cache[key]
        indexed, streamed = sorted(texts, key=lambda text: text.length)
        found: list[NDArray[Any]] = [np.zeros((0, 3), np.int32)]

        def search(start: int, end: int, shape: str, watcher: Watcher) -> None:
            bits = int(shape[::-1], 2)
            found.append(indexed.search(start, end, streamed, bits, ignoring_progress(watcher)))

        count = -(-indexed.length // _MAX_INDEXED_LETTERS)
        cuts = [indexed.length * part // count for part in range(count + 1)]
        cells = self._plan.cells(self.frames.letters.lengths.sum(), chunk.targets.residues)
        share = cells / len(self._plan.strands) / count / len(seeding.shapes)
        self._job.workers.run(
            [
                (share, functools.partial(search, cuts[part], cuts[part + 1], shape))
                for part in range(count)
                for shape in seeding.shapes
            ]
        )
        rows, targets, diagonals = np.concatenate(found).T
        pairs = rows.astype(np.int64) * len(chunk.frames) + targets
        order = np.lexsort((diagonals, pairs)) if diagonals.any() else np.argsort(pairs)
        order = order[starts_a_run(pairs[order], diagonals[order])]
        return (
            rows[order].astype(np.int64),
            targets[order].astype(np.int64),
            diagonals[order].astype(np.int64),
        )
