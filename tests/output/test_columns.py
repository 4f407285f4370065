"""The column writers give the text that plain_formats.py works out letter by letter."""

import dataclasses
import gzip
import io
import random
import re
import time
import warnings

import numpy as np
import pytest
from Bio.Seq import Seq
from plain_formats import ALL_COLUMNS, assert_as_specified
from support import mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign import hit_columns
from pairalign.arrays.spans import Spans
from pairalign.batch import pair_streams
from pairalign.hit import ALIGNMENT_FIELDS, TABLE_FIELDS
from pairalign.homology import run as search_run
from pairalign.parallel.workers import Workers
from pairalign.sequences import sources
from pairalign.text import fields, shortcuts

FORMATS = "sam", "paf", "tsv", "blast6"
NAMES = "=1+1", "-1_x", "#é", "a@b", "*", "q" * 300, "12", "\x1b[31m"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Reads of every kind, and their amplicon; in so many batches that their edges differ."""
    monkeypatch.setattr(sources, "MAX_LETTERS_PER_BATCH", 700)
    monkeypatch.setattr(pair_streams, "_MAX_PAIRS_PER_BATCH", 7)
    rng = random.Random(1)
    amplicon = random_sequence(rng, 50) + "NRa" + random_sequence(rng, 37)
    reads = [mutate(rng, amplicon[rng.randrange(9) :], 0.05) for _ in range(40)]
    reads[::3] = map(reverse_complement, reads[::3])
    reads += ["N", "", amplicon.lower(), amplicon.replace("T", "U"), "TTTT" + amplicon + "GGGGG"]
    names = [*NAMES, *(f"r{k} lane {k % 3}" for k in range(len(reads) - len(NAMES)))]
    (tmp_path / "reads.fq").write_text(
        "".join(
            f"@{name}\n{read}\n+\n{random_sequence(rng, len(read), '#5@FI')}\n"
            for name, read in zip(names, reads, strict=True)
        ),
        encoding="utf-8",
    )
    windows = {f"w{k} =about": amplicon[k % 5 :] for k in range(len(reads))}
    return {
        "reads": tmp_path / "reads.fq",
        "one": write_fasta(tmp_path / "one.fa", {"chr1:1-90(+) the gene": amplicon}),
        "three": write_fasta(tmp_path / "three.fa", dict(list(windows.items())[:3])),
        "paired": write_fasta(tmp_path / "paired.fa", windows),
    }


def text_of(hits, format, targets):
    stream = io.StringIO()
    pa.write(
        hits, stream, format, targets=targets, columns=ALL_COLUMNS * (format == "blast6") or None
    )
    return stream.getvalue()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("targets", ["one", "three", "paired"])
@pytest.mark.parametrize(
    "options",
    [
        {"strand": "both", "evalues": True},
        {"strand": "minus", "mode": "global"},
        {"mode": "semiglobal", "gap_extend": 0.5, "gap_side": "right"},
    ],
    ids=str,
)
def test_every_way_to_write_pairs_gives_the_specified_text(
    files, format, targets, options, monkeypatch
):
    def run(**more):
        sides = files["reads"], files[targets]
        return pa.align_records(*sides, paired=targets == "paired", **options, **more)

    expected = text_of(hits := list(run()), format, files[targets])
    assert expected.count("\n") > 40
    assert_as_specified(expected, format, hits, files[targets])
    assert text_of(run(), format, files[targets]) == expected
    assert text_of(run(threads=3), format, files[targets]) == expected
    assert text_of(iter(list(run())), format, files[targets]) == expected
    monkeypatch.setattr(shortcuts, "native", None)
    assert text_of(run(), format, files[targets]) == expected


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("limit", [("_MAX_PAIRS_PER_BATCH", 2), ("_MAX_CELLS_PER_BATCH", 30_000)])
def test_a_query_that_takes_several_batches(files, format, limit, monkeypatch):
    def run():
        return pa.align_records(files["reads"], files["three"], strand="both")

    expected = text_of(hits := list(run()), format, files["three"])
    assert_as_specified(expected, format, hits, files["three"])
    monkeypatch.setattr(pair_streams, *limit)
    assert {batch.is_open for batch in run().batches()} == {True, False}
    assert text_of(run(), format, files["three"]) == expected


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "options", [{"top": 2}, {"method": "blast"}, {"circular": True, "per_target": 0}], ids=str
)
def test_a_search_writes_what_its_hits_do(files, format, options, monkeypatch):
    def run():
        return pa.search(files["reads"], files["three"], **options)

    expected = text_of(hits := list(run()), format, files["three"])
    assert expected.count("\n") > 40
    if "circular" not in options:  # test_copies.py checks the pieces on either side of an origin.
        assert_as_specified(expected, format, hits, files["three"])
    monkeypatch.setattr(search_run, "_HITS_PER_BATCH", 5)
    assert text_of(run(), format, files["three"]) == expected


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("call", [pa.search, pa.align_records])
def test_writing_a_run_makes_no_hits(files, format, call, monkeypatch):
    monkeypatch.setattr(hit_columns, "of_stretches", None)
    with pytest.raises(TypeError, match="not callable"):
        next(call(files["reads"], files["three"]))
    stream = io.StringIO()
    pa.write(call(files["reads"], files["three"]), stream, format, targets=files["three"])
    assert stream.getvalue().count("\n") > 100


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("translate", [None, "both"])
def test_positions_in_columns_cut_out_the_aligned_letters(files, translate):
    options = {"circular": True, "per_target": 3, "max_evalue": None, "translate": translate}
    targets = {each.id: each.sequence for each in pa.read(files["three"])}

    def letters(stretch, is_minus):
        bases = stretch.upper().replace("U", "T")
        bases = Seq(bases).reverse_complement() if is_minus else Seq(bases)
        return str(bases.translate() if translate else bases)

    def row(text):
        return text.replace("-", "").upper().replace("U", "T")

    batch = next(pa.search(files["reads"], files["three"], **options).batches())
    assert (batch.target_end > batch.target_length).any()
    for hit, top, bottom, left, right in zip(
        batch, *batch.query_range, *batch.target_range, strict=True
    ):
        query, target = hit.query_sequence[top:bottom], (targets[hit.target_id] * 3)[left:right]
        # Biopython gives B, J or Z for some of the ambiguous codons for which we give X.
        found = letters(query, hit.strand == "-"), letters(target, hit.target_frame < 0)
        expected = row(hit.alignment.aligned_query), row(hit.alignment.aligned_target)
        assert [re.sub("[BJZ]", "X", each) for each in found] == list(expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("format", FORMATS)
def test_a_run_that_was_begun_goes_on_where_it_is(files, format):
    whole, begun = (pa.align_records(files["reads"], files["one"]) for _ in range(2))
    assert [next(begun), next(begun)] == (hits := list(whole))[:2]
    assert text_of(begun, format, files["one"]) == text_of(hits[2:], format, files["one"])


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_comes_after_the_lines_before_it(files, threads):
    stream = io.StringIO()
    with (
        warnings.catch_warnings(action="ignore"),
        pytest.raises(ValueError, match="after 20 pairs"),
    ):
        sides = files["reads"], ["ACGTACGTTT"] * 20
        pa.write(pa.align_records(*sides, paired=True, threads=threads), stream, "tsv")
    assert stream.getvalue().count("\n") == 1 + 20


def test_hits_before_a_generators_error_are_written():
    def hits():
        yield from pa.align_records(["GATTACA"] * 50, ["GATTACA"])
        raise KeyError

    stream = io.StringIO()
    with pytest.raises(KeyError):
        pa.write(hits(), stream, "tsv")
    assert stream.getvalue().count("\n") == 1 + 50


def test_gzip_on_both_sides(files, run, tmp_path):
    (tmp_path / "reads.fq.gz").write_bytes(gzip.compress(files["reads"].read_bytes()))
    flags = "--format", "sam", "--strand", "both"
    run("align", "reads.fq.gz", files["one"], *flags, "-o", "out.sam.gz")
    written = gzip.decompress((tmp_path / "out.sam.gz").read_bytes()).decode()
    assert written == run("align", files["reads"], files["one"], *flags).out


@pytest.mark.parametrize("native", [shortcuts.native, None])
def test_lines_of_numbers_and_text(native, monkeypatch):
    monkeypatch.setattr(shortcuts, "native", native)
    monkeypatch.setattr(fields, "_BYTES_AT_A_TIME", 3)
    numbers, words = [0, -1, 10, 999, -(2**63), 2**63 - 1], ["", "é", "a", "bcde", "", "f"]
    found = "".join(fields.lines(np.array(numbers), fields.texts(words), b"same", end=b"!"))
    assert found == "".join(f"{a}\t{b}\tsame!\n" for a, b in zip(numbers, words, strict=True))


@pytest.mark.skipif(not shortcuts.native, reason="needs the extension")
def test_the_compiled_columns_read_nothing_outside_their_text():
    with pytest.raises(ValueError, match="outside"):
        fields.joined(Spans(b"abc", np.array([1]), np.array([4])))
    with pytest.raises(ValueError, match="needs 1 numbers"):
        fields.joined(np.array([1]), np.array([1, 2]))
    sides = fields.texts(["5="]), fields.texts(["ACGT"]), fields.texts(["ACGTA"])
    with pytest.raises(ValueError, match="does not fit"):
        shortcuts.native.differences(
            *sides, bytes(256), bytes(256), np.zeros(1, int), np.zeros(2, int)
        )


@pytest.mark.parametrize("pair", [("héllo", "héllo"), (tuple("hello"), tuple("hello"))])
def test_a_users_own_hit_with_any_letters_and_ids(pair):
    (hit,) = pa.align_records(["GATTA"], ["GATTA"])
    own = {"alignment": pa.align(*pair), "query_sequence": "héllo", "query_id": 5, "target_id": 7}
    fields = text_of([dataclasses.replace(hit, **own)], "paf", None).split()
    assert (fields[:2], fields[5], fields[12:]) == (
        ["5", "5"],
        "7",
        ["NM:i:0", "AS:i:10", "cg:Z:5="],
    )


def test_no_long_work_runs_on_while_the_caller_has_a_result():
    running = set()

    def work(item):
        running.add(item)
        time.sleep(0.01 * (item % 4))
        running.remove(item)
        return item

    with Workers(2) as workers:
        seen = [(item, set(running)) for item in workers.map(work, range(10), lambda _: True)]
    assert seen == [(item, set()) for item in range(10)]


def test_hits_and_their_columns_have_the_same_fields():
    (batch,) = pa.align_records(["GATTACA"], ["CCGATTACA"], evalues=True).batches()
    (hit,) = batch
    for field in dataclasses.fields(hit):
        assert hasattr(batch, field.name.lstrip("_"))
    for name in TABLE_FIELDS:
        owner = hit.alignment if name in ALIGNMENT_FIELDS else hit
        assert list(batch.column(name)) == [getattr(owner, name)]
