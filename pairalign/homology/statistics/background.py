"""The background model: the letters of random sequences, their frequencies and their scores."""

from typing import NamedTuple

import numpy as np

from pairalign.aligner import Aligner
from pairalign.model.alphabets import ALPHABETS, UNKNOWN, matrix_codes, molecule_of
from pairalign.model.matrix import Matrix

AMINO_ACIDS, BASES = ALPHABETS["protein"], ALPHABETS["nucleotide"]

# Robinson and Robinson (1991), per thousand residues.
_AMINO_ACID_COUNTS = (
    *(78.05, 51.29, 44.87, 53.64, 19.25, 42.64, 62.95, 73.77, 21.99, 51.42),
    *(90.19, 57.44, 22.43, 38.56, 52.03, 71.20, 58.41, 13.30, 32.16, 64.41),
)


class Background(NamedTuple):
    """A matrix over just the letters that random sequences hold, and how often each occurs."""

    matrix: Matrix
    frequencies: tuple[float, ...]


def background_for(aligner: Aligner, molecule: str) -> Background:
    """The background over the molecule's standard letters, or over the matrix's own alphabet."""
    if aligner.matrix is None:
        assert aligner.match is not None and aligner.mismatch is not None
        is_match = np.eye(len(ALPHABETS[molecule]), dtype=bool)
        matrix = Matrix(ALPHABETS[molecule], np.where(is_match, aligner.match, aligner.mismatch))
    else:
        matrix = standard_part(aligner.matrix, molecule, aligner.case_sensitive)
    counts = _AMINO_ACID_COUNTS if matrix.alphabet == AMINO_ACIDS else [1.0] * len(matrix.alphabet)
    total = sum(counts)
    return Background(matrix, tuple(count / total for count in counts))


def standard_part(matrix: Matrix, molecule: str, case_sensitive: bool = False) -> Matrix:
    """The matrix without its ambiguity codes, or all of it if it has no standard alphabet."""
    codes = matrix_codes(matrix.alphabet, case_sensitive)
    for candidate in (molecule, molecule_of(matrix.alphabet) or molecule):
        rows = list(ALPHABETS[candidate].encode().translate(codes))
        if UNKNOWN not in rows:
            return Matrix(ALPHABETS[candidate], matrix.array[np.ix_(rows, rows)])
    return matrix
