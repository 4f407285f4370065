"""Substitution matrices."""

import functools
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pairalign.model import matrix_files
from pairalign.model.numbers import MAX_PARAMETER, as_score, read_only
from pairalign.pickles import restore


class Matrix:
    """An immutable table of substitution scores.

    `array[r][c]` scores query letter `alphabet[r]` against target letter `alphabet[c]`. The table
    may be asymmetric, and may hold decimals.

    Args:
        alphabet: Distinct ASCII characters.
        array: The scores, with a row and a column for each letter.
        name: The matrix's name in messages and reports.

    Raises:
        ValueError, TypeError: A letter is repeated, or the array is not a square of numbers.

    >>> Matrix("AB", [[2, -1], [0, 3]])["A", "B"]
    -1
    """

    __slots__ = ("_alphabet", "_array", "_hash", "_name")

    def __init__(
        self, alphabet: Iterable[str], array: ArrayLike, *, name: str | None = None
    ) -> None:
        self._alphabet = checked_alphabet(alphabet)
        self._array = checked_scores(array, len(self._alphabet))
        self._name = name
        self._hash = hash((self._alphabet, self._array.tobytes()))

    @staticmethod
    def load(source: "MatrixLike") -> "Matrix":
        """Make a matrix from anything that the `matrix` option takes.

        Args:
            source: A built-in name, the path of a file in NCBI's format, a dict keyed by letter
                pairs, or a Biopython array.

        Returns:
            The matrix.

        Raises:
            ValueError, TypeError: The name is unknown, or the source is malformed.

        >>> Matrix.load("blosum62")["W", "W"]
        11
        """
        return load_matrix(source)

    @staticmethod
    def names() -> tuple[str, ...]:
        """The names of the built-in matrices.

        Returns:
            The names, with each series such as BLOSUM in numerical order.

        >>> Matrix.names()[:2]
        ('BLOSUM30', 'BLOSUM35')
        """
        return matrix_files.built_in_names()

    @property
    def alphabet(self) -> str:
        """The letters, in the order of the rows and columns."""
        return self._alphabet

    @property
    def array(self) -> NDArray[Any]:
        """The scores, read-only: int64 if all are whole, else float64."""
        return self._array.view()

    @property
    def name(self) -> str | None:
        """The built-in name or the file that this came from, if any."""
        return self._name

    def __getitem__(self, letters: tuple[str, str]) -> int | float:
        query, target = letters
        for letter in (query, target):
            if len(letter) != 1 or letter not in self._alphabet:
                raise KeyError(letter)
        return cast(
            float, self._array.item(self._alphabet.index(query), self._alphabet.index(target))
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self._alphabet == other._alphabet and np.array_equal(self._array, other._array)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("Matrix", self._alphabet, self._array.tolist(), self._name)

    def __repr__(self) -> str:
        return f"<Matrix {self._name or 'over ' + self._alphabet!r}>"

    def __str__(self) -> str:
        """The table in NCBI's format."""
        rows = [["", *self._alphabet]]
        for letter, scores in zip(self._alphabet, self._array.tolist(), strict=True):
            rows.append([letter, *map(str, scores)])
        width = max(len(cell) for row in rows for cell in row)
        return "\n".join(" ".join(cell.rjust(width) for cell in row) for row in rows)


# The NDArray is a Biopython substitution matrix, which also has an alphabet.
MatrixLike: TypeAlias = Matrix | str | os.PathLike[str] | Mapping[Any, float] | NDArray[Any]


def load_matrix(source: MatrixLike) -> Matrix:
    """Make a `Matrix` from anything that the `matrix` option takes."""
    if isinstance(source, Matrix):
        return source
    if isinstance(source, str) and (name := matrix_files.built_in_name(source)):
        return _built_in(name)
    if isinstance(source, str | os.PathLike):
        return _from_file(os.fsdecode(source), os.fsdecode(source))
    if hasattr(source, "alphabet") and hasattr(source, "__array__"):
        return Matrix(source.alphabet, source)
    if isinstance(source, Mapping):
        return _from_pairs(source)
    raise TypeError(
        "matrix must be a name, a path, a Matrix(alphabet, array), a dict keyed by letter pairs "
        f"or a Biopython array, not {type(source).__name__}"
    )


@functools.cache
def _built_in(name: str) -> Matrix:
    return _from_file(matrix_files.built_in_path(name), name)


def _from_file(path: str, name: str) -> Matrix:
    text = matrix_files.read_text(path)
    try:
        return Matrix(*matrix_files.parse_matrix(text), name=name)
    except ValueError as error:
        raise ValueError(f"matrix file {path!r}: {error}") from None


def _from_pairs(scores: Mapping[Any, Any]) -> Matrix:
    """Build a matrix from a dict. A pair that is given in only one order serves for both."""
    table: dict[tuple[str, str], float] = {}
    for key, score in scores.items():
        if not (isinstance(key, str | tuple) and len(key) == 2):
            raise ValueError(f"a matrix's keys must be letter pairs like ('A', 'C'), not {key!r}")
        table[key[0], key[1]] = as_score(f"the matrix's score for {key!r}", score)
    alphabet = list(dict.fromkeys(letter for pair in table for letter in pair))
    table = {(target, query): score for (query, target), score in table.items()} | table
    try:
        rows = [[table[query, target] for target in alphabet] for query in alphabet]
    except KeyError as error:
        raise ValueError(f"the matrix has no score for the pair {error.args[0]!r}") from None
    return Matrix(alphabet, rows)


# Released pickles name this function and its arguments: keep both.
def _restore(alphabet: str, scores: list[list[float]], name: str | None) -> Matrix:
    return Matrix(alphabet, scores, name=name)


def checked_alphabet(alphabet: Iterable[str]) -> str:
    """Return the alphabet as a str, or raise unless it is distinct ASCII characters."""
    if not isinstance(alphabet, Iterable):
        raise TypeError(f"a matrix's alphabet must be a string, not {type(alphabet).__name__}")
    letters = list(alphabet)
    if not letters:
        raise ValueError("a matrix needs at least one letter")
    for letter in letters:
        if not (isinstance(letter, str) and len(letter) == 1 and letter.isascii()):
            raise ValueError(f"a matrix's letters must be single ASCII characters, not {letter!r}")
        if letters.count(letter) > 1:
            raise ValueError(f"the matrix lists the letter {letter!r} twice")
    return "".join(letters)


def checked_scores(array: ArrayLike, size: int, is_square: bool = True) -> NDArray[Any]:
    """Check the scores of an alphabet of `size` letters, and return a read-only copy."""
    try:
        given = np.asarray(array)
    except ValueError:
        raise ValueError(f"each row of the matrix must have {size} scores") from None
    if given.dtype.kind not in "iuf":
        raise TypeError(f"a matrix's scores must be numbers, not {given.dtype}")
    if given.shape[1:] != (size,) or not len(given) or (is_square and len(given) != size):
        shape = f"{size if is_square else 'positions'} x {size}"
        raise ValueError(f"{size} letters need a {shape} array, not shape {given.shape}")
    # Going through the text keeps the 0.1 of a float32 from becoming 0.10000000149.
    is_short_float = given.dtype.kind == "f" and given.itemsize < 8
    scores = (given.astype(str) if is_short_float else given).astype(np.float64) + 0.0
    if not (np.abs(scores) <= MAX_PARAMETER).all():
        raise ValueError("a matrix's scores must be finite, between -1e15 and 1e15, and not NaN")
    return read_only(scores.astype(np.int64) if (scores == np.round(scores)).all() else scores)
