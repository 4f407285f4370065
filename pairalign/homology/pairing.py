"""Aligning two streams of named sequences."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Unpack

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.job import Job
from pairalign.batch.named import (
    SAMPLED_SEQUENCES,
    Named,
    Source,
    batched,
    collection_of,
    read_named,
    sample_of,
    tidied,
)
from pairalign.batch.pairs import align_pairs, pair_cost
from pairalign.batch.strand_check import StrandCheck
from pairalign.batch.workers import Workers
from pairalign.hit import Hit, Target, make_hit
from pairalign.model.help import shows_options
from pairalign.model.molecules import strands_of
from pairalign.model.numbers import as_count, as_flag
from pairalign.model.options import Options, ScoringRequest, given_options

if TYPE_CHECKING:
    from pairalign.homology.evalues import PairJudge

_PAIRS_A_BATCH = 8192
_CELLS_A_BATCH = 4e9  # for each thread: results appear several times a second

_Pair = tuple[Named, Named]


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
        A `Hit` for each pair, in input order, each computed only when it is asked for.

    Raises:
        ValueError, TypeError: An argument is wrong, or the two sides are different molecules.
        OSError, FormatError: A file cannot be read.

    >>> hit = next(align_records({"read": "TGTAATC"}, {"gene": "CCGATTACA"}, strand="both"))
    >>> hit.query_id, hit.strand, hit.target_start
    ('read', '-', 2)
    """
    scoring = ScoringRequest(mode, given_options(**options))
    prepared = Pairing(queries, targets, paired, strand, evalues, composition, scoring)
    return prepared.results(as_count("threads", threads, least=1), bool(progress))


class Pairing:
    """Two streams, checked and ready to run once."""

    def __init__(
        self,
        queries: Source,
        targets: Source,
        paired: bool,
        strand: str,
        evalues: bool,
        composition: bool,
        scoring: ScoringRequest,
    ) -> None:
        streams = read_named(queries, "query"), read_named(targets, "target")
        heads = [_head(stream) for stream in streams]
        self.molecule, settings = scoring.settle(*map(sample_of, heads))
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
        pair_up = _in_step if paired else _each_with_each
        scheme = solver_of(self.aligner).scheme
        self._pairs = pair_up(
            *(tidied(side, scheme) for side in map(itertools.chain, heads, streams))
        )

    def results(self, threads: int, progress: bool | float) -> Generator[Hit, None, None]:
        """The hit of each pair. `progress` is as for `Workers`."""
        with Workers(threads, progress) as workers:
            batches = batched(self._pairs, _cells, _CELLS_A_BATCH * threads, _PAIRS_A_BATCH)
            first = list(itertools.islice(batches, 2))
            cells = sum(map(_cells, itertools.chain(*first))) * len(self._strands)
            workers.expect(cells if len(first) < 2 else None)
            for batch in itertools.chain(first, batches):
                yield from self._align(Job(solver_of(self.aligner), workers), batch)

    def _align(self, job: Job, batch: list[_Pair]) -> Iterator[Hit]:
        queries, targets = zip(*batch, strict=True)
        target_collection = collection_of(targets, "target")
        if "-" in self._strands:  # so that an error counts positions along the query as given
            collection_of(queries, "query").check_letters(job.scheme, "query")
        stranded = [collection_of(queries, "query", strand) for strand in self._strands]
        by_strand = [align_pairs(job, each, target_collection) for each in stranded]
        job.workers.hide_bar()
        if self._strand_check:
            lengths = stranded[0].lengths, target_collection.lengths
            self._strand_check.look_at_poor(batch, by_strand[0].scores, *lengths)
        for query, target, alignment, *other in zip(queries, targets, *by_strand, strict=True):
            strand = self._strands[0]
            if other and other[0].score > alignment.score:
                strand, alignment = "-", other[0]
            bit_score = evalue = None
            if self._judge:
                letters = query.on_strand(strand), target.letters
                bit_score, evalue = self._judge.bit_score_and_evalue(alignment, *letters)
            yield make_hit(
                self.aligner, query, Target.of(target), alignment, strand, (0, 0), bit_score, evalue
            )


def _head(stream: Iterator[Named]) -> list[Named]:
    batches = batched(stream, lambda item: len(item.letters), 1e6, SAMPLED_SEQUENCES)
    return next(batches, [])


def _cells(pair: _Pair) -> float:
    cost: float = pair_cost(len(pair[0].letters), len(pair[1].letters))
    return cost


def _each_with_each(queries: Iterator[Named], targets: Iterator[Named]) -> Iterator[_Pair]:
    held = list(targets)
    return ((query, target) for query in queries for target in held)


def _in_step(queries: Iterator[Named], targets: Iterator[Named]) -> Iterator[_Pair]:
    for query, target in itertools.zip_longest(queries, targets):
        if query is None or target is None:
            role, extra = ("target", target) if query is None else ("query", query)
            raise ValueError(
                f"pairs need as many queries as targets, but after {extra.position} pairs "
                f"{role} {extra.id!r} has no partner"
            )
        yield query, target
