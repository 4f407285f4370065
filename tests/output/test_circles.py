"""Hits across a circle's origin, in each format and picture."""

import csv
import io
import json
import random
import re
import subprocess
from dataclasses import replace

import pytest
from Bio import Align, SearchIO
from Bio.Seq import Seq
from support import (
    mutate,
    needs,
    operations_of,
    random_sequence,
    reverse_complement,
    score_columns,
    write_fasta,
)

import pairalign as pa

# The letters beside the origin leave each gap there only one place.
CIRCLE = "GTCA" + random_sequence(random.Random(1), 292) + "TGAC"
READS = {
    "plain": CIRCLE[-60:] + CIRCLE[:40],
    "deletion": CIRCLE[-60:-2] + CIRCLE[3:40],
    "insertion": CIRCLE[-60:] + "TTA" + CIRCLE[:40],
    "one-before": CIRCLE[-1:] + CIRCLE[:70],
    "one-after": CIRCLE[-70:] + CIRCLE[:1],
    "laps": CIRCLE[-40:] + CIRCLE,
    "overhang": "NNN" + CIRCLE[-50:] + CIRCLE[:50] + "NNNN",
    **{
        f"noisy{k}": mutate(random.Random(k), CIRCLE[-50 - k :] + CIRCLE[:60], 0.12)
        for k in range(20)
    },
}
READS |= {f"{name}-minus": reverse_complement(read) for name, read in READS.items()}


def written(hits, format, **options):
    stream = io.StringIO()
    pa.write(hits, stream, format, **options)
    return stream.getvalue()


def search(*names, **options):
    reads = {name: READS[name] for name in names or READS}
    hits = list(pa.search(reads, {"circle": CIRCLE}, circular=True, top=1, **options))
    assert len(hits) == len(reads)
    assert all(hit.target_start < 300 < hit.target_end for hit in hits)
    return hits


@pytest.fixture(scope="module", params=["local", "infix", "decimals"])
def hits(request):
    if request.param == "local":
        return search(composition=False)
    with pytest.warns(UserWarning, match="no bit scores"):
        return search(mode="infix", gap_extend=2 if request.param == "infix" else 1.5)


def test_pafs_pieces_are_alignments_with_the_line(hits):
    for hit in hits:
        rows = [line.split("\t") for line in written([hit], "paf").splitlines()]
        assert len(rows) == 2
        pairs = 0
        for row in rows:
            start, end, left, right, matches, length = map(int, row[2:4] + row[7:11])
            query, operations = READS[hit.query_id][start:end], operations_of(row[14][5:])
            query = query if row[4] == "+" else reverse_complement(query)
            assert 0 <= left < right <= 300
            assert operations[0] in "=X" and operations[-1] in "=X"
            assert (matches, length) == (operations.count("="), len(operations))
            score = score_columns(hit.aligner, query, CIRCLE[left:right], operations)
            assert float(row[13][5:]) == score
            pairs += operations.count("=") + operations.count("X")
        assert pairs == hit.alignment.matches + hit.alignment.mismatches


def test_blast6_leaves_out_a_gap_at_the_origin():
    columns = "qstart qend sstart send score positive gaps qcovs"
    expected = {
        "plain": "1 60 241 300 120 60 0 100 / 61 100 1 40 80 40 0 100",
        "deletion": "1 58 241 298 116 58 0 100 / 59 95 4 40 74 37 0 100",
        "insertion": "1 60 241 300 120 60 0 97 / 64 103 1 40 80 40 0 97",
        "plain-minus": "41 100 300 241 120 60 0 100 / 1 40 40 1 80 40 0 100",
    }
    for name, rows in expected.items():
        (hit,) = search(name)
        assert written([hit], "blast6", columns=columns).split() == rows.replace("/", "").split()
        hsps = SearchIO.read(io.StringIO(written([hit], "blast6")), "blast-tab").hsps
        assert [hsp.evalue for hsp in hsps] == pytest.approx([hit.evalue] * 2, rel=0.01, abs=0)
        assert [hsp.bitscore for hsp in hsps] == [int(hit.bit_score)] * 2


def test_each_lap_is_a_piece():
    hit = next(pa.align_records(CIRCLE[-40:] + CIRCLE + CIRCLE[:30], CIRCLE * 3))
    hits = [replace(hit, target_length=300)]
    expected = "1 40 261 300 41 340 1 300 341 370 1 30"
    assert written(hits, "blast6", columns="qstart qend sstart send").split() == expected.split()
    assert "target 261-300 and 1-300 and 1-30\n" in written(hits, "text")


def test_pair_is_split(hits):
    pieces = list(Align.parse(io.StringIO(written(hits, "pair")), "emboss"))
    assert len(pieces) == len(written(hits, "paf").splitlines())
    for piece in pieces:
        left, right = sorted(piece.coordinates[1, [0, -1]])  # Biopython reverses a single letter
        assert piece[1].replace("-", "") == CIRCLE[left:right]


@needs("samtools")
def test_sam_has_supplementary_records(hits, run):
    write_fasta("circle.fa", {"circle": CIRCLE})
    pa.write(hits, "out.sam", "sam")

    def samtools(*arguments):
        done = subprocess.run(["samtools", *arguments], capture_output=True, text=True, check=True)
        assert not done.stderr
        return [line.split("\t") for line in done.stdout.splitlines() if line[0] != "@"]

    records = samtools("view", "out.sam")
    assert samtools("calmd", "out.sam", "circle.fa") == records
    samtools("sort", "-o", "out.bam", "out.sam")
    samtools("index", "out.bam")
    assert len(samtools("view", "out.bam", "circle:1-300")) == len(records)
    assert [fields[0] for fields in samtools("view", "-F", "0x900", "out.sam")] == list(READS)
    for name in READS:
        own = [fields for fields in records if fields[0] == name]
        flag, strand = (16, "-") if name.endswith("minus") else (0, "+")
        assert [int(fields[1]) for fields in own] == [flag] + [flag + 2048] * (len(own) - 1)
        scores = [float(fields[13][5:]) for fields in own]
        assert len(own) > 1 and scores[0] == max(scores)
        places = [f"circle,{f[3]},{strand},{f[5]},{f[4]},{f[11][5:]};" for f in own]
        for index, fields in enumerate(own):
            assert fields[14] == "SA:Z:" + "".join(places[:index] + places[index + 1 :])
    for piece in Align.parse(io.StringIO(written(hits, "sam")), "sam"):
        left, right = piece.coordinates[0, [0, -1]]
        assert piece[0].replace("-", "") == CIRCLE[left:right]


def test_both_pieces_of_a_secondary_hit_are_secondary(run):
    write_fasta("read.fa", {"read": "ACCA" + READS["plain"]})
    write_fasta("ref.fa", {"circle": CIRCLE, "better": "ACCA" + READS["plain"] + "N" * 20})
    out = run(*"search read.fa ref.fa --circular --evalue 1e-9 --format sam".split()).out  # noqa: SIM905
    flags = [line.split("\t")[1:3] for line in out.splitlines() if line[0] != "@"]
    assert flags == [["0", "better"], ["256", "circle"], ["2304", "circle"]]


def test_the_other_formats_keep_the_hit_whole():
    hits = search("plain")
    (row,) = csv.DictReader(io.StringIO(written(hits, "tsv")), delimiter="\t")
    assert (row["target_start"], row["target_end"], row["cigar"]) == ("240", "340", "100=")
    assert json.loads(written(hits, "jsonl"))["target_end"] == 340
    assert "\n>circle 241-340 score=200 circle_length=300\n" in written(hits, "fasta")
    text = written(search("one-after", "plain"), "text")
    assert "crosses the origin: target 241-300 and 1-40\n" in text
    numbers = re.findall(r"(?m)^target +(\d+) [ACGT]+ (\d+)$", text)
    assert numbers == [("231", "290"), ("291", "1"), ("241", "300"), ("1", "40")]


def translated_hit(cut, extra, is_minus):
    rng = random.Random(5)
    gene = "".join(rng.choice("ACG") + random_sequence(rng, 2) for _ in range(100))  # with no stop
    circle = gene[cut:] + "N" * extra + gene[:cut]
    circle = reverse_complement(circle) if is_minus else circle
    query = str(Seq(gene).translate())
    options = {"translate": "database", "molecule": "protein", "circular": True, "top": 1}
    (hit,) = pa.search(query, [circle], composition=False, **options)
    assert hit.alignment.cigar == "100="
    return hit, circle


@pytest.mark.parametrize("is_minus", [False, True])
@pytest.mark.parametrize("extra", [30, 31, 32])
@pytest.mark.parametrize("cut", [1, 120, 121, 122, 299])
def test_translated_pieces_hold_whole_codons(cut, extra, is_minus):
    hit, circle = translated_hit(cut, extra, is_minus)
    text = written([hit], "blast6", columns="qstart qend sstart send sframe score sseq")
    rows = [line.split("\t") for line in text.splitlines()]
    assert len(rows) == (1 if cut in (1, 299) else 2)
    for *numbers, letters in rows:
        start, end, first, last, frame, score = map(int, numbers)
        bases = Seq(circle[min(first, last) - 1 : max(first, last)])
        assert (bases.reverse_complement() if is_minus else bases).translate() == letters
        assert hit.query_sequence[start - 1 : end] == letters
        assert frame == (-((len(circle) - first) % 3) - 1 if is_minus else (first - 1) % 3 + 1)
        assert score == sum(hit.aligner.matrix[letter, letter] for letter in letters)
    assert sum(len(row[-1]) for row in rows) == 100 - bool(cut % 3)
    before = 300 - cut if is_minus else cut
    stretches = f"{len(circle) - before + 1}-{len(circle)} and 1-{300 - before}"
    view = written([hit], "text")
    assert f"crosses the origin: target {stretches}\n" in view
    if cut < 299:
        assert view.split()[-1] == str((300 - cut) // 3)


def test_pictures(hits):
    pytest.importorskip("matplotlib")
    hit = next(hit for hit in hits if hit.query_id == "plain-minus")
    axes = pa.plot_path(hit).axes[0]
    assert axes.get_xlim() == (0, 340)
    assert [line.get_xdata()[0] for line in axes.lines] == [300]
    lines = pa.dot_plot(READS["plain-minus"], CIRCLE, hit).axes[0].collections[0]
    paths = [points.tolist() for points in lines.get_segments()]
    assert paths == [[[240, 100], [300, 40]], [[0, 40], [40, 0]]]
    assert pa.plot_hits([hit]).axes[0].patches[0].get_width() == 100


def test_a_translated_path_is_drawn_in_bases():
    pytest.importorskip("matplotlib")
    hit, _ = translated_hit(121, 31, is_minus=True)
    steps = pa.plot_path(hit).axes[0].collections[0].get_segments()
    assert [*steps[0][0], *steps[-1][-1]] == [hit.target_end, 0, hit.target_start, 100]
