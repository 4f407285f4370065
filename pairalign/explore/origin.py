"""Splitting a hit at a circle's origin, for the formats and pictures whose targets are lines."""

import dataclasses
import itertools
from collections.abc import Iterator

from pairalign.aligner import solver_of
from pairalign.alignment import of_stretches, stretches_of
from pairalign.hit import Hit, crosses_origin, target_place
from pairalign.sequences.coordinates import base_at
from pairalign.text.cigar import cigar_of, columns_of


def split_at_origin(hit: Hit) -> list[Hit]:
    """A hit for each lap, in the alignment's order; just the hit if it does not cross the origin.

    Each piece has its own positions, frame and score, and the whole hit's E-value and bit score.
    Gaps at a piece's ends are left out, and so is a codon that the origin cuts.
    """
    if not crosses_origin(hit):
        return [hit]
    columns = columns_of(hit.alignment.cigar)
    return [_piece(hit, columns, first, end) for first, end in _laps(hit, columns)]


def _laps(hit: Hit, columns: str) -> Iterator[tuple[int, int]]:
    """For each lap, the column of its first pair of letters, and the one after its last."""
    width, length = 3 if hit.target_frame else 1, hit.target_length
    start = base_at(hit.alignment.target_start, hit.target_frame)
    with_target_letter = (column for column, kind in enumerate(columns) if kind != "I")
    pairs = (
        (base // length, column)
        for base, column in zip(itertools.count(start, width), with_target_letter)
        if columns[column] != "D" and base % length + width <= length
    )
    for _, lap in itertools.groupby(pairs, lambda pair: pair[0]):
        own = [column for _, column in lap]
        yield own[0], own[-1] + 1


def _piece(hit: Hit, columns: str, first: int, end: int) -> Hit:
    # Every command writes hits, and few of them need this import.
    from pairalign.explore.rescoring import score_and_positives

    whole, own = hit.alignment, columns[first:end]
    top, bottom = (at - columns.count("D", 0, at) for at in (first, end))
    left, right = (at - columns.count("I", 0, at) for at in (first, end))
    query, target = stretches_of(whole)
    query, target = query[top:bottom], target[left:right]
    score, positives = score_and_positives(hit.aligner, query, target, own)
    i = whole.query_start + top
    frame, j = target_place(hit, whole.target_start + left)
    raw = score, i, i + len(query), j, j + len(target), cigar_of(own), positives
    piece = of_stretches(raw, query, target, marking=solver_of(hit.aligner).scheme)
    return dataclasses.replace(hit, alignment=piece, target_frame=frame)
