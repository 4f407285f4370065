"""Detecting whether sequences are protein or nucleotide, and the matrix for nucleotides."""

from pairalign.model.matrix import Matrix
from pairalign.model.user_warnings import warn_once

MOLECULES = ("protein", "nucleotide")
SAMPLE_LETTERS = 100_000

_NOT_LETTERS = bytes(
    byte for byte in range(256) if not bytes([byte]).isalpha() and byte != ord("*")
)
_BASES = b"ACGTUN"
_AMBIGUOUS_BASES = b"RYSWKMBDHVX"
DEGENERATE_LETTERS = b"RYSWKMBDHVI"
DEGENERATE_HINT = (
    "the query has degenerate bases such as R or Y, which count as mismatches: "
    "pass iupac=True or --iupac to match them"
)
_PRIMER_HINT = "for degenerate bases or inosine, pass iupac=True or --iupac; "
_COULD_BE_PEPTIDE = (
    "these letters are taken for nucleotides, but could be a peptide: "
    "say which with molecule= or --molecule"
)
_MIN_LETTERS_TO_OVERRULE_SCORING = 30


def detect_molecule(letters: bytes) -> str | None:
    """Guess "protein" or "nucleotide" from the first letters, or None if there are none.

    In real proteins about 30% of the letters are also bases, and a third cannot be nucleotides.
    """
    sample = _letters_of(letters)
    if not sample:
        return None
    others = sample.translate(None, _BASES)
    allowance = 0.1 if others.translate(None, _AMBIGUOUS_BASES) else 0.35
    return "nucleotide" if len(others) <= allowance * len(sample) else "protein"


def choose_molecule(query_letters: bytes, target_letters: bytes, implied: str | None) -> str:
    """Guess the molecule of both sides. `implied` is that of the matrix or the preset, if any."""
    sides = [_letters_of(each) for each in (query_letters, target_letters)]
    found = [detect_molecule(side) for side in sides]
    in_doubt = [
        kind == "nucleotide" and _may_be_protein(side)
        for kind, side in zip(found, sides, strict=True)
    ]
    # A short peptide can look like DNA, so the scoring or the other side decides for it.
    for side in (0, 1):
        is_short = len(sides[side]) < _MIN_LETTERS_TO_OVERRULE_SCORING
        if (implied == "protein" and is_short) or (
            in_doubt[side] and "protein" in (implied, *found)
        ):
            found[side] = None
    query, target = found
    if query and target and query != target:
        protein_like = sides[found.index("protein")]
        primer = "" if protein_like.translate(None, _BASES + DEGENERATE_LETTERS) else _PRIMER_HINT
        raise ValueError(
            f"the query looks like {query} and the target like {target}, which cannot be aligned "
            f"letter for letter: {primer}a search can translate one; if they are the same kind, "
            "say which with molecule= or --molecule"
        )
    seen = query or target
    if (
        seen == "nucleotide"
        and not implied
        and all(in_doubt[side] or not found[side] for side in (0, 1))
    ):
        warn_once(_COULD_BE_PEPTIDE)
    return seen or implied or "protein"


def has_degenerate_bases(letters: bytes) -> bool:
    """Whether over 2% of the bases are degenerate, as in primers but not in genomes or reads."""
    letters = _letters_of(letters)
    degenerate = len(letters) - len(letters.translate(None, DEGENERATE_LETTERS))
    return 50 * degenerate > len(letters) and not _may_be_protein(letters)


def _may_be_protein(letters: bytes) -> bool:
    """Whether letters that look like nucleotides could also be a peptide.

    A plain base is about 4 times as likely in DNA as in protein, and a degenerate letter about 16
    times less likely. So if bases - 2 * degenerate is 6 or more, the odds are thousands to one for
    DNA.
    """
    degenerate = len(letters.translate(None, _BASES))
    bases = len(letters) - degenerate - letters.count(b"N")
    return degenerate > 0 and bases - 2 * degenerate < 6


def _letters_of(sample: bytes) -> bytes:
    """The first letters in upper case, without layout and without X, which masks either kind."""
    return sample[:SAMPLE_LETTERS].upper().translate(None, _NOT_LETTERS + b"X")


def nucleotide_matrix(match: float, mismatch: float, both_cases: bool = False) -> Matrix:
    """Match and mismatch over the IUPAC letters, with U read as T and N and X matching nothing."""
    alphabet = "ACGTN" + _AMBIGUOUS_BASES.decode()
    alphabet += alphabet.lower() if both_cases else ""
    rows = [[match if a == b and a not in "NXnx" else mismatch for b in alphabet] for a in alphabet]
    return Matrix(alphabet, rows, name=f"match {match}, mismatch {mismatch}")
