"""parasail's matrices: the last row stands for every letter that is not listed."""

import ctypes
import functools
import os
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.compat.parasail._arguments import Defaults, as_bytes, as_int
from pairalign.model.alphabets import UNKNOWN
from pairalign.model.matrix import load_matrix
from pairalign.model.matrix_files import built_in_names, read_text
from pairalign.model.numbers import read_only
from pairalign.pickles import stable_pickle

NAMES = (*(name.lower() for name in built_in_names() if name.isalnum()), "dnafull", "nuc44")
_WHOLE_NUMBER = re.compile("[+-]?[0-9]+")


# Released pickles name this class and its arguments.
class Scores:
    """A snapshot of a matrix's contents. Editing makes a new one, so results keep their own."""

    def __init__(self, rows: list[list[int]], mapper: bytes, is_positional: bool = False) -> None:
        self.rows, self.mapper = rows, mapper
        self.is_positional = is_positional  # Whether rows stand for query positions, as in a PSSM.
        self.engines: dict[tuple[Any, ...], Any] = {}

    @functools.cached_property
    def transposed(self) -> "Scores":
        """The scores with rows and columns exchanged, as parasail's vector kernels read them."""
        if self.is_positional:
            return self
        return Scores([list(column) for column in zip(*self.rows, strict=True)], self.mapper)

    @functools.cached_property
    def largest(self) -> int:
        """The largest absolute score, or 1 if that is more."""
        return max(1, max(map(max, self.rows)), -min(map(min, self.rows)))

    @functools.cached_property
    def equal_codes(self) -> bytes:
        """A 256 x 256 table with 1 where two bytes map to the same row, and otherwise 0."""
        codes = np.frombuffer(self.mapper, np.uint8)
        return bytes(codes[:, None] == codes)

    @functools.cached_property
    def plain_letters(self) -> bytes:
        """The bytes for which the engine's `=` agrees with parasail's: equal, ignoring case."""
        letters = () if self.is_positional else range(256)
        return bytes(byte for byte in letters if self._is_plain(bytes([byte])))

    def query_for(self, given: bytes, needs_letters: bool) -> bytes:
        """The query to align with a position-specific matrix: a letter for each position.

        Scores do not depend on the letters, so zeros serve unless matches or rows are reported.
        """
        if needs_letters and len(given) != len(self.rows):
            raise ValueError(
                f"s1 has {len(given)} letters, but the matrix has {len(self.rows)} positions"
            )
        return given if needs_letters else bytes(len(self.rows))

    def _is_plain(self, letter: bytes) -> bool:
        code, cases = self.mapper[letter[0]], {*letter.upper(), *letter.lower()}
        return (
            self.mapper.count(code) == len(cases)
            and all(self.mapper[case] == code for case in cases)
            and len(set(self.rows[code])) > 1
        )


@stable_pickle
class Matrix:
    """A substitution matrix, from a built-in name or from a file in NCBI's format.

    If a file's rows are not labelled with its alphabet, each is for one position of the query.

    Args:
        pointer_or_string: A name such as "blosum62", or a path.
        case_sensitive: Whether a file's letters differ by case; see `set_case_sensitive`.

    Raises:
        ValueError: There is no such name or file, or the file is not a matrix of whole numbers.

    >>> Matrix("blosum62").max
    11
    """

    __slots__ = ("_is_built_in", "_name", "scores")
    # Unpickling sets `scores` through these: `_contents` today, and `_scores` in an early release.
    _contents = property(fset=lambda self, contents: setattr(self, "scores", Scores(*contents)))
    _scores = property(fset=lambda self, scores: setattr(self, "scores", scores))

    def __init__(
        self, pointer_or_string: str | os.PathLike[str] | Scores, case_sensitive: bool | None = None
    ) -> None:
        if isinstance(pointer_or_string, Scores):  # `Scores` takes the place of a C pointer.
            self._name, self._is_built_in, self.scores = b"", False, pointer_or_string
            return
        source = os.fspath(pointer_or_string)
        self._name, self._is_built_in = os.fsencode(source), source in NAMES
        exact_case = bool(case_sensitive or Defaults.case_sensitive)
        self.scores = _built_in(source) if self._is_built_in else _from_file(source, exact_case)

    @property
    def name(self) -> bytes:
        """The built-in name or the file's path; empty after `matrix_create`."""
        return self._name

    @property
    def matrix(self) -> NDArray[Any]:
        """The scores, read-only."""
        fits = max(self.max, -self.min) < 2**31
        return read_only(np.array(self.scores.rows, np.intc if fits else np.int64))

    @property
    def mapper(self) -> NDArray[Any]:
        """The row of each of the 256 bytes."""
        return read_only(np.array(list(self.scores.mapper), np.intc))

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.scores.rows[0])

    @property
    def max(self) -> int:
        """The highest score."""
        return max(map(max, self.scores.rows))

    @property
    def min(self) -> int:
        """The lowest score."""
        return min(map(min, self.scores.rows))

    @property
    def pointer(self) -> "_Pointer":
        """Stands for parasail's C pointer: `pointer[0].matrix[k] = score` edits the matrix."""
        return _Pointer(self)

    def copy(self) -> "Matrix":
        """A copy that may be edited."""
        twin = Matrix(self.scores)
        twin._name = self._name
        return twin

    def set_value(self, row: int, col: int, value: int) -> None:
        """Change the score in one row and column, both counted from 0.

        Raises:
            ValueError: The matrix is built in; edit its `copy()`.
            IndexError: The row or the column is outside the matrix.
        """
        row, col, value = as_int("row", row), as_int("col", col), as_int("value", value)
        if self._is_built_in:
            raise ValueError(f"{self._name.decode()} is built in: edit its copy()")
        if not (0 <= row < len(self.scores.rows) and 0 <= col < self.size):
            raise IndexError(f"[{row}, {col}] is outside a matrix of size {self.size}")
        rows = list(self.scores.rows)
        rows[row] = [*rows[row][:col], value, *rows[row][col + 1 :]]
        self.scores = Scores(rows, self.scores.mapper, self.scores.is_positional)

    def __getstate__(self) -> tuple[Any, dict[str, Any]]:
        contents = self.scores.rows, self.scores.mapper, self.scores.is_positional
        slots = {"_name": self._name, "_is_built_in": self._is_built_in, "_contents": contents}
        return getattr(self, "__dict__", None), slots  # A subclass may have a `__dict__`.

    def __setitem__(self, key: Any, value: int) -> None:
        keys = key if isinstance(key, tuple | list) else (key, slice(None))
        if len(keys) != 2:
            raise IndexError(f"a matrix takes a row and a column, not {len(keys)} indices")
        rows, columns = (range(self.size)[k] if isinstance(k, slice) else [k] for k in keys)
        for row in rows:
            for column in columns:
                self.set_value(row, column, value)


class _FlatScores:
    """A matrix's scores, row after row."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix

    def __getitem__(self, index: int | slice) -> Any:
        return self._matrix.matrix.ravel()[index].tolist()

    def __setitem__(self, index: int, value: int) -> None:
        self._matrix.set_value(*divmod(index, self._matrix.size), value)


class _Pointer:
    """Imitates both a ctypes pointer and the C matrix structure that it points to."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix = self.user_matrix = _FlatScores(matrix)
        self.name, self.mapper, self.size = matrix.name, matrix.mapper, matrix.size
        self.max, self.min = matrix.max, matrix.min

    @property
    def contents(self) -> "_Pointer":
        """The structure that the pointer points to, which is this same object."""
        return self

    def __getitem__(self, index: int) -> "_Pointer":
        return (self,)[index]


def matrix_create(
    alphabet: str | bytes, match: int, mismatch: int, case_sensitive: bool | None = None
) -> Matrix:
    """A matrix of two scores. A letter outside the alphabet scores 0 against everything.

    Args:
        alphabet: The letters, in the order of the rows.
        match, mismatch: The scores of equal and of different letters.
        case_sensitive: Whether letters differ by case; see `set_case_sensitive`.

    Returns:
        A matrix that may be edited, with one more row for all other letters.

    Raises:
        ValueError: The alphabet is too long, or a score is beyond 1e15.
        ctypes.ArgumentError: A score is not an int.

    >>> matrix_create("AC", 2, -1).matrix.tolist()
    [[2, -1, 0], [-1, 2, 0], [0, 0, 0]]
    """
    if type(match) is not int or type(mismatch) is not int:  # The cache would take 2.0 for 2.
        match, mismatch = as_int("match", match), as_int("mismatch", mismatch)
    exact_case = bool(case_sensitive or Defaults.case_sensitive)
    letters = as_bytes("alphabet", alphabet)
    return Matrix(_match_mismatch_scores(letters, match, mismatch, exact_case))


def scores_of(matrix: object) -> Scores:
    """The present contents of a user's `matrix` argument."""
    if isinstance(matrix, Matrix):
        return matrix.scores
    error = ValueError if matrix is None else ctypes.ArgumentError
    raise error(f"matrix must be a Matrix such as parasail.blosum62, not {type(matrix).__name__}")


# Programs often create the same matrix for every pair; this keeps its engines.
@functools.lru_cache(maxsize=32)
def _match_mismatch_scores(
    alphabet: bytes, match: int, mismatch: int, case_sensitive: bool
) -> Scores:
    size, match, mismatch = len(alphabet), as_int("match", match), as_int("mismatch", mismatch)
    if size >= UNKNOWN:
        raise ValueError(f"an alphabet may have {UNKNOWN - 1} letters, not {size}")
    rows = [[match if r == c else mismatch for c in range(size)] + [0] for r in range(size)]
    return Scores([*rows, [0] * (size + 1)], _mapper(alphabet, size, case_sensitive))


@functools.cache
def _built_in(name: str) -> Scores:
    matrix = load_matrix(name)
    rows = matrix.array.tolist()
    if "*" not in matrix.alphabet:  # dnafull reads other letters as T, and nuc44 as a mismatch.
        size = len(rows)
        other = rows[matrix.alphabet.index("T")] if name == "dnafull" else [-4] * size
        rows = [[*row, score] for row, score in zip(rows, other, strict=True)]
        rows.append([*other, 5 if name == "dnafull" else -4])
    return Scores(rows, _mapper(matrix.alphabet.encode(), len(rows) - 1, False))


def _from_file(path: str, case_sensitive: bool) -> Scores:
    if not os.path.isfile(path):
        raise ValueError(f"{path!r} is neither a file nor a built-in name such as 'blosum62'")
    lines = (line.split() for line in read_text(path).splitlines())
    alphabet, *rows = [fields for fields in lines if fields and fields[0][0] != "#"] or [[]]
    if rows and [fields[0] for fields in rows] != alphabet:
        return _position_specific_scores(path, "".join(alphabet).encode(), rows, case_sensitive)
    matrix = load_matrix(os.path.abspath(path))
    if matrix.array.dtype.kind != "i":
        raise ValueError(f"matrix file {path!r}: the scores must be whole numbers")
    letters = matrix.alphabet.encode()
    return Scores(matrix.array.tolist(), _mapper(letters, len(letters) - 1, case_sensitive))


def _position_specific_scores(
    path: str, letters: bytes, rows: list[list[str]], case_sensitive: bool
) -> Scores:
    """Parse the rows of a position-specific matrix. A row's leading letter is ignored."""
    scores = []
    for position, fields in enumerate(rows, 1):
        has_label = len(fields[0]) == 1 and not fields[0].isdigit()
        numbers = fields[1:] if has_label else fields
        if len(numbers) != len(letters) or not all(map(_WHOLE_NUMBER.fullmatch, numbers)):
            raise ValueError(
                f"matrix file {path!r}: row {position} must have {len(letters)} whole numbers, "
                "one for each letter of the first line"
            )
        scores.append([as_int("a score", int(number)) for number in numbers])
    if len(letters) >= UNKNOWN:
        raise ValueError(f"matrix file {path!r}: an alphabet may have {UNKNOWN - 1} letters")
    return Scores(scores, _mapper(letters, len(letters) - 1, case_sensitive), is_positional=True)


def _mapper(alphabet: bytes, other_row: int, case_sensitive: bool) -> bytes:
    mapper = bytearray([other_row]) * 256
    spellings = [alphabet] if case_sensitive else [alphabet.upper(), alphabet.lower()]
    for spelling in spellings:
        for row, byte in enumerate(spelling):
            mapper[byte] = row
    return bytes(mapper)
