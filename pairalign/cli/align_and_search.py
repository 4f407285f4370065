"""align and search, which write their hits as they are found."""

import contextlib
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, TextIO

from pairalign.cli import console, inputs
from pairalign.cli.scoring import announce, scoring_of
from pairalign.hit_columns import HitStream
from pairalign.homology.pairing import Pairing
from pairalign.io.sequence_file import FilePath
from pairalign.model.numbers import as_count
from pairalign.output import check_columns
from pairalign.output.sam import check_molecule

if TYPE_CHECKING:
    from pairalign.homology.search import Search

_TUNING = ("word_size", "threshold", "window", "ungapped_drop", "gapped_drop", "mask")


def align(arguments: Namespace) -> None:
    """Every query with every target, or in pairs."""
    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    with _files(arguments) as (stream, path):
        queries, targets = inputs.read_sides(arguments, path)
        evalues = arguments.format == "blast6"
        how = arguments.paired, arguments.strand, evalues, arguments.composition
        pairing = Pairing(queries, targets, *how, scoring)
        _report(pairing, arguments, stream, path)


def search(arguments: Namespace) -> None:
    """The best targets of each query."""
    from pairalign.cli.scheduler import connect
    from pairalign.homology.search import Request, Search, check_limits

    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    limits = check_limits(arguments.top or None, arguments.evalue, arguments.min_score)
    tuning = {name: getattr(arguments, name) for name in _TUNING}
    codes = arguments.genetic_code, arguments.database_genetic_code
    hits = arguments.composition, arguments.per_target, arguments.circular
    request = Request(
        limits, arguments.method, tuning, arguments.strand, arguments.translate, *codes, *hits
    )
    with _files(arguments) as (stream, path), connect(arguments.scheduler) as client:
        prepared = Search(inputs.read_some(arguments.query), path, request, scoring, client)
        _report(prepared, arguments, stream, path)


def start(
    prepared: "Pairing | Search", arguments: Namespace, stream: TextIO | None = None
) -> HitStream:
    """Check the prepared work, announce its scoring, and return its results as they come."""
    if not isinstance(prepared, Pairing) and prepared.is_database_empty:
        raise inputs.no_sequences(arguments.target)
    if arguments.format == "sam":
        check_molecule(prepared.molecule)
    threads = as_count("threads", arguments.threads, least=1)
    announce(prepared.aligner, prepared.molecule, arguments, stream)
    return prepared.results(threads, console.progress_delay(arguments))


@contextlib.contextmanager
def _files(arguments: Namespace) -> Iterator[tuple[TextIO, FilePath]]:
    """The output, and the path of the targets, which SAM reads once more for its header."""
    reads_twice = arguments.format == "sam" and not arguments.literal
    keep = inputs.rereadable if reads_twice else contextlib.nullcontext
    with console.output_for(arguments, "two inputs") as stream, keep(arguments.target) as path:
        yield stream, path


def _report(
    prepared: "Pairing | Search", arguments: Namespace, stream: TextIO, path: FilePath
) -> None:
    targets = inputs.read_pair(arguments)[1:] if arguments.literal else inputs.read_again(path)
    # Closing the results stops the threads and clears the bar before any error shows.
    with contextlib.closing(start(prepared, arguments, stream)) as results:
        console.write_hits(results, arguments.format, stream, targets, arguments.columns)
