"""The subcommands that go beyond one best alignment."""

import gzip
import json
import random
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import random_sequence

import pairalign as pa
from pairalign.cli import main
from pairalign.sequences.strands import reverse_complement

EXAMPLES = Path(pa.__file__).parent / "examples"
ZEROS = "--mode global --match 0 --mismatch 0 --gap 0"
TEXTBOOK = "--match 2 --mismatch -1 --gap 2"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Returns standard output, or standard error if the command is to fail."""
    monkeypatch.chdir(tmp_path)
    repeat = random_sequence(random.Random(1), 60)
    Path("a.fa").write_text(f">a\n{repeat}\n")
    Path("b.fa").write_text(f">b\n{repeat}NNNN{reverse_complement(repeat[:50])}NNNN{repeat[:40]}\n")
    Path("two.fa").write_text(">x\nAC\n>y\nAC\n")

    def run(line, *more, status=0):
        assert main([*line.split(), *map(str, more)]) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return run


def test_optima(run):
    assert run(f"optima --literal AC ACG {ZEROS} --count") == "25\n"
    for top, listed in (0, 25), (3, 3):
        lines = run(f"optima --literal AC ACG {ZEROS} --format jsonl --top {top}").splitlines()
        assert len(set(lines)) == listed
    for format in "text", "pair", "fasta", "paf", "tsv":
        flags = f"a.fa b.fa --mode semiglobal --format {format} -q"
        assert run(f"optima {flags}") == run(f"align {flags}")


def test_local_hits(run):
    def scores(flags):
        lines = run(f"local-hits a.fa b.fa --format jsonl {flags}").splitlines()
        return [json.loads(line)["score"] for line in lines]

    assert scores("--top 2") == [120, 80]
    assert scores("--top 0 --min-score 50 --strand both") == [120, 100, 80]
    assert "no hits" in run("local-hits a.fa b.fa --min-score 500")
    assert "--mode local" in run("local-hits a.fa b.fa --mode global", status=1)
    run("dot-plot a.fa b.fa --top 3 -o dots.svg")
    assert all(f"<!-- {score} -->" in Path("dots.svg").read_text() for score in (120, 100, 80))


def test_significance(run):
    line = "significance --literal HEAGAWGHEE PAWHEAE --shuffles 30 --seed 5"
    expected = pa.significance("HEAGAWGHEE", "PAWHEAE", matrix="BLOSUM62", shuffles=30, seed=5)
    assert json.loads(run(f"{line} --format jsonl"))["p_value"] == expected.p_value
    assert f"\t{expected.z_score}\t" in run(f"{line} --format tsv")
    assert f"{expected.p_value:.4g}\n" in run(line)


def test_classics(run):
    assert run("edit-distance --literal Kitten kitten --case-sensitive") == "1\n"
    assert run("edit-distance a.fa b.fa") == "98\n"
    assert run("lcs --literal AGGTAB GXTXAYB") == "GTAB\n"


def test_rescore(run):
    assert run(f"rescore --literal CAATA CA-TC {TEXTBOOK}") == "3\n"
    assert run(f"rescore --literal {TEXTBOOK} -- -CAT GCAT") == "4\n"
    Path("rows.gz").write_bytes(gzip.compress(b">a x\r\nCAA\r\nTA\r\n\r\n>b\r\nCA.TC\r\n>c\nTAATA"))
    assert run(f"rescore rows.gz {TEXTBOOK}") == "10\n"
    assert "gap against a gap" in run("rescore --literal A-C A-C", status=1)
    assert run("rescore --literal A-C A-C --sum-of-pairs") == "4\n"
    assert "unknown letter '!'" in run("rescore --literal WWW W!W", status=1)
    assert "two rows" in run("rescore a.fa", status=1)
    Path("bad.fa").write_text(">a\nAC\n>b\nA>\n")
    assert "bad.fa, line 4" in run("rescore bad.fa", status=1)


def test_table(run):
    line = "table --literal AA A --mode global --match 1 --mismatch -1 --gap 1"
    assert run(line) == f"{pa.table('AA', 'A', mode='global', match=1, mismatch=-1, gap=1)}\n"
    assert run(f"{line} --format tsv") == "\t\tA\n\t0\t-1\nA\t-1\t1\nA\t-2\t0\n"


def test_pictures(run):
    run("plot-table --literal GAT GT -o table.SVG")
    assert ElementTree.parse("table.SVG").getroot().tag.endswith("svg")
    assert "</svg>" in run("plot-path a.fa b.fa --format svg")
    run("dot-plot a.fa b.fa --no-hits -o dots.png")
    assert Path("dots.png").read_bytes().startswith(b"\x89PNG")
    Path("db.fa").write_text(">" + ">".join((EXAMPLES / "query.fasta").read_text().split(">")[1:]))
    assert "E = " in run("plot-hits --format svg", EXAMPLES / "query.fasta", "db.fa")


def test_a_failure_leaves_the_files_as_they_were(run, monkeypatch):
    Path("old.png").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for line, message in (
        ("plot-path a.fa b.fa --format png -o b.fa", "overwrite an input"),
        ("lcs a.fa b.fa -o a.fa", "overwrite an input"),
        ("rescore two.fa -o two.fa", "overwrite an input"),
        ("plot-path a.fa b.fa -o path.jpg", ".png or .svg"),
        ("plot-table a.fa two.fa -o old.png", "two.fa: this command takes one sequence"),
        ("dot-plot a.fa b.fa --no-hits --word 0 -o new.png", "word must be 1 or more"),
        ("optima - -", "standard input"),
        ("optima a.fa b.fa --top -1", "--top must be 0 or more"),
    ):
        assert message in run(line, status=1)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pairalign[plot]" in run("plot-path a.fa b.fa -o new.png", status=1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
