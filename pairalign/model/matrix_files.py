"""Matrix files in NCBI's format, and the built-in ones among them."""

import codecs
import functools
import os
import re

_MATRIX_FOLDER = os.path.join(os.path.dirname(__file__), "matrices")
_ALIASES = {"DNAFULL": "NUC.4.4", "EDNAFULL": "NUC.4.4", "NUC44": "NUC.4.4"}
_MAX_FILE_BYTES = 1 << 20


@functools.cache
def built_in_names() -> tuple[str, ...]:
    """The names of the built-in matrices, with each series in numerical order."""
    names = [
        file.removesuffix(".txt") for file in os.listdir(_MATRIX_FOLDER) if file.endswith(".txt")
    ]
    return tuple(sorted(names, key=lambda name: re.sub(r"\d+", lambda m: m[0].zfill(3), name)))


def built_in_name(name: str) -> str | None:
    """The usual spelling of a built-in matrix's name, or None if there is no such matrix."""
    spelled = _ALIASES.get(name.upper(), name.upper())
    return spelled if spelled in built_in_names() else None


def built_in_path(name: str) -> str:
    """The path of a built-in matrix, given a name that `built_in_name` returned."""
    return os.path.join(_MATRIX_FOLDER, name + ".txt")


def read_text(path: str) -> str:
    """The text of a matrix file."""
    try:
        with open(path, "rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise ValueError(
            f"unknown matrix {path!r}: it is neither a file nor a built-in name "
            "(BLOSUM30 to BLOSUM100, PAM10 to PAM500, NUC.4.4; Matrix.names() lists them all)"
        ) from None
    except OSError as error:
        raise ValueError(f"cannot read the matrix file {path!r}: {error.strerror}") from None
    if len(data) > _MAX_FILE_BYTES:
        raise ValueError(f"{path!r} is over 1 MB, so it is not a matrix file")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")


def parse_matrix(text: str) -> tuple[list[str], list[list[float]]]:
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
    return alphabet, [rows[letter] for letter in alphabet]


def _parse_score(field: str, line_number: int) -> float:
    try:
        return float(field.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise ValueError(f"line {line_number}: {field[:20]!r} is not a number") from None
