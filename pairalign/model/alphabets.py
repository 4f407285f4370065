"""The standard alphabets, and the tables that translate bytes into an engine's codes."""

import functools

UNKNOWN = 255
ALPHABETS = {"protein": "ARNDCQEGHILKMFPSTWYV", "nucleotide": "ACGT"}

_AMINO_ACIDS = frozenset(ALPHABETS["protein"])
_NUCLEOTIDES = frozenset("ACGTURYSWKMBDHVNXI")
# For each molecule, the letters that a matrix may lack, and the letter that each is then read as.
_STAND_INS = {"protein": {"U": "X", "O": "X", "J": "X"}, "nucleotide": {"U": "T", "T": "U"}}


@functools.cache
def identity_codes(case_sensitive: bool) -> bytes:
    """Each byte's code for match/mismatch scoring. Bases come first, for small query profiles."""
    order = dict.fromkeys([*b"ACGTNU", *range(ord("A"), ord("Z") + 1), *range(256)])
    read_as = bytes(range(256)) if case_sensitive else bytes(range(256)).upper()
    codes = {byte: code for code, byte in enumerate(b for b in order if b in read_as)}
    return bytes(codes[byte] for byte in read_as)


@functools.lru_cache(maxsize=64)
def matrix_codes(alphabet: str, case_sensitive: bool) -> bytes:
    """The row of each byte in a matrix, or UNKNOWN."""
    if not case_sensitive and len(set(alphabet.upper())) < len(alphabet):
        raise ValueError("the matrix lists a letter in both cases: pass case_sensitive=True")
    rows = {letter: row for row, letter in enumerate(alphabet)}
    for unlisted, stand_in in _STAND_INS.get(molecule_of(alphabet) or "", {}).items():
        for case in (str.upper, str.lower):
            if case(stand_in) in rows:
                rows.setdefault(case(unlisted), rows[case(stand_in)])
    codes = bytearray([UNKNOWN]) * 256
    # The loop runs in reverse, so that a listed letter wins over a stand-in for its other case.
    for letter, row in reversed(rows.items()):
        for spelling in [letter] if case_sensitive else [letter.upper(), letter.lower()]:
            codes[ord(spelling)] = row
    return bytes(codes)


@functools.lru_cache(maxsize=64)  # The output formats call this for every hit.
def molecule_of(alphabet: str) -> str | None:
    """'protein' or 'nucleotide' if a matrix's letters are one of those alphabets."""
    letters = {letter for letter in alphabet.upper() if letter.isalpha()}
    if letters >= _AMINO_ACIDS:
        return "protein"
    if set("ACG") < letters <= _NUCLEOTIDES:
        return "nucleotide"
    return None
