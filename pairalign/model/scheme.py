"""The scoring scheme that an engine takes, scaled to whole numbers where that is possible."""

import itertools
import math
from typing import Any, NamedTuple

from pairalign.model.alphabets import identity_codes, matrix_codes
from pairalign.model.iupac import base_sets, stands_for
from pairalign.model.matrix import Matrix
from pairalign.model.modes import (
    FREE_ENDS,
    FREE_QUERY_END,
    FREE_QUERY_START,
    FREE_TARGET_END,
    FREE_TARGET_START,
    MODES,
    ends_of,
)
from pairalign.model.numbers import common_scale
from pairalign.model.options import DEFAULT_MAX_MEMORY, Settings

MAX_LENGTH = 500_000_000

PAIR, INSERTION, DELETION = range(3)

# Two more bits of `ends`, as in pairalign.h. They apply only with a free query or target end.
LAST_END = 64  # Of tied ends, take the last in the target, then the last in the query.
NO_EMPTY_END = 128  # An alignment may not end in row 0 or column 0, unless a sequence is empty.

TieOrder = tuple[tuple[int, int, int], ...]
# The tie rule of the traceback: for the move just taken, the order in which to try the next.
CANONICAL_TIES: TieOrder = ((PAIR, INSERTION, DELETION),) * 3


class Scheme(NamedTuple):
    """The input of both engines. Scores and costs are the user's times `scale`.

    `make_scheme` builds one from an aligner's settings. The drop-ins, which have other rules for
    letters and scores, name only what differs from a plain global alignment in whole numbers.
    """

    ends: int = MODES["global"]
    whole: bool = True  # if not, scores are computed in float64
    scale: int = 1
    code_of: bytes = identity_codes(True)
    matrix: Matrix | None = None  # as the user gave it
    rows: list[list[float]] = []  # noqa: RUF012 (the scaled matrix, or empty; never edited)
    match: float = 0
    mismatch: float = 0
    gap_open: float = 0
    gap_extend: float = 0
    band: int | None = None
    xdrop: float | None = None
    case_sensitive: bool = True
    max_memory: int = DEFAULT_MAX_MEMORY
    longest_pair: int = MAX_LENGTH  # the most letters in a pair for which no score can pass 64 bits
    tie_order: TieOrder = CANONICAL_TIES
    # For a profile, the query's codes. `rows` then has one row for each, and is read by position.
    consensus: bytes = b""
    base_sets: bytes = b""  # with `iupac`, the bases that each code stands for

    def substitution(self, query_code: int, target_code: int) -> float:
        """The score of a pair of letters."""
        if self.rows:
            return self.rows[query_code][target_code]
        return self.match if query_code == target_code else self.mismatch

    def is_match(self, query_code: int, target_code: int) -> bool:
        """Whether a CIGAR shows this pair as `=`.

        A letter with the same negative score against every letter, such as N, matches nothing.
        """
        if self.consensus:
            return self.consensus[query_code] == target_code
        if self.base_sets and self.base_sets[target_code]:
            return stands_for(self.base_sets[query_code], self.base_sets[target_code])
        if query_code != target_code or not self.rows:
            return query_code == target_code
        row = self.rows[query_code]
        return row[query_code] >= 0 or len(set(row)) > 1

    def reach(self, query_length: int) -> int | None:
        """An upper bound on the target letters that an optimal alignment spans, or None.

        Each letter beyond the query's length lies in a gap. Gaps can cost at most what the pairs
        can earn above the worst possible result, which in local mode is 0.
        """
        cheapest_letter = min(self.gap_open, self.gap_extend)
        is_bounded_mode = self.ends in (MODES["local"], MODES["infix"]) and self.band is None
        if not (is_bounded_mode and cheapest_letter and self.whole):
            return None
        gap_budget = self.best_pair * query_length
        if self.ends == MODES["infix"]:  # The worst result is one gap over the whole query.
            gap_budget += self.gap_open + self.gap_extend * query_length
        return query_length + int(gap_budget // cheapest_letter) + 1

    @property
    def best_pair(self) -> float:
        """The most that one pair of letters can add to a score."""
        return max(0, *map(max, self.rows or [[self.match, self.mismatch]]))

    def column_scores(self) -> tuple[list[float], list[float]]:
        """The scores that a match can have, and those of any other alignment column."""
        codes = range(len(self.rows) or 2)
        scores: dict[bool, list[float]] = {True: [], False: [-self.gap_open, -self.gap_extend]}
        for pair in itertools.product(codes, codes):
            scores[self.is_match(*pair)].append(self.substitution(*pair))
        return scores[True], scores[False]

    @property
    def is_symmetric(self) -> bool:
        """Whether swapping the query and the target keeps the score."""
        query_ends = self.ends & (FREE_QUERY_START | FREE_QUERY_END)
        target_ends = self.ends & (FREE_TARGET_START | FREE_TARGET_END)
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        return target_ends == query_ends << 1 and self.rows == columns

    def unscaled(self, score: float) -> int | float:
        """Convert a score from the scheme's units to the user's."""
        return score if self.whole and self.scale == 1 else float(score) / self.scale

    def scoring_options(self) -> dict[str, Any]:
        """The options of an `Aligner` that fills the same table, in the user's units."""
        mode = next((name for name, ends in MODES.items() if ends == self.ends), "semiglobal")
        free_ends = [name for name, flag in FREE_ENDS.items() if self.ends & flag]
        return {
            "mode": mode,
            "free_ends": free_ends if mode == "semiglobal" else None,
            "matrix": self.matrix,
            "match": None if self.matrix else self.unscaled(self.match),
            "mismatch": None if self.matrix else self.unscaled(self.mismatch),
            "gap_open": self.unscaled(self.gap_open),
            "gap_extend": self.unscaled(self.gap_extend),
            "band": self.band,
            "xdrop": None if self.xdrop is None else self.unscaled(self.xdrop),
            "case_sensitive": self.case_sensitive,
        }


def make_scheme(settings: Settings, rows: list[list[float]] | None = None) -> Scheme:
    """Scale the scores, and build the table of letters. A profile's `rows` replace the matrix's."""
    matrix = settings.matrix
    if rows is None:
        rows = [] if matrix is None else matrix.array.tolist()
    numbers = [settings.match or 0, settings.mismatch or 0, settings.gap_open, settings.gap_extend]
    distinct = set(numbers).union(*rows)
    scale = common_scale(distinct)
    scaled = {value: float(value) if scale is None else round(value * scale) for value in distinct}
    match, mismatch, gap_open, gap_extend = (scaled[number] for number in numbers)
    magnitude = max(1, *map(abs, scaled.values()))
    xdrop = settings.xdrop
    if xdrop is not None and scale is not None:
        xdrop = min(math.floor(round(xdrop * scale, 6)), 2**61)
    return Scheme(
        ends=ends_of(settings.mode, settings.free_ends),
        whole=scale is not None,
        scale=scale or 1,
        code_of=(
            identity_codes(settings.case_sensitive)
            if matrix is None
            else matrix_codes(matrix.alphabet, settings.case_sensitive)
        ),
        matrix=matrix,
        rows=rows if scale == 1 else [[scaled[score] for score in row] for row in rows],
        match=match,
        mismatch=mismatch,
        gap_open=gap_open,
        gap_extend=gap_extend,
        band=None if settings.band is None else min(settings.band, MAX_LENGTH),
        xdrop=xdrop,
        case_sensitive=settings.case_sensitive,
        max_memory=min(settings.max_memory, 2**62),
        longest_pair=2 * MAX_LENGTH if scale is None else 2**60 // int(magnitude),
        base_sets=base_sets(matrix.alphabet, settings.case_sensitive)
        if matrix and settings.iupac
        else b"",
    )
