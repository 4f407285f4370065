"""Matrices from names, files, dicts and Biopython arrays."""

import codecs
import functools
import os
import re
from collections.abc import Mapping
from typing import Any

from pairalign.model.matrix import Matrix
from pairalign.model.numbers import as_score

_DATA = os.path.join(os.path.dirname(__file__), "matrices")
_ALIASES = {"DNAFULL": "NUC.4.4", "EDNAFULL": "NUC.4.4", "NUC44": "NUC.4.4"}
_LARGEST_FILE = 1 << 20


def load_matrix(source: Any) -> Matrix:
    """Make a `Matrix` from anything that the `matrix` option takes."""
    if isinstance(source, Matrix):
        return source
    if isinstance(source, str) and (name := built_in_name(source)):
        return _built_in(name)
    if isinstance(source, str | os.PathLike):
        return _from_file(os.fsdecode(source))
    if hasattr(source, "alphabet") and hasattr(source, "__array__"):
        return Matrix(source.alphabet, source)
    if isinstance(source, Mapping):
        return _from_pairs(source)
    raise TypeError(
        "matrix must be a name, a path, a Matrix(alphabet, array), a dict keyed by letter pairs "
        f"or a Biopython array, not {type(source).__name__}"
    )


@functools.cache
def built_in_names() -> tuple[str, ...]:
    """The matrices in the package data, each series in the order of its numbers."""
    names = [file.removesuffix(".txt") for file in os.listdir(_DATA) if file.endswith(".txt")]
    return tuple(sorted(names, key=lambda name: re.sub(r"\d+", lambda m: m[0].zfill(3), name)))


def built_in_name(name: str) -> str | None:
    """The usual spelling of a built-in matrix's name, or None if there is no such matrix."""
    spelled = _ALIASES.get(name.upper(), name.upper())
    return spelled if spelled in built_in_names() else None


@functools.cache
def _built_in(name: str) -> Matrix:
    with open(os.path.join(_DATA, name + ".txt"), encoding="ascii") as file:
        return _parse(file.read(), name)


def _from_file(path: str) -> Matrix:
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except FileNotFoundError:
        raise ValueError(
            f"unknown matrix {path!r}: it is neither a file nor a built-in name "
            "(BLOSUM30 to BLOSUM100, PAM10 to PAM500, NUC.4.4; Matrix.names() lists them all)"
        ) from None
    except OSError as error:
        raise ValueError(f"cannot read the matrix file {path!r}: {error.strerror}") from None
    if len(data) > _LARGEST_FILE:
        raise ValueError(f"{path!r} is over 1 MB, so it is not a matrix file")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return _parse(data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace"), path)
    except ValueError as error:
        raise ValueError(f"matrix file {path!r}: {error}") from None


def _parse(text: str, name: str) -> Matrix:
    """Read NCBI's format: a line of letters, then a labelled row of scores for each."""
    alphabet: list[str] = []
    rows: dict[str, list[float]] = {}
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        if not alphabet:
            if any(len(field) > 1 for field in fields):
                raise ValueError(f"line {number}: expected the letters, not {line[:40]!r}")
            alphabet = fields
            continue
        letter, *scores = fields
        if letter not in alphabet or letter in rows:
            problem = "a second row" if letter in rows else "no column"
            raise ValueError(f"line {number}: {problem} for the letter {letter[:20]!r}")
        if len(scores) != len(alphabet):
            raise ValueError(f"line {number}: {len(scores)} scores for {len(alphabet)} letters")
        rows[letter] = [_parse_score(score, number) for score in scores]
    for letter in alphabet:
        if letter not in rows:
            raise ValueError(f"no row for the letter {letter!r}")
    return Matrix(alphabet, [rows[letter] for letter in alphabet], name=name)


def _parse_score(field: str, line_number: int) -> float:
    try:
        return float(field.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise ValueError(f"line {line_number}: {field[:20]!r} is not a number") from None


def _from_pairs(scores: Mapping[Any, Any]) -> Matrix:
    """A pair that is given one way round only serves both ways."""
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
