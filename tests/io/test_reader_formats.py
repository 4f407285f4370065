"""Untidy files give the clean file's records, and broken ones a one-line error."""

import sys

import pytest

from pairalign.io import FormatError, InputWarning, Record

pytestmark = pytest.mark.filterwarnings("error")

FASTA = ">one café protein\nMKTAYIAKQR\nQISFVK\n>two\nACGTacgt\n"
RECORDS = [
    Record("one", "café protein", "MKTAYIAKQRQISFVK", None),
    Record("two", "", "ACGTacgt", None),
]
FASTQ = "@r1 café\nACGTAC\n+\n@II+I!\n@r2\nGGnn\n+r2\n+~;5\n"
READS = [Record("r1", "café", "ACGTAC", "@II+I!"), Record("r2", "", "GGnn", "+~;5")]

GENBANK = """\
LOCUS       AB000001                  12 bp    DNA     linear   SYN 01-JAN-2020
DEFINITION  A made-up gene.
ACCESSION   AB000001
VERSION     AB000001.1
FEATURES             Location/Qualifiers
ORIGIN
        1 acgtacgtac gt
//
"""
EMBL = """\
ID   AB000001; SV 1; linear; genomic DNA; STD; SYN; 12 BP.
AC   AB000001;
DE   A made-up gene
SQ   Sequence 12 BP; 3 A; 3 C; 3 G; 3 T; 0 other;
     acgtacgtac gt                                                            12
//
"""
SWISS = """\
ID   MADE_UP                 Reviewed;          12 AA.
AC   P00001;
DE   A made-up protein
SQ   SEQUENCE   12 AA;  1400 MW;  0000000000000000 CRC64;
     MKTAYIAKQR QI
//
"""


@pytest.mark.parametrize(("text", "expected"), [(FASTA, RECORDS), (FASTQ, READS)], ids=["fa", "fq"])
class TestEitherFormat:
    @pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\n\n", " \t\n", "\xa0\n", "\r\r\n"])
    def test_line_endings(self, load, text, expected, ending):
        assert load(text.replace("\n", ending)) == expected

    @pytest.mark.parametrize(
        "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    )
    def test_encodings(self, load, text, expected, encoding):
        assert load(text.replace("\n", "\r\n").encode(encoding)) == expected

    def test_no_final_newline(self, load, text, expected):
        assert load(text.rstrip()) == expected

    def test_indentation_and_comments(self, load, text, expected):
        assert load("\n; >note\n  " + text.replace("\n", "\n  ") + ";end") == expected

    def test_title(self, load, text, expected):
        with pytest.warns(InputWarning, match="line 2: skipped 1 line .*'My sequences'"):
            assert load("\nMy sequences\n\n" + text) == expected

    def test_joined_files_with_marks_and_repeated_ids(self, load, text, expected):
        with pytest.warns(InputWarning, match="record 3: the id .* is repeated") as caught:
            assert load(text.encode("utf-8-sig") * 3) == expected * 3
        assert len(caught) == 1


@pytest.mark.parametrize(
    "body",
    [
        "  1 MKTAY IAKQR\n 11 QISFV K",
        "MKTAY\xa0IAKQR 10\nQISFVK\t16",
        "MKTAYIAKQR\n; 5' > 3', é\nQISFVK",
        "MKTAYIAKQRQISFVK*",
        "MKTAYIAKQRQISFVK\n* \n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_pasted_sequence(load, body, encoding):
    assert load(f">one café protein\n{body}\n>two\nACGTacgt".encode(encoding)) == RECORDS
    assert load(body.encode(encoding)) == [Record("sample", "", RECORDS[0].sequence, None)]


def test_bare_sequence_pasted_from_genbank(load):
    assert load(GENBANK[GENBANK.index("ORIGIN") :]) == [Record("sample", "", "acgtacgtacgt", None)]


@pytest.mark.parametrize("header", ["a\tb  c ", " a b  c", "a\xa0b  c", "a   b  c"])
def test_id_ends_at_any_white_space(load, header):
    assert load(f">{header}\nAC") == [Record("a", "b  c", "AC", None)]


def test_other_symbols_are_left_for_the_aligner(load):
    assert load(">a\nMK*T?*\n")[0].sequence == "MK*T?"


def test_wrapped_fastq(load):
    assert load("@r1 café\nACG\nTAC\n+\n@II\n+I!\n@r2\nGGnn\n+\n+~\n;5\n") == READS


@pytest.mark.parametrize("text", ["", "\n \n", "\ufeff", "; nothing\n"])
def test_no_records(load, text):
    assert load(text) == []


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (">a\n;x-y\nA-C\n>b\n.G", [("AC", None), ("G", None)], "line 3: removed the gap"),
        ("@a\nA-C.G*\n+\n123456", [("ACG", "135")], "line 1: removed the gap"),
        (">a\nAC\n>b\n>c", [("AC", None), ("", None), ("", None)], "record 2: 'b' is empty"),
        ("@a\n\n+\n\n@b\nA\n+\nI", [("", ""), ("A", "I")], "record 1: 'a' is empty"),
        (">\nAC", [("AC", None)], "record 1: the header has no id"),
        (">a\nAC2\nGT4", [("ACGT", None)], "line 2: removed digits"),
    ],
)
def test_warns_once(load, text, expected, warning):
    with pytest.warns(InputWarning, match=f"sample.txt, {warning}") as caught:
        assert [(record.sequence, record.quality) for record in load(text)] == expected
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\r\nAC\r\n>b\r\nA\r\nCé", "line 5: 'é' (U+00E9) cannot be part"),
        (">a\nAC\x1b[0m", "line 2: '\\x1b' (U+001B)"),
        (">a\nAC>b\nGT", "line 2: '>' inside a sequence"),
        (">a\nAC\n# note", "line 3: '#' inside a sequence"),
        (">a\nAC0GT", "line 2: digits between letters in 'C0G'"),
        (">a\nAC\n>b\0\0", "line 3: a zero byte"),
        ("ACGTACGTAC\n>b\nAC", "line 1: a sequence comes before the first header"),
        ("ACGT\nAC=GT", "line 2: not FASTA, FASTQ, a table or a bare sequence: '='"),
        (">a\n3'-ACGT-5'", "line 2: this is written from 3' to 5'"),
        ("##fileformat=VCFv4.2\n#CHROM\tREF\nc\tACGT", "line 1: this is a VCF file"),
        (b"PAR1\x15\4\0", "line 1: this is a Parquet or Arrow table"),
        (b".scf\0\0", "line 1: this is an SCF, ZTR or SFF trace"),
        (b"ABIF\0\x65cut short", "byte 0: cannot read the ABI entry"),
        ("@a\nACGT\n+\nII\n@next\nAC\n+\nII", "line 1: record 'a' has 4 letters but 2 qualities"),
        ("@a\nA\n+\nI\n@b\x07\nACGT\n+\nII", "line 5: record 'b\\x07' has 4 letters but 2"),
        ("@a\nAC\n+\nIII", "line 1: record 'a' has 2 letters but 3 qualities"),
        ("@a\nACG\n+\nI\x7fI", "line 4: '\\x7f' is not a quality character"),
        ("@a\nAC\n@b\nAC", "line 1: record 'a' has no '+' line"),
        ("@a\nAC\n", "line 1: record 'a' is cut short"),
        ("@a\nAC\n+\nII\nII", "line 5: expected a FASTQ header"),
        (">a\nAC".encode("utf-16")[:-1], "line 2: invalid UTF-16 text"),
        (b"PK\x03\x04\x14\0", "line 1: this is a Word, Excel or zip file"),
        ("{\\rtf1\n>a\nAC}", "line 1: this is a rich text (RTF) file"),
        (" 2 5\nseqa  MKTAY\nseqb  MKTAA\n", "line 1: this is a PHYLIP alignment"),
        (">P1;CRAB\nalpha crystallin B chain\nMKTAY*\n", "line 1: this is a PIR file"),
        ("@HD\tVN:1.6\n", "line 1: this is a SAM file"),
        (GENBANK[:-3], "line 1: the GenBank entry is cut short"),
        (EMBL[:-3] + EMBL, "line 1: the EMBL entry has no closing '//'"),
    ],
)
def test_error_names_file_place_and_cause(load, content, message):
    with pytest.raises(FormatError) as caught:
        load(content)
    assert f"sample.txt, {message}" in str(caught.value)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (GENBANK, Record("AB000001.1", "A made-up gene", "ACGTACGTACGT", None)),
        (EMBL, Record("AB000001.1", "A made-up gene", "ACGTACGTACGT", None)),
        (SWISS, Record("P00001", "A made-up protein", "MKTAYIAKQRQI", None)),
    ],
    ids=["GenBank", "EMBL", "Swiss-Prot"],
)
def test_annotated_formats(load, text, expected):
    pytest.importorskip("Bio")
    both = text + "\n" + text.replace("00001", "00002")
    second = expected._replace(id=expected.id.replace("00001", "00002"))
    assert load(both.replace("\n", "\r\n")) == [expected, second]
    with pytest.raises(FormatError, match=r"expected the start of .* found '>stray'"):
        load(text + ">stray\nACGT\n")


def test_faulty_genbank_entries(load):
    pytest.importorskip("Bio")
    with pytest.raises(FormatError, match="holds no sequence"):
        load(GENBANK[: GENBANK.index("ORIGIN")] + "CONTIG      join(AB000002.1:1..12)\n//\n")
    with pytest.warns(InputWarning, match="Expected sequence length 12, found 10"):
        assert load(GENBANK.replace(" gt\n", "\n"))[0].sequence == "ACGTACGTAC"


def test_missing_biopython_names_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "Bio.SeqIO", None)
    with pytest.raises(FormatError, match=r"pip install biopython"):
        load(GENBANK)
