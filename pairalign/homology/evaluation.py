"""From regions to the top hits: choosing which regions to align."""

import numpy as np

from pairalign.alignment_columns import AlignmentColumns
from pairalign.arrays.columns import Integers
from pairalign.arrays.runs import ranks_in_runs
from pairalign.homology.copy_search import CopyLister
from pairalign.homology.judging import Judge
from pairalign.homology.ranking import Candidates
from pairalign.homology.regions import Regions

_MAX_TRACEBACKS_PER_CALL = 4096


def evaluate(regions: Regions, judge: Judge) -> None:
    """Align the regions that can be hits, and give the results to the top.

    A traceback costs far more than a score. So regions are aligned best first, and only while the
    top admits their scores.
    """
    queries, indices = judge.extender.frames.query[regions.query], judge.target_indices(regions)
    uncorrected = judge.evalues_per_residue(regions.score, regions)
    is_due = regions.is_best
    if any(judge.plan.limits.similarity):
        is_due = is_due & (regions.score >= judge.similarity_cutoffs(regions))
    waiting = np.lexsort((-regions.score, regions.query))
    waiting = waiting[is_due[waiting]]
    # The first round fills the top, unless some hits fail the limits once they are aligned. Each
    # later round takes twice as many.
    count = judge.plan.running_top or _MAX_TRACEBACKS_PER_CALL
    while len(waiting):
        known = queries[waiting], regions.score[waiting], indices[waiting], uncorrected[waiting]
        waiting = waiting[judge.top.admits(*known)]
        is_due = ranks_in_runs(regions.query[waiting]) < count
        due, waiting, count = waiting[is_due], waiting[~is_due], 2 * count
        starts = range(0, len(due), _MAX_TRACEBACKS_PER_CALL)
        if parts := [due[start : start + _MAX_TRACEBACKS_PER_CALL] for start in starts]:
            judge.top.add(*(_first_hits(regions, rows, judge) for rows in parts))


def _first_hits(regions: Regions, rows: Integers, judge: Judge) -> Candidates:
    """The best hit of each of these rows' pairs. Any further copies go straight to the top."""
    pairs = regions.take(rows)
    pairs.target_start = (pairs.target_start - pairs.overlap).clip(0)
    found = judge.extender.align_all(pairs)
    judge.top.stage_counts["tracebacks"] += len(rows)
    is_hit = judge.is_similar(pairs, found)
    if regions.lists_copies or not judge.plan.can_have_copies:
        return judge.candidates(pairs.take(is_hit), found.take(is_hit))
    lister = CopyLister(judge, regions)
    lister.note_copies_in_queries(rows, found, is_hit)
    copies = lister.further_copies(rows, found, is_hit)
    # An alignment that fails the limits gives way to its pair's best copy that passes them.
    failed = (index for index in copies if not is_hit[index])
    substitutes = {k: copy for k in failed if (copy := next(copies[k], None)) is not None}
    kept = np.append(np.flatnonzero(is_hit), np.array(list(substitutes), np.int64))
    found = found.take(is_hit)
    if substitutes:
        later = AlignmentColumns.of_each(list(substitutes.values()))
        found = AlignmentColumns.concatenate([found, later])
    firsts = judge.candidates(pairs.take(kept), found)
    by_hit = {hit: copies[index] for hit, index in enumerate(kept.tolist()) if index in copies}
    lister.add_copies(rows[kept], found, firsts, by_hit)
    return firsts
