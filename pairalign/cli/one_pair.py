"""The input of the subcommands that study one pair."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment
from pairalign.batch.named import read_named, sample_of, tidied
from pairalign.batch.strand_check import BOTH_STRANDS, StrandCheck
from pairalign.cli.inputs import read_pair
from pairalign.cli.scoring import announce, scoring_of
from pairalign.hit import Hit, Target, make_hit
from pairalign.model.numbers import as_count
from pairalign.sequences.strands import strands_of

_NO_STRAND_FLAG = "reverse-complement one of them, or use align --strand both"


def announce_scoring(arguments: Namespace, *samples: bytes) -> tuple[str, dict[str, Any]]:
    """Say which scoring the flags and the letters call for. Returns the molecule and keywords."""
    molecule, settings = scoring_of(arguments).settle(*samples)
    announce(Aligner(**settings.keywords()), molecule, arguments)
    return molecule, settings.keywords()


def most_wanted(arguments: Namespace) -> int | None:
    """The limit that --top sets, if any. islice takes none above sys.maxsize."""
    return min(as_count("--top", arguments.top), sys.maxsize) or None


class Pair:
    """Two sequences, and the scoring for them as keywords of the library's calls."""

    def __init__(self, arguments: Namespace) -> None:
        self._arguments = arguments
        self.query, self.target = read_pair(arguments)
        (self._query,) = read_named(self.query, "query")
        (self._target,) = read_named(self.target, "target")
        samples = sample_of([self._query]), sample_of([self._target])
        self.molecule, self.options = announce_scoring(arguments, *samples)
        self.aligner = Aligner(**self.options)
        self._query, self._target = tidied(
            [self._query, self._target], solver_of(self.aligner).scheme
        )
        self.query = self.query._replace(sequence=self._query.letters)
        self.target = self.target._replace(sequence=self._target.letters)
        if self.molecule == "nucleotide" and getattr(arguments, "strand", "plus") == "plus":
            remedy = BOTH_STRANDS if "strand" in arguments else _NO_STRAND_FLAG
            StrandCheck(solver_of(self.aligner), remedy).look_at([(self._query, self._target)])

    def hit(self, alignment: Alignment) -> Hit:
        """An alignment of the two, with their names."""
        return make_hit(self.aligner, self._query, Target.of(self._target), alignment)

    def local_hits(self) -> Iterator[Hit]:
        """The best local hits on the strands that the flags ask for."""
        from pairalign.explore.stranded_hits import stranded_hits

        if self.aligner.mode != "local":
            raise ValueError(f"local hits need --mode local, not {self.aligner.mode}")
        limits = {"top": most_wanted(self._arguments), "min_score": self._arguments.min_score}
        strands = strands_of(self._arguments.strand, self.molecule)
        return stranded_hits(self.aligner, self._query, self._target, strands, **limits)
