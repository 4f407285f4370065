"""Letters that stand for several bases, as in degenerate primers."""

from pairalign.model.alphabets import UNKNOWN, matrix_codes, molecule_of
from pairalign.model.matrix import Matrix

# The IUPAC codes, and inosine, which pairs with any base.
BASES_OF = {
    **{"A": "A", "C": "C", "G": "G", "T": "T", "U": "T"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT", "I": "ACGT"},
}
_NAME_ENDING = ", IUPAC"


def base_sets(alphabet: str, case_sensitive: bool) -> bytes:
    """For each letter, a bit mask of its bases. If case counts, lower case uses the high bits."""
    return bytes(
        sum(1 << "ACGT".index(base) for base in BASES_OF.get(letter.upper(), ""))
        << (4 if case_sensitive and letter.islower() else 0)
        for letter in alphabet
    )


def stands_for(query_set: int, target_set: int) -> bool:
    """Whether the target letter has bases, and the query letter stands for all of them."""
    return query_set & target_set == target_set != 0


def iupac_matrix(matrix: Matrix, case_sensitive: bool) -> Matrix:
    """Extend a matrix to all IUPAC codes. A query code matches each letter that it stands for."""
    if molecule_of(matrix.alphabet) != "nucleotide":
        raise ValueError(f"iupac needs a nucleotide matrix, not {matrix.name or matrix.alphabet}")
    codes, scores = matrix_codes(matrix.alphabet, case_sensitive), matrix.array.tolist()
    wanted = "".join([*BASES_OF, "X"])
    if case_sensitive:
        wanted = "".join(w for w in (wanted, wanted.lower()) if codes[ord(w[0])] != UNKNOWN)
    alphabet = matrix.alphabet + "".join(new for new in wanted if codes[ord(new)] == UNKNOWN)
    sets, lowest = base_sets(alphabet, case_sensitive), min(map(min, scores))

    def given(row: int, column: int) -> float:
        return float(scores[row][column] if max(row, column) < len(scores) else lowest)

    def score(row: int, column: int) -> float:
        if not stands_for(sets[row], sets[column]):
            return given(row, column)
        singles = [k for k, bits in enumerate(sets) if bits.bit_count() == 1]
        return min(given(k, k) for k in singles if sets[k] & sets[column])

    rows = [[score(row, column) for column in range(len(sets))] for row in range(len(sets))]
    name = matrix.name and matrix.name.removesuffix(_NAME_ENDING) + _NAME_ENDING
    return Matrix(alphabet, rows, name=name)
