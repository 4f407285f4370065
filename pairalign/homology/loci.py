"""The regions of a sequence: the best hit for each, and those that a full top leaves without."""

import numpy as np

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import (
    members_of_ranges,
    merged_ranges,
    overlap_clusters,
    run_numbers,
    starts_a_run,
)
from pairalign.hit_columns import HitColumns
from pairalign.sequences.coordinates import other_side, shared_letters

_MIN_HIDDEN_REGION = 40  # letters


def best_in_their_regions(hits: HitColumns, side: str) -> Flags:
    """Whether each hit is kept, along the "query" or the "target".

    Going down by score, a hit is dropped if over half of its stretch lies within a kept one. Ties
    go to the higher identity, then to the higher coverage of the partner, then to the earlier hit.
    """
    sequences = hits.query_rows if side == "query" else hits.target_index
    starts, ends = hits.query_range if side == "query" else hits.target_range
    lengths = hits.column(f"{side}_length")
    # Only hits that overlap can drop each other, and across a circle's origin any may overlap.
    crosses_origin = np.isin(sequences, sequences[ends > lengths])
    clusters = overlap_clusters(sequences, starts, np.where(crosses_origin, lengths, ends))
    coverage = hits.column(f"{other_side(side)}_coverage")
    waiting = np.lexsort((-coverage, -hits.column("identity"), -hits.score, clusters))
    is_kept = np.zeros(len(hits), np.bool_)
    while len(waiting):  # Each round keeps the best that is left in every cluster.
        is_best = starts_a_run(clusters[waiting])
        is_kept[waiting[is_best]] = True
        best = waiting[is_best][run_numbers(clusters[waiting])]
        own, lap = (starts[waiting], ends[waiting]), lengths[waiting]
        shared = sum(
            shared_letters(own, (starts[best] + shift, ends[best] + shift)).clip(0)
            for shift in (-lap, 0, lap)
        )
        waiting = waiting[~is_best & (2 * shared <= own[1] - own[0])]
    return is_kept


def uncovered_letters(hits: HitColumns) -> Integers:
    """For each query with some of these hits, its letters outside them all; 0 if they are few."""
    queries, starts, ends = merged_ranges(hits.query_rows, *hits.query_range)
    covered = np.bincount(queries, ends - starts, len(hits.queries)).astype(np.int64)
    uncovered = hits.queries.lengths - covered
    return np.where((covered > 0) & (uncovered >= _MIN_HIDDEN_REGION), uncovered, 0)


def hidden_by(shown: HitColumns, others: HitColumns) -> Flags:
    """Whether each of `others` lies mostly in a part of its query that no shown hit covers."""
    queries, starts, ends = merged_ranges(shown.query_rows, *shown.query_range)
    ranges = (queries.searchsorted(others.query_rows, side) for side in ("left", "right"))
    rows, stretches = members_of_ranges(*ranges)
    first, last = others.query_range
    shared = shared_letters((first[rows], last[rows]), (starts[stretches], ends[stretches]))
    uncovered = last - first - np.bincount(rows, shared.clip(0), len(others))
    is_hidden: Flags = (2 * uncovered > last - first) & (uncovered >= _MIN_HIDDEN_REGION)
    return is_hidden
