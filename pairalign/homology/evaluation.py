"""From regions to candidates: choosing which regions to align, and the alignments' E-values."""

import collections
import dataclasses
import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.alignment import Alignment
from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Floats, Integers, Lookup
from pairalign.arrays.runs import ranks_in_runs, run_numbers, starts_a_run, whole_runs
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.extenders.copies import further_copies, may_have_further_copies
from pairalign.homology.plan import WARNING_EVALUE, Plan
from pairalign.homology.queries import QueryFrames
from pairalign.homology.ranking import Candidates, TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.mapping_quality import SIGNIFICANT_EVALUE
from pairalign.sequences.coordinates import overlap_by_half

_MAX_EVALUES_PER_CALL = 1 << 15  # This keeps the temporary arrays in the cache.
_MAX_TRACEBACKS_PER_CALL = 4096
# How many unlisted copies of a hit are examined, as the best may be a low-complexity artefact.
_UNLISTED_COPIES = 3
_FIRST_COPIES = 8  # taken from each target at first; each later round takes twice as many


@dataclasses.dataclass
class CopySearch:
    """The search for more copies of one query frame in one target frame."""

    row: int  # of the pair's first hit
    copies: Iterator[Alignment]
    listed: collections.Counter[int]  # the hits so far, by the target's reading frame
    slots_left: float  # for more copies that are listed
    looks_left: int  # at copies that are not listed, for the warnings and the mapping quality

    def take(self, frame: int, per_target: float) -> bool:
        """Count a copy, and return whether it is to be listed."""
        if self.listed[frame] >= per_target:
            self.looks_left = max(self.looks_left - 1, 0)
            return False
        self.listed[frame] += 1
        self.slots_left -= 1
        return True


class Evaluator:
    """Adds what one finder has found in one chunk to the top hits.

    A traceback costs far more than a score. So regions are aligned best first, and only while the
    top admits their scores.
    """

    def __init__(
        self, plan: Plan, extender: Extender, frames: QueryFrames, chunk: TargetChunk, top: TopHits
    ) -> None:
        self._plan, self._extender, self._top = plan, extender, top
        self._frames, self._chunk = frames, chunk
        self._letters = frames.letters, chunk.frames.spans
        self._per_target = 1 if plan.per_target is None else plan.per_target or math.inf
        self._score_cutoff = functools.cache(
            functools.partial(plan.score_cutoff, top.database_size)
        )

    def add(self, regions: Regions) -> None:
        """Align the regions that can be hits, and give the results to the top."""
        queries, indices = self._frames.query[regions.query], self._target_index(regions.target)
        uncorrected = self._evalues_per_residue(regions.score, regions)
        waiting = np.lexsort((-regions.score, regions.query))
        waiting = waiting[regions.is_best[waiting]]
        # The first round fills the top, unless the correction for composition makes some hits
        # fail. Each later round takes twice as many.
        count = self._plan.limits.top or _MAX_TRACEBACKS_PER_CALL
        while len(waiting):
            known = queries[waiting], regions.score[waiting], indices[waiting], uncorrected[waiting]
            waiting = waiting[self._top.admits(*known)]
            is_due = ranks_in_runs(regions.query[waiting]) < count
            due, waiting, count = waiting[is_due], waiting[~is_due], 2 * count
            starts = range(0, len(due), _MAX_TRACEBACKS_PER_CALL)
            if parts := [due[start : start + _MAX_TRACEBACKS_PER_CALL] for start in starts]:
                self._top.add(*(self._extend(regions, rows) for rows in parts))

    def _extend(self, regions: Regions, rows: Integers) -> Candidates:
        """The hit in each of these rows' regions. Any further copies go straight to the top."""
        best = regions.take(rows)
        best = dataclasses.replace(best, target_start=(best.target_start - best.overlap).clip(0))
        found = self._extender.align_all(best, *self._letters)
        firsts = self._candidates(best, found)
        self._top.stage_counts["tracebacks"] += len(rows)
        if self._plan.can_have_copies and not regions.lists_copies:
            self._add_copies(list(self._copy_searches(regions, rows, found, firsts)), best, firsts)
        return firsts

    def _copy_searches(
        self, regions: Regions, rows: Integers, found: AlignmentColumns, firsts: Candidates
    ) -> Iterator[CopySearch]:
        """A search for each of the first hits whose target may hold a copy that matters."""
        plan, chunk, best = self._plan, self._chunk, regions.take(rows)
        slots = self._per_target * chunk.frame_counts(best.target) - 1.0
        evalues = firsts.uncorrected_per_residue * self._top.database_size
        looks = _UNLISTED_COPIES * (evalues <= SIGNIFICANT_EVALUE) * (self._per_target == 1)
        wanted = np.flatnonzero(slots + looks)
        # A copy matters if it can be listed, if it ties, or if it is strong enough for a warning.
        may_warn = (evalues <= WARNING_EVALUE) & bool(plan.per_target is None and plan.statistics)
        cutoffs = self._copy_cutoffs(
            best.take(wanted), np.where(slots, np.inf, WARNING_EVALUE)[wanted]
        )
        cutoffs = np.where(((slots > 0) | may_warn)[wanted], cutoffs, found.score[wanted])
        owners, others = whole_runs(run_numbers(regions.query, regions.target), rows[wanted])
        of_pairs, found = regions.take(others), found.take(wanted)
        hopeful = may_have_further_copies(
            self._extender, of_pairs, found.take(owners), cutoffs[owners], *self._letters
        )
        for own in np.unique(owners[hopeful]).tolist():
            row = int(wanted[own])
            copies = further_copies(
                self._extender,
                of_pairs.take(slice(*owners.searchsorted([own, own + 1]))),
                *self._letters,
                first=(int(found.target_start[own]), int(found.target_end[own])),
                period=int(chunk.periods[best.target[row]]),
                cutoff=float(cutoffs[own]),
            )
            listed = collections.Counter([int(firsts.target_frame[row])])
            yield CopySearch(row, copies, listed, float(slots[row]), int(looks[row]))

    def _copy_cutoffs(self, pairs: Regions, evalues: Floats) -> Floats:
        """For each pair, the lowest score that passes the limits and its E-value."""
        # A cutoff holds for longer targets too, so lengths are rounded down to share cached ones.
        lengths = _power_of_two_below(self._chunk.lengths[pairs.target])
        known = self._frames.letters.lengths[pairs.query], lengths, evalues
        return np.array(list(map(self._score_cutoff, *(column.tolist() for column in known))))

    def _add_copies(self, searches: list[CopySearch], pairs: Regions, firsts: Candidates) -> None:
        """Give the top the copies that are listed, and note each other copy in its first hit."""
        count = _FIRST_COPIES
        while taken := [
            (search, copy)
            for search in searches
            for copy in itertools.islice(
                search.copies, int(min(count, search.slots_left + search.looks_left))
            )
        ]:
            owners, alignments = zip(*taken, strict=True)
            rows = np.array([search.row for search in owners])
            copies = self._candidates(pairs.take(rows), AlignmentColumns.of_each(alignments))
            self._top.stage_counts["copies"] += len(copies)
            frames = zip(owners, copies.target_frame.tolist(), strict=True)
            is_listed = np.array([search.take(frame, self._per_target) for search, frame in frames])
            if is_listed.any():
                self._top.add(copies.take(is_listed))
            self._note_unlisted(firsts, rows[~is_listed], copies.take(~is_listed))
            # Copies come best first, so a search goes on only if the top admits its latest one.
            lasts = np.flatnonzero(starts_a_run(rows[::-1])[::-1])
            last = copies.take(lasts)
            known = last.query_rows, last.score, last.target_index, last.uncorrected_per_residue
            searches = [owners[index] for index in lasts[self._top.admits(*known)]]
            count *= 2

    def _note_unlisted(self, firsts: Candidates, rows: Integers, copies: Candidates) -> None:
        """Note each copy in the row of `firsts` that has its target."""
        # A copy of another part of a chimeric read does not make this hit ambiguous.
        own = firsts.take(rows)
        is_tie = overlap_by_half(own.query_range, copies.query_range) & (copies.score >= own.score)
        firsts.is_ambiguous[rows[is_tie]] = True
        if self._plan.per_target is None and self._plan.statistics:
            per_residue = copies.evalue_per_residue
            for row, *figures in zip(
                rows, copies.score.tolist(), per_residue.tolist(), strict=True
            ):
                firsts.unlisted[row] = [*(firsts.unlisted[row] or ()), figures]
            np.minimum.at(firsts.unlisted_per_residue, rows, per_residue)

    def _candidates(self, pairs: Regions, found: AlignmentColumns) -> Candidates:
        """Alignments, each of the query and the target in its row of `pairs`, with E-values."""
        plan, chunk, frames = self._plan, self._chunk, self._frames.take(pairs.query)
        queries, targets = frames.letters, chunk.frames.spans.take(pairs.target)
        biases = plan.correction.biases(found, queries, targets) if plan.correction else 0.0
        uncorrected = per_residue = self._evalues_per_residue(found.score, pairs)
        columns: dict[str, Any] = {}
        if plan.statistics:
            per_residue = self._evalues_per_residue(found.score, pairs, biases)
            columns["bit_score"] = plan.statistics.bit_scores(found.score - biases)
        target_rows = pairs.target // chunk.frames_per_target
        if plan.aligner.mode == "semiglobal":
            columns["target_letters"] = Lookup(chunk.whole_targets, target_rows)
        target_frames, located = chunk.locate(pairs.target, found)
        return Candidates.of_pairs(
            aligner=plan.aligner,
            queries=self._top.candidates.queries,
            query_rows=frames.query,
            targets=chunk.targets,
            target_rows=target_rows,
            target_index=self._target_index(pairs.target),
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

    def _evalues_per_residue(self, scores: Any, pairs: Regions, biases: Any = 0.0) -> Floats:
        """The E-value of each pair's score, divided by the size of the database."""
        evalues = np.zeros(len(scores))
        if statistics := self._plan.statistics:
            lengths = self._frames.letters.lengths[pairs.query], self._chunk.lengths[pairs.target]
            columns = scores, *lengths, np.broadcast_to(biases, len(scores))
            for start in range(0, len(scores), _MAX_EVALUES_PER_CALL):
                part = slice(start, start + _MAX_EVALUES_PER_CALL)
                evalues[part] = statistics.rates(*(column[part] for column in columns))
        return evalues

    def _target_index(self, frame_rows: Integers) -> Integers:
        """The position in the database of the target of each of the chunk's frames."""
        return self._top.target_count + frame_rows // self._chunk.frames_per_target


def _power_of_two_below(numbers: Integers) -> Integers:
    """The highest power of two that is not above each number; 0 for 0."""
    bit_lengths = np.frexp(numbers)[1].astype(np.int64)
    powers: Integers = (1 << bit_lengths) // 2
    return powers
