"""Mapping quality, and the primary, supplementary and secondary hits of SAM and PAF.

No probability is estimated. A hit has MAPQ 0 if the same letters of its query fit as well in
another place, or if it may be chance. Any other has 255, which means "not available".
"""

from typing import Any, NamedTuple

import numpy as np

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.elementwise import maximum, minimum, where
from pairalign.arrays.runs import starts_a_run, whole_runs
from pairalign.hit_columns import HitColumns
from pairalign.sequences.coordinates import overlap_by_half

NO_QUALITY = 255
SIGNIFICANT_EVALUE = 1e-3
# Chance matches cover little of a read, so such a hit must be stronger to place it.
_SIGNIFICANT_PARTIAL_EVALUE = 1e-5
_MIN_NET_MATCHES = 25  # matches less the other columns, of a supplement that has no E-value


class _Scoring(NamedTuple):
    """Scores in nats, and the Karlin-Altschul K that goes with them."""

    match: float
    mismatch: float
    gap_open: float
    gap_extend: float
    k: float


# For nucleotides, blastn's default scoring times its lambda. For proteins, the log-odds of 30%
# identity against 6% by chance, with blastp's gap costs and about its K without gaps.
REFERENCE_SCORINGS = {
    "nucleotide": _Scoring(1.25, -1.875, 3.125, 1.25, k=0.41),
    "protein": _Scoring(1.6, -0.3, 3.0, 0.3, k=0.1),
}
_MAX_CHARGED_GAP = 10  # letters; a long deletion is no sign of chance


class Roles(NamedTuple):
    """What SAM's flags and the mapping quality say of each hit."""

    is_secondary: Flags  # another place for letters that a better hit has
    quality: Integers


def may_be_chance(hit: Any, evalue: Any) -> Any:
    """Whether a `Hit`, or each row of `HitColumns`, is too weak to place its query."""
    is_partial = hit.query_coverage < 0.5
    return evalue > where(is_partial, _SIGNIFICANT_PARTIAL_EVALUE, SIGNIFICANT_EVALUE)


def estimated_evalue(hit: Any, counts: Any, molecule: str, searched_letters: Any) -> Any:
    """A rough E-value for any mode and scoring, from the `counts` of an alignment's columns.

    The alignment is scored again by a scheme whose statistics are known. No alignment beats that
    scheme's optimum, so chance passes a limit no more often than the result says.
    """
    scoring = REFERENCE_SCORINGS[molecule]
    gaps = minimum(counts.gaps, _MAX_CHARGED_GAP * counts.gap_opens)
    nats = scoring.match * counts.matches + scoring.mismatch * counts.mismatches
    nats -= scoring.gap_open * counts.gap_opens + scoring.gap_extend * gaps
    pairs = counts.matches + counts.mismatches
    starts = 1.0 * (hit.query_length - pairs + 1) * maximum(searched_letters - pairs + 1, 1)
    return scoring.k * starts * np.exp(-np.clip(nats, 0, 700))


def are_rivals(hits: HitColumns, rows: Integers, others: Integers) -> Flags:
    """Whether each of `others` fits the same letters as the hit in `rows`, as well, elsewhere."""

    def differ(column: Any) -> Any:
        return column[rows] != column[others]

    starts, ends = hits.target_range
    lines = hits.target_index, hits.target_names, hits.is_minus
    is_rival: Flags = np.any([differ(starts) & differ(ends), *map(differ, lines)], axis=0)
    is_rival &= hits.score[others] >= hits.score[rows]
    return is_rival & _share_letters(hits, rows, others)


def roles_of(hits: HitColumns) -> Roles:
    """The role of each hit among those of its query, in whatever order the hits are.

    Best first, a hit is a part of the query's placement unless it shares most of its letters with
    a part, or may be chance. All the others are secondary.
    """
    own_quality = np.where(hits.is_ambiguous, 0, NO_QUALITY)
    if (np.diff(hits.query_rows) > 0).all():
        return Roles(np.zeros(len(hits), np.bool_), own_quality)
    roles = Roles(np.ones(len(hits), np.bool_), np.zeros(len(hits), np.int64))
    ranked = np.argsort(-hits.score, kind="stable")
    ranked = ranked[np.argsort(hits.query_rows[ranked], kind="stable")]
    queries, may_be_part = hits.query_rows[ranked], _are_convincing(hits)
    waiting = np.arange(len(hits))  # places in `ranked`
    while len(waiting):  # Each round takes the next part of every query.
        firsts = waiting[starts_a_run(queries[waiting])]
        owners, places = whole_runs(queries, firsts)
        parts, rows, others = ranked[firsts], ranked[firsts[owners]], ranked[places]
        roles.is_secondary[parts] = False
        roles.quality[parts] = own_quality[parts]
        roles.quality[rows[are_rivals(hits, rows, others)]] = 0
        may_be_part[others[_share_letters(hits, rows, others)]] = False
        waiting = waiting[may_be_part[ranked[waiting]]]
    return roles


def _share_letters(hits: HitColumns, rows: Integers, others: Integers) -> Flags:
    starts, ends = hits.query_range
    shares: Flags = overlap_by_half((starts[rows], ends[rows]), (starts[others], ends[others]))
    return shares


def _are_convincing(hits: HitColumns) -> Flags:
    """Whether each hit could be a second part of a read, and not a chance match in its end."""
    tally = hits.alignment.tally
    has_matches = 2 * tally.matches - tally.length >= _MIN_NET_MATCHES
    return np.where(np.isnan(hits.evalue), has_matches, hits.evalue <= SIGNIFICANT_EVALUE)
