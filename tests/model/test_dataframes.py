"""Tables, columns and lists, where a sequence or a collection is expected."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as arrow
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import pairalign as pa

A, B = "ACGTACGT", "ACGTTCGT"
FRAME = pd.DataFrame({"seq": [A, B]}, index=["a", "b"])
TABLES = [
    FRAME,
    pl.DataFrame({"seq": [A, B]}),
    pl.LazyFrame({"seq": [A, B]}),
    arrow.table({"seq": [A, B]}),
    arrow.record_batch({"seq": [A, B]}),
    np.array([("a", A)], dtype=[("name", "U1"), ("seq", "U8")]),
]
COLUMNS = [pd.Series, pl.Series, arrow.array, lambda values: arrow.chunked_array([values])]
TAKE_MANY = [
    lambda many: pa.scan(A, many).tolist(),
    lambda many: pa.Aligner().all_vs_all(many).tolist(),
    lambda many: pa.Aligner().score_pairs(many, [A, A]).tolist(),
    lambda many: pa.Aligner().align_pairs([A, A], many).cigars,
    lambda many: list(pa.Database(many)),
    lambda many: [hit.score for hit in pa.search(many, [A * 3], per_target=1)],
    lambda many: [hit.score for hit in pa.search(A * 3, many, per_target=1)],
    lambda many: [hit.score for hit in pa.align_records(many, A)],
    lambda many: pa.sum_of_pairs(many),
    lambda many: pa.PSSM.from_alignment(many).consensus,
]
TAKE_ONE = [
    lambda one: pa.score(A, one),
    lambda one: pa.align(one, A),
    lambda one: pa.scan(one, [A]),
    lambda one: pa.scan(A, [one]),
    lambda one: pa.Aligner().align_pairs([one], [A]),
    lambda one: pa.edit_distance(A, one),
    lambda one: pa.lcs(one, A),
]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: type(table).__name__)
@pytest.mark.parametrize("call", TAKE_MANY + TAKE_ONE)
def test_a_table_is_refused(table, call):
    with pytest.raises(TypeError, match="pass its column of sequences"):
        call(table)


@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("call", TAKE_MANY)
def test_a_column_is_a_collection(column, call):
    assert call(column([A, B])) == call([A, B])
    with pytest.raises(TypeError, match=" 1 is missing"):
        call(column([A, None]))


@pytest.mark.parametrize("call", TAKE_MANY)
@pytest.mark.parametrize("dtype", [object, "string"])
def test_a_missing_value_names_its_row(call, dtype):
    with pytest.raises(TypeError, match=r" 1 \(row 'b'\) is missing"):
        call(pd.Series([A, np.nan], index=["a", "b"], dtype=dtype))


@pytest.mark.parametrize(
    "many",
    [
        *(column([A]) for column in COLUMNS),
        [A],
        ("a", A),
        np.array([A]),
        [Seq(A)],
        [SeqRecord(Seq(A))],
    ],
    ids=lambda many: type(many).__name__,
)
@pytest.mark.parametrize("call", TAKE_ONE)
def test_a_collection_is_not_one_sequence(many, call):
    with pytest.raises(TypeError, match="pass one of them"):
        call(many)


@pytest.mark.parametrize("rows", [FRAME.to_numpy(), FRAME.to_dict("list"), list(FRAME.seq.items())])
def test_rows_are_not_sequences(rows):
    with pytest.raises(TypeError, match="holds whole strings such as 'ACGT"):
        pa.scan(A, rows)


def test_two_columns_are_compared_as_tokens_with_a_warning():
    with pytest.warns(UserWarning, match="compared as one token.*score_pairs"):
        assert pa.score(FRAME.seq, FRAME.seq) == 4


def test_cells_rows_and_tokens_are_sequences():
    assert pa.score(A, FRAME.loc["a"]) == pa.score(A, arrow.array([A])[0]) == 16
    assert pa.scan(A, FRAME.itertuples()).tolist() == [16, 11]
    assert pa.score("AST", ["A", "pS", "T"], mode="global") == 1
    assert pa.score(pd.Series(["the", "fox"]), arrow.array(["the", "fox"])) == 4
    assert pa.score(["ACGTACGT", "CGTACGTA"], ["ACGTACGT", "CGTACGTA"]) == 4


@pytest.mark.parametrize("text", ["AB", b"AB"])
@pytest.mark.parametrize("codes", [[65, 66], np.array([65, 66])])
def test_text_meets_integers_alike_in_every_call(text, codes):
    aligner = pa.Aligner()
    assert aligner.score(text, codes) == aligner.align(codes, text).score == 4
    assert aligner.scan(text, [codes]).tolist() == aligner.scan(codes, [text]).tolist() == [4]
    assert aligner.score_pairs([text], [codes]).tolist() == [4]
    assert pa.edit_distance(text, codes) == 0
