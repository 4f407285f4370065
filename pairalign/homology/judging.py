"""From the scores in one chunk to shortlisted alignments: tracing them, and their E-values."""

import collections
import dataclasses
import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.alignment import Alignment
from pairalign.batch.columnar import Integers, objects, ranks_in_runs, starts_a_run
from pairalign.batch.traced import Traced
from pairalign.hit import Target
from pairalign.hit_columns import share_query
from pairalign.homology.boxes import BoxAligner
from pairalign.homology.copies import further_alignments, may_have_further
from pairalign.homology.finders import Found
from pairalign.homology.plan import CLEAR_EVALUE, Plan, Views
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Candidates, Shortlists
from pairalign.homology.statistics.gumbel import Floats
from pairalign.sequences.batch import Collection

_MOST_RATES = 1 << 15  # in one call, which keeps its temporary arrays in the cache
_MOST_TRACED = 4096  # in one call
_LOOKS = 3  # at the alignments that the default leaves out, as the first may be only bias
_FIRST_COPIES = 8  # taken from each target before the shortlist is asked whether more can matter


@dataclasses.dataclass
class _Pursuit:
    """The further alignments of one view with one member."""

    row: int  # of the first
    copies: Iterator[Alignment]
    taken: collections.Counter[int]  # by the target's frame
    room: float  # for more that are listed
    looks: int  # at more that are not

    def take(self, frame: int, quota: float) -> bool:
        """Count one, and return whether it is to be listed."""
        if self.taken[frame] >= quota:
            self.looks = max(self.looks - 1, 0)
            return False
        self.taken[frame] += 1
        self.room -= 1
        return True


class Judge:
    """Traces only what the shortlists admit, best first, so that `top` bounds the work."""

    def __init__(
        self, plan: Plan, aligner: BoxAligner, chunk: ScoredChunk, lists: Shortlists, size: float
    ) -> None:
        self._plan, self._aligner, self._chunk = plan, aligner, chunk
        self._lists, self._size = lists, size
        self._quota = 1 if plan.per_target is None else plan.per_target or math.inf
        # Caching a bound method would make a cycle, which would keep each chunk in memory.
        self._target = functools.cache(
            functools.partial(_describe_target, plan, chunk.targets, lists.targets)
        )
        self._lowest_score = functools.cache(functools.partial(plan.lowest_score, size))

    def shortlist(self, found: Found) -> None:
        """Add what some views have found to the shortlists of their queries."""
        lengths, queries = found.views.letters.lengths[found.rows], found.views.query[found.rows]
        rates = self._rates(found.scores, lengths, found.members)
        positions = self._position(found.members)
        waiting = np.lexsort((-found.scores, found.rows))
        # The first round fills the top, unless the correction fails some. Later rounds double.
        count = self._plan.limits.top or _MOST_TRACED
        while len(waiting):
            known = queries[waiting], found.scores[waiting], positions[waiting], rates[waiting]
            waiting = waiting[self._lists.admits(*known, self._size)]
            is_due = ranks_in_runs(found.rows[waiting]) < count
            due, waiting, count = waiting[is_due], waiting[~is_due], 2 * count
            parts = (
                due[start : start + _MOST_TRACED] for start in range(0, len(due), _MOST_TRACED)
            )
            if traced := [self._trace(found, entries) for entries in parts]:
                self._lists.add(self._size, *traced)

    def _trace(self, found: Found, entries: Integers) -> Candidates:
        """The best alignment of each entry. Any further ones go straight to the shortlists."""
        plan = self._plan
        views, members = found.views.take(found.rows[entries]), found.members[entries]
        sides = views.letters, self._chunk.spans.take(members)
        traced = self._aligner.align_all(found.best_boxes(entries), *sides)
        firsts = self._judge(views, members, traced)
        if found.all_boxes and plan.per_target != 1 and plan.can_have_copies:
            pursuits = list(self._pursuits(found, entries, traced, firsts))
            self._pursue(pursuits, views, members, firsts)
        return firsts

    def _pursuits(
        self, found: Found, entries: Integers, traced: Traced, firsts: Candidates
    ) -> Iterator[_Pursuit]:
        plan, chunk = self._plan, self._chunk
        room = self._quota * chunk.frame_counts(found.members[entries]) - 1.0
        is_clear = firsts.plain_rate * self._size <= CLEAR_EVALUE
        looks = _LOOKS * is_clear * bool(plan.per_target is None and plan.statistics)
        rows = np.flatnonzero(room + looks)
        entries, traced = entries[rows], traced.take(rows)
        queries, members = found.views.letters.take(found.rows[entries]), found.members[entries]
        # The bound holds for longer targets too, so those of about one length share it.
        lengths = 1 << np.frexp(chunk.lengths[members])[1].astype(np.int64) >> 1
        limits = queries.lengths, lengths, np.where(room[rows], np.inf, CLEAR_EVALUE)
        lowest = np.array(list(map(self._lowest_score, *(each.tolist() for each in limits))))
        assert found.all_boxes
        owners, boxes = found.all_boxes(entries)
        sides = queries, chunk.spans.take(members)
        for own in may_have_further(self._aligner, *sides, traced, owners, boxes, lowest).tolist():
            row, member = int(rows[own]), members[own]
            (query,) = queries.take(slice(own, own + 1)).each()
            copies = further_alignments(
                self._aligner,
                query,
                chunk.letters(member),
                int(chunk.periods[member]),
                (int(traced.target_start[own]), int(traced.target_end[own])),
                boxes.take(slice(*owners.searchsorted([own, own + 1]))),
                float(lowest[own]),
            )
            taken = collections.Counter([int(firsts.target_frame[row])])
            yield _Pursuit(row, copies, taken, float(room[row]), int(looks[row]))

    def _pursue(
        self, pursuits: list[_Pursuit], views: Views, members: Integers, firsts: Candidates
    ) -> None:
        """Shortlist the further alignments that are wanted, and note any other in its first."""
        block = _FIRST_COPIES
        while taken := [
            (pursuit, each)
            for pursuit in pursuits
            for each in itertools.islice(
                pursuit.copies, int(min(block, pursuit.room + pursuit.looks))
            )
        ]:
            owners = [pursuit for pursuit, _ in taken]
            rows = np.array([pursuit.row for pursuit in owners])
            traced = Traced.of_each([each for _, each in taken])
            copies = self._judge(views.take(rows), members[rows], traced)
            frames = zip(owners, copies.target_frame.tolist(), strict=True)
            is_listed = np.array([pursuit.take(frame, self._quota) for pursuit, frame in frames])
            if is_listed.any():
                self._lists.add(self._size, copies.take(is_listed))
            if self._plan.per_target is None:
                _note_left_out(firsts, rows[~is_listed], copies.take(~is_listed))
            lasts = np.flatnonzero(starts_a_run(rows[::-1])[::-1])
            last = copies.take(lasts)
            known = last.query, last.traced.score, last.position, last.plain_rate
            pursuits = [owners[each] for each in lasts[self._lists.admits(*known, self._size)]]
            block *= 2

    def _judge(self, views: Views, members: Integers, traced: Traced) -> Candidates:
        """Each alignment is that of the view and the member in its row."""
        correction, chunk, count = self._plan.correction, self._chunk, len(traced)
        queries, targets = views.letters, chunk.spans.take(members)
        biases = correction.biases(traced, queries, targets) if correction else np.zeros(count)
        known = traced.score, queries.lengths, members
        plain_rates = self._rates(*known)
        frames, placed = chunk.place(members, traced)
        return Candidates(
            query=views.query,
            position=self._position(members),
            target=objects(map(self._target, (members // chunk.members_a_target).tolist())),
            is_minus=views.is_minus,
            query_frame=views.frame,
            target_frame=frames,
            traced=placed,
            query_stretch=objects(queries.within(traced.query_start, traced.query_end).each()),
            target_stretch=objects(targets.within(traced.target_start, traced.target_end).each()),
            bias=biases,
            rate=self._rates(*known, biases) if correction else plain_rates,
            plain_rate=plain_rates,
            left_out=np.full(count, None),
            left_out_rate=np.full(count, np.inf),
            has_tied_copy=np.zeros(count, np.bool_),
        )

    def _rates(self, scores: Any, query_lengths: Any, members: Any, biases: Any = 0) -> Floats:
        """The E-values for each residue of database."""
        statistics, rates = self._plan.statistics, np.zeros(len(scores))
        columns = scores, query_lengths, self._chunk.lengths[members], rates + biases
        for start in range(0, len(rates), _MOST_RATES):
            part = slice(start, start + _MOST_RATES)
            rates[part] = statistics.rates(*(each[part] for each in columns)) if statistics else 0
        return rates

    def _position(self, members: Integers) -> Integers:
        return self._lists.targets + members // self._chunk.members_a_target


def _note_left_out(firsts: Candidates, rows: Integers, others: Candidates) -> None:
    """Each of the others has the target of the first in its row."""
    first, other = firsts.traced.take(rows), others.traced
    for row, *figures in zip(rows, other.score.tolist(), others.rate.tolist(), strict=True):
        firsts.left_out[row] = [*(firsts.left_out[row] or ()), figures]
    np.minimum.at(firsts.left_out_rate, rows, others.rate)
    # Another part of a chimeric read is no other place for this part.
    is_rival = share_query(*((each.query_start, each.query_end) for each in (first, other)))
    firsts.has_tied_copy[rows[is_rival & (other.score >= first.score)]] = True


def _describe_target(plan: Plan, targets: Collection, first_position: int, index: int) -> Target:
    position = first_position + index
    start, end = targets.offsets[index : index + 2].tolist()
    name = str(position) if targets.ids is None else targets.ids[index]
    letters = targets[index] if plan.aligner.mode == "semiglobal" else b""
    assert isinstance(letters, bytes)
    return Target(position, name, end - start, letters, targets.description(index))
