"""Each output format, read back by its real reader."""

import csv
import io
import json
import os
import random
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from Bio import Align, AlignIO, SearchIO, SeqIO
from support import (
    AMINO_ACIDS,
    EXAMPLES,
    mutate,
    needs,
    random_sequence,
    reverse_complement,
    write_fasta,
)

import pairalign as pa
from pairalign.output import FORMATS
from pairalign.text import shortcuts

QUERY, PROTEINS = EXAMPLES / "query.fasta", EXAMPLES / "proteins.fasta"


def written(hits, format, **options):
    stream = io.StringIO()
    pa.write(hits, stream, format, **options)
    stream.seek(0)
    return stream


@pytest.fixture(scope="module")
def hits():
    return list(pa.search(QUERY, PROTEINS, top=15))


@pytest.fixture(scope="module")
def minus_hit():
    rng = random.Random(1)
    target = random_sequence(rng, 300)
    query = "N" * 7 + reverse_complement(mutate(rng, target[40:200], 0.05))
    return next(pa.search({"read": query}, {"genome": target}))


def test_pair(hits):
    for hit, read in zip(hits, Align.parse(written(hits, "pair"), "emboss"), strict=True):
        found = hit.alignment
        assert [record.id for record in read.sequences] == [hit.query_id, hit.target_id]
        assert read.coordinates.tolist() == found.coordinates.tolist()
        assert (read[0], read[1]) == (found.aligned_query, found.aligned_target)
        figures = [read.annotations[name] for name in ("Score", "Identity", "Similarity", "Gaps")]
        assert figures == [found.score, found.matches, found.positives, found.gaps]
        assert (
            read.column_annotations["emboss_consensus"].count(":")
            == found.positives - found.matches
        )
    rows = [str(read[0].seq) for read in AlignIO.parse(written(hits, "pair"), "emboss")]
    assert rows == [hit.alignment.aligned_query for hit in hits]


def test_pair_on_the_minus_strand(minus_hit):
    read = Align.read(written([minus_hit], "pair"), "emboss")
    assert read.coordinates[0, [0, -1]].tolist() == [minus_hit.query_end, minus_hit.query_start]
    assert read[0] == minus_hit.alignment.aligned_query


def test_fasta(hits):
    for hit, read in zip(hits, AlignIO.parse(written(hits, "fasta"), "fasta", 2), strict=True):
        assert [(record.id, str(record.seq)) for record in read] == [
            (hit.query_id, hit.alignment.aligned_query),
            (hit.target_id, hit.alignment.aligned_target),
        ]


def test_blast6(hits, minus_hit):
    for given in (hits, [minus_hit]):
        result = SearchIO.read(written(given, "blast6"), "blast-tab")
        for hit, read in zip(given, result.hsps, strict=True):
            assert (read.hit_id, read.aln_span) == (hit.target_id, hit.alignment.length)
            assert read.query_range == (hit.query_start, hit.query_end)
            assert read.hit_range == (hit.target_start, hit.target_end)
            decimals = 3 if hit.evalue < 0.1 else 2 if hit.evalue < 1 else 1
            rounded = round(hit.evalue, decimals) if hit.evalue >= 0.0009 else hit.evalue
            assert read.evalue == pytest.approx(rounded, rel=0.01, abs=0)
            bits = hit.bit_score  # BLAST drops the decimals of a large one
            assert read.bitscore == (int(bits) if bits > 99.9 else round(bits, 1))
            assert read.hit_strand == (1 if hit.strand == "+" else -1)


@needs("blastp")
def test_blast6_rows_equal_blastps(run):
    subprocess.run(["makeblastdb", "-in", PROTEINS, "-dbtype", "prot", "-out", "db"], check=True)
    command = ["blastp", "-query", QUERY, "-db", "db", "-comp_based_stats", "0", "-outfmt", "6"]
    theirs = subprocess.check_output(command, text=True).split("\n")[0].split("\t")
    ours = run("search", QUERY, PROTEINS, "--format", "blast6").out.split("\n")[0].split("\t")
    assert ours[:10] == theirs[:10]


def test_tsv_and_jsonl(hits):
    rows = csv.DictReader(written(hits, "tsv"), delimiter="\t")
    for hit, row, line in zip(hits, rows, written(hits, "jsonl"), strict=True):
        fields = json.loads(line)
        assert (fields["query_id"], fields["target_id"]) == (hit.query_id, hit.target_id)
        for name in set(dir(pa.Alignment)) - {"coordinates"}:
            assert name.startswith("_") or fields[name] == getattr(hit.alignment, name)
        for name, text in row.items():
            value = fields[name]
            assert text == str(value) or float(text) == pytest.approx(value, rel=0.01, abs=0)


def test_paf(minus_hit):
    found = minus_hit.alignment
    expected = [
        "read",
        minus_hit.query_length,
        7,
        minus_hit.query_length,
        "-",
        "genome",
        300,
        40,
        200,
    ]
    expected += [found.matches, found.length, 255, f"NM:i:{found.mismatches + found.gaps}"]
    expected += [f"AS:i:{found.score}", f"cg:Z:{found.cigar}\n"]
    assert written([minus_hit], "paf").read().split("\t") == list(map(str, expected))


@needs("samtools")
@pytest.mark.parametrize(
    "command",
    [
        "search --evalue 1e-9",
        "align --strand both",
        "align --mode infix --matrix NUC.4.4 --gap 7.5",
    ],
)
def test_sam(run, command):
    rng = random.Random(2)
    genome = random_sequence(rng, 500) + "NNNR" + random_sequence(rng, 500).lower()
    write_fasta("ref.fa", {"one": genome, "two": mutate(rng, genome[:300], 0.05)})
    reads = {"junk": "N" * 30, "ambiguous": genome[450:560]}
    for k in range(30):
        read = "N" * (k % 3) + mutate(rng, genome[k * 30 : k * 30 + 100].upper(), 0.08)
        reads[f"r{k}"] = reverse_complement(read) if k % 2 else read
    qualities = {name: random_sequence(rng, len(read), "#5?I") for name, read in reads.items()}
    Path("reads.fq").write_text(
        "".join(f"@{n}\n{r}\n+\n{qualities[n]}\n" for n, r in reads.items())
    )
    name, *flags = command.split()
    run(name, "reads.fq", "ref.fa", *flags, "--format", "sam", "-o", "out.sam")

    def samtools(*arguments):
        done = subprocess.run(["samtools", *arguments], capture_output=True, text=True, check=True)
        assert not re.search("different|warning|error", done.stderr, re.IGNORECASE), done.stderr
        return done.stdout

    lines = [line for line in Path("out.sam").read_text().splitlines() if line[0] != "@"]
    recomputed = samtools("calmd", "out.sam", "ref.fa").splitlines()
    ours, theirs = (
        [line.split()[:13] for line in side if line[0] != "@"] for side in (lines, recomputed)
    )
    assert ours == theirs
    restored = SeqIO.parse(io.StringIO(samtools("fastq", "out.sam")), "fastq")
    assert {r.id: (str(r.seq), r.format("fastq").split()[-1]) for r in restored} == {
        name: (read.upper(), qualities[name]) for name, read in reads.items()
    }
    if "infix" not in command:
        primary = {f[0]: f for f in map(str.split, lines) if not int(f[1]) & 256}
        assert [primary[name][1] for name in ("junk", "r20", "r21")] == ["4", "0", "16"]
        assert re.match(r"\d+S", primary["r20"][5])
        assert abs(int(primary["r21"][3]) - 631) < 20


def test_sam_references_get_unique_names():
    targets = [pa.Record("t", "", letters, None) for letters in ("ACGT", "ACGT", "GGGG", "")]
    hits = pa.align_records(["ACGT", "ACGT", "GGGG", "A"], targets, paired=True)
    with pytest.warns(UserWarning, match="several targets are named 't'.*as in 't_3'"):
        lines = [line.split("\t") for line in written(hits, "sam", targets=targets)]
    assert [fields[1] for fields in lines if fields[0] == "@SQ"] == ["SN:t", "SN:t_3"]
    assert [fields[2] for fields in lines if fields[0][0] != "@"] == ["t", "t", "t_3", "*"]


@pytest.mark.filterwarnings("ignore:.* is written as ")
@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "name", ["a\tb\nc\r", '"open', "\x1b[2J\x07\x9b", "#=1+1 <b>&", "@*", "é\u202e", ""]
)
def test_names_stay_harmless_text(format, name):
    def output(label):
        hits = pa.align_records({label: "ACGTACGT"}, {label: "ACGTACGT"}, evalues=True)
        return written(hits, format).read()

    plain, odd = output("name"), output(name)
    assert odd.replace("\t", "").replace("\n", "").isprintable()
    assert [line.count("\t") for line in odd.split("\n")] == [
        line.count("\t") for line in plain.split("\n")
    ]
    if format in ("tsv", "paf", "blast6"):
        row = list(csv.reader(io.StringIO(odd), delimiter="\t"))[-1]
        assert len(row) == plain.splitlines()[-1].count("\t") + 1
        assert not row[0].startswith(("#", "=", "@"))
    elif format == "jsonl":
        assert json.loads(odd)["query_id"] == name
    elif format != "text":
        read = Align.read(io.StringIO(odd), {"pair": "emboss"}.get(format, format))
        assert read[0] == read[1] == "ACGTACGT" if format != "sam" else read.score == 16


@pytest.mark.filterwarnings("ignore:.* is written as ")
@pytest.mark.parametrize(
    "words", ["a\tb\nc\r", '"open', "\x1b[2J\x07\x9b", "=1+1", "@SUM(A1)", "é\u202e", 'a "b" c']
)
def test_descriptions_stay_harmless_text(words):
    def output(description, format, evalues=True, **options):
        record = pa.Record("", description, "ACGTACGT", None)
        text = written(pa.align_records([record], [record], evalues=evalues), format, **options)
        assert text.getvalue().replace("\t", "").replace("\n", "").isprintable()
        return text

    for evalues in False, True:
        odd, plain = (output(each, "text", evalues).readlines() for each in (words, "plain"))
        assert len(odd) == len(plain)
    fields = json.load(output(words, "jsonl"))
    assert fields["query_description"] == fields["target_description"] == words
    header, row = csv.reader(output(words, "tsv"), delimiter="\t")
    ((title, length),) = csv.reader(output(words, "blast6", columns="stitle qlen"), delimiter="\t")
    assert (len(row), length) == (len(header), "8")
    for text in *row[-2:], title:
        assert text[0] not in '"=@'
        assert text.encode("latin-1").decode("unicode_escape") == words


def test_tsvs_newer_columns_are_last(hits):
    header = written(hits, "tsv").readline().split()
    newer = "query_coverage target_coverage query_description target_description"
    assert header[21:] == ["evalue", *newer.split()]


def test_the_text_view_says_what_a_hit_is():
    gene = random_sequence(random.Random(4), 120)
    query = pa.Record("q", "a read", reverse_complement(gene[:90]) + "N" * 10, None)
    about = "the gene of a protein with a name that is too long for a table"
    hits = pa.search(query, [pa.Record("t", about, gene, None)], top=1)
    lines = written(hits, "text").read().splitlines()
    assert lines[:2] == ["q (100): 1 hit", "a read"]
    assert lines[3].endswith("length  query cover  strand  description")
    assert lines[4].endswith(f"    90        90.0%       -  {about[:41]}...")
    assert lines[6:8] == ["q (100) against t (120), minus strand", f"target: {about}"]
    assert lines[9] == "covers 90.0% of the query and 75.0% of the target"
    assert (
        "\nquery:  a read\n" in written(pa.align_records(query, gene, strand="both"), "text").read()
    )
    table = written(pa.search(query, [gene], translate="both", top=1), "text").readlines()[3:5]
    assert table[0].endswith(" frame\n") and re.search(r" [+-]\d/[+-]\d\n", table[1])


def test_formats_without_room_for_an_empty_alignment_say_so():
    with pytest.warns(UserWarning, match="1 of the pairs have no alignment"):
        assert written(pa.align_records("AAAA", "CCCC"), "paf").read() == ""


def test_bad_calls(hits, tmp_path):
    with pytest.raises(ValueError, match="unknown format 'bam'"):
        pa.write(hits, format="bam")
    with pytest.raises(TypeError, match="not Alignment"):
        pa.write([hits[0].alignment], tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("mode", ["local", "global", "semiglobal"])
def test_the_compiled_rows_equal_the_python_ones(mode, monkeypatch):
    rng = random.Random(1)
    protein = random_sequence(rng, 1200, AMINO_ACIDS)
    pieces = [mutate(rng, protein[:n], 0.3, AMINO_ACIDS) for n in (9, 49, 50, 51, 100, 101, 1200)]
    named = dict(zip(["a", "é", "a" * 30, *"defgh"], [*pieces, protein[700:].lower()], strict=True))

    def all_formats():
        stream = io.StringIO()
        for format in ("pair", "fasta", "text", "jsonl"):
            pa.write(pa.align_records(named, named, mode=mode), stream, format)
        odd = ["a b>c\x7f\td", "a b>\x1bc"]
        pa.write(pa.align_records(odd, odd, mode=mode, match=2, molecule="protein"), stream, "pair")
        return stream.getvalue()

    assert shortcuts.native
    compiled = all_formats()
    monkeypatch.setattr(shortcuts, "native", None)
    assert all_formats() == compiled


def test_pair_takes_a_colon_and_a_pair_without_overlap():
    hits = pa.align_records({"chr1:100-107": "A" * 8}, {"b": "C" * 8}, mode="semiglobal")
    with pytest.warns(UserWarning, match="'chr1:100-107' is written as 'chr1_100-107'"):
        read = Align.read(written(hits, "pair"), "emboss")
    assert read.sequences[0].id == "chr1_100-107"
    assert [str(record.seq) for record in read.sequences] == ["A" * 8, "C" * 8]


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_a_files_name_asks_for_compression(tmp_path, suffix):
    path = tmp_path / f"rows.{suffix}"
    pa.write(pa.align_records("GATTACA", "GATTACA"), path, "fasta")
    assert not path.read_bytes().startswith(b">")
    assert [record.sequence for record in pa.read(path)] == ["GATTACA"] * 2


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize("suffix", ["gz", "GZ", "bz2", "xz", "zst"])
def test_a_named_pipes_name_asks_for_compression(run, suffix):
    pipe = Path(f"rows.{suffix}")
    os.mkfifo(pipe)
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        run("align", "--literal", "GATTACA", "GATTACA", "--format", "fasta", "-o", pipe)
        assert not received.result().startswith(b">")
    Path("copy").write_bytes(received.result())
    assert [record.sequence for record in pa.read("copy")] == ["GATTACA"] * 2


@pytest.mark.parametrize(
    ("format", "side", "name", "expected"),
    [
        ("sam", "target", "chr1:100-160(+)", "chr1:100-160%28+%29"),
        ("sam", "target", "-1_contig", None),
        ("sam", "query", "chr1:100-160(+)", None),
        ("sam", "query", "=1+1", "%3D1+1"),
        ("sam", "query", "+A1", "%2BA1"),
        ("sam", "query", "r" * 300, "r" * 254),
        ("fasta", "query", "two words", "two_words"),
        ("fasta", "target", "=chr1:100-160(+)", None),
        ("pair", "target", "chr1:5", "chr1_5"),
        *[
            (format, side, name, expected)
            for format in ("blast6", "paf", "tsv")
            for side in ("query", "target")
            for name, expected in [("-1_contig", r"\x2d1_contig"), ("-12", None), ("a=(b)", None)]
        ],
        ("jsonl", "query", "-1_contig", None),
        ("text", "query", "-1_contig", None),
    ],
)
def test_a_rewritten_name_gets_one_warning(recwarn, format, side, name, expected):
    odd, plain = {name: "GATTACA", f"{name}2": "GATTACA"}, {"plain": "GATTACA"}
    hits = pa.align_records(*((odd, plain) if side == "query" else (plain, odd)))
    assert (expected or name) in written(hits, format).read()
    told = [str(warning.message).partition(",")[0] for warning in recwarn]
    assert told == ([f"'{name}' is written as '{expected}'"] if expected else [])


def test_blast6_keeps_targets_of_one_name_together():
    gene = random_sequence(random.Random(6), 90)
    targets = [pa.Record(name, "", gene[k * 10 :], None) for k, name in enumerate("ABA")]
    result = SearchIO.read(
        written(pa.search(gene, targets, max_evalue=1e-9), "blast6"), "blast-tab"
    )
    assert [(hit.id, len(hit)) for hit in result] == [("A", 2), ("B", 1)]


@pytest.mark.parametrize("strand", "+-")
def test_a_free_target_is_shown_whole(run, strand):
    genome = random_sequence(random.Random(7), 30_000)
    read = genome[15_000:15_100]
    write_fasta("read.fa", {"read": read if strand == "+" else reverse_complement(read)})
    write_fasta("genome.fa", {"genome": genome})

    def output(format):
        flags = "--mode", "semiglobal", "--free-ends", "target_start,target_end", "--top", 1
        return run("search", "read.fa", "genome.fa", *flags, "--format", format).out

    rows = ["-" * 15_000 + read + "-" * 14_900, genome]
    assert ">genome 1-30000 " in output("fasta")
    assert list(Align.read(io.StringIO(output("fasta")), "fasta")) == rows
    lines = re.findall(r"(?m)^genome +(\d+) (\w+)", output("pair"))
    assert lines == [(str(at + 1), genome[at : at + 50]) for at in range(0, 30_000, 50)]
    if strand == "+":  # Biopython cannot read needle's own long overhang before a reversed row
        assert list(Align.read(io.StringIO(output("pair")), "emboss")) == rows
    assert output("paf").split()[6:9] == ["30000", "15000", "15100"]
    assert output("blast6").split()[8:10] == ["15001", "15100"][:: 1 if strand == "+" else -1]
    assert output("sam").splitlines()[-1].split()[3:6] == ["15001", "255", "100="]
    fields = json.loads(output("jsonl"))
    assert [fields[f"target_{name}"] for name in ("start", "length")] == [15_000, 30_000]
    assert output("tsv").splitlines()[1].split()[5:7] == ["15000", "15100"]


def test_a_tables_rewritten_labels_get_one_warning(run):
    write_fasta("family.fa", {"=a": "GATTACA", "=b": "GATTACA"})
    done = run("all-vs-all", "family.fa", "--quiet")
    assert done.out.startswith("id\t\\x3da\t\\x3db\n")
    assert done.err.count("warning") == done.err.count("'=a' is written as '\\x3da'") == 1
