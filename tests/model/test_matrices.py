import pickle
import random

import numpy as np
import pytest
from Bio.Align import substitution_matrices

import pairalign as pa

SMALL = "# a comment\n   A  C\nA  2 -1\nC -3  4\n"


def test_the_whole_series_is_built_in():
    blosum = [f"BLOSUM{level}" for level in (*range(30, 95, 5), 62, 100)]
    pam = [f"PAM{distance}" for distance in range(10, 501, 10)]
    assert {*blosum, *pam, "NUC.4.4"} <= set(pa.Matrix.names())
    for name in pa.Matrix.names():
        matrix = pa.Matrix.load(name.lower())
        assert matrix.name == name
        assert (matrix.array == matrix.array.T).all()


@pytest.mark.parametrize("name", sorted({*substitution_matrices.load()} & {*pa.Matrix.names()}))
def test_built_in_matrices_equal_biopythons(name):
    assert pa.Matrix.load(name) == pa.Matrix.load(substitution_matrices.load(name))


def test_aliases_and_the_two_blosum80_tables():
    assert pa.Matrix.load("DNAfull") == pa.Matrix.load("EDNAFULL") == pa.Matrix.load("nuc.4.4")
    assert pa.Matrix.load("BLOSUM80")["W", "W"] == 16
    assert pa.Matrix.load("BLOSUM80-BLAST")["W", "W"] == 11


def test_the_row_is_the_query_letter(tmp_path, backend):
    (tmp_path / "small").write_text(SMALL)
    sources = [
        tmp_path / "small",
        str(tmp_path / "small"),
        pa.Matrix("AC", [[2, -1], [-3, 4]]),
        {("A", "A"): 2, ("A", "C"): -1, ("C", "A"): -3, ("C", "C"): 4},
        substitution_matrices.read(tmp_path / "small"),
    ]
    for matrix in sources:
        aligner = pa.Aligner("global", matrix=matrix, backend=backend)
        assert (aligner.score("A", "C"), aligner.score("C", "A")) == (-1, -3)


def test_half_a_dict_serves_both_ways():
    assert pa.Matrix.load({"AA": 1, "AC": -2, "CC": 3})["C", "A"] == -2


def test_a_changed_file_is_read_again(tmp_path):
    for score in (2, 7):
        (tmp_path / "m").write_text(SMALL.replace("2", str(score)))
        assert pa.score("A", "A", matrix=str(tmp_path / "m")) == score


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    (tmp_path / "m").write_bytes(SMALL.replace("\n", newline).encode(encoding))
    assert pa.Matrix.load(tmp_path / "m") == pa.Matrix("AC", [[2, -1], [-3, 4]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "at least one letter"),
        (SMALL.replace("-1", ""), "line 3: 1 scores for 2 letters"),
        (SMALL.replace("-1", "x"), "line 3: 'x' is not a number"),
        (SMALL.replace("-1", "nan"), "NaN"),
        (SMALL.replace("C -3", "G -3"), "line 4: no column for the letter 'G'"),
        (SMALL.replace("C -3", "A -3"), "line 4: a second row"),
        (SMALL.replace("C -3  4\n", ""), "no row for the letter 'C'"),
        (">protein\nMKV\n", "line 1: expected the letters"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "bad").write_text(text)
    with pytest.raises(ValueError, match=f"matrix file .*bad.*{message}"):
        pa.Matrix.load(tmp_path / "bad")


def test_damaged_files_load_or_get_one_line(tmp_path):
    rng = random.Random(1)
    outcomes = set()
    for _ in range(1500):
        data = bytearray(SMALL.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 2)] = rng.choice([rng.randbytes(1), b"", b" 1", b"\n"])
        (tmp_path / "m").write_bytes(data)
        try:
            outcomes.add(type(pa.Matrix.load(tmp_path / "m")))
        except ValueError as error:
            assert str(error).isprintable()
            outcomes.add(ValueError)
    assert outcomes == {pa.Matrix, ValueError}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: pa.Matrix("AA", np.eye(2)), "twice"),
        (lambda: pa.Matrix("AC", np.eye(3)), "2 x 2"),
        (lambda: pa.Matrix("AC", [[1, 2], [3]]), "each row"),
        (lambda: pa.Matrix(["AAA"], [[1]]), "single ASCII"),
        (lambda: pa.Matrix.load({"AA": 1, "CC": 1}), "no score for the pair"),
    ],
)
def test_bad_tables(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_matrix_owns_its_scores_and_round_trips(tmp_path):
    scores = np.array([[0.1, -1], [2, 3]], np.float32)
    matrix = pa.Matrix("AC", scores)
    scores[0, 0] = 9
    assert matrix["A", "A"] == 0.1
    with pytest.raises(ValueError, match="read-only"):
        matrix.array[0, 0] = 9
    (tmp_path / "m").write_text(str(matrix))
    assert pa.Matrix.load(tmp_path / "m") == pickle.loads(pickle.dumps(matrix)) == matrix
