"""The input of the subcommands that study one pair."""

import dataclasses
import heapq
import itertools
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from pairalign.aligner import Aligner, solver_of
from pairalign.alignment import Alignment, within
from pairalign.batch.strand_check import BOTH_STRANDS, StrandCheck
from pairalign.cli.inputs import read_pair
from pairalign.cli.scoring import announce, scoring_of
from pairalign.hit import Hit
from pairalign.mapping_quality import estimated_evalue, may_be_chance
from pairalign.model.encoding import check_letters
from pairalign.model.numbers import as_count
from pairalign.sequences.sources import SequenceStream, read_batches
from pairalign.sequences.strands import reverse_complement, strands_of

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
        batches = map(read_batches, read_pair(arguments), ("query", "target"))
        sides = list(map(SequenceStream, batches))
        self.molecule, self.options = announce_scoring(arguments, *(side.sample for side in sides))
        self.aligner = Aligner(**self.options)
        solver = solver_of(self.aligner)
        cleaned = (next(side.cleaned(solver.ignored_characters)) for side in sides)
        self.query, self.target = (batch.record(0) for batch in cleaned)
        if self.molecule == "nucleotide" and getattr(arguments, "strand", "plus") == "plus":
            remedy = BOTH_STRANDS if "strand" in arguments else _NO_STRAND_FLAG
            StrandCheck(solver, remedy).look_at([(self.query, self.target)])

    def hit(self, alignment: Alignment, strand: str = "+") -> Hit:
        """An alignment of the two, with their names."""
        query, target = self.query, self.target
        hit = Hit(
            query_id=query.id,
            query_index=0,
            query_sequence=query.sequence,
            query_quality=query.quality,
            query_description=query.description,
            target_id=target.id,
            target_index=0,
            target_length=len(target.sequence),
            target_description=target.description,
            _target_letters=target.sequence.encode() if self.aligner.mode == "semiglobal" else None,
            strand=strand,
            alignment=within(alignment, (len(query.sequence), len(target.sequence))),
            aligner=self.aligner,
        )
        evalue = estimated_evalue(hit, alignment, self.molecule, hit.target_length)
        return dataclasses.replace(hit, _is_ambiguous=bool(may_be_chance(hit, evalue)))

    def local_hits(self) -> Iterator[Hit]:
        """The best local hits on the strands that the flags ask for, merged best first."""
        from pairalign.explore.local_hits import local_alignments

        if self.aligner.mode != "local":
            raise ValueError(f"local hits need --mode local, not {self.aligner.mode}")
        limits = {"top": most_wanted(self._arguments), "min_score": self._arguments.min_score}
        strands, given = strands_of(self._arguments.strand, self.molecule), self.query.sequence
        # An error must count positions along the query as given.
        check_letters(solver_of(self.aligner).scheme, given, "the query", is_query=True)

        def on_strand(strand: str) -> Iterator[Hit]:
            query = given if strand == "+" else reverse_complement(given)
            found = local_alignments(query, self.target.sequence, **self.options | limits)
            return (self.hit(alignment, strand) for alignment in found)

        merged = heapq.merge(*map(on_strand, strands), key=lambda hit: -hit.score)
        return itertools.islice(merged, limits["top"])
