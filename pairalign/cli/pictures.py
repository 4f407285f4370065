"""The commands plot-table, plot-path, dot-plot and plot-hits."""

import functools
import os
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from pairalign.cli import console
from pairalign.cli.inputs import read_one
from pairalign.cli.one_pair import Pair
from pairalign.cli.scoring import scoring_of
from pairalign.explore import tables
from pairalign.explore.plots import alignment_path, canvas, dots, hit_bars
from pairalign.hit import Hit
from pairalign.sequences.strands import strands_of
from pairalign.text.terminal import say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MIN_CELLS_FOR_SLOW_NOTE = 2e9


def _picture_command(draw: Callable[[Namespace], "Figure"]) -> Callable[[Namespace], None]:
    """Make a command that checks its output before any work is done, then draws and writes it."""

    @functools.wraps(draw)
    def run(arguments: Namespace) -> None:
        format = arguments.format
        if format == "auto":
            format = os.path.splitext(arguments.output or "")[1][1:].lower()
        if format not in ("png", "svg"):
            raise ValueError("give -o a name that ends in .png or .svg, or choose with --format")
        canvas.require_matplotlib()
        with console.output_for(arguments) as stream:
            if stream.isatty():
                raise ValueError("a terminal cannot show the picture: name a file with -o")
            stream.buffer.write(canvas.render(draw(arguments), format))

    return run


@_picture_command
def plot_table(arguments: Namespace) -> "Figure":
    """Draw the dynamic-programming table as a heat map."""
    pair = Pair(arguments)
    return tables.table(pair.query, pair.target, **pair.options).plot(arguments.layer)


@_picture_command
def plot_path(arguments: Namespace) -> "Figure":
    """Draw the path of the best alignment."""
    pair = Pair(arguments)
    return alignment_path.plot_path(pair.hit(pair.aligner.align(pair.query, pair.target)))


@_picture_command
def dot_plot(arguments: Namespace) -> "Figure":
    """Draw the words that the pair shares, with its local alignments over them."""
    pair = Pair(arguments)
    m, n = len(pair.query.sequence), len(pair.target.sequence)
    dots.check_lengths(m, n)
    if m * n > _MIN_CELLS_FOR_SLOW_NOTE and not (arguments.no_hits or arguments.quiet):
        say("finding the local hits of so long a pair takes a while; --no-hits skips them")
    hits = () if arguments.no_hits else pair.local_hits()
    is_plus_only = strands_of(arguments.strand, pair.molecule) == ("+",)  # as for any protein
    return dots.dot_plot(
        pair.query,
        pair.target,
        hits,
        word=arguments.word,
        strand="plus" if is_plus_only else arguments.strand,
        case_sensitive=pair.aligner.case_sensitive,
    )


@_picture_command
def plot_hits(arguments: Namespace) -> "Figure":
    """Search a database, and draw the hits along the query."""
    from pairalign.cli.align_and_search import limits_of, start
    from pairalign.homology.planning import Request
    from pairalign.homology.run import Search
    from pairalign.sequences.sources import read_batches

    top = hit_bars.check_top(arguments.top)
    request = Request(limits_of(arguments, top), composition=arguments.composition)
    query = read_batches(read_one(arguments.query), "query")
    search = Search.prepare(query, arguments.target, request, scoring_of(arguments))
    hits = [result for result in start(search, arguments) if isinstance(result, Hit)]
    return hit_bars.plot_hits(hits, top=top)
