"""One search from start to end: cutting the queries into passes, and reporting their hits."""

import collections
import contextlib
import dataclasses
import functools
import itertools
import math
from collections.abc import Generator, Iterable, Iterator
from typing import Self

import numpy as np

from pairalign.hit_columns import HitColumns
from pairalign.hit_stream import HitStream
from pairalign.homology.chunks import CHUNK_RESIDUES, Chunks, DatabaseLike
from pairalign.homology.diagnostics import Diagnostics
from pairalign.homology.distributed.passes import DistributedRunner, Executor
from pairalign.homology.duration import long_pair_seconds, scan_seconds, slow_search_notice
from pairalign.homology.finders import identity, pigeonhole, self_scan
from pairalign.homology.finders.finder import Finder
from pairalign.homology.finders.identity import IdentityFinder
from pairalign.homology.finders.scan import ScanFinder
from pairalign.homology.finders.seeded import BlastFinder, FastaFinder
from pairalign.homology.finders.self_scan import SelfScanFinder
from pairalign.homology.finders.spaced import SpacedFinder
from pairalign.homology.pipeline import MAX_QUERIES_PER_SCAN, Pass, Runner, run_cascade, run_pass
from pairalign.homology.plan import Plan
from pairalign.homology.planning import Request, make_plan
from pairalign.homology.ranking import TopHits
from pairalign.homology.targets import chunks_of, goes_frame_by_frame
from pairalign.mapping_quality import estimated_evalue, may_be_chance
from pairalign.model.options import ScoringRequest
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.sources import SequenceStream, rebatched

# A finder that indexes the queries takes many in a pass, as its time follows the database alone.
_MAX_QUERIES_PER_INDEXED_PASS = 4096
_MAX_QUERIES_PER_SCREEN = 16_384
_MAX_SEEDED_LETTERS_PER_THREAD = {"protein": 60_000, "nucleotide": 400_000}
_MAX_CELLS_PER_THREAD = 2e10  # for a database in memory, so that hits appear about every second
_HITS_PER_BATCH = 8192
_MAX_SPACED_LETTERS = 1_000_000
_HEURISTICS: dict[str, type[Finder]] = {
    "fast": SpacedFinder,
    "blast": BlastFinder,
    "fasta": FastaFinder,
}


@dataclasses.dataclass
class Search:
    """A search that is checked and ready to run once."""

    plan: Plan
    queries: SequenceStream
    database: Chunks
    distributed: DistributedRunner | None = None

    @classmethod
    def prepare(
        cls,
        queries: Iterator[SequenceBatch],
        database: DatabaseLike,
        request: Request,
        scoring: ScoringRequest,
        executor: Executor | None = None,
    ) -> Self:
        """Read the first sequences of each side, and make the plan that suits them."""
        distributed = None if executor is None else DistributedRunner(executor)
        stream = SequenceStream(queries)
        chunks = distributed.open(database) if distributed else Chunks(database)
        plan = make_plan(request, scoring, {"query": stream.sample, "database": chunks.sample})
        return cls(plan, stream, chunks, distributed)

    def results(self, threads: int, progress: bool | float, hits_only: bool = False) -> HitStream:
        """The hits, and unless `hits_only`, in its place each query that has none."""
        counts: collections.Counter[str] = collections.Counter()
        batches = self._results(threads, progress, hits_only, counts)
        return HitStream(batches, counts, self.plan.best_per_region)

    def slow_search_notice(self, threads: int, min_seconds: float) -> str | None:
        """What to tell the user at the start, if the search will take at least this long here."""
        plan, queries, database = self.plan, self.queries, self.database
        seconds = scan_seconds(plan, queries.known_residues, database.known_residues, threads)
        if self.distributed or seconds < min_seconds:
            return None
        finder = self._finder_for(queries.head)
        for_long_pairs = long_pair_seconds(plan, queries.head, database.head, threads)
        if finder is IdentityFinder:
            seconds *= identity.scanned_share(plan, queries.head, database.head)
        elif finder is SelfScanFinder:
            seconds /= 2
        elif finder is not ScanFinder:
            seconds = for_long_pairs if finder is SpacedFinder else 0
        if seconds < min_seconds:
            return None
        return slow_search_notice(
            plan,
            seconds,
            is_lower_bound=not (queries.residues and database.whole),
            are_both_long=for_long_pairs >= min_seconds,
        )

    def _results(
        self,
        threads: int,
        progress: bool | float,
        hits_only: bool,
        counts: collections.Counter[str],
    ) -> Generator[HitColumns, None, None]:
        plan, diagnostics = self.plan, Diagnostics(self.plan, threads)
        runner = self.distributed.started if self.distributed else self._local_runner
        with Workers(threads, progress) as workers, runner(plan, workers) as run:
            letters, whole = self.queries.residues, self.database.whole
            cells = plan.cells(letters, whole.residues) if letters and whole else None
            workers.expect(None if identity.gene_side(plan) else cells)
            for top in run_cascade(plan, self._passes(threads), run, workers):
                workers.hide_bar()
                hits, hidden = top.best()
                counts.update(top.stage_counts, hits=len(hits))
                diagnostics.review(top, hits, hidden)
                if plan.statistics:
                    evalues = hits.evalue = hits.evalue_per_residue * top.database_size
                else:
                    tally = hits.alignment.tally
                    evalues = estimated_evalue(hits, tally, plan.molecule, top.database_size)
                hits.is_ambiguous |= may_be_chance(hits, evalues)
                yield from _in_batches(hits, hits_only)

    @contextlib.contextmanager
    def _local_runner(self, plan: Plan, workers: Workers) -> Iterator[Runner]:
        prepared = list(chunks_of(plan, self.database)) if self._stays_in_memory else []

        def run(passes: Iterable[Pass]) -> Iterator[tuple[Pass, TopHits]]:
            for work in passes:
                chunks = prepared or chunks_of(plan, self.database)
                yield work, run_pass(plan, work, chunks, workers)

        yield run

    def _passes(self, threads: int) -> Iterator[Pass]:
        """The queries in batches, each with the finder that suits it."""
        plan, whole = self.plan, self.database.whole
        batches = self.queries.cleaned(plan.solver.ignored_characters)
        # A pipe allows one pass, and the best hit in a target's region may be that of any query.
        if not self.database.can_repeat or plan.best_per_region == "target":
            batches = rebatched(batches, math.inf)
        elif identity.gene_side(plan):
            batches = rebatched(batches, CHUNK_RESIDUES, _MAX_QUERIES_PER_SCREEN)
        elif plan.method == "fast":
            batches = rebatched(batches, _MAX_SPACED_LETTERS, _MAX_QUERIES_PER_SCREEN)
        elif plan.seeding:
            max_letters: float = _MAX_SEEDED_LETTERS_PER_THREAD[plan.molecule] * threads
            batches = rebatched(batches, max_letters, _MAX_QUERIES_PER_INDEXED_PASS)
        elif self._finder_for(self.queries.head).is_prefilter:
            batches = rebatched(batches, math.inf, _MAX_QUERIES_PER_INDEXED_PASS)
        elif whole and self._stays_in_memory:
            max_letters = _MAX_CELLS_PER_THREAD * threads / (whole.residues + 1)
            batches = rebatched(batches, max_letters, MAX_QUERIES_PER_SCAN)
        else:
            batches = rebatched(batches, math.inf, MAX_QUERIES_PER_SCAN)
        return (Pass(self._finder_for(batch), batch) for batch in batches)

    def _finder_for(self, queries: SequenceBatch) -> type[Finder]:
        if self.plan.method != "exact":
            return _HEURISTICS[self.plan.method]
        if identity.gene_side(self.plan):
            return IdentityFinder
        if self._is_self_search and self_scan.beats_pigeonhole(self.plan):
            return SelfScanFinder
        if self.database.can_repeat and pigeonhole.is_worth_trying(
            self.plan, queries, self.database.known_residues
        ):
            return pigeonhole.PigeonholeFinder
        return SelfScanFinder if self._is_self_search else ScanFinder

    @property
    def _stays_in_memory(self) -> bool:
        """Whether the database is one chunk, which is prepared once for all the passes."""
        whole = None if self.distributed else self.database.whole
        return bool(whole and not goes_frame_by_frame(self.plan, whole))

    @functools.cached_property
    def _is_self_search(self) -> bool:
        whole = None if self.distributed else self.database.whole
        return whole is not None and self_scan.is_self_search(self.plan, self.queries, whole)


def _in_batches(hits: HitColumns, hits_only: bool) -> Iterator[HitColumns]:
    """The hits of some queries at a time, and unless `hits_only`, those queries that have none."""
    count = len(hits.queries)
    firsts = hits.query_rows.searchsorted(np.arange(count + 1))
    cuts = np.flatnonzero(np.diff(firsts[:-1] // _HITS_PER_BATCH)) + 1
    for start, end in itertools.pairwise([0, *cuts.tolist(), count]):
        batch = hits.take(slice(firsts[start], firsts[end]))
        if not hits_only:
            has_none = np.diff(firsts[start : end + 1]) == 0
            batch.without_hit = (start + np.flatnonzero(has_none)).tolist()
        yield batch
