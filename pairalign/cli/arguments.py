"""The subcommands and their flags."""

import argparse
import importlib
import math
import os
import re
from typing import Any

import pairalign
from pairalign.cli.console import usable_cores
from pairalign.cli.explore_arguments import add_explore_commands
from pairalign.model.modes import FREE_ENDS, MODES
from pairalign.model.molecules import MOLECULES
from pairalign.model.presets import PRESETS
from pairalign.output import FORMATS
from pairalign.text.terminal import printable

_GAPS = """\
gaps:
  A gap of k letters costs GAP_OPEN + (k - 1) * GAP_EXTEND, as in EMBOSS, parasail and
  Biopython. Costs are positive. BLAST's 11/1 is 12/1 here.
"""
_FILES = "FASTA, FASTQ, GenBank, EMBL, Swiss-Prot or bare letters, compressed or not; - is stdin"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> Any:
        if re.match(r"unrecognized arguments: -+[A-Z]", message):
            message += "; put -- before rows that start with a gap"
        self.exit(2, f"{self.prog}: error: {printable(message)} (see {self.prog} --help)\n")


class _Skipped(argparse.ArgumentParser):
    """Takes the flags of a command that will not run, and does nothing with them."""

    def __init__(self) -> None:
        self.epilog = None

    def add_argument(self, *_: Any, **__: Any) -> Any:
        return self

    add_argument_group = set_defaults = add_argument


def _formatter(prog: str) -> argparse.HelpFormatter:
    """argparse would ask for the width through a slow import."""
    try:
        width = os.get_terminal_size().columns or 80
    except OSError:
        width = 80
    return argparse.RawDescriptionHelpFormatter(prog, width=width - 2)


def build_parser(wanted: str | None = None) -> argparse.ArgumentParser:
    """The parser. Its results have `run`, which takes them.

    If `wanted` names a command, it has only that one: building them all would slow every start.
    """
    summary = "Exact pairwise sequence alignment on SIMD."
    parser = _Parser(prog="pairalign", description=summary, formatter_class=_formatter)
    parser.add_argument("--version", action="version", version=f"pairalign {pairalign.__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(name: str, module: str, summary: str, *examples: str) -> argparse.ArgumentParser:
        if wanted not in (None, name):
            return _Skipped()
        lines = "".join(f"  pairalign {name} {example}\n" for example in examples)
        added = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"examples:\n{lines}" if examples else None,
            formatter_class=_formatter,
            allow_abbrev=False,  # so that a new flag never breaks a script
        )

        def run(arguments: argparse.Namespace) -> None:
            code = importlib.import_module(f"pairalign.cli.{module}")
            getattr(code, name.replace("-", "_"))(arguments)

        added.set_defaults(run=run)
        return added

    _add_align(
        command(
            "align",
            "commands",
            "align every query with every target",
            "a.fasta b.fasta",
            "a.fasta b.fasta --preset needle --format pair",
            "--literal HEAGAWGHEE PAWHEAE --matrix BLOSUM50 --gap 8",
            "reads.fastq.gz windows.fasta --paired --strand both --format sam -o out.sam",
        )
    )
    _add_search(
        command(
            "search",
            "commands",
            "find each query's relatives in a database",
            "queries.fasta proteins.fasta.gz",
            "queries.fasta proteins.fasta.gz --evalue 1e-3 --format blast6 -o hits.tsv",
            "reads.fastq genome.fasta --method blast --top 1 --format sam",
            "transcripts.fasta proteins.fasta --translate query",
        )
    )
    _add_all_vs_all(
        command(
            "all-vs-all",
            "commands",
            "make a table of every sequence against every other",
            "family.fasta",
            "family.fasta --mode global --value identity -o identities.tsv",
        )
    )
    add_explore_commands(command, _add_shared)
    _add_profile(
        command(
            "profile",
            "profiles",
            "align a position-specific scoring matrix with every target",
            "aligned.fasta b.fasta",
            "family.pssm proteins.fasta.gz --top 20 --format tsv",
        )
    )
    command("info", "about", "show the version, the back ends and the matrices")
    command("demo", "about", "search the bundled proteins, and time the scan")
    return parser if commands.choices else build_parser()


def _add_align(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help=_FILES)
    parser.add_argument("target", metavar="TARGET", help="likewise")
    parser.add_argument("--paired", action="store_true", help="query k with target k only")
    parser.add_argument("--literal", action="store_true", help="QUERY and TARGET are the letters")
    _add_strand(parser, "plus", "both takes the better one")
    _add_shared(parser, FORMATS)


def _add_search(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help=_FILES)
    parser.add_argument("target", metavar="DATABASE", help="likewise; it may exceed the memory")
    parser.add_argument(
        "--method", default="exact", help="exact (the default), or the heuristics blast and fasta"
    )
    parser.add_argument("--evalue", type=float, default=10, help="the highest to report (10)")
    parser.add_argument("--top", type=_count, default=500, help="hits a query (500); 0 keeps all")
    parser.add_argument("--min-score", type=float, help="the lowest to report")
    _add_strand(parser, "both", "each gives its own hits")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="share the work out on a Dask cluster"
    )
    add = parser.add_argument_group("translation").add_argument
    add("--translate", choices=("query", "database", "both"), help="in six frames")
    add("--genetic-code", type=_count, default=1, metavar="N", help="the NCBI's number (1)")
    add("--database-genetic-code", type=_count, metavar="N", help="if it differs")
    add = parser.add_argument_group("heuristics").add_argument
    add("--word-size", type=_count, help="blast: 3 or 11; fasta: 2 or 6")
    add("--threshold", type=float, help="blast: the score of a neighbouring word (12)")
    add("--window", type=_count, help="blast: letters between two hits (60); 0 for single hits")
    add("--ungapped-drop", type=float, help="the X-drop without gaps (12 or 22)")
    add("--gapped-drop", type=float, help="blast: the X-drop with gaps (64 or 110)")
    add(
        "--mask",
        action=argparse.BooleanOptionalAction,
        help="keep low complexity from seeding (blast)",
    )
    _add_shared(parser, FORMATS)


def _add_all_vs_all(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="FILE", help=_FILES)
    parser.add_argument(
        "--value",
        choices=("score", "identity"),
        default="score",
        help="identity is matches over alignment length (default: score)",
    )
    _add_shared(parser, ("tsv", "text", "jsonl"))


def _add_profile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="PROFILE", help="aligned FASTA, or PSI-BLAST's ASCII file")
    parser.add_argument("target", metavar="TARGETS", help=_FILES)
    parser.add_argument("--top", type=_count, default=500, help="the best (500); 0 keeps all")
    parser.add_argument("--pseudocount", type=float, help="for each letter in aligned FASTA")
    _add_shared(parser, ("text", "fasta", "paf", "tsv", "jsonl"), has_profile=True)


def _add_strand(parser: argparse.ArgumentParser, default: str, note: str) -> None:
    parser.add_argument(
        "--strand",
        choices=("both", "plus", "minus"),
        default=default,
        help=f"of a nucleotide query; {note} (default: {default})",
    )


def _add_shared(
    parser: argparse.ArgumentParser, formats: tuple[str, ...], has_profile: bool = False
) -> None:
    parser.epilog = f"{parser.epilog}\n{_GAPS}"
    usual = "BLOSUM62 with gaps 12/1 for proteins, +2/-3 with 7/2 for nucleotides"
    default = "gaps cost 12/1" if has_profile else usual
    add = parser.add_argument_group("scoring", f"By default {default}.").add_argument
    add("--mode", choices=MODES, help="default: local")
    add("--free-ends", type=_ends, metavar="END,...", help=f"of semiglobal: {', '.join(FREE_ENDS)}")
    add("--molecule", choices=MOLECULES, help="detected by default")
    if has_profile:
        parser.set_defaults(preset=None, matrix=None, match=None, mismatch=None)
    else:
        add("--preset", choices=PRESETS, help="that tool's mode and scoring, unless overridden")
        add("--matrix", help="a name (see pairalign info), or a file in NCBI's format")
        add("--match", type=float, help="the score of equal letters, instead of a matrix")
        add("--mismatch", type=float, help="the score of different letters")
    add("--gap-open", type=float, help="the cost of a gap's first letter")
    add("--gap-extend", type=float, help="the cost of each further letter")
    add(
        "--gap",
        help="instead of those two: the cost of every letter, or log:OPEN,SCALE, "
        "or two-piece:OPEN,EXTEND,LONG_OPEN,LONG_EXTEND",
    )
    add("--band", type=_count, help="approximate: keep within this many diagonals")
    add(
        "--xdrop",
        type=float,
        help="approximate: in extend mode, drop cells this far below the best",
    )
    add("--case-sensitive", action="store_true", default=None, help="tell a from A")
    add = parser.add_argument_group("output and resources").add_argument
    add("--format", choices=formats, default=formats[0], help=f"default: {formats[0]}")
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add("-q", "--quiet", action="store_true", help="show neither the scoring nor a progress bar")
    add("--threads", type=_count, default=usable_cores(), help="default: all usable cores")
    add("--max-memory", type=_size, metavar="SIZE", help="for each traceback (64M)")
    add("--backend", help="one that pairalign info lists")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def _size(text: str) -> int:
    number = text.upper().removesuffix("B")
    power = "KMGT".find(number[-1:] or "?") + 1
    try:
        size = float(number[:-1] if power else number) * 1024**power
    except ValueError:
        size = -1
    if not 0 <= size < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500K, 64M or 2G")
    return int(size)


def _ends(text: str) -> list[str]:
    return [end.strip().replace("-", "_") for end in text.split(",") if end.strip()]
