"""Protein or nucleotide: telling them apart, and what follows from it."""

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
_IN_DOUBT = (
    "these letters are taken for nucleotides, but could be a peptide: "
    "say which with molecule= or --molecule"
)
_SHORT_PEPTIDE = 30


def detect_molecule(letters: bytes) -> str | None:
    """Whether the first letters are "protein" or "nucleotide"; None if there are none.

    In real proteins about 30% of the letters are also bases, and a third cannot be nucleotides.
    """
    sample = _letters_of(letters)
    if not sample:
        return None
    others = sample.translate(None, _BASES)
    allowance = 0.1 if others.translate(None, _AMBIGUOUS_BASES) else 0.35
    return "nucleotide" if len(others) <= allowance * len(sample) else "protein"


def choose_molecule(query_letters: bytes, target_letters: bytes, implied: str | None) -> str:
    """What both sides seem to be. `implied` is the molecule of a matrix or a preset, if any."""
    sides = [_letters_of(each) for each in (query_letters, target_letters)]
    found = [detect_molecule(side) for side in sides]
    in_doubt = [
        kind == "nucleotide" and _may_be_protein(side)
        for kind, side in zip(found, sides, strict=True)
    ]
    # A short peptide can pass for DNA, so its scoring or the other side settles it.
    for side in (0, 1):
        is_short = len(sides[side]) < _SHORT_PEPTIDE
        if (implied == "protein" and is_short) or (
            in_doubt[side] and "protein" in (implied, *found)
        ):
            found[side] = None
    query, target = found
    if query and target and query != target:
        odd = sides[found.index("protein")]
        primer = "" if odd.translate(None, _BASES + DEGENERATE_LETTERS) else _PRIMER_HINT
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
        warn_once(_IN_DOUBT)
    return seen or implied or "protein"


def has_degenerate_bases(letters: bytes) -> bool:
    """Whether nucleotides look like primers. A genome's or a read's few unsure bases do not."""
    letters = _letters_of(letters)
    degenerate = len(letters) - len(letters.translate(None, DEGENERATE_LETTERS))
    return 50 * degenerate > len(letters) and not _may_be_protein(letters)


def _may_be_protein(letters: bytes) -> bool:
    """A base is about 4 times as likely in DNA as in protein, and a degenerate letter about 4 * 4
    times less. So with a lead of 6 or more, the odds are thousands to one for DNA."""
    degenerate = len(letters.translate(None, _BASES))
    bases = len(letters) - degenerate - letters.count(b"N")
    return degenerate > 0 and bases - 2 * degenerate < 6


def _letters_of(sample: bytes) -> bytes:
    """X masks letters of either kind, so it is left out with all that is no letter."""
    return sample[:SAMPLE_LETTERS].upper().translate(None, _NOT_LETTERS + b"X")


def nucleotide_matrix(match: float, mismatch: float, both_cases: bool = False) -> Matrix:
    """Match and mismatch over the IUPAC letters, with U read as T and N and X matching nothing."""
    alphabet = "ACGTN" + _AMBIGUOUS_BASES.decode()
    alphabet += alphabet.lower() if both_cases else ""
    rows = [[match if a == b and a not in "NXnx" else mismatch for b in alphabet] for a in alphabet]
    return Matrix(alphabet, rows, name=f"match {match}, mismatch {mismatch}")
