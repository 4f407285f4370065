"""The spaced seeds of the fast method, and the thresholds of its filters."""

import math
from typing import NamedTuple

from pairalign.homology.plan import Plan
from pairalign.homology.seeding import relative_unit

# Similar amino acids share a class, so that a seed survives the commonest substitutions.
PROTEIN_CLASSES = "KRQ", "DEN", "C", "G", "H", "ILVM", "FYW", "P", "ST", "A"
_NO_CLASS = 127  # PA_NO_CLASS in the C core
LONGEST_WHOLE = 4096  # Two sequences up to this length are aligned whole, and not in windows.


class SpacedSeeding(NamedTuple):
    """The fields of `pa_spaced_seeding` in csrc/seeded/spaced.h, and two more."""

    shapes: tuple[str, ...]  # as benchmarks/shapes.py chose them
    # With fewer unmasked letters, a sequence could fail the filters even against itself.
    shortest: int
    class_bits: int
    repeat_length: int
    min_identities: int  # among 64 letters
    min_ungapped_score: int  # for BLOSUM62 or +2/-3
    longest_whole: int = LONGEST_WHOLE
    class_of: bytes = b""


_PROTEIN = SpacedSeeding(
    shapes=(
        *("110111101", "111000011011", "11111011", "1001100001010011", "11101000110001"),
        *("1101010111", "1011000001100101", "1001001100010011", "1110000000001111"),
        *("1101100101000001", "100110010100101", "1101010100011", "100011000110011"),
        *("10100110100101", "11101010001001", "1110000111001", "100111111", "1011010010000011"),
    ),
    shortest=30,
    class_bits=4,
    repeat_length=5,
    min_identities=11,
    min_ungapped_score=48,
)
_NUCLEOTIDE = SpacedSeeding(
    # The last shape has no gaps, for reads with many insertions and deletions.
    shapes=("1100101101100101111", "1101011010001101001011", "111111111111"),
    shortest=50,
    class_bits=2,
    repeat_length=8,
    min_identities=30,
    min_ungapped_score=38,
)


def spaced_seeding(plan: Plan) -> SpacedSeeding:
    """The settings for a plan's molecule, with the codes and the scores of its scheme."""
    is_protein, scheme = plan.molecule == "protein", plan.solver.scheme
    seeding, class_of = _PROTEIN if is_protein else _NUCLEOTIDE, bytearray([_NO_CLASS] * 32)
    for number, letters in enumerate(PROTEIN_CLASSES if is_protein else "ACGT"):
        for code in letters.encode().translate(scheme.code_of):
            class_of[code] = number
    return seeding._replace(
        class_of=bytes(class_of),
        min_ungapped_score=math.ceil(
            seeding.min_ungapped_score * relative_unit(scheme, plan.molecule)
        ),
        # A circle's second lap makes it seem longer, so the core must give all the diagonals.
        longest_whole=0 if plan.circular else LONGEST_WHOLE,
    )
