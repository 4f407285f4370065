"""align and search, which write their hits as they are found."""

import contextlib
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, TextIO

from pairalign.batch.align_records import Pairing
from pairalign.cli import console, inputs
from pairalign.cli.scoring import announce, scoring_of
from pairalign.hit_columns import HitStream
from pairalign.io.sequence_file import FilePath
from pairalign.model.numbers import as_count
from pairalign.output import check_columns
from pairalign.output.sam import check_molecule

if TYPE_CHECKING:
    from pairalign.homology.plan import Limits
    from pairalign.homology.run import Search

_TUNING = ("word_size", "threshold", "window", "ungapped_drop", "gapped_drop", "mask")


def align(arguments: Namespace) -> None:
    """Every query with every target, or in pairs."""
    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    with _files(arguments) as (stream, path):
        queries, targets = inputs.read_sides(arguments, path)
        pairing = Pairing(
            queries,
            targets,
            scoring,
            paired=arguments.paired,
            strand=arguments.strand,
            evalues=arguments.format == "blast6",
            composition=arguments.composition,
            places=arguments.format in ("sam", "paf"),
        )
        _report(pairing, arguments, stream, path)


def search(arguments: Namespace) -> None:
    """The best targets of each query."""
    from pairalign.cli.scheduler import connect
    from pairalign.homology.planning import Request
    from pairalign.homology.run import Search

    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    flags = vars(arguments)
    request = Request(
        limits=limits_of(arguments, arguments.top or None, arguments.min_score),
        tuning={name: flags[name] for name in _TUNING},
        **{name: flags[name] for name in Request._fields if name in flags},
    )
    with _files(arguments) as (stream, path), connect(arguments.scheduler) as client:
        queries = inputs.read_some(arguments.query, "query")
        prepared = Search.prepare(queries, path, request, scoring, client)
        _report(prepared, arguments, stream, path)


def limits_of(arguments: Namespace, top: int | None, min_score: float | None = None) -> "Limits":
    """The limits of a search, with the E-value that the flags ask for."""
    from pairalign.homology.planning import DEFAULT_MAX_EVALUE, check_limits

    is_given = isinstance(arguments.evalue, float)  # The flag's default is an int.
    return check_limits(top, arguments.evalue if is_given else DEFAULT_MAX_EVALUE, min_score)


def start(
    prepared: "Pairing | Search", arguments: Namespace, stream: TextIO | None = None
) -> HitStream:
    """Check the prepared work, announce its scoring, and return its results as they come."""
    if not isinstance(prepared, Pairing) and prepared.database.is_empty:
        raise inputs.no_sequences(arguments.target)
    chosen = prepared if isinstance(prepared, Pairing) else prepared.plan
    if arguments.format == "sam":
        check_molecule(chosen.molecule)
    threads = as_count("threads", arguments.threads, least=1)
    announce(chosen.aligner, chosen.molecule, arguments, stream)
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
