"""Numbering the letters of a call, and scoring each pair of distinct letters once."""

import itertools
import math
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pairalign.arrays.columns import Floats
from pairalign.compat.pairwise2.problem import Problem
from pairalign.compat.pairwise2.scoring import dictionary_match
from pairalign.model.alphabets import UNKNOWN

MAX_BYTE_CODES = UNKNOWN - 1  # One more code is reserved for `Job.anchor`.


def number_letters(sequence: Any) -> tuple[list[Any], Sequence[int]]:
    """The distinct letters, and the index among them of each letter of the sequence."""
    letters: list[Any]
    if isinstance(sequence, str) and sequence.isascii():
        letters = sorted(set(sequence))  # Sorted, so that pairs over one alphabet share an engine.
        codes = bytes.maketrans("".join(letters).encode(), bytes(range(len(letters))))
        return letters, sequence.encode().translate(codes)
    try:
        index = {letter: code for code, letter in enumerate(dict.fromkeys(sequence))}
    except TypeError:  # The items of a list need not be hashable.
        letters = []
        for letter in sequence:
            if letter not in letters:
                letters.append(letter)
        return letters, [letters.index(letter) for letter in sequence]
    return list(index), [index[letter] for letter in sequence]


def shared_codes(a: Any, b: Any) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    """Codes for `a` and `b` that are equal where the letters are, and one code that is unused."""
    if isinstance(a, str) and a.isascii() and b.isascii():
        return a.encode(), b.encode(), b"\x80"
    letters, codes = number_letters(a + b)
    pack = bytes if len(letters) <= MAX_BYTE_CODES else list
    return pack(codes[: len(a)]), pack(codes[len(a) :]), pack([len(letters)])


def as_scores(values: Iterable[Any]) -> Floats:
    """Check the scores from a user's function or dict. Minus infinity forbids a move."""
    try:
        scores = np.frombuffer(array("d", values))
    except TypeError as error:
        raise TypeError(f"a match or gap score is not a number: {error}") from None
    if not scores.max() < math.inf:
        raise ValueError("a match or gap score is NaN or positive infinity")
    return scores


def substitutions(problem: Problem) -> tuple[Floats, Sequence[int], Sequence[int]]:
    """A table of scores, the row of each letter of `a`, and the column of each letter of `b`."""
    (rows, codes_a), (columns, codes_b) = number_letters(problem.a), number_letters(problem.b)
    scores = _look_up(problem.match, rows, columns)
    if scores is None:
        scores = [problem.match(row, column) for row in rows for column in columns]
    return as_scores(scores).reshape(len(rows), len(columns)), codes_a, codes_b


def _look_up(match: object, rows: list[Any], columns: list[Any]) -> list[Any] | None:
    """The scores straight from a dict or a Biopython array, or None if `match` must be called.

    Nothing is cached, as users edit their matrices between calls.
    """
    if type(match) is not dictionary_match:
        return None
    matrix = match.score_dict
    if type(matrix) is dict:
        scores = list(map(matrix.get, itertools.product(rows, columns)))
        if None in scores and match.symmetric:
            found = zip(scores, itertools.product(rows, columns), strict=True)
            scores = [matrix.get((y, x)) if score is None else score for score, (x, y) in found]
        return None if None in scores else scores
    if isinstance(matrix, np.ndarray) and matrix.ndim == 2 and hasattr(matrix, "alphabet"):
        index = {letter: at for at, letter in enumerate(matrix.alphabet)}  # a Biopython array
        if not index.keys() >= {*rows, *columns}:
            pairs = itertools.product(rows, columns)
            raise KeyError(next((x, y) for x, y in pairs if x not in index or y not in index))
        wanted = np.asarray(matrix).take([index[letter] for letter in rows], 0)
        return list(wanted.take([index[letter] for letter in columns], 1).ravel().tolist())
    return None
