"""What parasail's functions return."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import Defaults, as_bytes, as_text
from pairalign.compat.parasail._matrices import Matrix, Scores, read_only
from pairalign.engine.protocol import RawAlignment
from pairalign.text.cigar import cigar_of, columns_of, run_count, runs_of, with_end_gaps
from pairalign.text.rows import gapped_row

_OPERATIONS = "MIDNSHP=X"  # in BAM's order
_IS_GAP = bytes(byte in b"ID" for byte in range(256))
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
        _, i, query_end, j, ref_end, text, _ = self.path
        # The engine's `=` differs from parasail's only where two letters that are not plain meet.
        plain = self.scores.plain_letters
        both_odd = self.query.translate(None, plain) and self.ref.translate(None, plain)
        if case_sensitive or aliases or both_odd:
            columns = columns_of(text)
            upper, lower, gaps = _rows(self.query[i:query_end], self.ref[j:ref_end], columns)
            equal = _shown_equal(case_sensitive, aliases)[_numbers(upper), _numbers(lower)]
            shown = _numbers(bytearray(equal).translate(b"X=".ljust(256)))
            np.copyto(shown, _numbers(columns.encode()), where=gaps)
            text = cigar_of(shown.tobytes().decode())
        if self.is_local:
            return Cigar(text.encode(), i, j)
        after = len(self.query) - query_end, len(self.ref) - ref_end
        return Cigar(with_end_gaps(text, (i, j), after).encode(), 0, 0)

    def traceback(self, marks: bytes, case_sensitive: bool, aliases: bytes) -> Traceback:
        """The rows. `marks` has a mark for other pairs, for pairs above 0, and for matches."""
        (_, i, query_end, j, ref_end, text, _), query, ref, scores, is_local = self
        if is_local:
            upper, lower, gaps = _rows(query[i:query_end], ref[j:ref_end], columns_of(text))
        else:
            after = "I" * (len(query) - query_end) + "D" * (len(ref) - ref_end)
            upper, lower, gaps = _rows(query, ref, "I" * i + "D" * j + columns_of(text) + after)
        line = _mark_numbers(scores, case_sensitive, aliases)[_numbers(upper), _numbers(lower)]
        line[gaps] = len(marks)  # just past the marks, where `ljust` puts a space
        comparison = line.tobytes().translate(marks.ljust(256))
        return Traceback(as_text(upper), as_text(comparison), as_text(lower))

    def stats(self) -> tuple[int, int, int]:
        """Matches, similar and length. parasail does not count a gap that starts the alignment."""
        _, i, query_end, j, ref_end, text, similar = self.path
        columns, mapper = columns_of(text), self.scores.mapper
        upper, lower, gaps = _rows(self.query[i:query_end], self.ref[j:ref_end], columns)
        equal = _numbers(upper.translate(mapper)) == _numbers(lower.translate(mapper))
        equal[gaps] = False
        if i == j == 0 and columns.startswith(("I", "D")):
            columns = columns.lstrip(columns[0])
        return int(np.count_nonzero(equal)), similar, len(columns)


def _rows(query: bytes, ref: bytes, columns: str) -> tuple[bytes, bytes, NDArray[np.bool_]]:
    """The two gapped rows, and which columns are gaps. Rows are quickest to write as text."""
    upper = gapped_row(query.decode("latin-1"), columns, "D").encode("latin-1")
    lower = gapped_row(ref.decode("latin-1"), columns, "I").encode("latin-1")
    return upper, lower, np.frombuffer(columns.encode().translate(_IS_GAP), bool)


def _numbers(letters: bytes | bytearray) -> NDArray[np.uint8]:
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

    cigar = property(get_cigar, doc="`get_cigar()`")
    traceback = property(get_traceback, doc="`get_traceback()`")


def add_cells(result: Result, cells: NDArray[Any]) -> None:
    """Give a result the layers that `tabulate` filled, under parasail's names for them."""
    for name, layer in zip(_LAYERS, read_only(cells), strict=False):
        if layer.ndim == 2:
            setattr(result, f"{name}_table", layer)
        else:
            setattr(result, f"{name}_row", layer[: result.len_ref])
            setattr(result, f"{name}_col", layer[result.len_ref :])


class SSWResult:
    """A local alignment with the field names of the SSW library. Ends are inclusive."""

    def __init__(self, end: Result, read_begin: int, ref_begin: int, cigar: Cigar) -> None:
        self.score1, self.cigar, self.cigarLen = end.score, cigar.seq, cigar.len
        self.read_begin1, self.read_end1 = read_begin, end.end_query
        self.ref_begin1, self.ref_end1 = ref_begin, end.end_ref
