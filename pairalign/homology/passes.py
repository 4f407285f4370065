"""One pass of a batch of queries over the database, or over a shard of it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairalign.batch.workers import Workers
from pairalign.homology.finders import Found, SeededFinder, find_exactly
from pairalign.homology.plan import Plan
from pairalign.homology.shortlist import Candidate, merge, survivors
from pairalign.model.collection import Collection
from pairalign.named import Named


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
    """Each chunk comes with its scored form."""
    job, views = plan.aligner._job(workers), plan.views(queries)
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
        for finder in finders:
            for found in finder:
                chosen = _candidates(plan, found, chunk, scored, size, letters)
                part.by_query[found.view.query].extend(chosen)
        total = total.followed_by(part, plan)
    return total


def _candidates(
    plan: Plan,
    found: Found,
    chunk: Collection,
    scored: Collection,
    database_size: float,
    letters: dict[tuple[int, int], bytes],
) -> Iterator[Candidate]:
    entries = np.flatnonzero(found.scores >= plan.limits.min_score)
    if not len(entries):
        return
    entries = entries[np.argsort(-found.scores[entries], kind="stable")]
    members, rates = found.members[entries], np.zeros(len(entries))
    if plan.statistics:
        lengths = scored.offsets[members + 1] - scored.offsets[members]
        rates = plan.statistics.rates(found.scores[entries], len(found.view.letters), lengths)
    assert isinstance(scored.members, bytes)
    for rank in survivors(rates, plan.limits, database_size).tolist():
        entry, member = int(entries[rank]), int(members[rank])
        target, frame = divmod(member, len(plan.target_frames))
        box = found.box(entry)
        span = box.target_start, box.target_end
        if span not in letters:
            letters[span] = scored.members[slice(*span)]
        yield Candidate(
            score=found.scores[entry].item(),
            rate=float(rates[rank]),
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
