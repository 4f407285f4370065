"""The subcommands that go beyond one best alignment, and their flags."""

from argparse import ArgumentParser
from collections.abc import Callable

_ALIGNMENT_FORMATS = ("text", "pair", "fasta", "paf", "tsv", "jsonl")
_PICTURE_FORMATS = ("auto", "png", "svg")
_ONE_SEQUENCE = "a file with one sequence; - is stdin"


def add_explore_commands(
    command: Callable[..., ArgumentParser],
    add_shared: Callable[[ArgumentParser, tuple[str, ...]], None],
) -> None:
    """Register them with `build_parser`'s factory, and its function for the shared flags."""

    def on_pair(name: str, module: str, summary: str, *examples: str) -> ArgumentParser:
        parser = command(name, module, summary, *examples)
        parser.add_argument("query", metavar="QUERY", help=_ONE_SEQUENCE)
        parser.add_argument("target", metavar="TARGET", help="likewise")
        parser.add_argument("--literal", action="store_true", help="both are the letters instead")
        return parser

    parser = on_pair(
        "optima",
        "explore",
        "list or count all the alignments with the best score",
        "--literal GATTACA GCATGCT --mode global --match 1 --mismatch -1 --gap 1",
        "a.fasta b.fasta --count",
    )
    parser.add_argument("--count", action="store_true", help="print only their number")
    parser.add_argument("--top", type=int, default=100, help="the most to list (100); 0 lists all")
    add_shared(parser, _ALIGNMENT_FORMATS)

    parser = on_pair(
        "local-hits",
        "explore",
        "list local alignments that share no pair of letters",
        "a.fasta b.fasta --top 5",
        "a.fasta b.fasta --top 0 --min-score 60 --strand both --format paf",
    )
    _add_local_hits(parser, "the most to list (10); 0 lists all", "plus")
    add_shared(parser, _ALIGNMENT_FORMATS)

    parser = on_pair(
        "significance", "explore", "test a pair's score against shuffles", "a.fasta b.fasta"
    )
    parser.add_argument("--shuffles", type=int, default=1000, help="of the target (1000)")
    parser.add_argument("--seed", type=int, default=0, help="of the shuffles (0)")
    add_shared(parser, ("text", "tsv", "jsonl"))

    for name, summary in (
        ("edit-distance", "count the edits between two sequences"),
        ("lcs", "find a longest common subsequence"),
    ):
        parser = on_pair(name, "explore", summary, "--literal kitten sitting", "a.fasta b.fasta")
        parser.add_argument("--case-sensitive", action="store_true", help="tell a from A")
        parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")

    parser = command(
        "rescore",
        "explore",
        "score a given alignment; with more than two rows, the sum of pairs",
        "aligned.fasta",
        "--literal CAATA CA-TC TAATA --match 2 --mismatch -1 --gap 2",
        "--literal -- -CAT GCAT",
    )
    parser.add_argument("rows", nargs="+", metavar="FILE", help="aligned FASTA; - is stdin")
    parser.add_argument("--literal", action="store_true", help="the arguments are the rows")
    parser.add_argument(
        "--sum-of-pairs", action="store_true", help="even for two rows: a gap may face a gap"
    )
    add_shared(parser, ("text",))

    example = "--literal HEAGAWGHEE PAWHEAE --matrix BLOSUM50 --gap 8"
    for name, module, summary, flags, formats in (
        ("table", "explore", "print the table of a pair", "--mode global", ("text", "tsv")),
        ("plot-table", "pictures", "draw that table", "-o table.svg", _PICTURE_FORMATS),
    ):
        parser = on_pair(name, module, summary, f"{example} {flags}")
        parser.add_argument(
            "--layer",
            choices=("pair", "insertion", "deletion"),
            help="only the alignments that end in this move",
        )
        add_shared(parser, formats)

    parser = on_pair(
        "plot-path",
        "pictures",
        "draw the path of the best alignment",
        "a.fasta b.fasta --mode global -o path.png",
    )
    add_shared(parser, _PICTURE_FORMATS)

    parser = on_pair(
        "dot-plot",
        "pictures",
        "draw the words that two sequences share, and their local hits",
        "a.fasta b.fasta -o dots.png",
        "a.fasta b.fasta --no-hits --word 16 -o dots.svg",
    )
    parser.add_argument("--word", type=int, help="its length; chosen by default")
    parser.add_argument("--no-hits", action="store_true", help="only the dots, which is quicker")
    _add_local_hits(parser, "the most hits to draw (10); 0 draws all", "both")
    add_shared(parser, _PICTURE_FORMATS)

    parser = command(
        "plot-hits",
        "pictures",
        "search a database, and draw the hits along the query",
        "query.fasta proteins.fasta.gz -o hits.png",
    )
    parser.add_argument("query", metavar="QUERY", help=_ONE_SEQUENCE)
    parser.add_argument("target", metavar="DATABASE", help="a file of sequences")
    parser.add_argument("--evalue", type=float, default=10, help="the highest to draw (10)")
    parser.add_argument("--top", type=int, default=40, help="the most to draw (40)")
    add_shared(parser, _PICTURE_FORMATS)


def _add_local_hits(parser: ArgumentParser, top_help: str, strand: str) -> None:
    parser.add_argument("--top", type=int, default=10, help=top_help)
    parser.add_argument("--min-score", type=float, help="the lowest score of a hit")
    parser.add_argument(
        "--strand",
        choices=("both", "plus", "minus"),
        default=strand,
        help=f"of a nucleotide query (default: {strand})",
    )
