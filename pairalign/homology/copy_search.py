"""Which further copies of a pair to look for, and what becomes of them.

A copy matters for one of three reasons. It is listed if `per_target` leaves a slot for it. If not,
it may tie with the pair's hit, which then has MAPQ 0, or it may be worth a warning.
"""

import collections
import dataclasses
import itertools
import math
from collections.abc import Iterator

import numpy as np

from pairalign.alignment import Alignment
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Floats, Integers
from pairalign.arrays.runs import run_numbers, starts_a_run, whole_runs
from pairalign.homology.extenders.copies import FurtherCopies, may_have_further_copies
from pairalign.homology.judging import Judge
from pairalign.homology.plan import WARNING_EVALUE
from pairalign.homology.queries import perfect_scores
from pairalign.homology.ranking import Candidates
from pairalign.homology.regions import Region, Regions
from pairalign.mapping_quality import SIGNIFICANT_EVALUE
from pairalign.model.scheme import MAX_LENGTH
from pairalign.sequences.coordinates import (
    SIDES,
    other_side,
    overlap_by_half,
    range_in,
    shared_letters,
)

# How many unlisted copies of a hit are examined, as the best may be a low-complexity artefact.
_UNLISTED_COPIES = 3
_SITE_EVALUE = 1.0  # Above this, even a match of the whole query is expected by chance.
_FIRST_COPIES = 8  # taken from each target at first; each later round takes twice as many
# Every proteome has repeated domains. So a copy within a protein gets a warning only if the hit
# covers most of the other sequence, and the copy scores most of what the hit's letters could.
_MIN_COVERAGE, _MIN_SHARE_OF_PERFECT = 0.7, 0.6


@dataclasses.dataclass
class _CopySearch:
    """The state of the search for more copies of one pair."""

    hit: int  # the row of the pair's first hit
    copies: Iterator[Alignment]
    listed: collections.Counter[int]  # the hits so far, by the target's reading frame
    slots_left: float  # for more copies that are listed
    looks_left: int  # at copies that are not listed

    def take(self, frame: int, per_target: float) -> bool:
        """Count a copy, and return whether it is to be listed."""
        if self.listed[frame] >= per_target:
            self.looks_left = max(self.looks_left - 1, 0)
            return False
        self.listed[frame] += 1
        self.slots_left -= 1
        return True


class CopyLister:
    """Finds the copies in a finder's regions.

    In each method, `rows` are regions of different pairs, and `found` has an alignment of each.
    """

    def __init__(self, judge: Judge, regions: Regions) -> None:
        self._judge, self._plan, self._top, self._regions = judge, judge.plan, judge.top, regions
        self._extender, self._chunk = judge.extender, judge.extender.chunk
        per_target = judge.plan.per_target
        self._per_target = 1 if per_target is None else per_target or math.inf  # 0 means all
        self._warns = per_target is None and judge.plan.statistics is not None

    def further_copies(
        self, rows: Integers, found: AlignmentColumns, is_hit: Flags
    ) -> dict[int, Iterator[Alignment]]:
        """The copies after each pair's best alignment, by its index, if any of them may matter."""
        pairs, cutoffs = self._regions.take(rows), np.full(len(rows), np.inf)
        if self._per_target == 1:
            cutoffs = self._unlisted_cutoffs(pairs, found, "target", self._warns)
        has_slot = self._slots(pairs) > is_hit
        cutoffs[has_slot] = self._judge.score_cutoffs(pairs.take(has_slot))
        return dict(self._copies_of(rows, found, cutoffs, self._plan.copies_in))

    def add_copies(
        self,
        rows: Integers,
        found: AlignmentColumns,
        firsts: Candidates,
        copies: dict[int, Iterator[Alignment]],
    ) -> None:
        """Give the top the copies that are listed, and note each other one in its first hit."""
        pairs, count = self._regions.take(rows), _FIRST_COPIES
        slots, looks = self._slots(pairs) - 1, _UNLISTED_COPIES if self._per_target == 1 else 0
        searches = [
            _CopySearch(
                hit, own, collections.Counter([firsts.target_frame[hit]]), slots[hit], looks
            )
            for hit, own in copies.items()
        ]
        while taken := [
            (search, copy)
            for search in searches
            for copy in itertools.islice(
                search.copies, int(min(count, search.slots_left + search.looks_left))
            )
        ]:
            owners, alignments = zip(*taken, strict=True)
            hits = np.array([search.hit for search in owners])
            more = self._judge.candidates(pairs.take(hits), AlignmentColumns.of_each(alignments))
            self._top.stage_counts["copies"] += len(more)
            frames = zip(owners, more.target_frame.tolist(), strict=True)
            is_listed = np.array([search.take(frame, self._per_target) for search, frame in frames])
            if is_listed.any():
                self._top.add(more.take(is_listed))
            if not is_listed.all():
                self._note_unlisted(pairs, found, firsts, hits[~is_listed], more.take(~is_listed))
            # Copies come best first, so a search goes on only if the top admits its latest one.
            lasts = np.flatnonzero(starts_a_run(hits[::-1])[::-1])
            last = more.take(lasts)
            known = last.query_rows, last.score, last.target_index, last.uncorrected_per_residue
            searches = [owners[index] for index in lasts[self._top.admits(*known)]]
            count *= 2

    def note_copies_in_queries(
        self, rows: Integers, found: AlignmentColumns, is_hit: Flags
    ) -> None:
        """Tell the top if a hit in another part of a query is lost, because the pair's best
        alignment has taken its target letters. One is enough for the warning."""
        noted, size = self._top.query_copy_per_residue, self._top.database_size
        if not self._plan.warns_of_query_copies or noted.min() * size <= WARNING_EVALUE:
            return
        pairs = self._regions.take(rows)
        cutoffs = self._unlisted_cutoffs(pairs, found, "query", may_warn=True)
        # Beside a hit, a copy worth a warning fits within the same target letters.
        bounds = np.where(
            is_hit[:, None], np.column_stack(range_in(found, "target")), [0, 2 * MAX_LENGTH]
        )
        for index, copies in self._copies_of(rows, found, cutoffs, "query", bounds):
            pair, first = pairs.take(slice(index, index + 1)), found.take(slice(index, index + 1))
            for copy in itertools.islice(copies, _UNLISTED_COPIES):
                if shared_letters(range_in(copy, "target"), range_in(first, "target")) > 0:
                    lost = self._judge.candidates(pair, AlignmentColumns.of_each([copy]))
                    is_tie = copy.score >= first.score
                    np.minimum.at(noted, lost.query_rows, lost.evalue_per_residue * ~is_tie)
                if noted.min() * size <= WARNING_EVALUE:
                    return

    def _unlisted_cutoffs(
        self, pairs: Regions, found: AlignmentColumns, side: str, may_warn: bool
    ) -> Floats:
        """The lowest score of a copy elsewhere in this side that ties, or is worth a warning."""
        evalues = self._judge.evalues_per_residue(found.score, pairs) * self._top.database_size
        # A short sequence, such as a primer, has no significant hit even where it fits whole.
        start, end = range_in(found, other_side(side))
        is_site = may_warn & (end - start == self._lengths(pairs, other_side(side)))
        may_tie = evalues <= np.where(is_site, _SITE_EVALUE, SIGNIFICANT_EVALUE)
        cutoffs: Floats = np.where(may_tie, found.score, np.inf)
        if may_warn:
            rows = np.flatnonzero(may_tie)
            warned = self._warning_cutoffs(pairs.take(rows), found.take(rows), side)
            # A tie in the target counts for the mapping quality too. One in the query does not.
            is_idle = np.isinf(warned) & (side == "query")
            cutoffs[rows] = np.where(is_idle, np.inf, np.minimum(cutoffs[rows], warned))
        return cutoffs

    def _copies_of(
        self,
        rows: Integers,
        found: AlignmentColumns,
        cutoffs: Floats,
        copies_in: str,
        target_bounds: Integers | None = None,
    ) -> Iterator[tuple[int, Iterator[Alignment]]]:
        """The index of each pair that may have a copy at its cutoff, with those that are similar
        enough. They must lie between the pair's two `target_bounds`, if those are given."""
        regions, wanted = self._regions, np.flatnonzero(cutoffs <= found.score)
        if not len(wanted):
            return
        which, same_pair = whole_runs(run_numbers(regions.query, regions.target), rows[wanted])
        indices, regions = wanted[which], regions.take(same_pair)
        firsts = found.take(indices)
        if target_bounds is not None:
            start = np.maximum(regions.target_start, target_bounds[indices, 0])
            end = np.minimum(regions.target_end, target_bounds[indices, 1])
            regions = regions.within("target", start, np.maximum(start, end))
        is_hopeful = may_have_further_copies(
            self._extender, regions, firsts, cutoffs[indices], copies_in
        )
        for index in dict.fromkeys(indices[is_hopeful].tolist()):
            own = regions.take(slice(*indices.searchsorted([index, index + 1])))
            ends = (int(at[index]) for side in SIDES for at in range_in(found, side))
            copies = FurtherCopies(
                self._extender,
                own,
                first=Region(0, *ends),  # type: ignore[arg-type]
                copies_in=copies_in,
                period=int(self._chunk.periods[own.target[0]]),
                cutoff=float(cutoffs[index]),
            )
            yield index, self._similar(copies, own.take(slice(1)))

    def _similar(self, copies: FurtherCopies, pair: Regions) -> Iterator[Alignment]:
        """The copies that reach the limits on identity and coverage."""
        if not any(similarity := self._plan.limits.similarity):
            return iter(copies)
        is_identical = (copy for copy in copies if copy.identity >= similarity.identity)
        return (copy for copy in is_identical if self._extender.has_room(pair, copy)[0])

    def _note_unlisted(
        self,
        pairs: Regions,
        found: AlignmentColumns,
        firsts: Candidates,
        hits: Integers,
        copies: Candidates,
    ) -> None:
        """Note each copy in the row of `firsts` that `hits` gives."""
        # A copy of another part of a chimeric read does not make this hit ambiguous.
        own = firsts.take(hits)
        is_tie = overlap_by_half(own.query_range, copies.query_range) & (copies.score >= own.score)
        firsts.is_ambiguous[hits[is_tie]] = True
        if not self._warns:
            return
        # A tie is worth a warning whatever its E-value, as the hit itself is reported.
        per_residue = np.where(is_tie, 0, copies.evalue_per_residue)
        cutoffs = self._warning_cutoffs(pairs.take(hits), found.take(hits), "target")
        for row in np.flatnonzero(
            (is_tie & np.isfinite(cutoffs)) | (copies.score >= cutoffs)
        ).tolist():
            hit, figures = hits[row], (float(copies.score[row]), float(per_residue[row]))
            firsts.unlisted[hit] = [*(firsts.unlisted[hit] or ()), figures]
            firsts.unlisted_per_residue[hit] = min(firsts.unlisted_per_residue[hit], figures[1])

    def _warning_cutoffs(self, pairs: Regions, found: AlignmentColumns, side: str) -> Floats:
        """The lowest score of a copy that is worth a warning, if it lies elsewhere in this side."""
        cutoffs = self._judge.score_cutoffs(pairs, WARNING_EVALUE)
        if self._plan.molecule == "protein" and not self._plan.is_translated(side):
            letters = self._extender.frames.letters.take(pairs.query)
            perfect = perfect_scores(self._plan, letters.within(*range_in(found, "query")))
            cutoffs = np.maximum(cutoffs, _MIN_SHARE_OF_PERFECT * perfect)
            start, end = range_in(found, other_side(side))
            cutoffs[end - start < _MIN_COVERAGE * self._lengths(pairs, other_side(side))] = np.inf
        return cutoffs

    def _slots(self, pairs: Regions) -> Floats:
        """How many hits each pair may have."""
        return self._per_target * self._chunk.frame_counts(pairs.target).astype(np.float64)

    def _lengths(self, pairs: Regions, side: str) -> Integers:
        if side == "target":
            return self._chunk.lengths[pairs.target]
        return self._extender.frames.letters.lengths[pairs.query]
