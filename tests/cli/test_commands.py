"""The subcommands, their flags and their failures."""

import gzip
import importlib
import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, mutate, random_sequence, reverse_complement, write_fasta

import pairalign as pa
from pairalign.cli.commands import COMMANDS, parse

COMMAND = [sys.executable, "-m", "pairalign"]
QUERY, PROTEINS = EXAMPLES / "query.fasta", EXAMPLES / "proteins.fasta"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and terminals")


def objects(result):
    return [json.loads(line) for line in result.out.splitlines()]


def test_no_flags_give_a_readable_answer(run):
    write_fasta("a.fa", {"one": "MKTAYIAKQR"})
    write_fasta("b.fa", {"two": "GGMKTAFIAKQ"})
    assert run("align", "a.fa", "b.fa").out.split("\n") == [
        "# protein (detected); local mode; BLOSUM62; gap open 12, extend 1",
        "",
        "one (10) against two (11)",
        "score 40, identity 8/9 (88.9%), positives 9/9 (100.0%), gaps 0/9 (0.0%)",
        "covers 90.0% of the query and 81.8% of the target",
        "",
        "query   1 MKTAYIAKQ 9",
        "          ||||:||||",
        "target  3 MKTAFIAKQ 11",
        "",
        "",
    ]


def test_demo_and_info(run):
    demo = run("demo").out
    assert "EFP_THEMA     450" in demo
    assert f"Back end {pa.backends()[0]}:" in demo
    assert ", ".join(pa.backends()) in run("info").out


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_its_function_and_examples_that_parse(name):
    module = importlib.import_module(f"pairalign.cli.{COMMANDS[name].module}")
    assert callable(getattr(module, name.replace("-", "_")))
    for example in COMMANDS[name].examples:
        assert parse([name, *example.split()]).command == name


@pytest.mark.parametrize("command", ["align", "search", "all-vs-all"])
def test_help_has_examples_and_the_gap_formula(run, command):
    text = run(command, "--help").out
    assert f"  pairalign {command} " in text
    assert "GAP_OPEN + (k - 1) * GAP_EXTEND" in text


@pytest.mark.parametrize(
    ("flags", "score", "shown"),
    [
        (
            "ACGUNACGU acgtnacgt",
            13,
            "nucleotide (detected); local mode; match 2, mismatch -3; gap open 7",
        ),
        ("ACGT ACGT --molecule protein", 24, "protein; local mode; BLOSUM62; gap open 12"),
        ("HEAGAWGHEE PAWHEAE --matrix blosum50 --gap 8", 28, "BLOSUM50; gap open 8, extend 8"),
        (
            "ACGT AGT --preset needle --gap-open 1",
            14,
            "semiglobal mode; NUC.4.4; gap open 1, extend 0.5",
        ),
        ("ACGT AGT --preset stretcher --match 9 --gap 1", 26, "global mode; match 9"),
        ("TTAC AC --mode semiglobal --free-ends query-start", 4, "semiglobal"),
        ("ACGTTTAC ACGAC --mode global --gap two-piece:4,2,5,0", 5, "gap cost two-piece:4,2,5,0"),
        ("ACGUnNNacgu ACGTnNNacgt --case-sensitive --mode global", 7, "match 2"),
        ("ACGT acGT --case-sensitive --backend python", 4, "match 2"),
        ("AAAC AAAG --mode extend --xdrop 1 --band 0 --max-memory 1K", 6, "extend mode"),
    ],
)
def test_scoring_is_chosen_and_shown(run, flags, score, shown):
    result = run("align", "--literal", *flags.split(), "--format", "jsonl")
    assert objects(result)[0]["score"] == score
    assert shown in result.err


def test_every_query_with_every_target_or_in_pairs(run):
    write_fasta("q.fa", {"a": "ACGT", "b": "TTTT"})
    write_fasta("t.fa", {"x": "ACGT", "y": "AAAA"})
    found = objects(run("align", "q.fa", "t.fa", "--format", "jsonl"))
    assert [(o["query_id"], o["target_id"], o["score"]) for o in found] == [
        ("a", "x", 8),
        ("a", "y", 2),
        ("b", "x", 2),
        ("b", "y", 0),
    ]
    found = objects(
        run("align", "q.fa", "t.fa", "--paired", "--strand", "both", "--format", "jsonl")
    )
    assert [(o["strand"], o["score"]) for o in found] == [("+", 8), ("-", 8)]


def test_output_order_does_not_depend_on_threads(run):
    rng = random.Random(1)
    write_fasta("t.fa", {k: random_sequence(rng, rng.randrange(1, 200)) for k in range(100)})
    one, many = (run("align", "t.fa", "t.fa", "--format", "tsv", "--threads", n) for n in (1, 5))
    assert one.out == many.out
    assert one.out.count("\n") == 10_001


def test_search_flags(run):
    def scores(*flags):
        return [
            o["score"] for o in objects(run("search", QUERY, PROTEINS, "--format", "jsonl", *flags))
        ]

    assert (
        scores("--top", 3)
        == scores("--min-score", 402)
        == scores("--evalue", 1e-50, "--no-composition")
        == [450, 430, 402]
    )
    assert len(scores("--evalue", "inf")) == 500
    assert len(scores("--evalue", "inf", "--top", 0)) == 640
    assert "no hits" in run("search", QUERY, PROTEINS, "--min-score", 999).out


def test_the_minus_strand_counts_down(run):
    bases = random_sequence(random.Random(2), 40)
    write_fasta("q.fa", {"read": "NN" + reverse_complement(bases)})
    write_fasta("t.fa", {"genome": bases})
    assert f"query  42 {bases} 3\n" in run("search", "q.fa", "t.fa", "--strand", "minus").out


def test_all_vs_all(run):
    write_fasta("f.fa", {"a": "ACGTACGT", "b": "ACGTTCGT", "c": "AC"})
    assert run("all-vs-all", "f.fa").out == "id\ta\tb\tc\na\t16\t11\t4\nb\t11\t16\t4\nc\t4\t4\t4\n"
    table = run("all-vs-all", "f.fa", "--value", "identity", "--mode", "global").out
    assert table.split("\n")[2] == "b\t0.8750\t1.0000\t0.2500"
    assert run("all-vs-all", "f.fa", "--format", "text", "-q").out.split("\n")[1] == "a  16  11  4"
    assert objects(run("all-vs-all", "f.fa", "--format", "jsonl"))[1] == {
        "query_id": "a",
        "target_id": "b",
        "score": 11,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("align dna.fa protein.fa", "query looks like nucleotide and the target like protein"),
        (
            "align protein.fa odd.fa",
            "odd.fa: unknown letter '?' at position 2 (counting from 0) of target 'bad'",
        ),
        ("search odd.fa protein.fa", "odd.fa: unknown letter '?'"),
        ("search protein.fa odd.fa", "odd.fa: unknown letter '?'"),
        ("all-vs-all odd.fa", "odd.fa: unknown letter '?'"),
        ("align protein.fa absent.fa", "absent.fa: No such file"),
        ("align protein.fa .", ".: Is a directory"),
        ("align empty.fa protein.fa", "empty.fa: there are no sequences"),
        ("search protein.fa empty.fa", "empty.fa: there are no sequences"),
        ("align cut.gz dna.fa", "cut.gz"),
        ("align short.fq dna.fa", "short.fq"),
        ("align word.docx dna.fa", "word.docx"),
        ("align protein.fa two.fa --paired", "target 'b' has no partner"),
        ("align - -", "only one of the two"),
        ("align dna.fa dna.fa --gap-open -5", "costs are positive here"),
        ("align dna.fa dna.fa --gap 1 --gap-open 1", "contradict"),
        ("align dna.fa dna.fa --threads 0", "threads must be 1 or more"),
        ("align dna.fa dna.fa --preset blastp", "does not take nucleotide"),
        ("align protein.fa protein.fa --format sam", "SAM holds only nucleotides"),
        ("align dna.fa dna.fa --matrix protein.fa", "matrix file 'protein.fa': line 1"),
        ("align dna.fa dna.fa -o nowhere/out", "nowhere/out: No such file"),
        ("search dna.fa dna.fa --method magic", "unknown method"),
    ],
)
def test_failures_get_one_line(run, arguments, message):
    write_fasta("dna.fa", {"d": "ACGT" * 10})
    write_fasta("protein.fa", {"p": "MKVLEW"})
    write_fasta("two.fa", {"a": "MKVLE", "b": "MKVLE"})
    write_fasta("odd.fa", {"good": "MKVLE", "bad": "MK?LE"})
    Path("empty.fa").write_text("")
    Path("cut.gz").write_bytes(gzip.compress(b">x\n" + b"ACGT" * 99)[:-9])
    Path("short.fq").write_text("@r\nACGT\n+\nII\n")
    Path("word.docx").write_bytes(b"PK\x03\x04\x14\x00\x06\x00[Content_Types].xml")
    error = run(*arguments.split(), "-q", status=1).err
    assert error.startswith("pairalign: error: ")
    assert message in error
    assert error.count("\n") == 1


def test_a_bad_flag_gets_one_line(run):
    assert run("align", "a", "b", "--top", "\x1b", status=2).err.count("\n") == 1
    assert "not a size" in run("align", "a", "b", "--max-memory", "lots", status=2).err


def test_warnings_are_one_line_each(run):
    Path("q.fa").write_text("My sequences\n>a\nAC-GT\n")
    write_fasta("t.fa", {"t": "ACGT"})
    result = run("align", "q.fa", "t.fa", "--format", "jsonl", "-q")
    assert objects(result)[0]["cigar"] == "4="
    assert [line[:24] for line in result.err.splitlines()] == ["pairalign: warning: q.fa"] * 2


@posix
def test_the_output_file_is_whole_or_untouched(run, tmp_path):
    write_fasta("good.fa", {"a": "MKVLE"})
    write_fasta("bad.fa", {**dict.fromkeys(range(20_000), "MKVLE"), "last": "MK?"})
    Path("out").write_text("precious")
    Path("out").chmod(0o640)
    run("align", "bad.fa", "good.fa", "-o", "out", "--format", "tsv", status=1)
    assert Path("out").read_text() == "precious"
    os.symlink("good.fa", "alias")
    for name in ("good.fa", "alias", "./good.fa"):
        assert "overwrite an input" in run("align", "good.fa", "bad.fa", "-o", name, status=1).err
    run("align", "good.fa", "good.fa", "-o", "out")
    assert "score 23" in Path("out").read_text()
    assert Path("out").stat().st_mode & 0o777 == 0o640
    assert {path.name for path in tmp_path.iterdir()} == {"good.fa", "bad.fa", "out", "alias"}


@posix
def test_pipes_in_and_a_closed_pipe_out(tmp_path):
    write_fasta(tmp_path / "t.fa", dict.fromkeys(range(300), "ACGTACGTAC"))
    python = " ".join(COMMAND)
    script = (
        f"gzip -c t.fa | {python} align - <(cat t.fa) -q --format sam | head -n 400 | tail -n 1"
    )
    done = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stderr, done.stdout.split("\t")[:3]) == ("", ["0", "256", "97"])


def on_a_terminal(arguments, environment, until=None):
    """What the command shows. If the text `until` appears, it gets a Ctrl-C."""
    import fcntl
    import pty
    import struct
    import termios

    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=theirs,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(theirs)
    shown = b""
    with process, open(ours, "rb", buffering=0) as terminal:
        try:
            while piece := terminal.read(4096):
                shown += piece
                if until and until in shown:
                    process.send_signal(signal.SIGINT)
                    until = None
        except OSError:  # how Linux ends a terminal
            pass
    return shown.decode(), process.returncode


@posix
def test_colour_only_on_a_terminal_without_no_color():
    arguments = ["align", "--literal", "ACGT", "ACGT"]
    assert "\x1b[32mACGT" in on_a_terminal(arguments, {})[0]
    assert "\x1b" not in on_a_terminal(arguments, {"NO_COLOR": "1"})[0]


@posix
def test_one_long_alignment_shows_progress_and_stops_on_ctrl_c(tmp_path):
    rng = random.Random(3)
    sequence = random_sequence(rng, 400_000)
    files = [write_fasta(tmp_path / n, {n: mutate(rng, sequence, 0.1)}) for n in "ab"]
    shown, status = on_a_terminal(["align", *files, "-o", tmp_path / "out"], {}, until=b"%|")
    assert (status, shown.split()[-1]) == (130, "interrupted")
    assert {path.name for path in tmp_path.iterdir()} == {"a", "b"}
