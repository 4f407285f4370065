"""The commands optima, local-hits, significance, edit-distance, lcs, rescore and table."""

import decimal
import itertools
import json
import math
from argparse import Namespace
from typing import Any

from pairalign.cli.console import output_for, write_hits
from pairalign.cli.inputs import read_pair, read_rows
from pairalign.cli.one_pair import Pair, announce_scoring, most_wanted
from pairalign.explore import classics, rescoring, shuffling
from pairalign.explore.grid import grid_for
from pairalign.explore.optima import count_optimal, optimal_alignments
from pairalign.explore.table_view import TableView
from pairalign.output.names import cell
from pairalign.text.terminal import printable, say

_SIGNIFICANCE_FIELDS = ("score", "z_score", "p_value", "empirical_p_value", "location", "scale")


def optima(arguments: Namespace) -> None:
    """Write the alignments with the best score, or with --count their number."""
    top = most_wanted(arguments)
    with output_for(arguments) as stream:
        pair = Pair(arguments)
        if arguments.count:
            count = count_optimal(pair.query, pair.target, **pair.options)
            print(decimal.Decimal(count), file=stream)  # str() refuses an int of many digits.
            return
        found = optimal_alignments(pair.query, pair.target, **pair.options)
        write_hits(map(pair.hit, itertools.islice(found, top)), arguments.format, stream)
        if next(found, None) is not None:
            say(f"there are more than these {top}: see --top and --count")


def local_hits(arguments: Namespace) -> None:
    """Write local alignments that share no pair of letters, best first."""
    with output_for(arguments) as stream:
        pair = Pair(arguments)
        hits = pair.local_hits()
        first = next(hits, pair.query)  # A bare record is written as a query without a hit.
        write_hits(itertools.chain([first], hits), arguments.format, stream)


def significance(arguments: Namespace) -> None:
    """Print the score, z-score and p-values of a shuffle test."""
    with output_for(arguments) as stream:
        pair = Pair(arguments)
        result = shuffling.significance(
            pair.query,
            pair.target,
            shuffles=arguments.shuffles,
            seed=arguments.seed,
            threads=arguments.threads,
            **pair.options,
        )
        figures = {name: getattr(result, name) for name in _SIGNIFICANCE_FIELDS}
        if arguments.format == "jsonl":
            finite = {name: x if math.isfinite(x) else None for name, x in figures.items()}
            print(json.dumps(finite), file=stream)
        elif arguments.format == "tsv":
            for row in figures.keys(), figures.values():
                print(*row, sep="\t", file=stream)
        else:
            for name, value in figures.items():
                print(f"{name:<19}{value if name == 'score' else f'{value:.4g}'}", file=stream)


def edit_distance(arguments: Namespace) -> None:
    """Print the edit distance of two sequences."""
    with output_for(arguments) as stream:
        pair = read_pair(arguments)
        print(
            classics.edit_distance(*pair, arguments.max_distance, **_letter_options(arguments)),
            file=stream,
        )


def lcs(arguments: Namespace) -> None:
    """Print a longest common subsequence, on one line."""
    with output_for(arguments) as stream:
        common = classics.lcs(*read_pair(arguments), **_letter_options(arguments))
        print(printable(common), file=stream)


def rescore(arguments: Namespace) -> None:
    """Print the score of two aligned rows, or the sum of pairs of more."""
    with output_for(arguments) as stream:
        rows = arguments.rows
        if not arguments.literal:
            rows = [record for path in rows for record in read_rows(path)]
        if len(rows) < 2:
            raise ValueError("an alignment has two rows or more, and this has one")
        texts = (row if arguments.literal else row.sequence for row in rows)
        sample = "".join(texts).replace("-", "").encode("ascii", "replace")
        _, options = announce_scoring(arguments, sample, sample)
        if len(rows) == 2 and not arguments.sum_of_pairs:
            print(rescoring.rescore(rows[0], rows[1], **options), file=stream)
        else:
            print(rescoring.sum_of_pairs(rows, **options), file=stream)


def table(arguments: Namespace) -> None:
    """Print the dynamic-programming table with its arrows, or as TSV just its scores."""
    with output_for(arguments) as stream:
        pair = Pair(arguments)
        view = TableView(grid_for(pair.aligner, pair.query, pair.target), arguments.layer)
        if arguments.format == "text":
            stream.writelines(f"{line}\n" for line in view.lines())
            return
        print("", *map(cell, view.column_labels), sep="\t", file=stream)
        for letter, scores in zip(view.row_labels, view.scores, strict=True):
            print(cell(letter), *scores.tolist(), sep="\t", file=stream)


def _letter_options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("case_sensitive", "molecule", "iupac")}
