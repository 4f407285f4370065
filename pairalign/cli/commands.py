"""align, search and all-vs-all."""

import argparse
import contextlib
import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TextIO

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.job import Job
from pairalign.cli import console
from pairalign.cli.scoring import describe, scoring_of
from pairalign.homology.pairing import Pairing
from pairalign.io import Record
from pairalign.model.numbers import as_count
from pairalign.output import render
from pairalign.output.sam import check_molecule

if TYPE_CHECKING:
    from pairalign.homology.search import Search

_TUNING = ("word_size", "threshold", "window", "ungapped_drop", "gapped_drop", "mask")
_SECONDS_TO_CONNECT = 10


def align(arguments: argparse.Namespace) -> None:
    """Every query with every target, or in pairs."""
    scoring = scoring_of(arguments)
    with _files(arguments) as (stream, target):
        queries: Any
        targets: Any
        if arguments.literal:
            queries = [Record("query", "", arguments.query, None)]
            targets = listed = [Record("target", "", arguments.target, None)]
        else:
            queries, targets = console.read_some(arguments.query), console.read_some(target)
        evalues = arguments.format == "blast6"
        pairing = Pairing(queries, targets, arguments.paired, arguments.strand, evalues, scoring)
        _report(pairing, arguments, stream, listed if arguments.literal else target)


def search(arguments: argparse.Namespace) -> None:
    """The best targets of each query."""
    from pairalign.homology.search import Request, Search, check_limits

    scoring = scoring_of(arguments)
    limits = check_limits(arguments.top or None, arguments.evalue, arguments.min_score)
    tuning = {name: getattr(arguments, name) for name in _TUNING}
    codes = arguments.genetic_code, arguments.database_genetic_code
    request = Request(
        limits, arguments.method, tuning, arguments.strand, arguments.translate, *codes
    )
    with _files(arguments) as (stream, target), _scheduler(arguments.scheduler) as client:
        queries = console.read_some(arguments.query)
        prepared = Search(queries, target, request, scoring, client)
        if prepared.is_database_empty:
            raise console.no_sequences(arguments.target)
        _report(prepared, arguments, stream, target)


def all_vs_all(arguments: argparse.Namespace) -> None:
    """A labelled table of scores or identities."""
    from pairalign.batch.named import collection_of, read_named, sample_of
    from pairalign.batch.scans import score_square
    from pairalign.batch.workers import Workers
    from pairalign.cli.square import identities, render_square

    scoring = scoring_of(arguments)
    with console.output_stream(
        arguments.output, [arguments.query, arguments.matrix or ""]
    ) as stream:
        named = list(read_named(console.read_some(arguments.query), "sequence"))
        sample = sample_of(named[:1000])
        molecule, settings = scoring.settle(sample, sample)
        aligner = Aligner(**settings.keywords())
        _announce(aligner, molecule, arguments, stream)
        measure = identities if arguments.value == "identity" else score_square
        with Workers(arguments.threads, console.progress_delay(arguments)) as workers:
            table = measure(Job(solver_of(aligner), workers), collection_of(named, "sequence"))
        stream.writelines(render_square([each.id for each in named], table, arguments))


def _scheduler(address: str | None) -> contextlib.AbstractContextManager[Any]:
    """A Dask client, if there is an address."""
    if address is None:
        return contextlib.nullcontext()
    try:
        client = importlib.import_module("distributed").Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    connected: contextlib.AbstractContextManager[Any] = client(address, timeout=_SECONDS_TO_CONNECT)
    return connected


@contextlib.contextmanager
def _files(arguments: argparse.Namespace) -> Iterator[tuple[TextIO, str]]:
    """The output, and the path of the targets."""
    is_literal = getattr(arguments, "literal", False)
    inputs = [] if is_literal else [arguments.query, arguments.target]
    if inputs == ["-", "-"]:
        raise ValueError("only one of the two inputs can be standard input")
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(
            console.output_stream(arguments.output, [*inputs, arguments.matrix or ""])
        )
        target = arguments.target
        if arguments.format == "sam" and not is_literal:  # its header needs a pass of its own
            target = stack.enter_context(console.rereadable(target))
        yield stream, target


def _report(
    prepared: "Pairing | Search", arguments: argparse.Namespace, stream: TextIO, targets: Any
) -> None:
    if arguments.format == "sam":
        check_molecule(prepared.molecule)
        targets = console.read_again(targets) if isinstance(targets, str) else targets
    threads = as_count("threads", arguments.threads, least=1)
    _announce(prepared.aligner, prepared.molecule, arguments, stream)
    results = prepared.results(threads, console.progress_delay(arguments))
    with contextlib.closing(results):  # stops the threads and clears the bar before any error shows
        stream.writelines(render(results, arguments.format, targets, console.wants_color(stream)))


def _announce(
    aligner: Aligner, molecule: str, arguments: argparse.Namespace, stream: TextIO
) -> None:
    if arguments.quiet:
        return
    if arguments.format == "text":
        stream.write(f"# {describe(aligner, molecule, arguments)}\n\n")
    else:
        console.say(describe(aligner, molecule, arguments))
