"""Protein or nucleotide: telling them apart, and what follows from it."""

from pairalign.model.alphabets import molecule_of
from pairalign.model.matrix import Matrix

MOLECULES = ("protein", "nucleotide")
SAMPLE_LETTERS = 100_000

_NOT_LETTERS = bytes(
    byte for byte in range(256) if not bytes([byte]).isalpha() and byte != ord("*")
)
_BASES = b"ACGTUN"
_AMBIGUOUS_BASES = b"RYSWKMBDHVX"
_COMPLEMENT = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")


def detect_molecule(letters: bytes) -> str | None:
    """Whether the first letters are "protein" or "nucleotide"; None if there are none.

    In real proteins about 30% of the letters are also bases, and a third cannot be nucleotides.
    X masks letters of either kind, so it says nothing.
    """
    sample = letters[:SAMPLE_LETTERS].upper().translate(None, _NOT_LETTERS + b"X")
    if not sample:
        return None
    others = sample.translate(None, _BASES)
    allowance = 0.1 if others.translate(None, _AMBIGUOUS_BASES) else 0.35
    return "nucleotide" if len(others) <= allowance * len(sample) else "protein"


def choose_molecule(
    requested: str | None, query_letters: bytes, target_letters: bytes, matrix: Matrix | None
) -> str:
    """The requested molecule, else the matrix's, else the one that both sides seem to be."""
    if requested is not None:
        if requested not in MOLECULES:
            raise ValueError(f"unknown molecule {requested!r}: use protein or nucleotide")
        return requested
    query, target = detect_molecule(query_letters), detect_molecule(target_letters)
    scored = molecule_of(matrix.alphabet) if matrix else None
    # A short peptide can pass for DNA, so a protein matrix settles its side.
    if scored == "protein" and len(query_letters) < 30:
        query = None
    if query and target and query != target:
        raise ValueError(
            f"the query looks like {query} and the target like {target}, which cannot be aligned "
            "letter for letter: a search can translate one; if they are the same kind, "
            "say which with molecule= or --molecule"
        )
    return scored or query or target or "protein"


def nucleotide_matrix(match: float, mismatch: float, both_cases: bool = False) -> Matrix:
    """Match and mismatch over the IUPAC letters, with U read as T and N and X matching nothing."""
    alphabet = "ACGTN" + _AMBIGUOUS_BASES.decode()
    alphabet += alphabet.lower() if both_cases else ""
    rows = [[match if a == b and a not in "NXnx" else mismatch for b in alphabet] for a in alphabet]
    return Matrix(alphabet, rows, name=f"match {match}, mismatch {mismatch}")


def reverse_complement(letters: str) -> str:
    """The other strand, in the same letter case."""
    return letters.translate(_COMPLEMENT)[::-1]


def strands_of(strand: str, molecule: str) -> tuple[str, ...]:
    """The strands of the query to try: "+", "-" or both."""
    choices = {"both": "+-", "plus": "+", "+": "+", "minus": "-", "-": "-"}
    if strand not in choices:
        raise ValueError(f"unknown strand {strand!r}: use both, plus or minus")
    wanted = choices[strand]
    if molecule == "nucleotide":
        return tuple(wanted)
    if "+" not in wanted:
        raise ValueError("a protein has no minus strand")
    return ("+",)
