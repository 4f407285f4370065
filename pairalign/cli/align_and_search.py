"""align and search, which write their hits as they are found."""

import contextlib
import itertools
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TextIO

from pairalign.batch.align_records import Pairing
from pairalign.cli import console, inputs
from pairalign.cli.scoring import announce, scoring_of
from pairalign.hit_stream import HitStream
from pairalign.homology.limits import DEFAULT_MAX_EVALUE, DEFAULT_TOP, Limits, Similarity
from pairalign.io.sequence_file import FilePath
from pairalign.model.numbers import as_count
from pairalign.output import check_columns
from pairalign.output.sam import check_molecule
from pairalign.text.terminal import say

if TYPE_CHECKING:
    from pairalign.homology.run import Search

_SECONDS_WORTH_A_NOTICE = 30
_TUNING = ("word_size", "threshold", "window", "ungapped_drop", "gapped_drop", "mask")


def align(arguments: Namespace) -> None:
    """Every query with every target, or in pairs."""
    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    with _files(arguments) as (stream, paths):
        queries, targets = inputs.read_sides(arguments, paths[0])
        pairing = Pairing(
            queries,
            targets,
            scoring,
            paired=arguments.paired,
            strand=arguments.strand,
            similarity=_similarity(arguments),
            evalues=arguments.format == "blast6",
            composition=arguments.composition,
            places=arguments.format in ("sam", "paf"),
        )
        _report(pairing, arguments, stream, paths)


def search(arguments: Namespace) -> None:
    """The best targets of each query."""
    from pairalign.cli.scheduler import connect
    from pairalign.homology.planning import Request
    from pairalign.homology.run import Search

    arguments.columns = check_columns(arguments.columns, arguments.format)
    scoring = scoring_of(arguments)
    flags = vars(arguments)
    request = Request(
        limits=limits_of(
            arguments, DEFAULT_TOP if arguments.top is None else arguments.top or None
        ),
        tuning={name: flags[name] for name in _TUNING},
        **{name: flags[name] for name in Request._fields if flags.get(name) is not None},
    )
    with _files(arguments) as (stream, paths), connect(arguments.scheduler) as client:
        queries = inputs.read_some(arguments.query, "query")
        if arguments.more_targets:
            inputs.refuse_empty_files(paths)
        database: Any = paths if arguments.more_targets else paths[0]
        _report(
            Search.prepare(queries, database, request, scoring, client), arguments, stream, paths
        )


def limits_of(arguments: Namespace, top: int | None) -> Limits:
    """The limits of a search that the flags ask for."""
    is_given = isinstance(arguments.evalue, float)  # The flag's default is an int.
    evalue = arguments.evalue if is_given else DEFAULT_MAX_EVALUE
    return Limits.checked(
        top, evalue, getattr(arguments, "min_score", None), _similarity(arguments)
    )


def _similarity(arguments: Namespace) -> Similarity:
    return Similarity.checked(*(vars(arguments).get(f"min_{name}") for name in Similarity._fields))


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
    if not isinstance(prepared, Pairing):
        notice = prepared.slow_search_notice(threads, _SECONDS_WORTH_A_NOTICE)
        if notice and not arguments.quiet:
            say(notice)
    return prepared.results(threads, console.progress_delay(arguments))


@contextlib.contextmanager
def _files(arguments: Namespace) -> Iterator[tuple[TextIO, list[FilePath]]]:
    """The output, and the paths of the targets, which SAM reads once more for its header."""
    reads_twice = arguments.format == "sam" and not arguments.literal
    with console.output_for(arguments, "two inputs") as stream, contextlib.ExitStack() as copies:
        paths = [arguments.target, *arguments.more_targets]
        if reads_twice:
            paths = [copies.enter_context(inputs.rereadable(path)) for path in paths]
        yield stream, paths


def _report(
    prepared: "Pairing | Search", arguments: Namespace, stream: TextIO, paths: list[FilePath]
) -> None:
    in_files = itertools.chain.from_iterable(map(inputs.read_again, paths))
    targets = inputs.read_pair(arguments)[1:] if arguments.literal else in_files
    # Closing the results stops the threads and clears the bar before any error shows.
    with contextlib.closing(start(prepared, arguments, stream)) as results:
        console.write_hits(results, arguments.format, stream, targets, arguments.columns)
