"""CSV and TSV as spreadsheets save them."""

import csv
import gzip
import io
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import pairalign as pa

P, Q = "MKTAYIAKQRQISFVKSHFSRQ", "GDWPNCGTYDAGPLNW"
A, B = "GTGCCAGCAGCCGCGGTAA", "GGACTACHVGGGTWTCTAAT"
PAIRS = f"name,forward,reverse\nv4,{A},{B}\nv5,{B},{A}\n"


def pairs(records):
    return [(record.id, record.sequence) for record in records]


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    "top",
    [
        [],
        [["Name", "Sequence", "Tm", "Notes"]],
        [["", "seq", "tm", "x"]],
        [["Bezeichnung", "Folge 1", "Grad", "Bemerkung"]],
        [["Order of 3 May", "", "", ""], [""] * 4, ["ID", "Sequence (5'-3')", "Tm", "Notes"]],
    ],
)
def test_dialects(load, delimiter, quoting, top):
    rows = [["alpha", P, "55,3", 'a "good"; one,\nreally'], [""] * 4, ["beta", Q, "61.0", ""], []]
    text = saved(top + rows, delimiter=delimiter, quoting=quoting)
    assert pairs(load(text)) == [("alpha", P), ("beta", Q)]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(load, ending, encoding):
    text = f"id;sequence;description\ncafé 1;{A};5 µM\n".replace("\n", ending).encode(encoding)
    assert load(text) == load(gzip.compress(text)) == [pa.Record("café_1", "5 µM", A, None)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"alpha\t{P}", [("alpha", P)]),
        (f"1\talpha\t{P}", [("alpha", P)]),
        (f"GAPDH\t{P}\nACTG1\t{Q}", [("GAPDH", P), ("ACTG1", Q)]),
        (f"CAT,{A}\nTAT,{B}", [("CAT", A), ("TAT", B)]),
        (f"{A},GAPDH\n{B},ACTB", [("GAPDH", A), ("ACTB", B)]),
        ("GAPDH,SIINFEKL\nMART,ELAGIGILTV", [("GAPDH", "SIINFEKL"), ("MART", "ELAGIGILTV")]),
        ("alpha,ACGT\nbeta,GGC", [("alpha", "ACGT"), ("beta", "GGC")]),
        ("alpha\tMKV\nbeta\tWHE", [("alpha", "MKV"), ("beta", "WHE")]),
        (f"a,ACG\nb,{A}\nc,{B}", [("a", "ACG"), ("b", A), ("c", B)]),
        (f"a,MKV\nb,{P}", [("a", "MKV"), ("b", P)]),
        (f"a,{P.lower()}\nb,{Q.lower()}", [("a", P.lower()), ("b", Q.lower())]),
        (f"1\t{A}\n2\t{B}", [("1", A), ("2", B)]),
        (f"{A}\t19\n{B}\t20", [("1", A), ("2", B)]),
        (f"alpha {P}\nbeta   {Q}", [("alpha", P), ("beta", Q)]),
        (f"GAPDH {P}\nACTB {Q}", [("GAPDH", P), ("ACTB", Q)]),
        (f"515F {A}", [("515F", A)]),
        (f"name sequence\nf {A}", [("f", A)]),
        (f"sequence\n{A}\n{B}", [("1", A), ("2", B)]),
        (f'"{A}"\n"{B}"', [("1", A), ("2", B)]),
        (f"{A},,\n{B},,", [("1", A), ("2", B)]),
        (f";name;seq\n;a;{A}\n;b;{B}", [("a", A), ("b", B)]),
        (f";{A}\nb;{B}", [("1", A), ("b", B)]),
        (f"sep=;\na;{A}", [("a", A)]),
        (f"# made today, by hand\n#name\tseq\n#1\t{A}\n# end", [("#1", A)]),
        (f",name,sequence\n0,a,{A}\n1,b,{B}", [("a", A), ("b", B)]),
        (f'"name"\t"seq"\n"1"\t"a"\t"{A}"\n"2"\t"b"\t"{B}"', [("a", A), ("b", B)]),
        (f"0\t1\na\t{A}", [("a", A)]),
        (f"NAME,SEQUENCE\nA,{P}", [("A", P)]),
        (f"ID,HEAVY\nA,{P}", [("A", P)]),
        (f"GENE,PEPTIDES\nGAPDH,{P}", [("GAPDH", P)]),
        (f"Primer,DNA\nf,{A}", [("f", A)]),
        (f"Well,Sequence Name,Sequence\nA1,f,{A}", [("f", A)]),
        (f"Sequence,Oligo,Bases\n1,f,{A}\n2,r,{B}", [("f", A), ("r", B)]),
        (f"name,seq,notes\na,MKV,{P}", [("a", "MKV")]),
        (f"a,{A},hypothetical protein\nb,{B},a cat", [("a", A), ("b", B)]),
        (f"a,{A},forward\nb,{B},reverse,late", [("a", A), ("b", B)]),
        (f"name,seq\na,{A}\nname,seq\nb,{B}", [("a", A), ("b", B)]),
        (f"name,seq\na,{A}\n@b,{B}\n>c,{A}", [("a", A), ("@b", B), (">c", A)]),
        (f'a, "{A[:9]}\n{A[9:]}" \nb, {B}*'.replace('" ', '"'), [("a", A), ("b", B)]),
        (
            "f,5'-ACG TAC GGA-3'\nr,5\u2032 ttg\xa0cat 3\u2032",
            [("f", "ACGTACGGA"), ("r", "ttgcat")],
        ),
        (f"Project name,\nid,seq\na,{A}", [("a", A)]),
        (f"gene,fwd\nGAPDH,{A}", [("GAPDH", A)]),
        (f"x,y\nGAPDH,{A}", [("GAPDH", A)]),
        (f"GENE,HEAVY\nGAPDH,{P}", [("GAPDH", P)]),
        (f"a,AA\nb,{A}", [("a", "AA"), ("b", A)]),
        (f"primer,ACGT\nb,{A}", [("primer", "ACGT"), ("b", A)]),
        ("id,seq\na,mktay", [("a", "mktay")]),
        ("cdr3,v_gene\nCASSLGQAYEQYF,TRBV7", [("1", "CASSLGQAYEQYF")]),
        ("name,sequence\n", []),
    ],
)
def test_columns_are_found(load, text, expected):
    assert pairs(load(text)) == expected


def test_sequences_may_be_longer_than_the_csv_modules_limit(load, monkeypatch):
    monkeypatch.setattr(pa.io.byte_stream, "CHUNK_BYTES", 50_000)
    assert pairs(load(f"id,seq\na,{A * 9000}\nb,{B}")) == [("a", A * 9000), ("b", B)]


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (f"My primers,\na,{A}", [("a", A)], "line 1: skipped 1 row above the table: 'My primers'"),
        (f"My primers\na\t{A}", [("a", A)], "line 1: skipped 1 row above the table"),
        (f"by,me\nid,seq\na,{A}", [("a", A)], "line 1: skipped 1 row above the table: 'by me'"),
        (f"Project name,x,y\nid,seq\na,{A}", [("a", A)], "line 1: skipped 1 row"),
        (
            f"a,Mktayiakqr\nb,{P}",
            [("b", P)],
            "line 1: took the row with 'Mktayiakqr' for the header",
        ),
        (f"id,seq\na,\nb,{A}", [("a", ""), ("b", A)], "record 1: 'a' is empty"),
        (f"a,{A}\nb,NA", [("a", A), ("b", "")], "record 2: 'b' is empty"),
        (f"a,NA\nb,{A}", [("a", ""), ("b", A)], "record 1: 'a' is empty"),
        (f"a,\nb,{A}", [("b", A)], "line 1: skipped 1 row"),
        (f"a,{A}\nb,pending", [("a", A), ("b", "pending")], "line 2: 'pending' looks unlike"),
        (f"id,sequence,rc\na,{A},{B}", [("a", A)], "line 2: read column 2 'sequence', and not 3"),
        (f'a,{A},"\nb,{B},"', [("a", A)], "line 1: a quoted cell runs over lines"),
    ],
)
def test_warnings(load, text, expected, warning):
    with pytest.warns(pa.InputWarning, match=f"sample.txt, {warning}") as caught:
        assert pairs(load(text)) == expected
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAIRS, "line 1: several .* are 1 'name', 2 'forward', 3 'reverse'; .* --sequence-column"),
        (f"a\t{A}\t{P}", "line 1: several columns could hold the sequences"),
        (f"{A}\t{B}", "line 1: several columns"),
        ("GAPDH,MKV\nACTB,WHE", "line 1: several columns"),
        ("KERATINS,MKV\nCADHERIN,WHE", "line 1: several columns"),
        ("name,age\nann,3\nbob,4", "line 1: no column of the table clearly holds sequences"),
        (f"a,/5Phos/{A}\nb,{B}", "line 1: '/5Phos/.*' in column 2 is not a sequence"),
        (f"a,{A}\nb,{B}\nTotal,2", "line 3: '2' in column 2 is not a sequence"),
        (f"id,seq\na,{P}\nb, GAPDH,{Q}", "line 3: this row has 3 cells where the table has 2"),
        (f"a,{A}\nb,{B}\n{A}", "line 3: this row has 1 cell"),
        (f'a,{A}\n"b,{B}\nc,{A}', "line 2: a quote in this row is not closed"),
    ],
)
def test_errors(load, text, message):
    with pytest.raises(pa.FormatError, match=f"sample.txt, {message}"):
        load(text)


@pytest.mark.parametrize("column", ["reverse", " Reverse", 3, "3"])
def test_choosing_columns(load, column):
    assert pairs(load(PAIRS, sequence_column=column)) == [("v4", B), ("v5", A)]
    assert pairs(load(PAIRS, sequence_column=2, id_column=column)) == [(B, A), (A, B)]


def test_choosing_without_a_header(load):
    assert pairs(load("GAPDH,MKV\nACTB,WHE", sequence_column=2)) == [
        ("GAPDH", "MKV"),
        ("ACTB", "WHE"),
    ]
    assert pairs(load("X,VH\nACTB,WHE", sequence_column="VH")) == [("ACTB", "WHE")]
    assert pairs(load(f"{A}\n{B}", sequence_column=1)) == [("1", A), ("2", B)]
    assert pairs(load(f">a\n{A}", sequence_column="reverse")) == [("a", A)]
    assert pairs(load(A, sequence_column="reverse")) == [("sample", A)]


@pytest.mark.parametrize("column", ["revers", 4])
def test_a_wrong_choice_lists_the_columns(load, column):
    with pytest.raises(pa.FormatError, match=f"no column '{column}'. The columns are 1 'name'"):
        load(PAIRS, sequence_column=column)
    with pytest.raises(ValueError, match="counts from 1"):
        load(PAIRS, sequence_column=0)
    with pytest.raises(TypeError, match="id_column must be a heading or a position"):
        load(PAIRS, id_column=[column])


def test_every_call_takes_a_table(tmp_path):
    (tmp_path / "pairs.csv").write_text(PAIRS)
    table = pa.SequenceFile(tmp_path / "pairs.csv", sequence_column="reverse")
    assert list(pa.Database.from_file(table)) == [B, A]
    assert [hit.query_id for hit in pa.align_records(table, "ACGT", iupac=True)] == ["v4", "v5"]
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        for database, pool in (table, None), ([table], None), (table, executor):
            hits = list(pa.search(A, database, top=1, executor=pool))
            assert [(hit.target_id, hit.score) for hit in hits] == [("v5", 38)]
    pa.write(hits, tmp_path / "hits.sam", format="sam", targets=table)
    assert "SN:v5\tLN:19" in (tmp_path / "hits.sam").read_text()


def test_rows_stream_in_small_memory(tmp_path):
    path = tmp_path / "large.csv"
    path.write_text("".join(f"s{number},{'ACGT' * 1000}\n" for number in range(6000)))
    tracemalloc.start()
    try:
        assert sum(len(record.sequence) for record in pa.read(path)) == 24_000_000
        assert tracemalloc.get_traced_memory()[1] < 12_000_000
    finally:
        tracemalloc.stop()
