"""What parasail's functions return."""

import functools
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import Defaults, as_bytes, as_text
from pairalign.compat.parasail._engines import Path
from pairalign.compat.parasail._matrices import Matrix, Scores, read_only
from pairalign.text.cigar import blocks_of, cigar_of, runs_of

_OPERATIONS = "MIDNSHP=X"  # in BAM's order
_FIRST_GAP = re.compile(r"(\d+)([ID])")
_LAYERS = ("score", "matches", "similar", "length")


class Traceback(NamedTuple):
    """The two rows of an alignment, and the line of marks between them."""

    query: str
    comp: str
    ref: str


class Cigar:
    """An alignment's operations, and where it begins in each sequence."""

    __slots__ = ("beg_query", "beg_ref", "decode")

    def __init__(self, decode: bytes, beg_query: int, beg_ref: int) -> None:
        self.decode, self.beg_query, self.beg_ref = decode, beg_query, beg_ref

    @property
    def seq(self) -> NDArray[Any]:
        """The runs as BAM packs them."""
        runs = runs_of(self.decode.decode())
        packed = [length << 4 | _OPERATIONS.index(operation) for length, operation in runs]
        return read_only(np.array(packed, np.uint32))

    @property
    def len(self) -> int:
        """The number of runs."""
        return len(self.decode.translate(None, b"0123456789"))

    @staticmethod
    def decode_op(cigar_int: int) -> bytes:
        """The operation of a packed run."""
        return _OPERATIONS.ljust(16, "M")[cigar_int & 15].encode()

    @staticmethod
    def decode_len(cigar_int: int) -> int:
        """The length of a packed run."""
        return int(cigar_int) >> 4


class Walked(NamedTuple):
    """An engine's alignment, with what it takes to describe it in parasail's way."""

    path: Path
    query: bytes
    ref: bytes
    scores: Scores
    is_local: bool

    def cigar(self, case_sensitive: bool, aliases: bytes) -> Cigar:
        """The CIGAR, which outside local mode covers both sequences."""
        text = self.path[5]
        if case_sensitive or aliases or not self._has_plain_letters():
            upper, lower, gaps = self._rows(text, self.path[1], self.path[3])
            equal = _shown_equal(case_sensitive, aliases)[_numbers(upper), _numbers(lower)]
            columns = bytearray(equal.tobytes().translate(b"X=".ljust(256)))
            for start, length, operation in gaps:
                columns[start : start + length] = operation.encode() * length
            text = cigar_of(columns.decode())
        text, i, j = self._whole(text)
        return Cigar(text.encode(), i, j)

    def traceback(self, marks: bytes, case_sensitive: bool, aliases: bytes) -> Traceback:
        """The rows, with `marks` for other pairs, pairs above 0 and matches."""
        upper, lower, gaps = self._rows(*self._whole(self.path[5]))
        table = _mark_numbers(self.scores, case_sensitive, aliases)
        line = bytearray(table[_numbers(upper), _numbers(lower)]).translate(marks.ljust(256))
        for start, length, _ in gaps:
            line[start : start + length] = b" " * length
        return Traceback(as_text(upper), as_text(bytes(line)), as_text(lower))

    def stats(self) -> tuple[int, int, int]:
        """Matches, similar and length. parasail does not count a gap that starts the alignment."""
        _, i, _, j, _, text, similar = self.path
        upper, lower, gaps = self._rows(text, i, j)
        mapper = self.scores.mapper
        equal = _numbers(upper.translate(mapper)) == _numbers(lower.translate(mapper))
        for start, length, _ in gaps:
            equal[start : start + length] = False
        on_edge = gaps[0][1] if gaps and gaps[0][0] == i == j == 0 else 0
        return int(np.count_nonzero(equal)), similar, len(upper) - on_edge

    def _has_plain_letters(self) -> bool:
        """Whether the engine's `=` is parasail's. They differ only where two odd letters meet."""
        plain = self.scores.plain_letters
        return not (self.query.translate(None, plain) and self.ref.translate(None, plain))

    def _whole(self, cigar: str) -> tuple[str, int, int]:
        """A CIGAR of this path with the end gaps that parasail shows, and its two begins."""
        _, query_start, query_end, ref_start, ref_end, _, _ = self.path
        if self.is_local:
            return cigar, query_start, ref_start
        cigar = _joined(_overhang(query_start, ref_start), cigar)
        return _joined(cigar, _overhang(len(self.query) - query_end, len(self.ref) - ref_end)), 0, 0

    def _rows(self, cigar: str, i: int, j: int) -> tuple[bytes, bytes, list[tuple[int, int, str]]]:
        """The two gapped rows, and the column, length and operation of each gap."""
        upper, lower, gaps, column = [], [], [], 0
        for length, operation in blocks_of(cigar):
            upper.append(b"-" * length if operation == "D" else self.query[i : (i := i + length)])
            lower.append(b"-" * length if operation == "I" else self.ref[j : (j := j + length)])
            if operation != "M":
                gaps.append((column, length, operation))
            column += length
        return b"".join(upper), b"".join(lower), gaps


def _numbers(letters: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(letters, np.uint8)


@functools.lru_cache(maxsize=8)
def _shown_equal(case_sensitive: bool, aliases: bytes) -> NDArray[np.bool_]:
    """For each two bytes, whether they show as a match."""
    equal = np.eye(256, dtype=bool)
    aliases = aliases if case_sensitive else aliases.upper()
    for one, other in zip(aliases[::2], aliases[1::2], strict=False):
        equal[one, other] = equal[other, one] = True
    read_as = list(range(256) if case_sensitive else bytes(range(256)).upper())
    return equal[np.ix_(read_as, read_as)]


@functools.lru_cache(maxsize=8)
def _mark_numbers(scores: Scores, case_sensitive: bool, aliases: bytes) -> NDArray[np.uint8]:
    """For each two bytes: 2 if they show as a match, else 1 if they score above 0, else 0."""
    rows = list(scores.mapper)
    numbers: NDArray[np.uint8] = (np.array(scores.rows) > 0).astype(np.uint8)[np.ix_(rows, rows)]
    # Unlike its CIGAR, parasail's traceback finds no aliases in lower case unless case counts.
    aliases = aliases if case_sensitive else aliases.upper()
    numbers[_shown_equal(case_sensitive, b"") | _shown_equal(True, aliases)] = 2
    return numbers


def _spelling(case_sensitive: bool | None, aliases: str | None) -> tuple[bool, bytes]:
    """These two arguments, with the defaults filled in."""
    listed = aliases or Defaults.aliases
    exact_case = bool(case_sensitive or Defaults.case_sensitive)
    return exact_case, as_bytes("alphabet_aliases", listed) if listed else b""


def _overhang(in_query: int, in_ref: int) -> str:
    return (f"{in_query}I" if in_query else "") + (f"{in_ref}D" if in_ref else "")


def _joined(left: str, right: str) -> str:
    """Two CIGARs as one."""
    first = _FIRST_GAP.match(right)
    if not (first and left.endswith(first[2])):
        return left + right
    before = left[:-1].rstrip("0123456789")
    return f"{before}{int(left[len(before) : -1]) + int(first[1])}{right[first.end(1) :]}"


class Result:
    """A score and its inclusive ends. The function's name decides what else there is.

    `stats` adds `matches`, `similar` and `length`; `trace` adds `cigar` and `traceback`; `table`
    adds `score_table`, and `rowcol` adds `score_row` and `score_col`. With `stats`, the last two
    also add such arrays for `matches`, `similar` and `length`.
    """

    saturated = False
    query: str | bytes | None = None
    ref: str | bytes | None = None
    matrix: Matrix | None = None
    matches: int
    similar: int
    length: int
    _walked: Walked | None = None
    _cigar: Cigar | None = None
    _traceback: tuple[tuple[Any, ...], Traceback] | None = None

    def __init__(
        self, score: int, end_query: int, end_ref: int, len_query: int, len_ref: int
    ) -> None:
        self.score, self.end_query, self.end_ref = score, end_query, end_ref
        self.len_query, self.len_ref = len_query, len_ref

    def _add_cells(self, cells: NDArray[Any]) -> None:
        for name, layer in zip(_LAYERS, read_only(cells), strict=False):
            if layer.ndim == 2:
                setattr(self, f"{name}_table", layer)
            else:
                setattr(self, f"{name}_row", layer[: self.len_ref])
                setattr(self, f"{name}_col", layer[self.len_ref :])

    def _trace(self) -> Walked:
        if self._walked is None:
            raise AttributeError("this result has no traceback: use a function with _trace")
        return self._walked

    def get_cigar(
        self, case_sensitive: bool | None = None, alphabet_aliases: str | None = None
    ) -> Cigar:
        """The CIGAR. As in parasail, the first call decides which letters show as `=`."""
        if self._cigar is None:
            self._cigar = self._trace().cigar(*_spelling(case_sensitive, alphabet_aliases))
        return self._cigar

    def get_traceback(
        self,
        mch: str = "|",
        sim: str = ":",
        neg: str = ".",
        case_sensitive: bool | None = None,
        alphabet_aliases: str | None = None,
    ) -> Traceback:
        """The rows, with these marks for a match, a pair that scores above 0, and other pairs."""
        walked = self._trace()
        marks = bytes([as_bytes("a mark", mark)[0] for mark in (neg, sim, mch)])
        key = marks, *_spelling(case_sensitive, alphabet_aliases)
        if self._traceback is None or self._traceback[0] != key:
            self._traceback = key, walked.traceback(*key)
        return self._traceback[1]

    cigar = property(get_cigar, doc="`get_cigar()`")
    traceback = property(get_traceback, doc="`get_traceback()`")


class SSWResult:
    """A local alignment with the field names of the SSW library. Ends are inclusive."""

    def __init__(self, end: Result, read_begin: int, ref_begin: int, cigar: Cigar) -> None:
        self.score1, self.cigar, self.cigarLen = end.score, cigar.seq, cigar.len
        self.read_begin1, self.read_end1 = read_begin, end.end_query
        self.ref_begin1, self.ref_end1 = ref_begin, end.end_ref
