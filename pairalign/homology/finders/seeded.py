"""The heuristic finders, BLAST and FASTA, which look up the queries' words in each target.

csrc/seeded/ has both algorithms, and seeding.py their settings. Each yields the extents of gapped
alignments, which BLAST calls HSPs.
"""

import abc
import functools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import run_numbers, starts_a_run, whole_runs
from pairalign.engine.protocol import Watcher
from pairalign.homology.finders.finder import Finder
from pairalign.homology.finders.masking import seeding_words
from pairalign.homology.plan import Plan
from pairalign.homology.queries import QueryFrames
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.job import split_evenly
from pairalign.parallel.workers import Task, ignoring_progress
from pairalign.sequences.batch import SequenceBatch

if TYPE_CHECKING:
    from pairalign.engine._native import Seeds

# The letters of the queries in one index, which are few enough for their diagonals to stay in the
# cache. Threads get smaller indexes of their own, so that they can share one long target.
_MAX_INDEXED_LETTERS = {"protein": 30_000, "nucleotide": 400_000}
_MIN_INDEXED_LETTERS = 5000


class SeededFinder(Finder):
    """Indexes the words of the queries once, and streams each chunk past the indexes."""

    _indexes: list[tuple[slice, "Seeds"]] | None = None  # each with its rows of the frames

    @classmethod
    def accepts(cls, plan: Plan, frames: QueryFrames) -> Flags:
        """A short frame has too few words to seed, and so has one with degenerate bases."""
        assert plan.seeding
        is_long = frames.letters.lengths >= plan.seeding.shortest_query
        return is_long & has_plain_letters(plan, frames)

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        self._indexes = self._indexes or list(self._index_frames(top.database_size))
        results: dict[int, list[NDArray[Any]]] = {rows.start: [] for rows, _ in self._indexes}

        def search(rows: slice, index: "Seeds", targets: slice, watcher: Watcher) -> None:
            found = index.search(chunk.frames.spans.take(targets), ignoring_progress(watcher))
            if found is None:
                self._job.explain(SequenceBatch.of_spans(self.frames.letters), chunk.frames, 0)
            hsps, is_truncated = found
            if is_truncated:
                top.is_truncated = True
            hsps["query"] += rows.start
            hsps["target"] += targets.start
            results[rows.start].append(hsps)

        tasks: list[Task] = []
        for rows, index in self._indexes:
            letters = float(self.frames.letters.take(rows).lengths.sum())
            # Each task starts by clearing a state for every indexed letter, which it must repay.
            repaid = max(self._job.workers.threads, math.ceil(chunk.frames.residues / letters))
            wanted = min(self._job.workers.task_count(letters * chunk.frames.residues), repaid)
            for targets, residues in split_evenly(chunk.frames.lengths, wanted):
                tasks.append((letters * residues, functools.partial(search, rows, index, targets)))
        self._job.workers.run(tasks)
        for pieces in filter(None, results.values()):
            regions = self._regions(np.concatenate(pieces), chunk)
            yield regions if self._plan.per_target is not None else self._by_default(regions, chunk)

    @abc.abstractmethod
    def _by_default(self, regions: Regions, chunk: TargetChunk) -> Regions:
        """The regions, marked as the method reports them when `per_target` is not given."""

    def _index_frames(self, database_size: float) -> Iterator[tuple[slice, "Seeds"]]:
        from pairalign.engine._native import Seeds

        molecule, seeding, core = self._plan.molecule, self._plan.seeding, self._job.native()
        assert seeding and core
        lengths = self.frames.letters.lengths
        per_thread = max(lengths.sum() / self._job.workers.threads, _MIN_INDEXED_LETTERS)
        count = math.ceil(lengths.sum() / min(_MAX_INDEXED_LETTERS[molecule], per_thread))
        for rows, _ in split_evenly(lengths, count):
            frames = self.frames.take(rows)
            letters = frames.letters.packed()
            may_seed = seeding_words(letters, seeding.word_size, molecule, seeding.mask)
            triggers = list(map(seeding.trigger_for, letters.lengths.tolist()))
            cutoffs = self._job.scaled_below(self._score_cutoffs(frames, database_size))
            yield (
                rows,
                Seeds(core, seeding, letters, may_seed, np.column_stack([triggers, cutoffs])),
            )

    def _regions(self, hsps: NDArray[Any], chunk: TargetChunk) -> Regions:
        """The HSPs as regions, of which the first of each pair is the best."""
        if self._plan.circular:  # What starts in the second lap was found in the first as well.
            hsps = hsps[hsps["target_start"] < chunk.periods[hsps["target"]]]
        # The sort is stable, so by default the method's own choice stays the first of each pair.
        keys = [hsps["target"], hsps["query"]]
        assert self._plan.seeding
        if self._plan.seeding.every_hsp:
            keys = [hsps["query_end"], hsps["target_end"], -hsps["score"], *keys]
        hsps = hsps[np.lexsort(keys)]
        columns: dict[str, Any] = {name: hsps[name] for name in hsps.dtype.names or ()}
        columns["score"] = self._job.unscaled(hsps["score"])
        return Regions(
            **columns, is_best=starts_a_run(hsps["query"], hsps["target"]), is_global=True
        )


class BlastFinder(SeededFinder):
    """Seed hits are extended without gaps, and the best of those with gaps. Each HSP is a hit."""

    name = "blast"

    def _by_default(self, regions: Regions, chunk: TargetChunk) -> Regions:
        regions.lists_copies = True
        regions.is_best[:] = True
        if self._plan.circular:
            regions.is_best[_tails(regions, chunk.periods[regions.target])] = False
        return regions


class FastaFinder(SeededFinder):
    """The best diagonals are joined, and then aligned in a band. Each pair gives one hit."""

    name = "fasta"

    def _by_default(self, regions: Regions, chunk: TargetChunk) -> Regions:
        return regions


def has_plain_letters(plan: Plan, frames: QueryFrames) -> Flags:
    """Whether each frame is free of degenerate bases, whose matches no seed would see."""
    if not plan.aligner.iupac:
        return np.ones(len(frames), np.bool_)
    others = (each.upper().translate(None, b"ACGTUX") for each in frames.letters.each())
    return np.array([not letters for letters in others], np.bool_)


def _tails(regions: Regions, periods: Integers) -> Integers:
    """The regions at a circle's start that only repeat the end of one that crosses the origin."""
    crossing = np.flatnonzero(regions.target_end > periods)
    owners, rows = whole_runs(run_numbers(regions.query, regions.target), crossing)
    tail, whole = regions.take(rows), regions.take(crossing[owners])
    is_within = (whole.query_start <= tail.query_start) & (tail.query_end <= whole.query_end)
    return rows[is_within & (tail.target_end + periods[rows] <= whole.target_end)]
