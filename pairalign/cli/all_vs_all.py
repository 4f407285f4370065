"""all-vs-all: a table of every sequence against every other."""

import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.identities import identity_square
from pairalign.batch.job import Job
from pairalign.batch.named import SAMPLED_SEQUENCES, collection_of, read_named, sample_of
from pairalign.batch.scans import score_square
from pairalign.batch.workers import Workers
from pairalign.cli import console, inputs
from pairalign.cli.scoring import announce, scoring_of
from pairalign.output.names import cell


def all_vs_all(arguments: Namespace) -> None:
    """A labelled table of scores or identities."""
    scoring = scoring_of(arguments)
    with console.output_for(arguments) as stream:
        named = list(read_named(inputs.read_some(arguments.query), "sequence"))
        sample = sample_of(named[:SAMPLED_SEQUENCES])
        molecule, settings = scoring.settle(sample, sample)
        aligner = Aligner(**settings.keywords())
        announce(aligner, molecule, arguments, stream)
        measure = identity_square if arguments.value == "identity" else score_square
        with Workers(arguments.threads, console.progress_delay(arguments)) as workers:
            table = measure(Job(solver_of(aligner), workers), collection_of(named, "sequence"))
        stream.writelines(_lines([each.id for each in named], table, arguments))


def _lines(ids: list[str], table: NDArray[Any], arguments: Namespace) -> Iterator[str]:
    """A row for each query, or in jsonl a line for each pair."""
    if arguments.format == "jsonl":
        for name, row in zip(ids, table, strict=True):
            for other, value in zip(ids, row.tolist(), strict=True):
                fields = {"query_id": name, "target_id": other, arguments.value: value}
                yield json.dumps(fields) + "\n"
        return
    names = list(map(cell, ids))
    show = "{:.4f}".format if arguments.value == "identity" else str
    rows = ([name, *map(show, row.tolist())] for name, row in zip(names, table, strict=True))
    if arguments.format == "tsv":
        yield "\t".join(["id", *names]) + "\n"
        yield from ("\t".join(row) + "\n" for row in rows)
        return
    lines = [["", *names], *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *values in lines:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, values, widths[1:])]) + "\n"
