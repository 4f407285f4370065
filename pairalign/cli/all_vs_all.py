"""all-vs-all: a table of every sequence against every other."""

import itertools
import json
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.identities import identity_square
from pairalign.batch.strand_check import StrandCheck
from pairalign.cli import console, inputs
from pairalign.cli.pair_list import pair_lines
from pairalign.cli.scoring import announce, scoring_of
from pairalign.model.alphabets import UNKNOWN
from pairalign.output.names import Speller
from pairalign.parallel.job import Job
from pairalign.parallel.scans import score_square, score_table
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.sources import SequenceStream, joined
from pairalign.sequences.strands import strands_of
from pairalign.sequences.strays import warn_of_nucleotides


def all_vs_all(arguments: Namespace) -> None:
    """A labelled table of scores or identities, or with a cutoff a list of pairs."""
    scoring = scoring_of(arguments)
    with console.output_for(arguments) as stream:
        given = SequenceStream(inputs.read_some(arguments.query, "sequence"))
        molecule, settings = scoring.settle(given.sample, given.sample)
        aligner = Aligner(**settings.keywords())
        strands = strands_of(arguments.strand, molecule)
        announce(aligner, molecule, arguments, stream)
        solver = solver_of(aligner)
        sequences = joined(given.cleaned(solver.ignored_characters))
        if molecule == "protein" and arguments.molecule is None:
            warn_of_nucleotides(sequences, "sequence")
        with Workers(arguments.threads, console.progress_delay(arguments)) as workers:
            job, ids = Job(solver, workers), list(sequences.id_column())
            if "-" in strands:  # An error must count positions along the sequence as given.
                sequences.check_letters(job.scheme, "query")
            if arguments.min_score is None and arguments.top is None:
                lines = _lines(ids, _table(job, sequences, strands, arguments.value), arguments)
            else:
                lines = pair_lines(job, sequences, strands, arguments)
        if molecule == "nucleotide" and strands == ("+",):
            pairs = itertools.combinations(map(sequences.record, range(len(sequences))), 2)
            StrandCheck(solver).look_at(pairs, sequences.residues**2 / 2)
        stream.writelines(lines)


def _table(job: Job, given: SequenceBatch, strands: tuple[str, ...], value: str) -> NDArray[Any]:
    """The scores or identities. A row's sequence is the query, on the strand that scores best."""
    queries = list(map(given.on_strand, strands))
    if value == "identity":
        is_symmetric = job.scheme.is_symmetric and ("-" not in strands or _is_reversible(job))
        return identity_square(job, queries, given, is_symmetric)
    table, *others = (
        score_square(job, given) if rows is given else score_table(job, rows, given)
        for rows in queries
    )
    return np.maximum(table, others[0], out=table) if others else table


def _is_reversible(job: Job) -> bool:
    """Whether a pair keeps its score when both sequences are reverse-complemented."""
    settings, scheme = job.solver.settings, job.scheme
    ends, mirrored_ends = (set(each.free_ends or ()) for each in (settings, settings.mirrored()))
    bases = b"ACGT".translate(scheme.code_of)  # backward, these are their complements
    if settings.mode == "extend" or ends != mirrored_ends or UNKNOWN in bases:
        return False
    scores = [scheme.substitution(query, target) for query in bases for target in bases]
    return scores == scores[::-1]


def _lines(ids: list[str], table: NDArray[Any], arguments: Namespace) -> Iterator[str]:
    """A row for each query, or in jsonl a line for each pair."""
    if arguments.format == "jsonl":
        for name, row in zip(ids, table, strict=True):
            for other, value in zip(ids, row.tolist(), strict=True):
                fields = {"query_id": name, "target_id": other, arguments.value: value}
                yield json.dumps(fields) + "\n"
        return
    names = list(map(Speller(arguments.format), ids))
    show = "{:.4f}".format if arguments.value == "identity" else str
    rows = ([name, *map(show, row.tolist())] for name, row in zip(names, table, strict=True))
    if arguments.format == "tsv":
        yield "\t".join(["id", *names]) + "\n"
        yield from ("\t".join(row) + "\n" for row in rows)
        return
    # The widths come from the numbers, as all the rows would take many times their memory as text.
    name_width = max(map(len, names))
    widths = [
        max(map(len, [name, *map(show, np.unique(column).tolist())]))
        for name, column in zip(names, table.T, strict=True)
    ]
    for name, *values in itertools.chain([["", *names]], rows):
        yield "  ".join([name.ljust(name_width), *map(str.rjust, values, widths)]) + "\n"
