"""The forms that a sequence can take."""

import array

import numpy as np
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

import pairalign as pa

FORMS = {
    "bytes": str.encode,
    "bytearray": lambda s: bytearray(s.encode()),
    "memoryview": lambda s: memoryview(s.encode()),
    "strided memoryview": lambda s: memoryview(s[::-1].encode())[::-1],
    "array": lambda s: array.array("B", s.encode()),
    "uint8": lambda s: np.frombuffer(s.encode(), np.uint8),
    "strided uint8": lambda s: np.repeat(np.frombuffer(s.encode(), np.uint8), 3)[::3],
    "S1": lambda s: np.array(list(s), "S1"),
    "U1": lambda s: np.array(list(s)),
    "numpy str": np.str_,
    "numpy bytes": lambda s: np.bytes_(s.encode()),
    "Seq": Seq,
    "MutableSeq": MutableSeq,
    "SeqRecord": lambda s: SeqRecord(Seq(s), id="name"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_alignment(form, backend):
    aligner = pa.Aligner(matrix="BLOSUM50", gap=8, backend=backend)
    expected = aligner.align("HEAGAwghee", "PAWHEAE")
    assert (expected.score, expected.aligned_query) == (28, "Awghe")
    assert aligner.align(FORMS[form]("HEAGAwghee"), FORMS[form]("PAWHEAE")) == expected
    assert aligner.score("HEAGAwghee", FORMS[form]("PAWHEAE")) == 28


def test_unicode_text(backend):
    hit = pa.align("Größe 😀 Été", "grösse 😀 été", mode="global", gap=1, backend=backend)
    assert (hit.matches, hit.aligned_query.replace("-", "")) == (10, "Größe 😀 Été")
    assert pa.score("É", "é", case_sensitive=True, backend=backend) == 0


def test_tokens(backend):
    hit = pa.align(["The", "quick", "fox"], ["the", "fox"], mode="global", backend=backend)
    assert hit.cigar == "1=1I1="
    assert (hit.aligned_query, hit.aligned_target) == (
        ("The", "quick", "fox"),
        ("the", None, "fox"),
    )
    assert pa.score(list("acgt"), "ACGT", backend=backend) == 8


def test_integers_are_not_letters(backend):
    assert pa.score(np.array([65, 10**12, -1]), [97, 10**12, -1], backend=backend) == 4
    assert pa.score(np.array([1, 2, 3], np.uint8), np.array([1, 2, 3]), backend=backend) == 6


def test_every_byte_is_a_symbol(backend):
    data = bytes(range(246, 256)) + b"aA"
    assert pa.score(data, data, case_sensitive=True, backend=backend) == 24
    assert pa.score(b"\xff\xfe", b"\xfe\xff", case_sensitive=True, backend=backend) == 2
    assert pa.score(b"\xc9", b"\xe9", backend=backend) == 0


def test_letter_case(backend):
    assert pa.score("acgt", "ACGT", backend=backend) == 8
    assert pa.score("acGT", "ACGT", case_sensitive=True, backend=backend) == 4
    both = pa.Matrix("Aa", [[3, 0], [0, 1]])
    assert pa.score("Aa", "Aa", matrix=both, case_sensitive=True, backend=backend) == 4


def test_stand_in_letters(backend):
    assert pa.align("ACGu", "ACGT", matrix="NUC.4.4", backend=backend).cigar == "4="
    protein = pa.Aligner("global", matrix="BLOSUM62", backend=backend)
    assert {protein.score(letter, "W") for letter in "UOJujX"} == {-2}
    assert pa.score("J", "L", mode="global", matrix="BLOSUM62-BLAST", backend=backend) == 3
