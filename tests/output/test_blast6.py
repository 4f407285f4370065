"""blast6's columns, beside those of BLAST+ and read back by Biopython."""

import io
import os
import random
import subprocess
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pytest
from Bio import SearchIO
from Bio.Seq import Seq
from support import EXAMPLES, needs, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.sequences import sources

STANDARD = "qaccver saccver pident length mismatch gapopen qstart qend sstart send evalue bitscore"
EXACT = (
    "qseqid qacc qaccver sseqid sacc saccver pident length mismatch gapopen qstart qend sstart "
    "send score qlen slen nident positive ppos gaps qcovs qcovhsp stitle salltitles sstrand "
    "qframe sframe frames qseq sseq btop"
)
CODONS = dict(
    zip(
        "ACDEFGHIKLMNPQRSTVWY",
        "GCT TGC GAT GAA TTC GGT CAC ATC AAA CTG ATG AAC CCG CAG CGT TCT ACC GTT TGG TAC".split(),  # noqa: SIM905
        strict=True,
    )
)


def rows_of(text, names):
    return [dict(zip(names.split(), line.split("\t"), strict=True)) for line in text.splitlines()]


def written(hits, columns=None):
    stream = io.StringIO()
    pa.write(hits, stream, "blast6", columns=columns)
    return stream.getvalue()


def gene_of(protein):
    return "".join(map(CODONS.get, protein))


@pytest.fixture
def family(run):
    """Two domains, with edits that can be aligned in only one way. One target has both."""
    rng = random.Random(3)
    a, b, c, d, e = (random_sequence(rng, 40, "".join(CODONS)) for _ in range(5))
    first, second = f"{a}IKDA{b}DG{c}", f"{d}LE{e}"
    first_edited, second_edited = f"{a}VKWA{b}DHMG{c}", f"{d}LPE{e}"
    query = first + second
    targets = {
        "both domains, swapped": f"{second_edited}{'P' * 9}{first_edited}",
        "part": f"{a}IA{b}",
    }
    write_fasta("protein.fa", {"q a protein": query})
    write_fasta("proteins.fa", targets)
    gene = gene_of(query)
    write_fasta("genes.fa", {"plus": gene + "N", "minus": reverse_complement("N" + gene + "NN")})
    both, part = map(gene_of, targets.values())
    genome = {"both domains, swapped": "NN" + both, "part": reverse_complement(part).lower() + "N"}
    write_fasta("genome.fa", genome)
    f, g, h, i = (random_sequence(rng, 70) for _ in range(4))
    read = f"{f}AGT{g}ACT{h}CAG{i}"
    write_fasta("reads.fa", {"plus": read + "N", "minus": reverse_complement(read)})
    contigs = {
        "overlapping pieces": f"{h}CG{i}{'N' * 90}{f}ACT{g}ACT{h[:30]}",
        "other strand": reverse_complement(f"{f}AGT{g}ACGGT{h}").lower(),
    }
    write_fasta("contigs.fa", contigs)


PROTEIN_FLAGS = "-comp_based_stats 0 -seg no"
PROGRAMS = {
    "blastp": ("protein.fa", "proteins.fa", "prot", PROTEIN_FLAGS, ""),
    "blastn": ("reads.fa", "contigs.fa", "nucl", "-task blastn -dust no", ""),
    "blastx": ("genes.fa", "proteins.fa", "prot", PROTEIN_FLAGS, "--translate query"),
    "tblastn": ("protein.fa", "genome.fa", "nucl", PROTEIN_FLAGS, "--translate database"),
}


def our_rows(run, program, columns):
    query, database, _, _, flags = PROGRAMS[program]
    flags += " --per-target 0 --no-composition --evalue 1e-20 --format blast6"
    return run("search", query, database, *flags.split(), "--columns", columns).out


@needs("blastp")
@pytest.mark.parametrize("program", PROGRAMS)
def test_each_column_equals_blasts(run, family, program):
    query, database, kind, flags, _ = PROGRAMS[program]
    names = f"{EXACT} bitscore"
    subprocess.run(
        ["makeblastdb", "-in", database, "-dbtype", kind], check=True, capture_output=True
    )
    command = [program, "-query", query, "-db", database, "-evalue", "1e-20", *flags.split()]
    theirs = rows_of(subprocess.check_output([*command, "-outfmt", f"6 {names}"], text=True), names)
    ours = rows_of(our_rows(run, program, f"6 {names}"), names)
    assert len(ours) == len(theirs) == (3 if query == "protein.fa" else 6)
    for our, their in zip(ours, theirs, strict=True):
        if program == "blastx":  # BLAST+ 2.12 divides the amino acids by the bases
            bases = abs(int(their["qend"]) - int(their["qstart"])) + 1
            their["qcovhsp"] = str(round(100 * bases / int(their["qlen"])))
        assert our == their
    assert any(row["qcovs"] != row["qcovhsp"] for row in ours)
    assert sum(row["gaps"] != "0" for row in ours) >= 3


@needs("blastp")
def test_numbers_are_spelled_as_blasts_are(run):
    """BLAST's XML has the figures in full, and its table has them rounded."""
    proteins = EXAMPLES / "proteins.fasta"
    queries = sorted(pa.read(proteins), key=lambda each: -len(each.sequence))[::80]
    write_fasta("q.fa", {each.id: each.sequence for each in queries})
    subprocess.run(["makeblastdb", "-in", proteins, "-dbtype", "prot", "-out", "db"], check=True)
    command = ["blastp", "-query", "q.fa", "-db", "db", "-evalue", "200", "-outfmt"]
    table = subprocess.check_output([*command, "6 evalue bitscore"], text=True)
    results = SearchIO.parse(io.BytesIO(subprocess.check_output([*command, "5"])), "blast-xml")
    hit = next(pa.align_records("ACGT", "ACGT"))
    figures = [(hsp.evalue, hsp.bitscore) for result in results for hsp in result.hsps]
    hits = [replace(hit, evalue=evalue, bit_score=bits) for evalue, bits in figures]
    assert written(hits, "evalue bitscore") == table
    assert table.startswith("0.0\t") and "e-" in table and len(hits) > 300


def test_the_limits_of_each_spelling():
    hit = next(pa.align_records("ACGT", "ACGT"))
    figures = [(1e-181, 123456.0), (0.00089, 99.94), (0.00095, 99.9), (9.96, 8.04), (None, None)]
    hits = [replace(hit, evalue=evalue, bit_score=bits) for evalue, bits in figures]
    expected = "0.0 1.235e+05 8.90e-04 99 0.001 99.9 10.0 8.0 nan nan"
    assert written(hits, "evalue bitscore").split() == expected.split()


@pytest.mark.parametrize("program", PROGRAMS)
def test_biopython_reads_every_column(run, family, program):
    names = f"{EXACT} evalue bitscore"
    text = our_rows(run, program, names)
    results = SearchIO.parse(io.StringIO(text), "blast-tab", fields=names)
    read = [(hit, hsp) for result in results for hit in result for hsp in hit]
    for row, (hit, hsp) in zip(rows_of(text, names), read, strict=True):
        assert (hit.title, hit.query_coverage) == (row["stitle"], int(row["qcovs"]))
        assert (hsp.btop, str(hsp.hit.seq)) == (row["btop"], row["sseq"])
        assert hsp.hit_end == max(int(row["sstart"]), int(row["send"]))


def test_rows_follow_from_the_sequences(run, family):
    query, target = (next(pa.read(name)).sequence for name in ("genes.fa", "proteins.fa"))
    row = rows_of(our_rows(run, "blastx", EXACT), EXACT)[0]
    bases = query[int(row["qstart"]) - 1 : int(row["qend"])]
    assert row["qseq"].replace("-", "") == Seq(bases).translate()
    assert row["sseq"].replace("-", "") == target[int(row["sstart"]) - 1 : int(row["send"])]
    assert row["btop"] == "40IV1DW42-H-M41"


def test_a_targets_rows_are_together():
    query = random_sequence(random.Random(1), 200)
    targets = {"A": query + "N" * 50 + query[:60], "B": query[:120]}
    hits = list(pa.search(query, targets, per_target=0, max_evalue=1e-9))
    assert [hit.target_id for hit in hits] == ["A", "B", "A"]
    result = SearchIO.read(io.StringIO(written(hits)), "blast-tab")
    assert [[hsp.aln_span for hsp in hit] for hit in result] == [[200, 60], [120]]


def test_pairs_stream_in_flat_memory(monkeypatch):
    monkeypatch.setattr(sources, "MAX_RECORDS_PER_BATCH", 100)

    def peak(count):
        sides = (("GATTACAGGCATCG" for _ in range(count)) for _ in range(2))
        with open(os.devnull, "w") as sink:
            tracemalloc.start()
            pa.write(pa.align_records(*sides, paired=True), sink, "blast6", columns="std qcovs")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(8000) < 1.3 * peak(2000)


def test_the_ways_to_name_columns():
    hits = list(pa.align_records({"q": "GATTACA"}, {"t": "CCGATTACA"}))
    for columns in (
        "qlen,slen",
        "6 qlen slen",
        " qlen, slen qlen",
        ["qlen", "slen"],
        iter(["6", "qlen slen"]),
    ):
        assert written(hits, columns) == "7\t9\n"
    for columns in "6", "std", STANDARD, "std evalue":
        assert written(hits, columns) == written(hits)
    assert written(hits, "std qseqid") == written(hits).replace("\n", "\tq\n")


def test_wrong_columns_fail_before_any_work(run):
    hits = (pytest.fail("a hit was asked for") for _ in "x")
    with pytest.raises(ValueError, match=r"unknown column 'staxid': use std, qseqid, .*btop"):
        written(hits, "std staxid")
    with pytest.raises(ValueError, match="no column is named"):
        written(hits, [])
    with pytest.raises(ValueError, match="only in the blast6 format, not in tsv"):
        pa.write(hits, "out", "tsv", columns="std")
    for wrong in 6, b"std", ["std", None]:
        with pytest.raises(TypeError, match="a str or a list of str"):
            written(hits, wrong)
    for command in "align", "search":
        start = command, "missing", "missing", "-o", "out", "--columns"
        assert "unknown column 'x'" in run(*start, "x", "--format", "blast6", status=1).err
        assert "only in the blast6 format" in run(*start, "std", status=1).err
    assert list(Path().iterdir()) == []


def test_a_row_may_start_with_a_gap_but_not_with_a_formula():
    hits = pa.align_records("GATTACA", "CGATTACA", mode="global")
    assert written(hits, "qseq btop") == "-GATTACA\t-C7\n"
    hits = pa.align_records("=1+\a1", "=1+\a1", match=1, molecule="protein")
    assert written(hits, "qseq") == "\\x3d1+\\x071\n"
