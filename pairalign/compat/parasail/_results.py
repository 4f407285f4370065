"""What parasail's functions return."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import Defaults, as_bytes, as_text
from pairalign.compat.parasail._matrices import Matrix, Scores
from pairalign.engine.protocol import RawAlignment
from pairalign.model.numbers import read_only
from pairalign.pickles import stable_pickle
from pairalign.text.cigar import cigar_of, run_count, runs_of, with_end_gaps
from pairalign.text.rows import marked_rows

_OPERATIONS = "MIDNSHP=X"  # in BAM's order
_LAYERS = ("score", "matches", "similar", "length")
_TABLES, _ROWS, _COLUMNS = (
    [f"{layer}_{part}" for layer in _LAYERS] for part in ("table", "row", "col")
)
_DEFAULT_TRACEBACK_KEY = b".:|", False, b""
_new_tuple = tuple.__new__  # This makes a NamedTuple in half the time.


@stable_pickle
class Traceback(NamedTuple):
    """The two rows of an alignment, and the line of marks between them."""

    query: str
    comp: str
    ref: str


@stable_pickle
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


# Released pickles name this class and its fields.
class Walked(NamedTuple):
    """An engine's alignment, with all that is needed to describe it as parasail does."""

    path: RawAlignment
    query: bytes
    ref: bytes
    scores: Scores
    is_local: bool

    def cigar(self, case_sensitive: bool, aliases: bytes) -> Cigar:
        """The CIGAR, which outside local mode covers both sequences."""
        (_, i, query_end, j, ref_end, text, _), query, ref, scores, is_local = self
        # The engine's `=` can differ from parasail's only where both letters are outside
        # `plain_letters`. Only then, or with special rules, is the CIGAR rebuilt.
        plain = scores.plain_letters
        if (
            case_sensitive
            or aliases
            or (query.translate(None, plain) and ref.translate(None, plain))
        ):
            operations = _cigar_operations(case_sensitive, aliases)
            text = cigar_of(marked_rows(text, query[i:], ref[j:], operations, b"ID")[1])
        if is_local:
            return Cigar(text.encode(), i, j)
        after = len(query) - query_end, len(ref) - ref_end
        return Cigar(with_end_gaps(text, (i, j), after).encode(), 0, 0)

    def traceback(self, marks: bytes, case_sensitive: bool, aliases: bytes) -> Traceback:
        """The gapped rows. `marks` holds the marks of a mismatch, a positive pair and a match."""
        (_, i, query_end, j, ref_end, text, _), query, ref, scores, is_local = self
        if is_local:
            query, ref = query[i:], ref[j:]
        elif i or j or query_end < len(query) or ref_end < len(ref):
            text = f"{i}I{j}D{text}{len(query) - query_end}I{len(ref) - ref_end}D"
        rows = marked_rows(
            text, query, ref, _traceback_marks(scores, marks, case_sensitive, aliases), b"  "
        )
        if scores.is_positional:
            kinds = marked_rows(text, query, ref, _match_kinds(case_sensitive, aliases), b"ID")[1]
            line = _marks_by_position(scores, i * is_local, kinds, rows[2], marks)
            rows = rows[0], "".join(map(chr, line)), rows[2]
        if Defaults.encoding != "latin_1":
            return Traceback(*(as_text(row.encode("latin-1")) for row in rows))
        return _new_tuple(Traceback, rows)


def stats_of(path: RawAlignment, query: bytes, ref: bytes, scores: Scores) -> tuple[int, int, int]:
    """The `matches`, `similar` and `length` of a path. parasail does not count a leading gap."""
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
    """A 256 x 256 table of whether two bytes are shown as a match."""
    equal = np.eye(256, dtype=bool)
    aliases = aliases if case_sensitive else aliases.upper()
    for one, other in zip(aliases[::2], aliases[1::2], strict=False):
        equal[one, other] = equal[other, one] = True
    read_as = list(range(256) if case_sensitive else bytes(range(256)).upper())
    return equal[np.ix_(read_as, read_as)]


@functools.lru_cache(maxsize=8)
def _cigar_operations(case_sensitive: bool, aliases: bytes) -> bytes:
    """A 256 x 256 table of the CIGAR operation, `=` or `X`, for two bytes."""
    return _shown_equal(case_sensitive, aliases).tobytes().translate(b"X=".ljust(256))


@functools.lru_cache(maxsize=8)
def _match_kinds(case_sensitive: bool, aliases: bytes) -> bytes:
    """A 256 x 256 table with 2 where a traceback shows a match, and otherwise 0."""
    # Unlike its CIGAR, parasail's traceback finds no aliases in lower case unless case counts.
    aliases = aliases if case_sensitive else aliases.upper()
    is_match = _shown_equal(case_sensitive, b"") | _shown_equal(True, aliases)
    return is_match.tobytes().replace(b"\1", b"\2")


@functools.lru_cache(maxsize=8)
def _traceback_marks(scores: Scores, marks: bytes, case_sensitive: bool, aliases: bytes) -> bytes:
    """A 256 x 256 table of traceback marks. For a PSSM, `_marks_by_position` corrects them."""
    kinds, rows = (
        np.frombuffer(_match_kinds(case_sensitive, aliases), np.uint8),
        list(scores.mapper),
    )
    if not scores.is_positional:
        kinds = np.maximum(kinds, (np.array(scores.rows) > 0)[np.ix_(rows, rows)].ravel())
    return kinds.tobytes().translate(marks.ljust(256))


def _comparison_rules(case_sensitive: bool | None, aliases: str | None) -> tuple[bool, bytes]:
    """The case sensitivity and the aliases: a call's own, or else the process-wide defaults."""
    listed = aliases or Defaults.aliases
    exact_case = bool(case_sensitive or Defaults.case_sensitive)
    return exact_case, as_bytes("alphabet_aliases", listed) if listed else b""


@stable_pickle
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

    def __getstate__(self) -> dict[str, Any]:
        if self._walked is None:
            return vars(self)
        # The scores are stored as a `Matrix`. Unless the user has edited it since, that is
        # `self.matrix`, so results that shared a matrix still share its caches after loading.
        scores = self._walked.scores
        matrix = self.matrix if getattr(self.matrix, "scores", None) is scores else Matrix(scores)
        return vars(self) | {"_walked": self._walked._asdict() | {"scores": matrix}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(walked := state.get("_walked"), dict):  # Released pickles hold a `Walked`.
            self._walked = Walked(**walked | {"scores": walked["scores"].scores})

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
            self._cigar = self._trace().cigar(*_comparison_rules(case_sensitive, alphabet_aliases))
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
        key = marks, *_comparison_rules(case_sensitive, alphabet_aliases)
        if self._traceback is None or self._traceback[0] != key:
            self._traceback = key, walked.traceback(*key)
        return self._traceback[1]

    @property
    def cigar(self) -> Cigar:
        """The CIGAR, as `get_cigar()` returns it with no arguments."""
        if (
            self._cigar is None
            and self._walked
            and not (Defaults.case_sensitive or Defaults.aliases)
        ):
            # The common case skips the argument checks.
            self._cigar = self._walked.cigar(False, b"")
        return self._cigar or self.get_cigar()

    @property
    def traceback(self) -> Traceback:
        """The gapped rows and their marks, as `get_traceback()` returns them with no arguments."""
        if not self._walked or Defaults.case_sensitive or Defaults.aliases:
            return self.get_traceback()
        if self._traceback is None or self._traceback[0] != _DEFAULT_TRACEBACK_KEY:
            self._traceback = (
                _DEFAULT_TRACEBACK_KEY,
                self._walked.traceback(*_DEFAULT_TRACEBACK_KEY),
            )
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


@stable_pickle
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
