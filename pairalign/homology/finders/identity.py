"""An exact prefilter for limits on identity and coverage, as in screening an assembly for genes.

The *genes* are the side that has the coverage limit, and the *text* is the other side. A hit must
hold many exact k-mers of its gene on nearby diagonals, so only a few windows of the text can have
one; csrc/batch/identity_filter.h has the proof. isolation.py then makes sure that aligning only
there gives the copies of a full search. A gene for which nothing can be proved is scanned.
"""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pairalign.arrays.columns import Flags, Integers
from pairalign.arrays.runs import members_of_ranges, merged_ranges
from pairalign.arrays.spans import Spans
from pairalign.engine.protocol import Watcher
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.finders.finder import Finder
from pairalign.homology.finders.gene_filter import GeneFilter
from pairalign.homology.finders.isolation import Isolator
from pairalign.homology.finders.scan import ScanFinder
from pairalign.homology.judging import Judge
from pairalign.homology.plan import Plan
from pairalign.homology.queries import QueryFrames, frames_of
from pairalign.homology.ranking import TopHits
from pairalign.homology.regions import Regions
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.workers import ignoring_progress
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.cleaning import cleaned
from pairalign.sequences.coordinates import other_side

_BLOCK_LETTERS = 1 << 20  # of the text in one index, so that a gene's counts stay in the cache


def gene_side(plan: Plan) -> str | None:
    """The side whose coverage limit the filter uses, or None if the filter does not apply."""
    solver, limits = plan.solver, plan.limits.similarity
    is_exact = plan.method == "exact" and solver.is_native and plan.aligner.mode == "local"
    has_bounds = solver.reach(1) is not None and solver.scheme.is_symmetric
    if not (limits.identity and is_exact and has_bounds) or plan.aligner.iupac:
        return None
    sides = ["query"] * bool(limits.query_coverage)
    sides += ["target"] * bool(limits.target_coverage and not plan.circular)
    # Copies that exclude each other along the gene take more work to prove.
    return min(sides, key=lambda side: side == plan.copies_in, default=None)


def scanned_share(plan: Plan, queries: SequenceBatch, targets: SequenceBatch) -> float:
    """The share of the genes' letters that need a scan, judged by some queries and targets."""
    if gene_side(plan) == "query":
        frames = frames_of(plan, cleaned(queries, plan.solver.ignored_characters))
        genes, spans = frames.letters, frames.min_span
    else:
        chunk = TargetChunk(plan, targets)
        genes, spans = chunk.frames.spans, chunk.min_spans
    is_scanned = ~GeneFilter(plan, genes, spans).is_provable
    return float(genes.lengths[is_scanned].sum() / max(genes.lengths.sum(), 1))


class IdentityFinder(Finder):
    """Yields the regions that hold every alignment within the limits."""

    name = "identity"

    @classmethod
    def accepts(cls, plan: Plan, frames: QueryFrames) -> Flags:
        if gene_side(plan) == "target":
            return super().accepts(plan, frames)
        return GeneFilter(plan, frames.letters, frames.min_span).is_provable

    def find(self, chunk: TargetChunk, top: TopHits) -> Iterator[Regions]:
        plan, job, side = self._plan, self._job, gene_side(self._plan)
        assert side
        letters = {"query": self.frames.letters, "target": chunk.frames.spans}
        job.check_all_pairs(SequenceBatch.of_spans(self.frames.letters), chunk.frames)
        genes, text = letters[side], letters[other_side(side)].packed()
        prefilter = GeneFilter(
            plan, genes, self.frames.min_span if side == "query" else chunk.min_spans
        )
        is_provable = prefilter.is_provable
        if is_provable.any():
            longest_hit = genes.lengths[is_provable].max() / plan.limits.similarity.identity
            ranges = self._search_blocks(prefilter, text.letters, math.ceil(longest_hit) + 1)
            windows = _cut_at_ends(side, genes, text, *ranges)
            top.stage_counts["identity windows"] += len(windows)
            judge = Judge(plan, Extender(job, self.frames, chunk), top)
            yield Isolator(judge, job, side).regions_for(windows)
        if not is_provable.all():  # These are targets, as `accepts` leaves out such queries.
            top.stage_counts["scanned targets"] += int((~is_provable).sum())
            scan = ScanFinder(plan, job, self.frames)
            yield from scan.scan(chunk, top, np.flatnonzero(~is_provable))

    def _search_blocks(
        self, prefilter: GeneFilter, text: bytes, overlap: int
    ) -> tuple[Integers, Integers, Integers]:
        """The gene, start and end of each window. Blocks overlap, so each hit is whole in one."""
        threads, step = self._job.workers.threads, max(_BLOCK_LETTERS, 4 * overlap)
        count = math.ceil(len(text) / step)
        if count > 1:  # Each thread gets as many blocks.
            step = math.ceil(len(text) / (count + -count % threads))
        found = [np.zeros((0, 3), np.int64)]

        def search(start: int, watcher: Watcher) -> None:
            end = min(start + step + overlap, len(text))
            found.append(prefilter.windows(text, start, end, ignoring_progress(watcher)))

        starts = range(0, len(text), step)
        self._job.workers.run([(0, functools.partial(search, start)) for start in starts])
        return merged_ranges(*np.concatenate(found).T)


def _cut_at_ends(
    side: str, genes: Spans, text: Spans, gene_rows: Integers, starts: Integers, ends: Integers
) -> Regions:
    """Windows in the joined text as regions, with one for each sequence that a window touches."""
    firsts, lasts = text.ends.searchsorted(starts, "right"), text.starts.searchsorted(ends)
    windows, rows = members_of_ranges(firsts, np.maximum(firsts, lasts))
    offsets, other = text.starts[rows], other_side(side)
    columns: dict[str, Any] = {
        side: gene_rows[windows],
        f"{side}_end": genes.lengths[gene_rows[windows]],
        other: rows,
        f"{other}_start": (starts[windows] - offsets).clip(0),
        f"{other}_end": np.minimum(ends[windows], text.ends[rows]) - offsets,
    }
    return Regions(**columns, score=np.zeros(len(rows)))
