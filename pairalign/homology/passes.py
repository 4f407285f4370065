"""One pass of a batch of queries over the database, or over a shard of it."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import solver_of
from pairalign.batch.job import Job
from pairalign.batch.named import Named
from pairalign.batch.workers import Workers
from pairalign.homology.finders import Found, SeededFinder, find_exactly
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Candidate, merge, survivors
from pairalign.model.collection import Collection

_MOST_RATES = 1 << 15  # in one call, which keeps its temporary arrays in the cache


class Shortlists(NamedTuple):
    """The candidates of each query, and the size of what was searched."""

    by_query: list[list[Candidate]]
    residues: int
    targets: int

    def followed_by(self, later: "Shortlists", plan: Plan) -> "Shortlists":
        """Add the next part of the database."""
        residues = self.residues + later.residues
        by_query = []
        for held, found in zip(self.by_query, later.by_query, strict=True):
            moved = [each._replace(target_index=each.target_index + self.targets) for each in found]
            by_query.append(merge(held, moved, plan.limits, plan.database_size(residues)))
        return Shortlists(by_query, residues, self.targets + later.targets)


def run_pass(
    plan: Plan,
    queries: Sequence[Named],
    chunks: Iterable[tuple[Collection, Collection]],
    workers: Workers,
) -> Shortlists:
    """Shortlist the targets of each query. A chunk comes with its `Plan.scored_form`."""
    job, views = Job(solver_of(plan.aligner), workers), plan.views(queries)
    shortest = plan.seeding.shortest_query if plan.seeding else np.inf
    long_views = [view for view in views if len(view.letters) >= shortest]
    short_views = [view for view in views if len(view.letters) < shortest]
    seeded = None
    total = Shortlists([[] for _ in queries], 0, 0)
    for chunk, scored in chunks:
        size = plan.database_size(total.residues + chunk.residues)
        finders = [find_exactly(plan, job, short_views, scored, size)]
        if long_views:
            seeded = seeded or SeededFinder(plan, job, long_views, size)
            finders.append(seeded.find(scored))
        part = Shortlists([[] for _ in queries], chunk.residues, len(chunk))
        letters: dict[tuple[int, int], bytes] = {}  # so that queries share a target's copy
        for some in itertools.chain(*finders):
            for found, rates in zip(some, _rates(plan, some, scored), strict=True):
                entries = _shortlist(plan, found, rates, size)
                chosen = _candidates(plan, found, rates, entries, chunk, scored, letters)
                part.by_query[found.view.query].extend(chosen)
        total = total.followed_by(part, plan)
    return total


def _rates(plan: Plan, some: list[Found], scored: Collection) -> list[NDArray[Any]]:
    """The E-value for each residue of database, of each entry. The views share calls for speed."""
    counts = [len(found.scores) for found in some]
    if not (plan.statistics and some):
        return [np.zeros(count) for count in counts]
    scores = np.concatenate([found.scores for found in some])
    members = np.concatenate([found.members for found in some])
    query_lengths = np.repeat([len(found.view.letters) for found in some], counts)
    target_lengths = scored.offsets[members + 1] - scored.offsets[members]
    rates = np.empty(len(scores))
    for start in range(0, len(rates), _MOST_RATES):
        part = slice(start, start + _MOST_RATES)
        rates[part] = plan.statistics.rates(scores[part], query_lengths[part], target_lengths[part])
    ends = itertools.accumulate(counts)
    return [rates[end - count : end] for end, count in zip(ends, counts, strict=True)]


def _shortlist(plan: Plan, found: Found, rates: NDArray[Any], database_size: float) -> list[int]:
    """The entries that may be hits, by falling score."""
    (entries,) = (found.scores >= plan.limits.min_score).nonzero()
    entries = entries[(-found.scores[entries]).argsort(kind="stable")]
    chosen: list[int] = entries[survivors(rates[entries], plan.limits, database_size)].tolist()
    return chosen


def _candidates(
    plan: Plan,
    found: Found,
    rates: NDArray[Any],
    entries: list[int],
    chunk: Collection,
    scored: Collection,
    letters: dict[tuple[int, int], bytes],
) -> Iterator[Candidate]:
    assert isinstance(scored.members, bytes)
    for entry in entries:
        member = int(found.members[entry])
        target, frame = divmod(member, len(plan.target_frames))
        box = found.box(entry)
        span = box.target_start, box.target_end
        if span not in letters:
            letters[span] = scored.members[slice(*span)]
        yield Candidate(
            score=found.scores[entry].item(),
            rate=float(rates[entry]),
            target_index=target,
            target_id=None if chunk.ids is None else chunk.ids[target],
            target_length=int(chunk.offsets[target + 1] - chunk.offsets[target]),
            strand=found.view.strand,
            query_frame=found.view.frame,
            target_frame=plan.target_frames[frame],
            query_offset=box.query.start,
            target_offset=box.target_start - int(scored.offsets[member]),
            query_letters=found.view.letters[box.query],
            target_letters=letters[span],
            is_global=box.is_global,
        )
