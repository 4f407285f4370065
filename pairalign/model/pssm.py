"""Position-specific scoring matrices."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pairalign.model.alphabets import ALPHABETS, molecule_of
from pairalign.model.dataframes import is_missing, missing_error, refuse_table, row_name, values_of
from pairalign.model.encoding import Sequences, as_letters, plain
from pairalign.model.matrix import checked_alphabet, checked_scores
from pairalign.model.molecules import detect_molecule
from pairalign.model.numbers import as_score
from pairalign.model.pssm_files import parse_psiblast
from pairalign.model.user_warnings import warn
from pairalign.pickles import restore

_AMBIGUOUS = {"protein": "BZX*", "nucleotide": "RYSWKMBDHVN"}


class PSSM:
    """A profile: `array[i][c]` scores position i of the query against target letter `alphabet[c]`.

    Pass one as the query of `score`, `align` or `scan`. It stands in for the matrix. Ambiguous
    letters that a protein or nucleotide alphabet lacks score the mean of their row. `consensus` is
    what alignments show as the query; by default, each position's best letter.

    Args:
        alphabet: Distinct ASCII characters.
        array: A row for each position, and a column for each letter.
        consensus: A letter for each position.

    Raises:
        ValueError, TypeError: The alphabet, the array and the consensus do not fit together.

    >>> PSSM("AC", [[2, -1], [-1, 3]]).consensus
    'AC'
    """

    __slots__ = ("_alphabet", "_array", "_consensus", "_hash")

    def __init__(
        self, alphabet: Iterable[str], array: ArrayLike, consensus: str | None = None
    ) -> None:
        self._alphabet = checked_alphabet(alphabet)
        self._array = checked_scores(array, len(self._alphabet), is_square=False)
        if consensus is None:
            consensus = "".join(self._alphabet[column] for column in self._array.argmax(axis=1))
        if not isinstance(consensus, str) or len(consensus) != len(self._array):
            raise ValueError(
                f"consensus must be a str of {len(self._array)} letters, one for each row"
            )
        self._consensus = consensus
        self._hash = hash((self._alphabet, self._array.tobytes(), consensus))

    @classmethod
    def from_alignment(
        cls,
        rows: Sequences,
        *,
        pseudocount: float | None = None,
        alphabet: str | None = None,
        background: Mapping[str, float] | None = None,
    ) -> Self:
        """Count the columns of aligned sequences, and score them in whole half-bits.

        A letter scores `2 * log2(p / b)`, where `b` is its `background` share and
        `p = (count + pseudocount * letters * b) / (total + pseudocount * letters)`. Gaps ("-"
        or ".") and ambiguous letters are not counted, and a column of mostly gaps is left out.

        Args:
            rows: Sequences of equal length, with their gaps.
            pseudocount: By default, `pseudocount * letters` is the square root of the number
                of rows.
            alphabet: By default the 20 amino acids or ACGT, as the rows suggest.
            background: The share of each letter; equal by default.

        Returns:
            The profile.

        Raises:
            ValueError: The rows differ in length, or hold a letter outside the alphabet.

        >>> PSSM.from_alignment(["GATT", "GA-T", "GCTT"]).consensus
        'GATT'
        """
        names, texts = _aligned_rows(rows)
        molecule = detect_molecule("".join(texts).encode()) or "protein"
        letters = checked_alphabet(alphabet or ALPHABETS[molecule]).upper()
        molecule_here = molecule_of(letters)
        if molecule_here == "nucleotide" and "U" not in letters:
            texts = [text.replace("U", "T") for text in texts]
        known = {*letters, *"-.", *_AMBIGUOUS.get(molecule_here or "", "")}
        known |= set("UOJ") if molecule_here == "protein" else set()
        for name, text in zip(names, texts, strict=True):
            if unknown := set(text) - known:
                position = min(map(text.index, unknown))
                raise ValueError(
                    f"unknown letter {text[position]!r} at position {position} of {name}"
                )
        weight = math.sqrt(len(texts))
        if pseudocount is not None:
            weight = as_score("pseudocount", pseudocount) * len(letters)
        if weight <= 0:
            raise ValueError(f"pseudocount must be above 0, not {pseudocount}")
        shares = _background_frequencies(letters, background)
        columns = [Counter(column) for column in zip(*texts, strict=True)]
        kept = [column for column in columns if 2 * (column["-"] + column["."]) <= len(texts)]
        if not kept:
            raise ValueError("a profile needs a column that is not mostly gaps")
        counts = np.array([[column[letter] for letter in letters] for column in kept])
        seen = (counts + weight * shares) / (counts.sum(axis=1, keepdims=True) + weight)
        scores = np.round(2 * np.log2(seen / shares))
        if pseudocount is not None and scores.min() >= 0:
            warn("no score is negative, so chance matches will run on: lower the pseudocount")
        return cls(letters, scores)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Self:
        """Read what `psiblast -out_ascii_pssm` writes.

        Args:
            path: The file.

        Returns:
            The profile, with PSI-BLAST's query as its consensus.

        Raises:
            OSError: The file cannot be opened.
            ValueError: It is malformed or cut short.

        >>> profile = PSSM.from_file("family.pssm")  # doctest: +SKIP
        """
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            return cls(*parse_psiblast(file, os.fsdecode(path)))

    @property
    def alphabet(self) -> str:
        """The letters, in the order of the columns."""
        return self._alphabet

    @property
    def array(self) -> NDArray[Any]:
        """The scores, read-only, with a row for each position."""
        return self._array.view()

    @property
    def consensus(self) -> str:
        """The letters that alignments show as the query, one for each position."""
        return self._consensus

    def __len__(self) -> int:
        return len(self._array)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PSSM):
            return NotImplemented
        same_letters = (self._alphabet, self._consensus) == (other._alphabet, other._consensus)
        return same_letters and np.array_equal(self._array, other._array)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("PSSM", self._alphabet, self._array, self._consensus)

    def __repr__(self) -> str:
        return f"<PSSM of {len(self)} positions over {self._alphabet!r}>"


def with_ambiguous_letters(profile: PSSM) -> tuple[str, NDArray[Any]]:
    """A profile's alphabet and scores, plus the missing ambiguity codes at each row's mean."""
    alphabet, scores = profile.alphabet, profile.array
    wanted = _AMBIGUOUS.get(molecule_of(alphabet) or "", "")
    added = "".join(letter for letter in wanted if letter not in alphabet.upper())
    means = scores.mean(axis=1, keepdims=True)
    means = np.round(means).astype(np.int64) if scores.dtype.kind == "i" else means.round(1)
    return alphabet + added, np.hstack([scores, means.repeat(len(added), axis=1)])


def _aligned_rows(rows: Sequences) -> tuple[list[str], list[str]]:
    """Check aligned rows, and return their names for errors and their upper-case letters."""
    if isinstance(rows, str | bytes):
        raise TypeError("expected a list of aligned sequences, not one")
    refuse_table(rows, "expected a list of aligned sequences")
    names, texts = [], []
    for key, row in rows.items() if isinstance(rows, Mapping) else enumerate(values_of(rows)):
        if is_missing(row):
            raise missing_error(row, row_name(rows, "row", key))
        names.append(f"row {getattr(row, 'id', key)!r}")
        letters = as_letters(plain(row, names[-1]))
        if letters is None or not letters.isascii():
            raise ValueError(f"{names[-1]} must be ASCII letters")
        texts.append(letters.decode().upper())
        if len(letters) != len(texts[0]):
            raise ValueError(
                f"{names[-1]} has {len(letters)} columns, and {names[0]} has {len(texts[0])}"
            )
    if not texts:
        raise ValueError("a profile needs at least one aligned sequence")
    return names, texts


def _background_frequencies(
    letters: str, background: Mapping[str, float] | None
) -> NDArray[np.float64]:
    if not isinstance(background, Mapping | None):
        raise TypeError(f"background must be a dict by letter, not {type(background).__name__}")
    given = dict.fromkeys(letters, 1.0) if background is None else background
    shares = np.array([as_score("a background share", given.get(letter, 0)) for letter in letters])
    if shares.min() <= 0:
        raise ValueError(f"background needs a share above 0 for {letters[int(shares.argmin())]!r}")
    return np.asarray(shares / shares.sum())
