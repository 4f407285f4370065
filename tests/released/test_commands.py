import subprocess
import sys

import pytest
from released.commands import command_names, flags_of, run
from released.objects import FAMILY, GENE, PROTEIN, QUERY, RELATIVE, TARGET, other_strand
from released.pins import recorded
from released.searches import EXAMPLES

USAGE_ERROR = 2
INPUTS = {"info": 0, "demo": 0, "run": 0, "all-vs-all": 1, "rescore": 1}  # the others take two
# What to put after a flag, where a plain 3 will not do.
VALUES = {
    "--backend": ["python"],
    "--free-ends": ["query_start,target-end --mode semiglobal"],
    "--gap": ["2.5", "log:3,1.5", "two-piece:4,2,6,0.5"],
    "--matrix": ["BLOSUM62"],
    "--max-memory": ["1000", "500K", "64MB", "1.5g"],
    "--method": ["exact", "blast", "fasta"],
    "--mismatch": ["-1.5"],
    "--scheduler": [],  # it would need a cluster
    "--xdrop": ["2.5 --mode extend"],
    "--evalue": ["1e-3"],
    **{flag: ["2.5"] for flag in ("--match", "--gap-open", "--gap-extend", "--min-score")},
}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("release", "command", "flags"), recorded("commands.json"))
def test_a_command_lists_and_parses_its_released_flags(release, command, flags):
    assert command in command_names()
    assert set(flags) <= set(flags_of(command))
    # The inputs are missing, so a run ends soon after its flags are parsed.
    start = [command, *["missing"] * INPUTS.get(command, 2)]
    assert run(*start, "--no-such-flag")[0] == USAGE_ERROR
    for flag, takes in flags.items():
        for value in VALUES.get(flag, ["3"]) if takes == "VALUE" else takes.split(","):
            status, _, messages = run(*start, flag, *value.split())
            assert status != USAGE_ERROR, messages


FILES = {
    "query": [QUERY],
    "minus": [other_strand(QUERY)],
    "target": [TARGET],
    "protein": [PROTEIN],
    "relative": [RELATIVE],
    "gene": [GENE.replace("ATT", "ATA")],
    "family": FAMILY,
    "copies": [TARGET] * 502,
    "repeats": ["CCCCC".join([QUERY] * 12)],
    "long-run": ["A" * 12],
    "short-run": ["A" * 6],
}
# A command, its flag's default, and other values that must give other output.
DEFAULTS = [
    ("align query target", "--format", "text", "tsv"),
    ("align query target", "--mode", "local", "global semiglobal infix extend"),
    ("align minus target", "--strand", "plus", "both minus"),
    ("align query target", "--match", "2", "3"),
    ("align query target", "--mismatch", "-3", "-2"),
    ("align query target", "--gap-open", "7", "6"),
    ("align query target", "--gap-extend", "2", "1"),
    ("align protein relative", "--matrix", "BLOSUM62", "BLOSUM50"),
    ("align protein relative", "--gap-open", "12", "11"),
    ("align protein relative --mode global", "--gap-extend", "1", "2"),
    ("align short-run long-run --mode global", "--gap-side", "left", "right"),
    ("search query repeats --format tsv", "--per-target", "1", "0 2"),
    ("search query target --format blast6", "--columns", "std", "qlen"),
    ("search query target", "--format", "text", "tsv"),
    ("search query target", "--method", "exact", "blast"),
    ("search query target", "--strand", "both", "plus minus"),
    ("search query copies --format tsv", "--top", "500", "499 501"),
    ("search protein proteins --format tsv", "--evalue", "10", "7 14"),
    ("search gene relative --translate query", "--genetic-code", "1", "2"),
    ("all-vs-all query", "--format", "tsv", "jsonl"),
    ("all-vs-all repeats", "--value", "score", "identity"),
    ("all-vs-all query", "--strand", "plus", "minus"),
    ("profile family target", "--format", "text", "tsv"),
    ("profile family copies --format tsv", "--top", "500", "499 501"),
    ("optima query target", "--format", "text", "tsv"),
    ("optima long-run short-run --mode global --gap 1", "--top", "100", "99 101"),
    ("local-hits query target", "--format", "text", "tsv"),
    ("local-hits query repeats", "--top", "10", "9 11"),
    ("local-hits minus target", "--strand", "plus", "both minus"),
    ("significance query target", "--format", "text", "tsv"),
    ("significance query target", "--shuffles", "1000", "999"),
    ("significance query target", "--seed", "0", "1"),
    ("table query target", "--format", "text", "tsv"),
    ("dot-plot query repeats --format png", "--top", "10", "9"),
    ("dot-plot minus target --format png", "--strand", "both", "plus"),
    ("plot-hits query copies --format png", "--top", "40", "39"),
    ("plot-hits protein proteins --format png", "--evalue", "10", "1"),
]


@pytest.mark.parametrize(("command", "flag", "default", "others"), DEFAULTS)
def test_a_flag_keeps_its_default(tmp_path, command, flag, default, others):
    for name, sequences in FILES.items():
        (tmp_path / name).write_text("".join(f">s{k}\n{s}\n" for k, s in enumerate(sequences)))
    (tmp_path / "proteins").write_bytes((EXAMPLES / "proteins.fasta").read_bytes())

    def output(*words):
        status, text, messages = run(*command.split(), *words)
        assert status == 0, messages
        return text

    unsaid = output()
    assert output(flag, default) == unsaid
    for other in others.split():
        assert output(flag, other) != unsaid, other


def test_the_package_runs_as_a_module():
    words = [sys.executable, "-m", "pairalign", "--version"]
    assert subprocess.check_output(words, cwd=EXAMPLES.parent.parent).startswith(b"pairalign ")
