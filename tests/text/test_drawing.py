"""An alignment drawn for a notebook."""

import html
import pickle
import re

import pytest

import pairalign as pa


def test_the_notebook_view_is_the_wrapped_text_coloured_and_escaped():
    query = "<script>&amp;" * 10
    hit = pa.align(query, query.replace("r", "").replace("m", "<"), mode="global")
    page = hit._repr_html_()
    assert set(re.findall(r"</?(\w*)", page)) == {"pre", "span"}
    assert len(set(re.findall(r"background:(#\w+)", page))) == 3
    assert html.unescape(re.sub(r"<[^>]*>", "", page)).endswith(str(hit))
    assert page.count("\nquery ") == 3


PAIR, BLOSUM = ("PPMKIAYWAKQR", "MKVAYDAKQRGGGGGGGGGG"), {"matrix": "BLOSUM62"}
CALLS = {
    "one": lambda: pa.align(*PAIR, **BLOSUM),
    "bytes": lambda: pa.align(*map(str.encode, PAIR), **BLOSUM),
    "batch": lambda: pa.Aligner(**BLOSUM).align_pairs(*zip(PAIR))[:1][0],
    "stored batch": lambda: copied(pa.Aligner(**BLOSUM).align_pairs(*zip(PAIR)))[0],
    "optima": lambda: next(pa.optimal_alignments(*PAIR, **BLOSUM)),
    "right optima": lambda: next(pa.optimal_alignments(*PAIR, gap_side="right", **BLOSUM)),
    "local hits": lambda: next(pa.local_alignments(*PAIR, **BLOSUM)),
    "records": lambda: next(pa.align_records(*PAIR, **BLOSUM)).alignment,
    "search": lambda: next(pa.search(PAIR[0], [PAIR[1]], **BLOSUM)).alignment,
}


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("call", CALLS)
def test_every_calls_alignment_marks_similar_letters_and_knows_its_coverage(call):
    for found in CALLS[call](), copied(CALLS[call]()):
        assert str(found).splitlines()[1].strip() == "||:||.||||"
        summary = "identity 8/10 (80.0%), gaps 0\ncovers 83.3% of the query and 50.0% of the target"
        assert summary in found._repr_html_()


def test_a_mismatch_that_scores_above_zero_is_similar():
    for mismatch, mark in (1, ":"), (0, "."):
        found = pa.align([1, 2, 3], [1, 4, 3], mismatch=mismatch, mode="global")
        assert str(copied(found)).splitlines()[1].split() == ["|", mark, "|"]


@pytest.mark.parametrize(
    "options",
    [BLOSUM, {"molecule": "protein"}, {"match": 3, "mismatch": 1}, {"mode": "global", **BLOSUM}],
)
def test_a_pickle_keeps_the_marks_without_the_matrix(options):
    found = pa.align("MKIWHEYLDFRNQPHIWSTAKEMV", "MRVWHDFCCCIEYKNQPHLWTSAREIV", **options)
    assert ":" in str(found)
    assert str(copied(found)) == str(copied(copied(found))) == str(found)
    assert len(pickle.dumps(found)) < 200
