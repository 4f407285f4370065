"""The result of aligning one pair."""

import functools
import re
from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pairalign.engine import RawAlignment
from pairalign.io import shortcuts
from pairalign.model.sequences import Plain

_RUN = re.compile(r"\d+\D")
_GAP_RUNS = {gap: re.compile(gap + "+") for gap in "ID"}


class _Expansions(dict[str, str]):
    """The columns of a run. Short runs recur all the time, so they are kept."""

    def __missing__(self, run: str) -> str:
        columns = run[-1] * int(run[:-1])
        if len(columns) < 100:
            self[run] = columns
        return columns


_expand = _Expansions().__getitem__


def cigar_runs(cigar: str) -> list[tuple[int, str]]:
    """The length and the operation of each run."""
    return [(int(run[:-1]), run[-1]) for run in _RUN.findall(cigar)]


@functools.lru_cache(maxsize=1)  # callers ask several things of one alignment in a row
def cigar_columns(cigar: str) -> str:
    """The operation of each column."""
    if shortcuts.native:
        return shortcuts.native.columns(cigar)
    return "".join(map(_expand, _RUN.findall(cigar)))


@functools.total_ordering
class Alignment:
    """An optimal alignment: immutable, picklable, and independent of the sequences given.

    Positions count from 0, and ends are exclusive. Alignments are equal when all their fields are,
    and they sort by score. `str()` draws one.
    """

    __slots__ = ("_query", "_raw", "_target")

    _raw: RawAlignment
    _query: Plain  # the aligned stretch only
    _target: Plain

    def __init__(self) -> None:
        raise TypeError("an Alignment comes from align() or another of pairalign's calls")

    @classmethod
    def _of(cls, raw: RawAlignment, query: Plain, target: Plain) -> Self:
        """Take an engine's result for two whole sequences."""
        self = cls.__new__(cls)
        self._raw = raw
        self._query = query[raw[1] : raw[2]]
        self._target = target[raw[3] : raw[4]]
        return self

    def _shifted(self, down: int, across: int) -> "Alignment":
        """The same, where the query and the target given were stretches of longer ones."""
        score, top, bottom, left, right, cigar, positives = self._raw
        raw = score, top + down, bottom + down, left + across, right + across, cigar, positives
        return _restore(raw, self._query, self._target)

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
        return len(cigar_columns(self.cigar))

    @property
    def matches(self) -> int:
        """The number of pairs of the same letter."""
        return cigar_columns(self.cigar).count("=")

    @property
    def mismatches(self) -> int:
        """The number of pairs of different letters."""
        return cigar_columns(self.cigar).count("X")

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
        return self.matches / self.length if self.cigar else 0.0

    @property
    def coordinates(self) -> NDArray[np.int64]:
        """The corners of the path: query positions in row 0, target positions in row 1."""
        corners = [(self.query_start, self.target_start)]
        paired_before = False
        for length, operation in cigar_runs(self.cigar):
            paired = operation in "=X"
            i, j = corners.pop() if paired and paired_before else corners[-1]
            corners.append((i + length * (operation != "D"), j + length * (operation != "I")))
            paired_before = paired
        return np.array(corners, dtype=np.int64).T.copy()

    def _row(self, sequence: Plain, gap: str) -> str | tuple[Hashable, ...]:
        letters = _readable(sequence)
        if shortcuts.native and isinstance(letters, str) and letters.isascii():
            return shortcuts.native.gapped_row(letters, cigar_columns(self.cigar), ord(gap))
        blank: Any = "-" if isinstance(letters, str) else (None,)
        pieces, used, blanks = [], 0, 0
        for run in _GAP_RUNS[gap].finditer(cigar_columns(self.cigar)):
            start, end = run.span()
            pieces.append(letters[used : start - blanks] + blank * (end - start))
            used, blanks = start - blanks, blanks + end - start
        pieces.append(letters[used:])
        if isinstance(letters, str):
            return "".join(pieces)
        return tuple(token for piece in pieces for token in piece)

    def _key(self) -> tuple[Any, ...]:
        return self._raw, _readable(self._query), _readable(self._target)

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
        return _restore, (self._raw, self._query, self._target)

    def __repr__(self) -> str:
        cigar = self.cigar if len(self.cigar) <= 60 else self.cigar[:57] + "..."
        return (
            f"<Alignment score={self.score} query[{self.query_start}:{self.query_end}] "
            f"target[{self.target_start}:{self.target_end}] cigar={cigar!r}>"
        )

    def __str__(self) -> str:
        from pairalign.drawing import draw_text

        return draw_text(self)

    def _repr_html_(self) -> str:
        from pairalign.drawing import draw_html

        return draw_html(self)


def _readable(sequence: Plain) -> str | tuple[Hashable, ...]:
    return sequence.decode("latin-1") if isinstance(sequence, bytes) else sequence


# Stored pickles name this function and its arguments: keep both.
def _restore(raw: RawAlignment, query_stretch: Plain, target_stretch: Plain) -> Alignment:
    alignment = Alignment.__new__(Alignment)
    alignment._raw, alignment._query, alignment._target = raw, query_stretch, target_stretch
    return alignment
