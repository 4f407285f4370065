"""From the identity filter's windows to regions that give the same copies as a full search.

Every alignment within the limits lies in a window. But it is a copy only if no better alignment
takes its letters first, and that one may fail the limits, and lie partly or wholly outside.

- Usually a window's best alignment is still the best with wide margins added, and leaves no room
  for a second. It is then the window's only possible hit.
- Any other window is widened until no strong alignment crosses either of its ends. What lies
  outside then cannot affect the copies inside.
- If copies may not share letters of the gene, a better alignment anywhere in the text counts too.
"""

import dataclasses
from typing import Any

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import is_best_in_run, run_numbers
from pairalign.homology.finders.pigeonhole import nearly_perfect_matches
from pairalign.homology.judging import Judge
from pairalign.homology.regions import Regions
from pairalign.parallel.job import Job
from pairalign.sequences.coordinates import SIDES, other_side, range_in

_SEED_SHORTENINGS = 0, 3  # The usual seeds prove about 93% identity in a genome, and the short 90%.
_FEW_CELLS = 1e6  # These are filled sooner than an index is built.


class Isolator:
    """Works on the windows of one chunk. `gene` and `text` name the two sides."""

    def __init__(self, judge: Judge, job: Job, gene: str) -> None:
        self._judge, self._extender, self._plan, self._job = judge, judge.extender, judge.plan, job
        self._gene, self._text = gene, other_side(gene)
        frames, chunk = self._extender.frames, self._extender.chunk
        self._letters = {side: self._extender.frames_in(side) for side in SIDES}
        self._min_spans = {"query": frames.min_span, "target": chunk.min_spans}

    def regions_for(self, windows: Regions) -> Regions:
        """The scored and sorted regions for the extender."""
        start, end = range_in(windows, self._text)
        is_useful = end - start >= self._min_text_spans(windows)
        if self._plan.circular:  # What starts in the second lap is in the first as well.
            is_useful &= start < self._extender.chunk.periods[windows.target]
        windows = self._scored(windows.take(is_useful))
        windows = windows.take(windows.score >= self._judge.score_cutoffs(windows))
        wide = self._widened(windows, self._reach(windows, windows.score))
        found = self._extender.align_all(wide)
        is_alone = self._is_alone(windows, found) & ~self._nears_origin(wide, 0)
        hits = windows.around(found).take(is_alone & self._judge.is_similar(windows, found))
        regions = Regions.concatenate([hits, self._closed(windows.take(~is_alone))]).by_pair()
        if self._plan.copies_in == self._gene:
            regions = Regions.concatenate([regions, *self._rivals(regions)]).by_pair()
        return self._with_best_marked(regions)

    def _is_alone(self, windows: Regions, found: AlignmentColumns) -> Flags:
        """Whether each alignment lies in its window, and leaves no room there for another hit."""
        (start, end), (first, last) = range_in(windows, self._text), range_in(found, self._text)
        margins = np.array([first - start, end - last])
        is_snug = (margins >= 0) & (margins < self._min_text_spans(windows))
        is_alone: Flags = is_snug[0] & is_snug[1]
        if self._plan.copies_in != self._text:
            is_alone &= ~self._leaves_room_in_gene(windows)
        return is_alone

    def _leaves_room_in_gene(self, regions: Regions) -> Flags:
        """Whether an alignment with each region's score may leave enough of the gene for a hit."""
        genes = getattr(regions, self._gene)
        spare = self._letters[self._gene].lengths[genes] - self._min_spans[self._gene][genes]
        has_room: Flags = spare * self._extender.best_pair >= regions.score * (1 - 1e-9)
        return has_room

    def _closed(self, windows: Regions) -> Regions:
        """The windows, widened until no alignment that reaches the cutoff crosses either end."""
        cutoffs, lengths = self._judge.score_cutoffs(windows), self._lengths(windows, self._text)
        reach = self._reach(windows, cutoffs)
        start, end = range_in(self._widened(windows, reach), self._text)
        for edge, direction in (start, -1), (end, 1):
            rows, step = np.arange(len(windows)), direction * reach
            while len(rows := rows[(edge[rows] > 0) & (edge[rows] < lengths[rows])]):
                at_edge = windows.take(rows).within(self._text, edge[rows], edge[rows])
                scores = self._extender.score_all(self._widened(at_edge, reach[rows]))
                rows, step = rows[scores >= cutoffs[rows]], 2 * step
                edge[rows] = (edge + step).clip(0, lengths)[rows]
        # On a circle, the copies at either end of the text take each other's letters.
        is_whole = self._nears_origin(windows.within(self._text, start, end), reach)
        start, end = np.where(is_whole, 0, start), np.where(is_whole, lengths, end)
        return self._scored(windows.within(self._text, start, end).merged(self._text)[0])

    def _rivals(self, regions: Regions) -> list[Regions]:
        """More regions, which hold whatever may take the gene's letters from a pair's hits."""
        pairs = regions.take(is_best_in_run(regions.score, regions.query, regions.target))
        for side in SIDES:
            pairs = pairs.within(side, np.zeros_like(pairs.query), self._lengths(pairs, side))
        has_room = self._leaves_room_in_gene(pairs)
        rivals, pairs = [self._scored(pairs.take(has_room))], pairs.take(~has_room)
        # Without room, only a pair's best alignment can be a hit. So it is enough to find those
        # that score as much as the best so far.
        pairs = pairs.take(~self._implies_limits(pairs))
        for shortening in _SEED_SHORTENINGS:
            if (1.0 * pairs.query_end * pairs.target_end).sum() > _FEW_CELLS:
                matches, is_proved = self._nearly_perfect(pairs, shortening)
                rivals, pairs = [*rivals, matches], pairs.take(~is_proved)
        return [*rivals, pairs.around(self._extender.align_all(pairs))]

    def _implies_limits(self, pairs: Regions) -> Flags:
        """Whether every alignment with each pair's score or more is within the filter's limits,
        and so lies in a window."""
        scheme, lengths = self._job.scheme, self._lengths(pairs, self._gene)
        cheapest_edit = -max(scheme.column_scores()[1]) / scheme.scale
        if cheapest_edit <= 0:
            return np.zeros(len(pairs), np.bool_)
        # The identity is lowest if the whole gene matches, and cheap edits make up the loss.
        matches = pairs.score / self._extender.best_pair * (1 - 1e-9)
        edits = (lengths - matches) * self._extender.best_pair / cheapest_edit
        is_similar: Flags = lengths / (lengths + edits) >= self._plan.limits.similarity.identity
        min_spans = self._min_spans[self._gene][getattr(pairs, self._gene)]
        is_similar &= (matches >= min_spans) & (not self._min_spans[self._text].any())
        return is_similar

    def _nearly_perfect(self, pairs: Regions, shortening: int) -> tuple[Regions, Flags]:
        """The windows that reach their pair's score, and for each pair whether it has no others."""
        genes, numbers = np.unique(getattr(pairs, self._gene), return_inverse=True)
        texts = np.flatnonzero(np.bincount(getattr(pairs, self._text)))
        lowest = np.full(len(genes), np.inf)
        np.minimum.at(lowest, numbers, pairs.score)
        sides = self._letters[self._gene].take(genes), self._letters[self._text].take(texts)
        found, max_missed = nearly_perfect_matches(self._job, *sides, lowest, shortening)
        columns: dict[str, Any] = {
            self._gene: genes[found.query],
            self._text: texts[found.target],
            f"{self._gene}_end": found.query_end,
            f"{self._text}_start": found.target_start,
            f"{self._text}_end": found.target_end,
        }
        return Regions(**columns, score=found.score), max_missed[numbers] < pairs.score

    def _with_best_marked(self, regions: Regions) -> Regions:
        """Mark each pair's region with the highest score, or of several, the earliest end."""
        pairs = run_numbers(regions.query, regions.target)
        regions.is_best = is_best_in_run(regions.score, pairs)
        is_highest = regions.score == regions.score[regions.is_best][pairs]
        tied = np.flatnonzero(is_highest & (np.bincount(pairs, is_highest)[pairs] > 1))
        found = self._extender.align_all(regions.take(tied))
        tied = tied[np.lexsort((found.query_end, found.target_end, pairs[tied]))]
        regions.is_best[tied] = is_best_in_run(regions.score[tied], pairs[tied])
        return regions

    def _scored(self, regions: Regions) -> Regions:
        return dataclasses.replace(regions, score=self._extender.score_all(regions))

    def _widened(self, regions: Regions, margins: Integers) -> Regions:
        return self._extender.widened(regions, self._text, margins)

    def _reach(self, regions: Regions, scores: Any) -> Integers:
        """The most text letters that an alignment of each gene with at least this score spans."""
        lengths = self._lengths(regions, self._gene)
        return self._extender.reach_above(lengths, self._extender.best_pair * lengths - scores)

    def _nears_origin(self, regions: Regions, distance: Any) -> Flags:
        """Whether each region comes this close to the origin of a circular target."""
        periods = self._extender.chunk.periods[regions.target]
        is_near = (regions.target_start <= distance) | (regions.target_end + distance >= periods)
        return np.asarray(is_near & self._plan.circular)

    def _min_text_spans(self, regions: Regions) -> Integers:
        """The fewest text letters in a hit, which has at least as many as matches."""
        gene, text = (self._min_spans[s][getattr(regions, s)] for s in (self._gene, self._text))
        matches = (self._plan.limits.similarity.identity * gene).astype(np.int64)
        spans: Integers = np.maximum(matches, text).clip(1)
        return spans

    def _lengths(self, regions: Regions, side: str) -> Integers:
        return self._letters[side].take(getattr(regions, side)).lengths
