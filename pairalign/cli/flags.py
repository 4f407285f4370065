"""The flags of each command. `COMMANDS` in commands.py says which function serves which."""

import math
from argparse import REMAINDER, ArgumentParser, ArgumentTypeError, BooleanOptionalAction

from pairalign.cli.cores import usable_cores
from pairalign.model.modes import FREE_ENDS, GAP_SIDES, MODES
from pairalign.model.molecules import MOLECULES
from pairalign.model.presets import PRESETS
from pairalign.output import FORMATS

_GAPS_HELP = """\
gaps:
  A gap of k letters costs GAP_OPEN + (k - 1) * GAP_EXTEND, as in EMBOSS, parasail and
  Biopython. Costs are positive. BLAST's 11/1 is 12/1 here.
"""
_IUPAC_HELP = "a degenerate base of the query, such as R, N or I, matches its bases"
_FILES_HELP = "FASTA, FASTQ, CSV, TSV, GenBank, EMBL or bare letters, compressed or not; - is stdin"
_ONE_SEQUENCE_HELP = "a file with one sequence; - is stdin"
_ALIGNMENT_FORMATS = ("text", "pair", "fasta", "paf", "tsv", "jsonl")
_PICTURE_FORMATS = ("auto", "png", "svg")


def align(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help=_FILES_HELP)
    parser.add_argument("target", metavar="TARGET", help="likewise")
    parser.add_argument("--paired", action="store_true", help="query k with target k only")
    parser.add_argument("--literal", action="store_true", help="QUERY and TARGET are the letters")
    _add_reading(parser)
    _add_strand(parser, "plus", "; both takes the better one")
    _add_similarity(parser)
    _add_composition(parser)
    _add_scoring_and_output(parser, FORMATS)


def search(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("query", metavar="QUERY", help=_FILES_HELP)
    add("target", metavar="DATABASE", help="likewise; it may exceed the memory")
    add(
        "more_targets", metavar="DATABASE", nargs="*", default=(), help="more files of the database"
    )
    _add_reading(parser)
    add(
        "--method",
        default="exact",
        help="exact (the default); fast, for many queries, which may miss weak hits; blast; fasta",
    )
    add("--evalue", type=float, default=10, help="the highest to report (10)")
    add("--top", type=_parse_count, help="hits per query (500); 0 keeps all")
    add("--min-score", type=float, help="the lowest to report")
    add(
        "--per-target",
        type=_parse_count,
        metavar="N",
        help="alignments with one target on each strand; 0 keeps all",
    )
    add(
        "--copies-in",
        choices=("target", "query", "both"),
        help="whose letters they may not share (target); the others imply --per-target 0",
    )
    add(
        "--best-per-region",
        choices=("query", "target"),
        help="only the best hit for each stretch of that sequence, with every copy along it",
    )
    add("--circular", action="store_true", help="the targets are circles, such as plasmids")
    _add_composition(parser)
    _add_strand(parser, "both", "; each gives its own hits")
    add("--scheduler", metavar="ADDRESS", help="share the work out on a Dask cluster")
    _add_similarity(parser)
    add = parser.add_argument_group("translation").add_argument
    add("--translate", choices=("query", "database", "both"), help="in six frames")
    add("--genetic-code", type=_parse_count, default=1, metavar="N", help="the NCBI's number (1)")
    add("--database-genetic-code", type=_parse_count, metavar="N", help="if it differs")
    add = parser.add_argument_group("heuristics").add_argument
    add("--word-size", type=_parse_count, help="blast: 3 or 11; fasta: 2 or 6")
    add("--threshold", type=float, help="blast: the score of a neighbouring word (12)")
    add(
        "--window",
        type=_parse_count,
        help="blast: letters between two hits (60); 0 for single hits",
    )
    add("--ungapped-drop", type=float, help="the X-drop without gaps (12 or 22)")
    add("--gapped-drop", type=float, help="blast: the X-drop with gaps (64 or 110)")
    add("--mask", action=BooleanOptionalAction, help="keep low complexity from seeding (blast)")
    _add_scoring_and_output(parser, FORMATS)


def all_vs_all(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="FILE", help=_FILES_HELP)
    _add_reading(parser)
    parser.add_argument(
        "--value",
        choices=("score", "identity"),
        default="score",
        help="identity is matches over alignment length (default: score)",
    )
    parser.add_argument("--min-score", type=float, help="list only the pairs with this score")
    parser.add_argument(
        "--top", type=_parse_count, help="list only so many partners of each; 0 for all"
    )
    _add_strand(parser, "plus", "; both takes the one that scores better")
    _add_scoring_and_output(parser, ("tsv", "text", "jsonl"))


def edit_distance(parser: ArgumentParser) -> None:
    unscored_pair(parser)
    parser.add_argument(
        "--max-distance", type=_parse_count, help="stop beyond this many, and print one more"
    )


def profile(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="PROFILE", help="aligned FASTA, or PSI-BLAST's ASCII file")
    parser.add_argument("target", metavar="TARGETS", help=_FILES_HELP)
    _add_reading(parser)
    parser.add_argument("--top", type=_parse_count, default=500, help="the best (500); 0 keeps all")
    parser.add_argument("--pseudocount", type=float, help="for each letter in aligned FASTA")
    _add_scoring_and_output(parser, ("text", "fasta", "paf", "tsv", "jsonl"), has_profile=True)


def optima(parser: ArgumentParser) -> None:
    _add_pair(parser)
    parser.add_argument("--count", action="store_true", help="print only their number")
    parser.add_argument("--top", type=int, default=100, help="the most to list (100); 0 lists all")
    _add_scoring_and_output(parser, _ALIGNMENT_FORMATS)


def local_hits(parser: ArgumentParser) -> None:
    _add_pair(parser)
    _add_hit_limits(parser, "the most to list (10); 0 lists all", "plus")
    _add_scoring_and_output(parser, _ALIGNMENT_FORMATS)


def significance(parser: ArgumentParser) -> None:
    _add_pair(parser)
    parser.add_argument("--shuffles", type=int, default=1000, help="of the target (1000)")
    parser.add_argument("--seed", type=int, default=0, help="of the shuffles (0)")
    _add_scoring_and_output(parser, ("text", "tsv", "jsonl"))


def unscored_pair(parser: ArgumentParser) -> None:
    _add_pair(parser)
    parser.add_argument("--case-sensitive", action="store_true", help="tell a from A")
    parser.add_argument("--molecule", choices=MOLECULES, help="by default, symbols are compared")
    parser.add_argument("--iupac", action="store_true", help=_IUPAC_HELP)
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def rescore(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("rows", nargs="+", metavar="FILE", help="aligned FASTA; - is stdin")
    add("--literal", action="store_true", help="the arguments are the rows")
    add("--sum-of-pairs", action="store_true", help="even for two rows: a gap may face a gap")
    _add_scoring_and_output(parser, ("text",))


def table(parser: ArgumentParser, formats: tuple[str, ...] = ("text", "tsv")) -> None:
    _add_pair(parser)
    layers = "pair", "insertion", "deletion"
    parser.add_argument("--layer", choices=layers, help="only the alignments that end in this move")
    _add_scoring_and_output(parser, formats)


def plot_table(parser: ArgumentParser) -> None:
    table(parser, _PICTURE_FORMATS)


def plot_path(parser: ArgumentParser) -> None:
    _add_pair(parser)
    _add_scoring_and_output(parser, _PICTURE_FORMATS)


def dot_plot(parser: ArgumentParser) -> None:
    _add_pair(parser)
    parser.add_argument("--word", type=int, help="its length; chosen by default")
    parser.add_argument("--no-hits", action="store_true", help="only the dots, which is quicker")
    _add_hit_limits(parser, "the most hits to draw (10); 0 draws all", "both")
    _add_scoring_and_output(parser, _PICTURE_FORMATS)


def plot_hits(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help=_ONE_SEQUENCE_HELP)
    parser.add_argument("target", metavar="DATABASE", help="a file of sequences")
    _add_reading(parser)
    parser.add_argument("--evalue", type=float, default=10, help="the highest to draw (10)")
    parser.add_argument("--top", type=int, default=40, help="the most to draw (40)")
    _add_composition(parser)
    _add_scoring_and_output(parser, _PICTURE_FORMATS)


def _add_pair(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help=_ONE_SEQUENCE_HELP)
    parser.add_argument("target", metavar="TARGET", help="likewise")
    parser.add_argument("--literal", action="store_true", help="both are the letters instead")
    _add_reading(parser)


def _add_reading(parser: ArgumentParser) -> None:
    note = "Give a column once for all tables, or once for each input; auto finds it."
    add = parser.add_argument_group("reading", note).add_argument
    for flag, what in ("--sequence-column", "sequences"), ("--id-column", "names"):
        add(
            flag,
            action="append",
            metavar="COLUMN",
            help=f"the heading or number of a table's {what}",
        )
    add("--dot-as-stop", action="store_true", help="read . as the stop *, and not as a gap")


def _add_hit_limits(parser: ArgumentParser, top_help: str, strand: str) -> None:
    parser.add_argument("--top", type=int, default=10, help=top_help)
    parser.add_argument("--min-score", type=float, help="the lowest score of a hit")
    _add_strand(parser, strand)


def _add_similarity(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("similarity", "90, 90% and 0.9 are the same.").add_argument
    for name, what in (
        ("identity", "matches over alignment length"),
        ("query-coverage", "the share of the query that is aligned"),
        ("target-coverage", "the share of the target that is aligned"),
    ):
        add(f"--min-{name}", type=_parse_fraction, metavar="PERCENT", help=what)


def _add_composition(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-composition",
        dest="composition",
        action="store_false",
        help="do not allow for biased or repetitive sequence in E-values",
    )


def _add_strand(parser: ArgumentParser, default: str, note: str = "") -> None:
    parser.add_argument(
        "--strand",
        choices=("both", "plus", "minus"),
        default=default,
        help=f"of a nucleotide query{note} (default: {default})",
    )


def _add_scoring_and_output(
    parser: ArgumentParser, formats: tuple[str, ...], has_profile: bool = False
) -> None:
    parser.epilog = f"{parser.epilog}\n{_GAPS_HELP}"
    usual = "BLOSUM62 with gaps 12/1 for proteins, +2/-3 with 7/2 for nucleotides"
    default = "gaps cost 12/1" if has_profile else usual
    add = parser.add_argument_group("scoring", f"By default {default}.").add_argument
    add("--mode", choices=MODES, help="default: local")
    add(
        "--free-ends",
        type=_parse_ends,
        metavar="END,...",
        help=f"of semiglobal: {', '.join(FREE_ENDS)}",
    )
    add("--molecule", choices=MOLECULES, help="detected by default")
    if not has_profile:
        add("--iupac", action="store_true", help=_IUPAC_HELP)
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
    add("--gap-side", choices=GAP_SIDES, help="where a gap lies in a repeat (default: left)")
    add("--band", type=_parse_count, help="approximate: keep within this many diagonals")
    add(
        "--xdrop",
        type=float,
        help="approximate: in extend mode, drop cells this far below the best",
    )
    add("--case-sensitive", action="store_true", default=None, help="tell a from A")
    add = parser.add_argument_group("output and resources").add_argument
    add("--format", choices=formats, default=formats[0], help=f"default: {formats[0]}")
    if "blast6" in formats:
        add("--columns", metavar="NAME,...", help="of blast6, as BLAST names them (default: std)")
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add("-q", "--quiet", action="store_true", help="show no scoring, time estimate or progress bar")
    add("--threads", type=_parse_count, default=usable_cores(), help="default: all usable cores")
    add("--max-memory", type=_parse_size, metavar="SIZE", help="for each traceback (64M)")
    add("--backend", help="one that pairalign info lists")


def _parse_count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


def _parse_fraction(text: str) -> float:
    """A number over 1, or one with a percent sign, is a percentage."""
    number = text.removesuffix("%")
    try:
        # Shifting the decimal point gives the same float as typing the fraction would.
        is_percentage = number != text or float(number) > 1
        fraction = float(f"{float(number):.12f}e-2" if is_percentage else number)
    except ValueError:
        fraction = -1
    if not 0 <= fraction <= 1:
        raise ArgumentTypeError(f"{text!r} is not a percentage up to 100, or a fraction up to 1")
    return fraction


def _parse_size(text: str) -> int:
    number = text.upper().removesuffix("B")
    power = "KMGT".find(number[-1:] or "?") + 1
    try:
        size = float(number[:-1] if power else number) * 1024**power
    except ValueError:
        size = -1
    if not 0 <= size < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a size such as 500K, 64M or 2G")
    return int(size)


def _parse_ends(text: str) -> list[str]:
    return [end.strip().replace("-", "_") for end in text.split(",") if end.strip()]


def run(parser: ArgumentParser) -> None:
    """Add the flags of `run`, which passes all its arguments on to the program."""
    parser.add_argument(
        "words",
        nargs=REMAINDER,
        metavar="COMMAND...",
        help="the program and its arguments",
    )
