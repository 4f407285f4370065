"""Sequences as people type and paste them, and as instruments and editors store them."""

import struct
from importlib.resources import files

import pytest

import pairalign as pa

DNA = "GTGCCAGCAGCCGCGGTAATACGGAGGGTGCAAGCGTTAATCGGAATTACTGGGCGTAAAGCGCACGCAGGCGGTTTGTTAAG" * 2
PROTEIN = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQAPILSRVGDGTQDNLSGAEKAVQVKVKALPDAQFEVVHSLAKWKRQ" * 2


def wrapped(letters, width):
    return [letters[start : start + width] for start in range(0, len(letters), width)]


@pytest.mark.parametrize("letters", [DNA, DNA.lower(), PROTEIN, PROTEIN.lower()])
@pytest.mark.parametrize("space", [" ", "\t"])
@pytest.mark.parametrize(
    "form", ["{line}", "{blocks}", "{start}{_}{blocks}", "{start}{_}{line}", "{blocks}{_}{end}"]
)
def test_layouts_of_one_sequence(load, letters, space, form):
    lines = [
        form.format(
            line=line,
            blocks=space.join(wrapped(line, 10)),
            start=60 * k + 1,
            end=60 * k + len(line),
            _=space,
        )
        for k, line in enumerate(wrapped(letters, 60))
    ]
    assert load("\n".join(lines)) == [pa.Record("sample", "", letters, None)]
    assert load("\n".join([">a", *lines])) == [pa.Record("a", "", letters, None)]


@pytest.mark.parametrize(
    "lines",
    [
        [DNA[:19], DNA[20:42]],
        [DNA[:22], DNA[30:50]],
        wrapped(DNA[:80], 20),
        [DNA[:150]] * 3,
        ["SIINFEKL", "GILGFVFTL"],
        ["GAPDH", *wrapped(PROTEIN, 60)],
        [*wrapped(DNA, 60), "", *wrapped(DNA, 60)],
    ],
)
def test_lines_that_are_not_one_sequence(load, lines):
    with pytest.warns(pa.InputWarning, match="joined into one.*--sequence-column 1") as caught:
        assert [record.sequence for record in load("\n".join(lines))] == ["".join(lines)]
    assert len(caught) == 1


@pytest.mark.parametrize("letters", [DNA, PROTEIN])
@pytest.mark.parametrize("title", ["My gene", "insulin", "Sequence", "ACTG1", "Clone 7, exon 2"])
def test_title_without_its_mark(load, letters, title):
    with pytest.warns(pa.InputWarning, match=f"line 1: skipped '{title}' as a title") as caught:
        assert load("\n".join([title, *wrapped(letters, 60)]))[0].sequence == letters
    assert len(caught) == 1


@pytest.mark.parametrize(
    "text", [f"GAPDH {PROTEIN}", f"{DNA} fwd", f">a\n{DNA}\nsecond gene\n{DNA}"]
)
def test_words_among_letters(load, text):
    with pytest.warns(pa.InputWarning, match="read as letters of the sequence"):
        assert len(load(text)) == 1


@pytest.mark.parametrize(
    "text",
    ["5'-ACG TAC-3'", "5' ACGTAC 3'", "5\u2019\u2013ACGTAC\u20133\u2019", " 5' - ACGTAC - 3' "],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_end_marks(load, text, encoding):
    for top in "", ">a\n":
        assert [record.sequence for record in load((top + text).encode(encoding))] == ["ACGTAC"]


@pytest.mark.parametrize("end", ["\v", "\f", "\u2028", "\u2029"])
def test_word_processors_line_breaks(load, end):
    assert load(f">s1{end}ACGT{end}ACGT{end}") == [pa.Record("s1", "", "ACGTACGT", None)]


@pytest.mark.parametrize("form", ["{}", ">a\n{}", "a,{}", "@a\n{}\n+\n" + "I" * 17])
def test_a_full_stop_may_be_a_stop(load, form):
    text = form.format("MKWHEYCDF.RNQPHIW")
    with pytest.warns(pa.InputWarning, match="if '.' is a stop, pass --dot-as-stop"):
        assert load(text)[0].sequence == "MKWHEYCDFRNQPHIW"
    assert load(text, dot_as_stop=True)[0].sequence == "MKWHEYCDF*RNQPHIW"


EMBL = """\
ID   X1; SV 1; linear; protein; PRT; SYN; 5 AA.
AC   X1;
FH   Key             Location/Qualifiers
FT   source          1..5
FT                   /note="one
{}FT                   two"
SQ   Sequence 5 AA;
     mktay                                                                     5
//
"""


@pytest.mark.parametrize("blank", ["", "\n", "FT\n", "FT                   \n"])
def test_embl_protein(load, blank):
    assert [(record.id, record.sequence) for record in load(EMBL.format(blank))] == [
        ("X1.1", "MKTAY")
    ]


def test_snapgene(load):
    def packet(kind, data):
        return struct.pack(">BI", kind, len(data)) + data

    data = packet(9, b"SnapGene" + struct.pack(">3H", 1, 15, 19)) + packet(0, b"\1ACGTTGCA")
    assert load(data) == [pa.Record("sample", "", "ACGTTGCA", None)]


def test_sanger_trace(load):
    values = {b"PBAS": b"ACGTNGCA", b"PCON": bytes([0, 10, 20, 30, 2, 40, 50, 60])}
    entry, start = struct.Struct(">4sI2H4I"), 128
    root = entry.pack(b"tdir", 1, 1023, entry.size, 2, 2 * entry.size, start + 16, 0)
    directory = [entry.pack(tag, 2, 2, 1, 8, 8, start + 8 * k, 0) for k, tag in enumerate(values)]
    data = b"".join([(b"ABIF\0\x65" + root).ljust(start, b"\0"), *values.values(), *directory])
    assert load(data) == [pa.Record("sample", "", "ACGTNGCA", "!+5?#IS]")]


def test_bundled_examples_give_no_warning():
    paths = [path for path in (files("pairalign") / "examples").iterdir() if ".fasta" in path.name]
    assert paths and all(list(pa.read(path)) for path in paths)
