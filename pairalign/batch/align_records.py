"""Aligning two streams of named sequences."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Generator, Iterator
from typing import Unpack

import numpy as np

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.pair_hits import PairAligner
from pairalign.batch.pair_streams import Pairs, each_with_each, in_step
from pairalign.batch.rotation_check import RotationCheck
from pairalign.batch.strand_check import StrandCheck
from pairalign.hit_columns import HitColumns
from pairalign.hit_stream import Hits, HitStream
from pairalign.homology.limits import Similarity
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_count, as_flag, as_switch
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.coordinates import SIDES
from pairalign.sequences.sources import SequenceStream, Source, joined, read_batches
from pairalign.sequences.strands import strands_of
from pairalign.sequences.strays import warn_of_nucleotides


@shows_options
def align_records(
    queries: Source,
    targets: Source,
    *,
    paired: bool = False,
    strand: str = "plus",
    min_identity: float | None = None,
    min_query_coverage: float | None = None,
    min_target_coverage: float | None = None,
    evalues: bool = False,
    composition: bool = True,
    threads: int = 1,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> Hits:
    """Align every query with every target, keeping their names for `write`.

    Args:
        queries, targets: One sequence, a collection, or the `pathlib.Path` of a file or a list of
            them. Queries are streamed.
        paired: Align each query with the target at the same position, and stream both.
        strand: For nucleotides, "plus", "minus", or "both" for the better of the two. With "plus",
            one warning says if a pair is seen to be far better on the other.
        min_identity, min_query_coverage, min_target_coverage: Fractions from 0 to 1. A pair whose
            best alignment falls short of one is left out.
        evalues: Fill in bit scores and E-values, with each target as a database of its own.
        composition: Let those allow for biased and repetitive sequence, as `search` does.
        threads: How many to use.
        progress: Show a bar on standard error.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        A `Hit` for each pair, in input order, computed a few thousand at a time. `.to_dict()`
        gives them all as columns.

    Raises:
        ValueError, TypeError: An argument is wrong, or the two sides are different molecules.
        OSError, FormatError: A file cannot be read.

    >>> hit = next(align_records({"read": "TGTAATC"}, {"gene": "CCGATTACA"}, strand="both"))
    >>> hit.query_id, hit.strand, hit.target_start
    ('read', '-', 2)
    """
    prepared = Pairing(
        read_batches(queries, "query"),
        read_batches(targets, "target"),
        ScoringRequest(mode, given_options(**options)),
        paired=as_switch("paired", paired),
        strand=strand,
        similarity=Similarity.checked(min_identity, min_query_coverage, min_target_coverage),
        evalues=as_switch("evalues", evalues),
        composition=as_flag("composition", composition),
    )
    threads, progress = as_count("threads", threads, least=1), as_switch("progress", progress)
    return prepared.results(threads, progress, hits_only=True)


class Pairing:
    """Two streams, checked and ready to run once.

    The options are those of `align_records`, and `places` says whether to work out the mapping
    quality, which only SAM and PAF show.
    """

    def __init__(
        self,
        queries: Iterator[SequenceBatch],
        targets: Iterator[SequenceBatch],
        scoring: ScoringRequest,
        *,
        paired: bool,
        strand: str,
        similarity: Similarity,
        evalues: bool,
        composition: bool,
        places: bool = True,
    ) -> None:
        streams = SequenceStream(queries), SequenceStream(targets)
        self.molecule, settings = scoring.settle(*(stream.sample for stream in streams))
        self.aligner = Aligner(**settings.keywords())
        solver, strands = solver_of(self.aligner), strands_of(strand, self.molecule)
        leaves_out_minus = self.molecule == "nucleotide" and strands == ("+",)
        self._strand_check = StrandCheck(solver) if leaves_out_minus else None
        self._rotation_check = RotationCheck(solver) if self.molecule == "nucleotide" else None
        self._looks_for_bases = self.molecule == "protein" and "molecule" not in scoring.options
        self._similarity = similarity
        self._pair_aligner = PairAligner(self.aligner, self.molecule, strands, places, paired)
        if evalues:
            self._pair_aligner.add_statistics(composition)
        queries, targets = (stream.cleaned(solver.ignored_characters) for stream in streams)
        self._pairs = (
            in_step(queries, targets) if paired else each_with_each(queries, joined(targets))
        )

    def results(self, threads: int, progress: bool | float, hits_only: bool = False) -> HitStream:
        """The hit of each pair that passes the limits, and unless `hits_only`, in its place each
        query that has none. `progress` is as for `Workers`."""
        batches = self._batches(threads, progress)
        return HitStream(self._similar(batches, hits_only) if any(self._similarity) else batches)

    def _similar(
        self, batches: Generator[HitColumns, None, None], hits_only: bool
    ) -> Generator[HitColumns, None, None]:
        has_earlier_hit = False  # whether a query that is spread over several batches has one yet
        with contextlib.closing(batches):
            for hits in batches:
                kept = hits.take(np.flatnonzero(self._similarity.passed_by(hits)))
                if not (hits_only or hits.is_open or has_earlier_hit):
                    kept.without_hit = np.setdiff1d(hits.query_rows, kept.query_rows).tolist()
                has_earlier_hit = hits.is_open and (has_earlier_hit or len(kept) > 0)
                if len(kept) or not hits.is_open:
                    yield kept

    def _batches(self, threads: int, progress: bool | float) -> Generator[HitColumns, None, None]:
        with Workers(threads, progress) as workers:

            def align(pairs: Pairs) -> tuple[Pairs, HitColumns]:
                return pairs, self._pair_aligner.align(pairs, workers)

            first = list(itertools.islice(self._pairs, 2))
            batches = itertools.chain(first, self._pairs)
            if len(first) < 2:  # The threads share the only batch.
                workers.expect(sum(map(Pairs.cost, first)) * len(self._pair_aligner.strands))
                aligned: Iterator[tuple[Pairs, HitColumns]] = map(align, batches)
            else:  # Each thread takes a batch of its own.
                workers.expect(None)
                aligned = workers.map(align, batches, Pairs.is_long)
            for pairs, hits in aligned:
                workers.hide_bar()
                if self._strand_check:
                    self._strand_check.look_at_poor(pairs, hits.score)
                if self._rotation_check:
                    self._rotation_check.look_at(pairs, hits)
                if self._looks_for_bases:
                    sides = pairs.queries, pairs.targets
                    self._looks_for_bases = not any(map(warn_of_nucleotides, sides, SIDES))
                yield hits
