"""A chunk of targets as it is scored: as given, in six frames, or opened out from circles."""

import dataclasses
import functools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Integers
from pairalign.arrays.spans import Spans
from pairalign.homology.limits import min_spans
from pairalign.homology.plan import Plan
from pairalign.homology.statistics.measures import FLANK
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.cleaning import cleaned
from pairalign.sequences.coordinates import base_at, in_first_lap
from pairalign.sequences.translation import FRAMES, six_frames, translated

_MAX_BASES_IN_SIX_FRAMES = 1 << 25


def goes_frame_by_frame(plan: Plan, targets: SequenceBatch) -> bool:
    """Whether the six frames would take too much memory together, as those of a chromosome do.

    The five that are left empty give no hits, provided that the mode is local.
    """
    may_be_split = plan.is_translated("target") and plan.aligner.mode == "local"
    return may_be_split and not plan.circular and targets.residues > _MAX_BASES_IN_SIX_FRAMES


def chunks_of(plan: Plan, batches: Iterable[SequenceBatch]) -> Iterator["TargetChunk"]:
    """Each batch of a database as it is scored."""
    for targets in batches:
        for frame in FRAMES if goes_frame_by_frame(plan, targets) else [None]:
            yield TargetChunk(plan, targets, frame)


class TargetChunk:
    """Some consecutive targets of the database.

    Attributes:
        targets: The sequences as given, after cleaning.
        frames: What is scored: each target itself, or its six frames if it is translated. A circle
            is followed by a second lap, or by as much of one as an alignment can reach.
        between_passes: What a finder leaves for the next pass, if the chunk stays in memory.
    """

    def __init__(self, plan: Plan, targets: SequenceBatch, only_frame: int | None = None) -> None:
        self._plan = plan
        self.targets = self._first_laps = cleaned(targets, plan.solver.ignored_characters)
        # The same targets may come in six chunks, with one frame each.
        self.is_first, self.is_last = (only_frame in (None, FRAMES[at]) for at in (0, -1))
        self.frames_per_target = 1
        if plan.target_code is not None:
            self.frames_per_target = len(FRAMES)
            self._first_laps = self._translated(plan.target_code, only_frame)
        self.frames = self._first_laps
        self._second_lap_length = 0.0
        self.between_passes: dict[object, Any] = {}

    @functools.cached_property
    def lengths(self) -> Integers:
        """The length of each frame, as the statistics count it."""
        if self._plan.circular and self.frames_per_target > 1:
            return np.repeat(self.targets.lengths // 3, self.frames_per_target)
        return self._first_laps.lengths

    @functools.cached_property
    def min_spans(self) -> Integers:
        """The fewest letters of each frame in a hit, by the limit on coverage."""
        coverage = self._plan.limits.similarity.target_coverage
        spans = min_spans(coverage, self.targets.lengths, self._plan.is_translated("target"))
        return np.repeat(spans, self.frames_per_target)

    @functools.cached_property
    def periods(self) -> Integers:
        """The letters after which each frame repeats; 0 if it does not."""
        return self._first_laps.lengths * self._plan.circular

    @functools.cached_property
    def whole_targets(self) -> list[bytes]:
        """The letters of each target, copied once for all the hits that keep them."""
        return list(self.targets.spans.each())

    def open_circles(self, reach: int | None) -> None:
        """Make `frames` hold every alignment that spans this many letters, or any for None."""
        wanted = np.inf if reach is None else reach + FLANK
        if not self._plan.circular or wanted <= self._second_lap_length:
            return
        self._second_lap_length = wanted
        second_lap = slice(None if reach is None else reach + FLANK)
        letters = Spans.of([lap + lap[second_lap] for lap in self._first_laps.spans.each()])
        self.frames = dataclasses.replace(self._first_laps, letters=letters).checked("target")

    def frame_counts(self, rows: Integers) -> Integers:
        """How many reading frames each row of `frames` runs through: 3 if each lap shifts it."""
        return np.where(self.periods[rows] > self.lengths[rows], 3, 1)

    def locate(self, rows: Integers, found: AlignmentColumns) -> tuple[Integers, AlignmentColumns]:
        """For alignments with these rows of `frames`: the target's frame of each, and the
        alignments with their starts in a circle's first lap."""
        frames = np.zeros_like(rows)
        if self.frames_per_target > 1:
            frames = np.array(FRAMES)[rows % len(FRAMES)]
        if not self._plan.circular:
            return frames, found
        # The minus frames were counted from the end of the two bases that `_translated` adds.
        bases = base_at(found.target_start, frames) - 2 * (frames < 0)
        lengths = self.targets.spans.take(rows // self.frames_per_target).lengths
        frames, starts = in_first_lap(bases, frames, lengths)
        return frames, found.shifted(0, starts - found.target_start)

    def _translated(self, genetic_code: int, only: int | None) -> SequenceBatch:
        frames = translated(self.targets, genetic_code, self._plan.solver.scheme, "target", only)
        if not self._plan.circular:
            return frames
        # With its first two bases again, a circle has a codon that starts at each of its bases.
        closed = Spans.of([circle + (circle[:2] * 2)[:2] for circle in self.targets.spans.each()])
        pieces = list(six_frames(closed, genetic_code).each())
        for strand, bases in enumerate(np.repeat(self.targets.lengths, 2).tolist()):
            # Unless the length divides by 3, each frame runs on into another at the origin. The
            # strand's first frame then holds all three in that order, and the others are empty.
            if shift := -bases % 3:
                own = pieces[3 * strand : 3 * strand + 3]
                pieces[3 * strand : 3 * strand + 3] = own[0] + own[shift] + own[-shift], b"", b""
        return dataclasses.replace(frames, letters=Spans.of(pieces))
