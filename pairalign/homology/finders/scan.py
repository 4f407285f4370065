"""The exact finder, which scores every target in full. A long target is scored in windows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import is_best_in_run
from pairalign.arrays.spans import Spans
from pairalign.homology.finders.finder import Finder
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.scans import score_windows
from pairalign.parallel.windows import Layout, sharing_layouts
from pairalign.sequences.batch import SequenceBatch

_MAX_SCORES = 1 << 20  # held at a time
_SHORTEST_WINDOW = 1024


class ScanFinder(Finder):
    """Yields each target or window whose score reaches the cutoff, for some frames at a time."""

    name = "scan"

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        return self.scan(chunk, top)

    def scan(
        self, chunk: TargetChunk, top: TopHits, only: Integers | None = None
    ) -> Iterator[Regions]:
        """With `only`, just those rows of the chunk's frames are scanned."""
        targets = chunk.frames if only is None else _some_of(chunk.frames, only)
        max_windows = len(targets) + targets.residues // _SHORTEST_WINDOW + 1
        step = max(1, _MAX_SCORES // max_windows)
        groups = [np.arange(len(self.frames))]
        if self._job.native():
            groups = sharing_layouts(self._job.scheme, self.frames.letters.lengths, targets)
        for rows in (each[at : at + step] for each in groups for at in range(0, len(each), step)):
            frames = self.frames.take(rows)
            cutoffs = self._score_cutoffs(frames, top.database_size, top.cutoffs)
            queries = SequenceBatch.of_spans(frames.letters)
            scaled = self._job.scaled_below(cutoffs)
            scores, layout = score_windows(self._job, queries, targets, scaled)
            if layout and self._plan.profile:
                scores, layout = layout.best_of_windows(scores), None
            regions = self._regions(rows, scores, scores >= cutoffs[:, :1], targets.spans, layout)
            if only is not None:
                regions.target = only[regions.target]
            # Frames that join at a circle's origin are merged into one, which empties the others.
            yield (
                regions.take(chunk.periods[regions.target] > 0) if self._plan.circular else regions
            )

    def _regions(
        self,
        frame_rows: Integers,
        scores: NDArray[Any],
        passes: Flags,
        whole: Spans,
        layout: Layout | None,
    ) -> Regions:
        """The entries that pass. `scores` has a row for each frame and a column for each window."""
        rows, columns = np.nonzero(passes)
        rows, scores = frame_rows[rows], scores[passes]
        targets, windows = columns, whole
        if layout and layout.first_window is not None:
            targets = layout.first_window.searchsorted(columns, "right") - 1
            windows = layout.targets.spans
        offsets = whole.starts[targets]
        return Regions(
            query=rows,
            target=targets,
            query_end=self.frames.letters.lengths[rows],
            target_start=windows.starts[columns] - offsets,
            target_end=windows.ends[columns] - offsets,
            score=scores,
            is_best=is_best_in_run(scores, rows, targets),
            overlap=layout.overlap if layout else 0,
        )


def _some_of(targets: SequenceBatch, rows: Integers) -> SequenceBatch:
    """The latest selection is kept, so that the next pass can use its layout in lanes again."""
    latest: tuple[Integers, SequenceBatch] | None = targets.cache.get(_some_of)
    if latest is None or not np.array_equal(rows, latest[0]):
        latest = targets.cache[_some_of] = rows, targets.take(rows)
    return latest[1]
