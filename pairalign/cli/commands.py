"""The table of commands, and the parser that is built from it."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

import pairalign
from pairalign.cli import flags
from pairalign.text.terminal import printable


class Command(NamedTuple):
    """A subcommand. It runs the function of its own name, with _ for -, in `cli/<module>.py`."""

    module: str
    add_flags: Callable[[argparse.ArgumentParser], None] | None
    summary: str
    examples: Sequence[str] = ()


_UNSCORED_EXAMPLES = ["--literal kitten sitting", "a.fasta b.fasta"]
_TEXTBOOK_EXAMPLE = "--literal HEAGAWGHEE PAWHEAE --matrix BLOSUM50 --gap 8"

COMMANDS = {
    "align": Command(
        "align_and_search",
        flags.align,
        "align every query with every target",
        [
            "a.fasta b.fasta",
            "a.fasta b.fasta --preset needle --format pair",
            _TEXTBOOK_EXAMPLE,
            "reads.fastq.gz windows.fasta --paired --strand both --format sam -o out.sam",
        ],
    ),
    "search": Command(
        "align_and_search",
        flags.search,
        "find each query's relatives in a database",
        [
            "queries.fasta proteins.fasta.gz",
            "queries.fasta proteins.fasta.gz --evalue 1e-3 --format blast6 -o hits.tsv",
            "queries.fasta proteins.fasta.gz --format blast6 --columns std,qcovs,stitle",
            "assembly.fasta genes.fasta --min-identity 90 --min-target-coverage 80 "
            "--best-per-region query",
            "reads.fastq genome.fasta --method fast --top 1 --format sam",
            "transcripts.fasta proteins.fasta --translate query",
        ],
    ),
    "all-vs-all": Command(
        "all_vs_all",
        flags.all_vs_all,
        "make a table of every sequence against every other",
        [
            "family.fasta",
            "family.fasta --mode global --value identity -o identities.tsv",
            "family.fasta --top 1",
        ],
    ),
    "optima": Command(
        "pair_reports",
        flags.optima,
        "list or count all the alignments with the best score",
        [
            "--literal GATTACA GCATGCT --mode global --match 1 --mismatch -1 --gap 1",
            "a.fasta b.fasta --count",
        ],
    ),
    "local-hits": Command(
        "pair_reports",
        flags.local_hits,
        "list local alignments that share no pair of letters",
        [
            "a.fasta b.fasta --top 5",
            "a.fasta b.fasta --top 0 --min-score 60 --strand both --format paf",
        ],
    ),
    "significance": Command(
        "pair_reports",
        flags.significance,
        "test a pair's score against shuffles",
        ["a.fasta b.fasta"],
    ),
    "edit-distance": Command(
        "pair_reports",
        flags.edit_distance,
        "count the edits between two sequences",
        _UNSCORED_EXAMPLES,
    ),
    "lcs": Command(
        "pair_reports", flags.unscored_pair, "find a longest common subsequence", _UNSCORED_EXAMPLES
    ),
    "rescore": Command(
        "pair_reports",
        flags.rescore,
        "score a given alignment; with more than two rows, the sum of pairs",
        [
            "aligned.fasta",
            "--literal CAATA CA-TC TAATA --match 2 --mismatch -1 --gap 2",
            "--literal -- -CAT GCAT",
        ],
    ),
    "table": Command(
        "pair_reports",
        flags.table,
        "print the table of a pair",
        [f"{_TEXTBOOK_EXAMPLE} --mode global"],
    ),
    "plot-table": Command(
        "pictures", flags.plot_table, "draw that table", [f"{_TEXTBOOK_EXAMPLE} -o table.svg"]
    ),
    "plot-path": Command(
        "pictures",
        flags.plot_path,
        "draw the path of the best alignment",
        ["a.fasta b.fasta --mode global -o path.png"],
    ),
    "dot-plot": Command(
        "pictures",
        flags.dot_plot,
        "draw the words that two sequences share, and their local hits",
        ["a.fasta b.fasta -o dots.png", "a.fasta b.fasta --no-hits --word 16 -o dots.svg"],
    ),
    "plot-hits": Command(
        "pictures",
        flags.plot_hits,
        "search a database, and draw the hits along the query",
        ["query.fasta proteins.fasta.gz -o hits.png"],
    ),
    "profile": Command(
        "profile",
        flags.profile,
        "align a position-specific scoring matrix with every target",
        ["aligned.fasta b.fasta", "family.pssm proteins.fasta.gz --top 20 --format tsv"],
    ),
    "run": Command(
        "running",
        flags.run,
        "run a Python program with the drop-ins for parasail and Biopython",
        ["python script.py", "clinker clusters/*.gbk"],
    ),
    "info": Command("about", None, "show the version, the back ends and the matrices"),
    "demo": Command("about", None, "search the bundled proteins, and time the scan"),
}


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Parse the command line, with the subcommand's name as `command`. Errors and --help exit."""
    summary = "Exact pairwise sequence alignment on SIMD."
    parser = _Parser(prog="pairalign", description=summary, formatter_class=_formatter)
    parser.add_argument("--version", action="version", version=f"pairalign {pairalign.__version__}")
    # Shared code reads these, also for the commands that do not have them.
    parser.set_defaults(
        query=None,
        target=None,
        more_targets=(),
        rows=(),
        literal=False,
        sequence_column=None,
        id_column=None,
        dot_as_stop=False,
        preset=None,
        iupac=False,
        matrix=None,
        match=None,
        mismatch=None,
    )
    subparsers = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    # Only the named command's parser is built, as building them all would slow every start.
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        _, add_flags, summary, examples = COMMANDS[name]
        lines = "".join(f"  pairalign {name} {example}\n" for example in examples)
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"examples:\n{lines}" if examples else None,
            formatter_class=_formatter,
            allow_abbrev=False,  # so that a new flag never breaks a script
        )
        subparser.set_defaults(command=name)
        if add_flags:
            add_flags(subparser)
    return parser.parse_args(words)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if re.match(r"unrecognized arguments: -+[A-Z]", message):
            message += "; put -- before rows that start with a gap"
        self.exit(2, f"{self.prog}: error: {printable(message)} (see {self.prog} --help)\n")


def _formatter(prog: str) -> argparse.HelpFormatter:
    """Give argparse the terminal's width, which it would otherwise find through a slow import."""
    try:
        width = os.get_terminal_size().columns or 80
    except OSError:
        width = 80
    return argparse.RawDescriptionHelpFormatter(prog, width=width - 2)
