"""Noticing that a local alignment runs through sequence that is not related.

Two good parts are joined whenever the weaker one outweighs what lies between them. That is the
optimum, but its identity describes neither part. BLAST would stop, and report two alignments.
"""

from typing import NamedTuple

import numpy as np

from pairalign.alignment import Alignment
from pairalign.hit import Hit, has_strands, is_translated, renumbering, reversed_length
from pairalign.mapping_quality import REFERENCE_SCORINGS
from pairalign.text.cigar import runs_of
from pairalign.text.drawing import first_and_last
from pairalign.text.figures import percent

_MIN_PAIRS = 100
_MIN_LOSS = 20  # nats
# Unrelated letters that are aligned as well as can be have fewer matches than this among pairs.
_CHANCE_IDENTITY = {"nucleotide": 0.7, "protein": 0.25}


class Stretch(NamedTuple):
    """Part of an alignment. Its positions count as the alignment's do."""

    query_start: int
    query_end: int
    target_start: int
    target_end: int
    identity: float


def unrelated_note(hit: Hit) -> str:
    """A line about an unrelated stretch if a local alignment runs through one, or else ""."""
    if hit.aligner.mode != "local" or not hit.alignment.mismatches:
        return ""
    is_dna = has_strands(hit) and not is_translated(hit)
    if not (stretch := _unrelated_stretch(hit.alignment, "nucleotide" if is_dna else "protein")):
        return ""
    query = first_and_last(stretch.query_start, stretch.query_end, reversed_length(hit))
    target = map(renumbering(hit) or int, first_and_last(stretch.target_start, stretch.target_end))
    places = "query {}-{} and target {}-{}".format(*query, *target)
    return f"runs through an unrelated stretch, at {percent(stretch.identity)} identity: {places}"


def _unrelated_stretch(alignment: Alignment, molecule: str) -> Stretch | None:
    """The stretch that loses the most score, if it is long and no better than chance."""
    if alignment.mismatches < _MIN_PAIRS * (1 - _CHANCE_IDENTITY[molecule]):
        return None
    scoring = REFERENCE_SCORINGS[molecule]
    lengths, kinds = map(np.array, zip(*runs_of(alignment.cigar), strict=True))
    gap_scores = -scoring.gap_open - scoring.gap_extend * lengths
    pair_scores = np.where(kinds == "=", scoring.match, scoring.mismatch) * lengths
    totals = np.append(0, np.where(np.isin(kinds, ["I", "D"]), gap_scores, pair_scores).cumsum())
    end = int((np.maximum.accumulate(totals) - totals).argmax())
    start = int(totals[: end + 1].argmax())

    def letters(operations: str, first: int, last: int) -> int:
        return int(lengths[first:last][np.isin(kinds[first:last], list(operations))].sum())

    matches, pairs = letters("=", start, end), letters("=X", start, end)
    is_poor = (
        totals[start] - totals[end] >= _MIN_LOSS and matches < _CHANCE_IDENTITY[molecule] * pairs
    )
    # A poor start or end is the plain look of remote relatives, and joins nothing.
    has_good_flanks = min(totals[start], totals[-1] - totals[end]) >= totals[start] - totals[end]
    if pairs < _MIN_PAIRS or not (is_poor and has_good_flanks):
        return None
    return Stretch(
        *(alignment.query_start + letters("=XI", 0, run) for run in (start, end)),
        *(alignment.target_start + letters("=XD", 0, run) for run in (start, end)),
        matches / letters("=XID", start, end),
    )  # type: ignore[call-arg]
