"""What parasail's functions return."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import Defaults, as_bytes, as_text
from pairalign.compat.parasail._matrices import Matrix, Scores, read_only
from pairalign.engine.protocol import RawAlignment
from pairalign.text.cigar import cigar_of, run_count, runs_of, with_end_gaps
from pairalign.text.rows import marked_rows

_OPERATIONS = "MIDNSHP=X"  # in BAM's order
_LAYERS = ("score", "matches", "similar", "length")
_TABLES, _ROWS, _COLUMNS = (
    [f"{layer}_{part}" for layer in _LAYERS] for part in ("table", "row", "col")
)
_USUAL_MARKS = b".:|", False, b""
_new = tuple.__new__  # makes a NamedTuple in half the time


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
        return run_count(self.decode.decode())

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

    path: RawAlignment
    query: bytes
    ref: bytes
    scores: Scores
    is_local: bool

    def cigar(self, case_sensitive: bool, aliases: bytes) -> Cigar:
        """The CIGAR, which outside local mode covers both sequences."""
        (_, i, query_end, j, ref_end, text, _), query, ref, scores, is_local = self
        # The engine's `=` differs from parasail's only where two letters that are not plain meet.
        plain = scores.plain_letters
        if (
            case_sensitive
            or aliases
            or (query.translate(None, plain) and ref.translate(None, plain))
        ):
            operations = _operations(case_sensitive, aliases)
            text = cigar_of(marked_rows(text, query[i:], ref[j:], operations, b"ID")[1])
        if is_local:
            return Cigar(text.encode(), i, j)
        after = len(query) - query_end, len(ref) - ref_end
        return Cigar(with_end_gaps(text, (i, j), after).encode(), 0, 0)

    def traceback(self, marks: bytes, case_sensitive: bool, aliases: bytes) -> Traceback:
        """The rows. `marks` has a mark for other pairs, for pairs above 0, and for matches."""
        (_, i, query_end, j, ref_end, text, _), query, ref, scores, is_local = self
        if is_local:
            query, ref = query[i:], ref[j:]
        elif i or j or query_end < len(query) or ref_end < len(ref):
            text = f"{i}I{j}D{text}{len(query) - query_end}I{len(ref) - ref_end}D"
        rows = marked_rows(text, query, ref, _marks(scores, marks, case_sensitive, aliases), b"  ")
        if scores.is_positional:
            kinds = marked_rows(text, query, ref, _kinds(case_sensitive, aliases), b"ID")[1]
            line = _marks_by_position(scores, i * is_local, kinds, rows[2], marks)
            rows = rows[0], "".join(map(chr, line)), rows[2]
        if Defaults.encoding != "latin_1":
            return Traceback(*(as_text(row.encode("latin-1")) for row in rows))
        return _new(Traceback, rows)


def stats_of(path: RawAlignment, query: bytes, ref: bytes, scores: Scores) -> tuple[int, int, int]:
    """Matches, similar and length. parasail does not count a gap that starts the alignment."""
    _, i, _, j, _, text, similar = path
    line = marked_rows(text, query[i:], ref[j:], scores.equal_codes, b"ID")[1]
    if line[:1] in "ID" and not (i or j):
        line = line.lstrip(line[:1])
    return line.count("\1"), similar, len(line)


def _marks_by_position(
    scores: Scores, position: int, kinds: str, ref_row: str, marks: bytes
) -> Iterator[int]:
    for kind, letter in zip(kinds, ref_row, strict=True):
        if kind in "ID":
            yield ord(" ")
        else:
            yield marks[ord(kind) or scores.rows[position][scores.mapper[ord(letter)]] > 0]
        position += kind != "D"


def _shown_equal(case_sensitive: bool, aliases: bytes) -> NDArray[np.bool_]:
    """For each two bytes, whether they show as a match."""
    equal = np.eye(256, dtype=bool)
    aliases = aliases if case_sensitive else aliases.upper()
    for one, other in zip(aliases[::2], aliases[1::2], strict=False):
        equal[one, other] = equal[other, one] = True
    read_as = list(range(256) if case_sensitive else bytes(range(256)).upper())
    return equal[np.ix_(read_as, read_as)]


@functools.lru_cache(maxsize=8)
def _operations(case_sensitive: bool, aliases: bytes) -> bytes:
    """For each two bytes, the CIGAR's operation."""
    return _shown_equal(case_sensitive, aliases).tobytes().translate(b"X=".ljust(256))


@functools.lru_cache(maxsize=8)
def _kinds(case_sensitive: bool, aliases: bytes) -> bytes:
    """For each two bytes, 2 if a traceback shows them as a match, and otherwise 0."""
    # Unlike its CIGAR, parasail's traceback finds no aliases in lower case unless case counts.
    aliases = aliases if case_sensitive else aliases.upper()
    is_match = _shown_equal(case_sensitive, b"") | _shown_equal(True, aliases)
    return is_match.tobytes().replace(b"\1", b"\2")


@functools.lru_cache(maxsize=8)
def _marks(scores: Scores, marks: bytes, case_sensitive: bool, aliases: bytes) -> bytes:
    """For each two bytes, the traceback's mark. In a profile, it also depends on the position."""
    kinds, rows = np.frombuffer(_kinds(case_sensitive, aliases), np.uint8), list(scores.mapper)
    if not scores.is_positional:
        kinds = np.maximum(kinds, (np.array(scores.rows) > 0)[np.ix_(rows, rows)].ravel())
    return kinds.tobytes().translate(marks.ljust(256))


def _spelling(case_sensitive: bool | None, aliases: str | None) -> tuple[bool, bytes]:
    """How letters compare: a call's arguments, or else what the `set_` functions chose."""
    listed = aliases or Defaults.aliases
    exact_case = bool(case_sensitive or Defaults.case_sensitive)
    return exact_case, as_bytes("alphabet_aliases", listed) if listed else b""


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
        self,
        score: int,
        end_query: int,
        end_ref: int,
        len_query: int,
        len_ref: int,
        _walked: Walked | None = None,
    ) -> None:
        self.score, self.end_query, self.end_ref = score, end_query, end_ref
        self.len_query, self.len_ref, self._walked = len_query, len_ref, _walked

    def _trace(self) -> Walked:
        if self._walked is None:
            raise AttributeError("this result has no traceback: use a function with _trace")
        return self._walked

    def get_cigar(
        self, case_sensitive: bool | None = None, alphabet_aliases: str | None = None
    ) -> Cigar:
        """The CIGAR. As in parasail, the first call decides which letters show as `=`.

        Args:
            case_sensitive: Tell upper from lower case.
            alphabet_aliases: Pairs of letters, such as "TU", to show as matches.

        Raises:
            AttributeError: The function's name had no `_trace`.
        """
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
        """The two gapped rows, and a line of marks between them.

        Args:
            mch, sim, neg: The marks for a match, a pair that scores above 0, and other pairs.
            case_sensitive, alphabet_aliases: As for `get_cigar`.

        Raises:
            AttributeError: The function's name had no `_trace`.
        """
        walked = self._trace()
        marks = bytes([as_bytes("a mark", mark)[0] for mark in (neg, sim, mch)])
        key = marks, *_spelling(case_sensitive, alphabet_aliases)
        if self._traceback is None or self._traceback[0] != key:
            self._traceback = key, walked.traceback(*key)
        return self._traceback[1]

    @property
    def cigar(self) -> Cigar:
        """`get_cigar()`"""
        if (
            self._cigar is None
            and self._walked
            and not (Defaults.case_sensitive or Defaults.aliases)
        ):
            self._cigar = self._walked.cigar(False, b"")  # the usual case, without the checks
        return self._cigar or self.get_cigar()

    @property
    def traceback(self) -> Traceback:
        """`get_traceback()`"""
        if not self._walked or Defaults.case_sensitive or Defaults.aliases:
            return self.get_traceback()
        if self._traceback is None or self._traceback[0] != _USUAL_MARKS:
            self._traceback = _USUAL_MARKS, self._walked.traceback(*_USUAL_MARKS)
        return self._traceback[1]


def add_cells(result: Result, cells: NDArray[Any]) -> None:
    """Give a result the layers that `tabulate` filled, under parasail's names for them."""
    cells.setflags(write=False)
    own, n = vars(result), result.len_ref
    for layer in range(len(cells)):
        if cells.ndim == 3:
            own[_TABLES[layer]] = cells[layer]
        else:
            own[_ROWS[layer]], own[_COLUMNS[layer]] = cells[layer, :n], cells[layer, n:]


class SSWResult:
    """A local alignment with the field names of the SSW library. Ends are inclusive."""

    def __init__(self, end: Result, read_begin: int, ref_begin: int, cigar: Cigar) -> None:
        self.score1, self._cigar = end.score, cigar
        self.read_begin1, self.read_end1 = read_begin, end.end_query
        self.ref_begin1, self.ref_end1 = ref_begin, end.end_ref

    @functools.cached_property
    def cigar(self) -> NDArray[Any]:
        """The runs as BAM packs them."""
        return self._cigar.seq

    @functools.cached_property
    def cigarLen(self) -> int:
        """The number of runs."""
        return self._cigar.len
