"""The input of the subcommands that study one pair."""

import argparse
import contextlib
import heapq
import itertools
from collections.abc import Iterator
from typing import Any, TextIO

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment
from pairalign.batch.named import read_named, sample_of
from pairalign.cli import console
from pairalign.cli.scoring import describe, scoring_of
from pairalign.hit import Hit, Target, make_hit
from pairalign.io import Record
from pairalign.model.molecules import strands_of
from pairalign.model.numbers import as_count
from pairalign.model.sequences import check_letters


def output_for(
    arguments: argparse.Namespace, paths: list[str] | None = None
) -> contextlib.AbstractContextManager[TextIO]:
    """The output, which is none of these inputs: by default the query and the target."""
    inputs = (
        [] if getattr(arguments, "literal", False) else paths or [arguments.query, arguments.target]
    )
    if inputs.count("-") > 1:
        raise ValueError("only one of the inputs can be standard input")
    return console.output_stream(
        arguments.output, [*inputs, getattr(arguments, "matrix", "") or ""]
    )


def read_one(path: str) -> Record:
    """The only record of a file."""
    first, *others = itertools.islice(console.read_some(path), 2)
    if others:
        raise ValueError(
            f"{console.file_name(path)}: this command takes one sequence, and the file has more"
        )
    return first


def read_pair(arguments: argparse.Namespace) -> tuple[Record, Record]:
    """The query and the target."""
    if arguments.literal:
        return Record("query", "", arguments.query, None), Record(
            "target", "", arguments.target, None
        )
    return read_one(arguments.query), read_one(arguments.target)


def announce_scoring(
    arguments: argparse.Namespace, query_sample: bytes, target_sample: bytes
) -> tuple[str, dict[str, Any]]:
    """Say which scoring the flags and the letters call for. Returns the molecule and keywords."""
    molecule, settings = scoring_of(arguments).settle(query_sample, target_sample)
    if not arguments.quiet:
        console.say(describe(Aligner(**settings.keywords()), molecule, arguments))
    return molecule, settings.keywords()


def most_wanted(arguments: argparse.Namespace) -> int | None:
    """The limit that --top sets, if any."""
    return min(as_count("--top", arguments.top), 2**31 - 1) or None


class Pair:
    """Two sequences, and the scoring for them as keywords of the library's calls."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self.query, self.target = read_pair(arguments)
        (self._named,) = read_named(self.query, "query")
        (self._target,) = read_named(self.target, "target")
        samples = sample_of([self._named]), sample_of([self._target])
        self.molecule, self.options = announce_scoring(arguments, *samples)
        self.aligner = Aligner(**self.options)

    def hit(self, alignment: Alignment, strand: str = "+") -> Hit:
        """An alignment of the two, with their names."""
        return make_hit(self.aligner, self._named, Target.of(self._target), alignment, strand)

    def local_hits(self) -> Iterator[Hit]:
        """The best of those on the strands asked for."""
        from pairalign.explore.local_hits import local_alignments

        options = dict(self.options)
        if (mode := options.pop("mode")) != "local":
            raise ValueError(f"local hits need --mode local, not {mode}")
        if self._arguments.min_score is not None:
            options["min_score"] = self._arguments.min_score
        top = most_wanted(self._arguments)
        # So that an error counts positions along the query as given.
        check_letters(
            solver_of(self.aligner).scheme, self.query.sequence, "the query", is_query=True
        )

        def on_strand(strand: str) -> Iterator[Hit]:
            found = local_alignments(self._named.on_strand(strand), self.target, top=top, **options)
            return (self.hit(alignment, strand) for alignment in found)

        strands = map(on_strand, strands_of(self._arguments.strand, self.molecule))
        return itertools.islice(heapq.merge(*strands, key=lambda hit: -hit.score), top)
