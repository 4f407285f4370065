"""Tables and typed sequences on the command line."""

import subprocess
import sys
from pathlib import Path

import pytest

A, B = "GTGCCAGCAGCCGCGGTAA", "GGACTACCAGGGTATCTAAT"
PAIRS = f"name,forward,reverse\r\nv4,{A},{B}\r\nv5,{B},{B}\r\n"
FASTA = f">v4\n{B}\n>v5\n{B}\n"


@pytest.mark.parametrize(
    "command",
    [
        "align {} {}",
        "align one.fa {} --format sam",
        "search {} {} --format blast6",
        "all-vs-all {}",
        "profile one.fa {}",
    ],
)
def test_a_table_gives_what_its_fasta_gives(run, command):
    Path("pairs.csv").write_text(PAIRS)
    Path("pairs.fa").write_text(FASTA)
    Path("one.fa").write_text(f">one\n{B}\n")
    table = command.replace("{}", "pairs.csv").split()
    assert "2 'forward', 3 'reverse'; choose" in run(*table, status=1).err
    expected = run(*command.replace("{}", "pairs.fa").split())
    assert run(*table, "--sequence-column", "reverse") == expected


def test_each_input_may_have_its_own_column(run):
    Path("pairs.csv").write_text(PAIRS)
    words = ["align", "pairs.csv", "pairs.csv", "--paired", "--mode", "global", "--format", "paf"]
    words += ["--sequence-column", "forward", "--sequence-column", "3"]
    rows = run(*words, "--id-column", "auto", "--id-column", "forward").out.splitlines()
    assert [[row.split("\t")[k] for k in (0, 1, 5, 6)] for row in rows] == [
        ["v4", "19", A, "20"],
        ["v5", "20", B, "20"],
    ]
    assert "once for each input" in run(*words, "--sequence-column", "2", status=1).err


def test_a_table_on_standard_input(tmp_path):
    (tmp_path / "read.fa").write_text(f">read\n{A}\n")
    words = ["align", tmp_path / "read.fa", "-", "--format", "sam", "--sequence-column", "forward"]
    result = subprocess.run(
        [sys.executable, "-m", "pairalign", *words],
        input=PAIRS.encode("utf-16"),
        capture_output=True,
        check=True,
    )
    assert b"SN:v4\tLN:19" in result.stdout and b"\tv4\t1\t" in result.stdout


@pytest.mark.parametrize("command", ["align", "optima", "local-hits", "table", "significance"])
@pytest.mark.parametrize(
    "typed", ["ACG TAC", "5'-ACG TAC-3'", "ACG\nTAC\n", "ACG\xa0TAC", "1 ACG TAC"]
)
def test_literal_layout_is_removed(run, command, typed):
    assert run(command, "--literal", typed, "ACGTAC") == run(command, "--literal", *["ACGTAC"] * 2)


def test_literal_text_stays_text(run):
    assert run("edit-distance", "--literal", "5' 3 feet", "3 feet").out == "3\n"
    assert run("edit-distance", "--literal", "a cat", "acat").out == "1\n"


def test_dot_as_stop(run):
    Path("p.txt").write_text("MKWHEYCDF.RNQPHIW\n")
    for inputs in ["p.txt"] * 2, ["--literal", *["MKWHEYCDF.RNQPHIW"] * 2]:
        assert "is a stop" in run("align", *inputs).err
        result = run("align", *inputs, "--dot-as-stop")
        assert "MKWHEYCDF*RNQPHIW 17" in result.out and not result.err
