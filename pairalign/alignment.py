"""The result of aligning one pair."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.engine.protocol import RawAlignment
from pairalign.model.encoding import Plain, readable
from pairalign.model.scheme import Scheme
from pairalign.pickles import restore
from pairalign.text.cigar import columns_of, corners_of
from pairalign.text.figures import coverage, covers, identity, out_of
from pairalign.text.marks import packed_marking
from pairalign.text.rows import Marking, Rows, gapped_row


@functools.total_ordering
class Alignment:
    """An optimal alignment: immutable, picklable, and independent of the sequences given.

    Positions count from 0, and ends are exclusive. Alignments are equal when all their fields are,
    and they sort by score. `str()` draws one, with `|` for a match, `:` for another pair that
    scores above zero, and `.` for the rest.
    """

    __slots__ = ("_lengths", "_marking", "_query", "_raw", "_target")

    _raw: RawAlignment
    _query: Plain  # the aligned stretch only
    _target: Plain
    # These two serve only the views, and the first release's pickles have neither.
    _lengths: tuple[int, int] | None  # of the whole sequences
    _marking: Marking

    def __init__(self) -> None:
        raise TypeError("an Alignment comes from align() or another of pairalign's calls")

    @property
    def score(self) -> int | float:
        """An int when all the scoring parameters are whole numbers, else a float."""
        return self._raw[0]

    @property
    def query_start(self) -> int:
        """The first aligned position of the query."""
        return self._raw[1]

    @property
    def query_end(self) -> int:
        """The position after the last aligned one of the query."""
        return self._raw[2]

    @property
    def target_start(self) -> int:
        """The first aligned position of the target."""
        return self._raw[3]

    @property
    def target_end(self) -> int:
        """The position after the last aligned one of the target."""
        return self._raw[4]

    @property
    def cigar(self) -> str:
        """Runs of `=`, `X`, `I` (query letters alone) and `D` (target letters alone)."""
        return self._raw[5]

    @property
    def positives(self) -> int:
        """The number of letter pairs that score above zero."""
        return self._raw[6]

    @property
    def aligned_query(self) -> Any:
        """The query's row: a str with `-` for gaps, or for tokens a tuple with None."""
        return self._row(self._query, "D")

    @property
    def aligned_target(self) -> Any:
        """The target's row: a str with `-` for gaps, or for tokens a tuple with None."""
        return self._row(self._target, "I")

    @property
    def length(self) -> int:
        """The number of columns."""
        return len(columns_of(self.cigar))

    @property
    def matches(self) -> int:
        """The number of pairs of the same letter, or with `iupac` of one that it stands for."""
        return columns_of(self.cigar).count("=")

    @property
    def mismatches(self) -> int:
        """The number of pairs of different letters."""
        return columns_of(self.cigar).count("X")

    @property
    def gaps(self) -> int:
        """The number of columns with a gap."""
        return 2 * self.length - len(self._query) - len(self._target)

    @property
    def gap_opens(self) -> int:
        """The number of runs of gaps."""
        return self.cigar.count("I") + self.cigar.count("D")

    @property
    def identity(self) -> float:
        """Matches over length; 0.0 for an empty alignment."""
        return float(identity(self.matches, self.length))

    @property
    def coordinates(self) -> NDArray[np.int64]:
        """The corners of the path: query positions in row 0, target positions in row 1."""
        return np.array(corners_of(self.cigar, self.query_start, self.target_start), np.int64)

    def _row(self, sequence: Plain, gap: str) -> Any:
        letters = readable(sequence)
        blank = "-" if isinstance(letters, str) else (None,)
        return gapped_row(letters, columns_of(self.cigar), gap, blank)

    def _key(self) -> tuple[Any, ...]:
        return self._raw, readable(self._query), readable(self._target)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Alignment) else NotImplemented

    def __lt__(self, other: "Alignment") -> bool:
        if not isinstance(other, Alignment):
            return NotImplemented
        if self._raw != other._raw:
            return self._raw < other._raw
        return repr(self._key()) < repr(other._key())  # tokens need not have an order

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        marking = self._marking
        if isinstance(marking, Scheme):
            marking = packed_marking(rows_of(self)) if "X" in self.cigar else None
        return restore, ("Alignment", self._raw, self._query, self._target, self._lengths, marking)

    def __repr__(self) -> str:
        cigar = self.cigar if len(self.cigar) <= 60 else self.cigar[:57] + "..."
        return (
            f"<Alignment score={self.score} query[{self.query_start}:{self.query_end}] "
            f"target[{self.target_start}:{self.target_end}] cigar={cigar!r}>"
        )

    def __str__(self) -> str:
        from pairalign.text.drawing import draw_text

        return draw_text(rows_of(self))

    def _repr_html_(self) -> str:
        from pairalign.text.drawing import draw_html

        summary = f"score {self.score}, identity {out_of(self.matches, self.length)}"
        summary += f", gaps {self.gaps}"
        if coverages := coverages_of(self):
            summary += "\n" + covers(*coverages)
        return draw_html(rows_of(self), summary)


# What the compiled twin of `make_alignment` fills, in this order.
SLOTS = tuple(map(vars(Alignment).get, ("_raw", "_query", "_target", "_lengths", "_marking")))


def make_alignment(raw: RawAlignment, query: Any, target: Any, scheme: Scheme | None) -> Alignment:
    """Take an engine's result for two whole sequences, which are `Plain`."""
    alignment = Alignment.__new__(Alignment)
    alignment._raw = raw
    alignment._query = query[raw[1] : raw[2]]
    alignment._target = target[raw[3] : raw[4]]
    alignment._lengths = len(query), len(target)
    alignment._marking = scheme
    return alignment


def shifted(alignment: Alignment, down: int, across: int) -> Alignment:
    """An alignment of two stretches, with positions along the whole query and target instead."""
    score, top, bottom, left, right, cigar, positives = alignment._raw
    raw = score, top + down, bottom + down, left + across, right + across, cigar, positives
    return _copy(alignment, raw, None)


def within(alignment: Alignment, lengths: tuple[int, int]) -> Alignment:
    """A copy that knows the lengths of the two whole sequences, and so can show its coverage."""
    return _copy(alignment, alignment._raw, lengths)


def rows_of(alignment: Alignment) -> Rows:
    """An alignment's two gapped rows, ready to draw."""
    rows = alignment.aligned_query, alignment.aligned_target, columns_of(alignment.cigar)
    return Rows(*rows, alignment.query_start, alignment.target_start, alignment._marking)


def coverages_of(alignment: Alignment) -> tuple[float, float] | None:
    """The aligned share of the query and of the target, if their whole lengths are known."""
    if alignment._lengths is None:
        return None
    query, target = map(coverage, map(len, stretches_of(alignment)), alignment._lengths)
    return query, target


def stretches_of(alignment: Alignment) -> tuple[Plain, Plain]:
    """The aligned letters of the query and of the target, without gaps."""
    return alignment._query, alignment._target


def _copy(alignment: Alignment, raw: RawAlignment, lengths: tuple[int, int] | None) -> Alignment:
    return of_stretches(raw, alignment._query, alignment._target, lengths, alignment._marking)


def of_stretches(
    raw: RawAlignment,
    query_stretch: Plain,
    target_stretch: Plain,
    lengths: tuple[int, int] | None = None,
    marking: Marking = None,
) -> Alignment:
    """An alignment from only its aligned letters. Pickles hold these arguments."""
    alignment = Alignment.__new__(Alignment)
    alignment._raw, alignment._query, alignment._target = raw, query_stretch, target_stretch
    alignment._lengths, alignment._marking = lengths, marking
    return alignment


_restore = of_stretches  # Released pickles use this name.
