"""Aligning two streams of named sequences."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Unpack

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.columns import NamedColumns, all_in_one, read_columns, tidied_columns
from pairalign.batch.named import SAMPLED_SEQUENCES, Named, Source, batched, sample_of
from pairalign.batch.pair_streams import Pairs, each_with_each, in_step
from pairalign.batch.strand_check import StrandCheck
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns, HitStream
from pairalign.homology.pair_hits import align_batch
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_count, as_flag
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.parallel.job import Job
from pairalign.parallel.workers import Workers
from pairalign.sequences.strands import strands_of

if TYPE_CHECKING:
    from pairalign.homology.evalues import PairJudge


@shows_options
def align_records(
    queries: Source,
    targets: Source,
    *,
    paired: bool = False,
    strand: str = "plus",
    evalues: bool = False,
    composition: bool = True,
    threads: int = 1,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> Iterator[Hit]:
    """Align every query with every target, keeping their names for `write`.

    Args:
        queries, targets: One sequence, a collection, or a `pathlib.Path`. Queries are streamed.
        paired: Align each query with the target at the same position, and stream both.
        strand: For nucleotides, "plus", "minus", or "both" for the better of the two. With "plus",
            one warning says if a pair is seen to be far better on the other.
        evalues: Fill in bit scores and E-values, with each target as a database of its own.
        composition: Let those allow for biased and repetitive sequence, as `search` does.
        threads: How many to use.
        progress: Show a bar on standard error.
        mode: "local", "global", "semiglobal", "infix" or "extend".
        **options: As for `Aligner`.

    Returns:
        A `Hit` for each pair, in input order, computed a few thousand at a time.

    Raises:
        ValueError, TypeError: An argument is wrong, or the two sides are different molecules.
        OSError, FormatError: A file cannot be read.

    >>> hit = next(align_records({"read": "TGTAATC"}, {"gene": "CCGATTACA"}, strand="both"))
    >>> hit.query_id, hit.strand, hit.target_start
    ('read', '-', 2)
    """
    scoring = ScoringRequest(mode, given_options(**options))
    sides = read_columns(queries, "query"), read_columns(targets, "target")
    prepared = Pairing(*sides, paired, strand, evalues, composition, scoring)
    return prepared.results(as_count("threads", threads, least=1), bool(progress))


class Pairing:
    """Two streams, checked and ready to run once."""

    def __init__(
        self,
        queries: Iterator[NamedColumns],
        targets: Iterator[NamedColumns],
        paired: bool,
        strand: str,
        evalues: bool,
        composition: bool,
        scoring: ScoringRequest,
    ) -> None:
        (query_sample, queries), (target_sample, targets) = _sampled(queries), _sampled(targets)
        self.molecule, settings = scoring.settle(query_sample, target_sample)
        self.aligner = Aligner(**settings.keywords())
        self._strands = strands_of(strand, self.molecule)
        leaves_out_minus = self.molecule == "nucleotide" and self._strands == ("+",)
        self._strand_check = StrandCheck(solver_of(self.aligner)) if leaves_out_minus else None
        composition = as_flag("composition", composition)
        self._judge: PairJudge | None = None
        if evalues:
            from pairalign.homology.evalues import PairJudge, statistics_or_warning

            if statistics := statistics_or_warning(self.aligner, self.molecule):
                self._judge = PairJudge(statistics, self.aligner, self.molecule, composition)
        scheme = solver_of(self.aligner).scheme
        queries = (tidied_columns(each, scheme, "query") for each in queries)
        targets = (tidied_columns(each, scheme, "target") for each in targets)
        if paired:
            self._pairs = in_step(queries, targets)
        else:
            self._pairs = each_with_each(queries, all_in_one(targets, "target"))

    def results(self, threads: int, progress: bool | float) -> HitStream:
        """The hit of each pair. `progress` is as for `Workers`."""
        return HitStream(self._batches(threads, progress))

    def _batches(self, threads: int, progress: bool | float) -> Generator[HitColumns, None, None]:
        with Workers(threads, progress) as workers:
            job = Job(solver_of(self.aligner), workers)
            align = functools.partial(align_batch, job, self.aligner, self._strands, self._judge)
            first = list(itertools.islice(self._pairs, 2))
            is_whole = len(first) < 2  # and then the threads share its one batch
            workers.expect(sum(map(Pairs.cost, first)) * len(self._strands) if is_whole else None)
            pairs = itertools.chain(first, self._pairs)
            for hits in map(align, pairs) if is_whole else workers.map(align, pairs, Pairs.is_long):
                workers.hide_bar()
                if self._strand_check:
                    batch = Pairs(hits.queries, hits.query_rows, hits.targets, hits.target_rows)
                    self._strand_check.look_at_poor(batch, hits.traced.score)
                yield hits


def _sampled(stream: Iterator[NamedColumns]) -> tuple[bytes, Iterator[NamedColumns]]:
    """The first letters of the first sequences, and the stream from its start."""
    taken: list[NamedColumns] = []

    def named() -> Iterator[Named]:
        for part in stream:
            taken.append(part)
            yield from part.all_named()

    first = next(batched(named(), lambda each: len(each.letters), 1e6, SAMPLED_SEQUENCES), [])
    return sample_of(first), itertools.chain(taken, stream)
