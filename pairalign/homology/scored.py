"""A chunk of targets as it is scored: translated, opened out from circles, or as given."""

import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import solver_of
from pairalign.arrays.spans import Spans
from pairalign.batch.columnar import Integers
from pairalign.batch.traced import Traced
from pairalign.homology.chunks import Chunks
from pairalign.homology.plan import Plan
from pairalign.homology.statistics.measures import FLANK
from pairalign.sequences.batch import Collection
from pairalign.sequences.cleaning import collection_without, layout_of
from pairalign.sequences.translation import FRAMES, six_frames


class ScoredChunk:
    """Each target becomes one member, or six if it is translated.

    A circle is followed by a second lap, or by as much of one as an alignment can reach.
    """

    def __init__(self, plan: Plan, targets: Collection) -> None:
        targets = collection_without(targets, layout_of(solver_of(plan.aligner).scheme))
        self._plan, self.targets = plan, targets
        self.members_a_target = 1 if plan.target_code is None else len(FRAMES)
        self._laps = targets if plan.target_code is None else self._frames(plan.target_code)
        self.members = self._laps
        self._second_lap = 0.0

    @functools.cached_property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each member, as the statistics count it."""
        if self._plan.circular and self.members_a_target > 1:
            return np.repeat(self.targets.lengths // 3, self.members_a_target)
        return self._laps.lengths

    @functools.cached_property
    def periods(self) -> NDArray[np.int64]:
        """The letters after which each member repeats; 0 if it does not."""
        return self._laps.lengths * self._plan.circular

    def prepare(self, reach: int | None) -> None:
        """Make `members` hold every alignment that spans this many letters, or any for None."""
        wanted = np.inf if reach is None else reach + FLANK
        if not self._plan.circular or wanted <= self._second_lap:
            return
        self._second_lap = wanted
        more = slice(None if reach is None else reach + FLANK)
        self.members = Collection.of([lap + lap[more] for lap in _letters(self._laps)], "target")
        self.members.ids = self._laps.ids

    @property
    def spans(self) -> Spans:
        """The members."""
        spans = self.members.spans
        assert spans
        return spans

    def letters(self, member: int) -> memoryview:
        """A member, without a copy."""
        start, end = self.members.offsets[member : member + 2].tolist()
        return memoryview(self.spans.letters)[start:end]

    def frame_counts(self, members: Integers) -> Integers:
        """How many frames each member runs through: three if each lap shifts the frame."""
        return np.where(self.periods[members] > self.lengths[members], 3, 1)

    def place(self, members: Integers, traced: Traced) -> tuple[Integers, Traced]:
        """The target's frame of each alignment, and the alignments with positions in those."""
        if self.members_a_target == 1:
            periods = self.periods[members]
            is_in_second_lap = periods <= traced.target_start
            return np.zeros_like(members), traced.shifted(0, -periods * is_in_second_lap)
        targets, frames = members // len(FRAMES), np.array(FRAMES)[members % len(FRAMES)]
        if not self._plan.circular:
            return frames, traced
        # The minus frames were counted from the end of the two bases that `_frames` adds.
        bases = abs(frames) - 1 - 2 * (frames < 0) + 3 * traced.target_start
        codons, offsets = np.divmod(bases % self.targets.lengths[targets], 3)
        return np.sign(frames) * (offsets + 1), traced.shifted(0, codons - traced.target_start)

    def _frames(self, genetic_code: int) -> Collection:
        frames = self._plan.translated(self.targets, genetic_code, "target")
        if not self._plan.circular:
            return frames
        # With its first two bases again, a circle has a codon that starts at each of its bases.
        closed = [circle + (circle[:2] * 2)[:2] for circle in _letters(self.targets)]
        pieces = _letters(six_frames(Collection.of(closed, "target"), genetic_code))
        for strand, bases in enumerate(np.repeat(self.targets.lengths, 2).tolist()):
            # Unless the length divides by 3, each frame runs on into another at the origin.
            if shift := -bases % 3:
                own = pieces[3 * strand : 3 * strand + 3]
                pieces[3 * strand : 3 * strand + 3] = own[0] + own[shift] + own[-shift], b"", b""
        circles = Collection.of(pieces, "target")
        circles.ids = frames.ids
        return circles


class ScoredChunks:
    """The chunks of a database, for any number of passes. A single one is prepared only once."""

    def __init__(self, plan: Plan, chunks: Chunks) -> None:
        self._plan, self._chunks = plan, chunks
        self._whole = None if chunks.whole is None else ScoredChunk(plan, chunks.whole)

    def __iter__(self) -> Iterator[ScoredChunk]:
        if self._whole is not None:
            return iter([self._whole])
        return (ScoredChunk(self._plan, chunk) for chunk in self._chunks)


def _letters(sequences: Collection) -> list[bytes]:
    return [member for member in sequences if isinstance(member, bytes)]
