"""From the scores in one chunk to shortlisted alignments: tracing them, and their E-values."""

import collections
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.alignment import Alignment
from pairalign.hit import Target, share_query
from pairalign.homology.copies import BoxAligner, further_alignments
from pairalign.homology.finders import Found
from pairalign.homology.plan import CLEAR_EVALUE, Plan
from pairalign.homology.scored import ScoredChunk
from pairalign.homology.shortlist import Candidate, Shortlist
from pairalign.model.collection import Collection

_MOST_RATES = 1 << 15  # in one call, which keeps its temporary arrays in the cache
_MOST_TRACED = 4096  # in one call
_LOOKS = 3  # at the alignments that the default leaves out, as the first may be only bias


class _Entry(NamedTuple):
    """One of the scores that a finder gave."""

    found: Found
    number: int  # in `found`
    member: int


class Judge:
    """Traces only what a shortlist admits, best first, so that `top` bounds the work."""

    def __init__(
        self,
        plan: Plan,
        aligner: BoxAligner,
        chunk: ScoredChunk,
        first_position: int,
        database_size: float,
    ) -> None:
        self._plan, self._aligner, self._chunk = plan, aligner, chunk
        self._first_position, self._size = first_position, database_size
        # Caching a bound method would make a cycle, which would keep each chunk in memory.
        self._target = functools.cache(
            functools.partial(_describe_target, plan, chunk.targets, first_position)
        )
        self._lowest_score = functools.cache(functools.partial(plan.lowest_score, database_size))

    def shortlist(self, some: list[Found], by_query: list[Shortlist]) -> None:
        """Add what some views have found to the shortlists of their queries."""
        waiting = [
            (found, rates, np.argsort(-found.scores, kind="stable"))
            for found, rates in zip(some, self._plain_rates(some), strict=True)
        ]
        # The first round fills the top, unless the correction fails some. Later rounds double.
        count = self._plan.limits.top or _MOST_TRACED
        while waiting:
            entries, rest = [], []
            for found, rates, order in waiting:
                known = found.scores[order], self._position(found.members[order]), rates[order]
                order = order[by_query[found.view.query].admits(*known, self._size)]
                chosen = zip(order[:count].tolist(), found.members[order].tolist(), strict=False)
                entries += [_Entry(found, index, member) for index, member in chosen]
                if len(order) > count:
                    rest.append((found, rates, order[count:]))
            for start in range(0, len(entries), _MOST_TRACED):
                self._add(entries[start : start + _MOST_TRACED], by_query)
            waiting, count = rest, 2 * count

    def _add(self, entries: list[_Entry], by_query: list[Shortlist]) -> None:
        alignments = list(self._trace(entries))
        judged = zip(entries, alignments, self._judge(entries, alignments), strict=True)
        for query, own in itertools.groupby(judged, lambda each: each[0].found.view.query):
            shortlist = by_query[query]
            shortlist.add([self._with_copies(*each, shortlist) for each in own], self._size)

    def _trace(self, entries: list[_Entry]) -> Iterator[Alignment]:
        """The entries come from one finder, so their boxes are all of one kind."""
        boxes = [entry.found.best_box(entry.number) for entry in entries]
        pairs = [
            box.letters(found.view.letters, self._chunk.letters(member))
            for (found, _, member), box in zip(entries, boxes, strict=True)
        ]
        return self._aligner.align_all(boxes, pairs)

    def _with_copies(
        self, entry: _Entry, first: Alignment, candidate: Candidate, shortlist: Shortlist
    ) -> Candidate:
        """Shortlist the further alignments that are wanted, and note any other in the first."""
        plan, (found, index, member) = self._plan, entry
        if found.all_boxes is None or plan.per_target == 1 or not plan.can_have_copies:
            return candidate
        quota = 1 if plan.per_target is None else plan.per_target or math.inf
        room = quota * self._chunk.frame_count(member) - 1
        is_clear = plan.statistics and candidate.plain_rate * self._size <= CLEAR_EVALUE
        looks = _LOOKS if plan.per_target is None and is_clear else 0
        if not room and not looks:
            return candidate
        query, period = found.view.letters, int(self._chunk.periods[member])
        # The bound holds for longer targets too, so those of about one length share it.
        length = 1 << int(self._chunk.lengths[member]).bit_length() >> 1
        lowest = self._lowest_score(len(query), length, math.inf if room else CLEAR_EVALUE)
        target, boxes = self._chunk.letters(member), found.all_boxes(index)
        copies = further_alignments(self._aligner, query, target, period, first, boxes, lowest)
        taken, left_out, block = collections.Counter([candidate.frames]), [], 8
        while some := list(itertools.islice(copies, int(min(block, room + looks)))):
            wanted, judged = [], self._judge([entry] * len(some), some)
            for each in judged:
                if taken[each.frames] < quota:
                    taken[each.frames] += 1
                    wanted.append(each)
                    room -= 1
                elif plan.per_target is None:
                    left_out.append(each)
                    looks = max(looks - 1, 0)
            shortlist.add(wanted, self._size)
            last = some[-1].score, candidate.target.position, judged[-1].plain_rate
            if not shortlist.admits(*last, self._size):
                break
            block *= 2
        # Another part of a chimeric read is no other place for this part.
        rivals = (each for each in left_out if share_query(each.alignment, candidate.alignment))
        return candidate._replace(
            left_out=tuple((each.alignment.score, each.rate) for each in left_out),
            has_tied_copy=any(each.alignment.score >= first.score for each in rivals),
        )

    def _judge(self, entries: list[_Entry], alignments: list[Alignment]) -> list[Candidate]:
        correction, chunk = self._plan.correction, self._chunk
        biases = [
            correction.bias(each, found.view.letters, chunk.letters(member)) if correction else 0.0
            for (found, _, member), each in zip(entries, alignments, strict=True)
        ]
        known = (
            np.array([each.score for each in alignments]),
            np.array([len(entry.found.view.letters) for entry in entries]),
            np.array([entry.member for entry in entries]),
        )
        plain_rates = self._rates(*known).tolist()
        rates = self._rates(*known, np.array(biases)).tolist() if correction else plain_rates
        candidates = []
        for entry, each, bias, rate, plain_rate in zip(
            entries, alignments, biases, rates, plain_rates, strict=True
        ):
            view, (frame, placed) = entry.found.view, chunk.place(entry.member, each)
            target = self._target(entry.member // chunk.members_a_target)
            place = target, view.strand, (view.frame, frame)
            candidates.append(Candidate(placed, *place, bias, rate, plain_rate))
        return candidates

    def _plain_rates(self, some: Sequence[Found]) -> list[NDArray[Any]]:
        """The rates of each view's entries. The views share their calls, for speed."""
        if not some:
            return []
        counts = [len(found.scores) for found in some]
        rates = self._rates(
            np.concatenate([found.scores for found in some]),
            np.repeat([len(found.view.letters) for found in some], counts),
            np.concatenate([found.members for found in some]),
        )
        ends = itertools.accumulate(counts)
        return [rates[end - count : end] for end, count in zip(ends, counts, strict=True)]

    def _rates(
        self, scores: Any, query_lengths: Any, members: Any, biases: Any = 0
    ) -> NDArray[Any]:
        """The E-values for each residue of database."""
        statistics, rates = self._plan.statistics, np.zeros(len(scores))
        columns = scores, query_lengths, self._chunk.lengths[members], rates + biases
        for start in range(0, len(rates), _MOST_RATES):
            part = slice(start, start + _MOST_RATES)
            rates[part] = statistics.rates(*(each[part] for each in columns)) if statistics else 0
        return rates

    def _position(self, members: Any) -> Any:
        return self._first_position + members // self._chunk.members_a_target


def _describe_target(plan: Plan, targets: Collection, first_position: int, index: int) -> Target:
    position = first_position + index
    start, end = targets.offsets[index : index + 2].tolist()
    name = str(position) if targets.ids is None else targets.ids[index]
    letters = targets[index] if plan.aligner.mode == "semiglobal" else b""
    assert isinstance(letters, bytes)
    return Target(position, name, end - start, letters, targets.description(index))
