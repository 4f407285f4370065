"""Screening an assembly for genes, and the hits as a table, a data frame and a notebook view."""

import io
import random

import pandas as pd
import pytest
from support import AMINO_ACIDS, mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa

LIMITS = "--min-identity", 90, "--min-target-coverage", 80
RNG = random.Random(1)
BLA, TET = random_sequence(RNG, 400), random_sequence(RNG, 300)
GENES = {"bla-2": BLA[:200] + "N" + BLA[201:], "bla-1 a lactamase": BLA, "tet": TET}
ASSEMBLY = {
    "chromosome": ("N" * 100).join(["", TET, reverse_complement(BLA), BLA[:200], BLA[:360], ""]),
    "empty": random_sequence(RNG, 500),
}


@pytest.fixture
def files(run):
    write_fasta("assembly.fa", ASSEMBLY)
    write_fasta("genes.fa", GENES)


def cells(text):
    return [line.split() for line in text.splitlines()]


def test_the_text_view_has_a_row_for_each_locus_in_order(run, files):
    done = run("search", "assembly.fa", "genes.fa", *LIMITS, "--best-per-region", "query", "-q")
    assert [row[:9] + row[10:] for row in cells(done.out)[1:]] == [
        ["chromosome", "101", "400", "+", "tet", "100.0%", "100.0%", "0", "600"],
        [
            "chromosome",
            "501",
            "900",
            "-",
            "bla-1",
            "100.0%",
            "100.0%",
            "0",
            "800",
            "a",
            "lactamase",
        ],
        [
            "chromosome",
            "1301",
            "1660",
            "+",
            "bla-1",
            "100.0%",
            "90.0%",
            "0",
            "720",
            "a",
            "lactamase",
        ],
    ]
    assert done.err == ""
    limits = "--min-identity", 0.9, "--min-query-coverage", "80%"
    other_way = run(
        "search", "genes.fa", "assembly.fa", *limits, "--best-per-region", "target", "-q"
    )
    assert [row[:9] for row in cells(other_way.out)[1:]] == [row[:9] for row in cells(done.out)[1:]]
    assert cells(other_way.out)[0][:5] == ["target", "start", "end", "strand", "query"]


def test_a_screen_without_hits_says_so_and_names_stay_text(run, files):
    write_fasta("other.fa", {"a\x1b[31m": TET})
    common = *LIMITS, "--best-per-region", "query", "-q"
    assert run("search", "other.fa", "assembly.fa", *common).out == "no hits\n"
    assert r"a\x1b[31m" in run("search", "other.fa", "genes.fa", *common).out


@pytest.mark.parametrize("format", ["tsv", "sam"])
def test_several_database_files_are_one_database(run, files, format):
    write_fasta("first.fa", dict(list(GENES.items())[:2]))
    write_fasta("second.fa", {"tet": TET})
    flags = "--copies-in", "query", "--format", format
    whole = run("search", "assembly.fa", "genes.fa", *flags).out
    assert run("search", "assembly.fa", "first.fa", "second.fa", *flags).out == whole


def test_a_bad_file_among_several_is_named(run, files):
    open("none.fa", "w").close()
    for name, cause in ("none.fa", "no sequences"), ("missing.fa", "No such file"):
        error = run("search", "assembly.fa", "genes.fa", name, status=1).err
        assert f"{name}: " in error
        assert cause in error
    write_fasta("last.fa", GENES)
    assert (
        "overwrite"
        in run("search", "assembly.fa", "genes.fa", "last.fa", "-o", "last.fa", status=1).err
    )


@pytest.mark.parametrize("text", ["101", "-1", "ninety", "nan", "inf", "150%", ""])
def test_a_limit_out_of_range_is_refused(run, text):
    assert "--min-identity" in run("search", "a", "b", f"--min-identity={text}", status=2).err


@pytest.mark.parametrize(
    ("text", "count"), [("99.75", 2), ("0.9975", 2), ("99.76%", 1), ("1", 1), ("1%", 2)]
)
def test_a_limit_is_a_fraction_or_a_percentage(run, files, text, count):
    write_fasta("bla.fa", {"bla": BLA})
    for command in "search", "align":
        flags = "--min-identity", text, "--min-query-coverage", 100, "--format", "blast6"
        assert len(run(command, "bla.fa", "genes.fa", *flags).out.splitlines()) == count


def test_align_reports_a_read_whose_pairs_all_fall_short_as_unmapped(run, files, monkeypatch):
    monkeypatch.setattr("pairalign.batch.pair_streams._MAX_PAIRS_PER_BATCH", 2)
    write_fasta("reads.fa", {"bla": BLA[:100], "none": ASSEMBLY["empty"][:100], "tet": TET[:100]})
    done = run("align", "reads.fa", "genes.fa", "--min-query-coverage", 90, "--format", "sam")
    records = [row[:3] for row in cells(done.out) if not row[0].startswith("@")]
    assert records == [
        ["bla", "0", "bla-2"],
        ["bla", "256", "bla-1"],
        ["none", "4", "*"],
        ["tet", "0", "tet"],
    ]


def test_scovhsp_is_the_share_of_the_target(run, files):
    flags = "--best-per-region", "query", "--format", "blast6", "--columns", "sseqid,scovhsp"
    done = run("search", "assembly.fa", "genes.fa", "--evalue", 1e-9, *flags)
    assert cells(done.out) == [["bla-1", "100"], ["bla-1", "90"], ["tet", "100"], ["bla-2", "50"]]


@pytest.mark.parametrize("call", [pa.search, pa.align_records])
def test_to_dict_has_the_columns_of_tsv_and_makes_no_hit(call, monkeypatch):
    inputs, text = (GENES, {"a b": BLA + TET, "c": mutate(RNG, BLA, 0.1)}), io.StringIO()
    pa.write(call(*inputs), text, "tsv")
    expected = pd.read_csv(io.StringIO(text.getvalue()), sep="\t")
    monkeypatch.setattr(pa.Hit, "__init__", None)
    results = call(*inputs)
    frame = pd.DataFrame(results.to_dict())
    assert (frame.pop("query_description") + frame.pop("target_description") == "").all()
    pd.testing.assert_frame_equal(
        frame, expected.iloc[:, :-2], rtol=5e-3, atol=0, check_dtype=False
    )
    assert list(results.to_dict()) == list(expected)


def test_to_dict_without_hits_and_after_some():
    empty = pd.DataFrame(pa.search(TET, [BLA], max_evalue=1e-9).to_dict())
    assert (len(empty), empty["target_start"].dtype, empty["evalue"].dtype) == (
        0,
        "int64",
        "float64",
    )
    for use in next, list, lambda hits: pa.write(hits, io.StringIO(), "tsv"):
        hits = pa.search(TET, GENES)
        use(hits)
        with pytest.raises(ValueError, match="some have been taken"):
            hits.to_dict()


def test_a_hit_in_a_notebook():
    hit = next(pa.search({"<b>read": reverse_complement(TET[:70])}, {"a&b": TET}))
    assert (hit.identity, hit.cigar) == (1, "70=")
    page = hit._repr_html_()
    assert "&lt;b&gt;read (70) against a&amp;b (300), minus strand" in page
    assert "E-value" in page
    assert "query  70 <span" in page


@pytest.mark.parametrize("alphabet", ["ACGT", AMINO_ACIDS], ids=["nucleotide", "protein"])
def test_the_text_view_names_an_unrelated_stretch(run, alphabet):
    rng = random.Random(2)
    a, b, *middles = (random_sequence(rng, 1000, alphabet) for _ in range(4))
    done = run("align", "--literal", *(a + middle + b for middle in middles))
    (line,) = (line for line in done.out.splitlines() if "unrelated stretch" in line)
    ends = [int(end) for part in line.split()[-4::3] for end in part.split("-")]
    assert ends == pytest.approx([1001, 2000] * 2, abs=60)
    for other in a + b, mutate(rng, a + middles[0] + b, 0.25, alphabet):
        assert "unrelated" not in run("align", "--literal", a + middles[0] + b, other).out


def test_a_nucleotide_evalue_does_not_depend_on_the_length_of_the_target():
    rng = random.Random(3)
    gene = random_sequence(rng, 250)
    changed = "".join("N" if at % 70 == 60 else base for at, base in enumerate(gene))
    targets = ["N" * 500 + gene + "N" * 700, gene, changed]
    inside, alone, weaker = (
        hit.evalue for hit in pa.search(gene, targets, composition=False, top=3)
    )
    assert inside == alone < weaker
