"""The entries of the table of all scores that reach a cutoff, without holding that table."""

import math
from collections.abc import Iterator

import numpy as np

from pairalign.arrays.columns import Integers
from pairalign.arrays.runs import ranks_in_runs
from pairalign.model.numbers import as_count, as_score
from pairalign.parallel.edit_filter import filtered_pairs
from pairalign.parallel.found_pairs import Pairs, Wanted, joined
from pairalign.parallel.job import Job
from pairalign.parallel.scans import score_table
from pairalign.sequences.batch import SequenceBatch

_MAX_SCORES = 1 << 20  # held at a time
_MAX_LAYOUTS = 16  # Skipping more targets means laying out the others again, which takes time.


def check_wanted(min_score: object, top: object, is_self: bool) -> Wanted:
    """The user's arguments, checked."""
    is_open = min_score is None or (isinstance(min_score, float) and min_score == -math.inf)
    return Wanted(
        -math.inf if is_open else as_score("min_score", min_score),
        None if top is None else as_count("top", top, least=1),
        is_self,
    )


def find_pairs(job: Job, queries: SequenceBatch, targets: SequenceBatch, wanted: Wanted) -> Pairs:
    """The wanted entries of the table."""
    m, n = (each.lengths.max(initial=0, keepdims=True) for each in (queries, targets))
    job.check_all_pairs(queries, targets)
    if not (len(queries) and len(targets)):
        return joined([], job.score_type(m, n))
    if not wanted.top:
        return joined(_found(job, queries, targets, wanted), job.score_type(m, n))
    # One more is sought where a query's own copy may be among its best.
    among_all = Wanted(wanted.min_score, wanted.top + wanted.is_self, is_self=False)
    kept = _first_copies(targets, wanted.top + wanted.is_self)
    parts = _found(
        job, queries, targets if len(kept) == len(targets) else targets.take(kept), among_all
    )
    numbered = (part._replace(target_indices=kept[part.target_indices]) for part in parts)
    return joined(map(wanted.chosen, numbered), job.score_type(m, n))


def _first_copies(targets: SequenceBatch, count: int) -> Integers:
    """The rows of the first so many copies of each sequence. Later ones lose every tie to them."""
    numbers: dict[object, int] = {}
    kinds = np.array([numbers.setdefault(each, len(numbers)) for each in targets])
    order = kinds.argsort(kind="stable")
    return np.sort(order[ranks_in_runs(kinds[order]) < count])


def _found(job: Job, queries: SequenceBatch, targets: SequenceBatch, wanted: Wanted) -> list[Pairs]:
    """The filter takes the queries that it can, and the others are scanned."""
    cells = queries.lengths * (targets.residues / (2 if wanted.is_self else 1))
    job.workers.expect(cells.sum())
    parts, is_settled = filtered_pairs(job, queries, targets, wanted)
    job.workers.count(cells[is_settled].sum())
    return [*parts, *_scanned_pairs(job, queries, np.flatnonzero(~is_settled), targets, wanted)]


def _scanned_pairs(
    job: Job, queries: SequenceBatch, indices: Integers, targets: SequenceBatch, wanted: Wanted
) -> Iterator[Pairs]:
    """The wanted pairs of the queries with these indices, some at a time."""
    step, skipped, rest = max(1, _MAX_SCORES // len(targets)), 0, targets
    for start in range(0, len(indices), step):
        rows = indices[start : start + step]
        first = int(wanted.first_targets(rows)[0])
        if (first - skipped) * _MAX_LAYOUTS > len(targets):
            skipped, rest = first, targets.take(slice(first, None))
        scores = score_table(job, queries.take(rows), rest, wanted.min_score)
        is_kept = scores >= wanted.min_score
        if (top := wanted.top) and top < len(rest):
            is_kept &= scores >= np.partition(scores, -top, axis=1)[:, -top, None]
        places = np.flatnonzero(is_kept)
        own, partners = np.divmod(places, max(len(rest), 1))
        yield wanted.chosen(Pairs(rows[own], skipped + partners, scores.ravel()[places]))
