"""The loop of every search, whether it runs here or on an executor's workers.

    queries -> frames --+
                        +-> finder -> regions -> extender -> candidates -> top hits
    targets -> chunks --+     ^                                               |
                              +------------------- cutoffs -------------------+

A *frame* is one strand or reading frame of a query. A *copy* is a further alignment of the same
pair, as BLAST gives several HSPs. A *pass* takes one batch of queries over the whole database. If
its finder is a prefilter, a second pass scans for the queries that it has not *settled*, whose
hits it cannot prove complete. A pipe can be read only once, so it gets no such prefilter.

Each stage counts what it passes on, and `hit_stream.stage_counts` gives the totals:

    "scan frames", "scan regions"   the query frames that this finder took, and the regions that
                                    it found; likewise for "pigeonhole", "identity", "spaced",
                                    "blast" and "fasta"
    "identity windows"              what the identity filter left, before any scoring
    "seed hits", "seeded pairs"     the diagonals that spaced seeds left, and their pairs
    "scanned targets"               the targets that those two filters could not take
    "mirrored scores"               those that a search of a file against itself used twice
    "tracebacks", "copies"          the regions that were aligned, and the further copies found
    "passes", "hits"

With an executor, each shard counts the frames again.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from pairalign.homology.diagnostics import too_long_side
from pairalign.homology.evaluation import evaluate
from pairalign.homology.extenders.affine import Extender
from pairalign.homology.finders.finder import Finder
from pairalign.homology.finders.pigeonhole import unsettled_queries
from pairalign.homology.finders.scan import ScanFinder
from pairalign.homology.judging import Judge
from pairalign.homology.plan import Plan
from pairalign.homology.queries import frames_of
from pairalign.homology.ranking import TopHits
from pairalign.homology.targets import TargetChunk
from pairalign.parallel.job import Job
from pairalign.parallel.workers import Workers
from pairalign.sequences.batch import SequenceBatch
from pairalign.sequences.strays import first_nucleotide

MAX_QUERIES_PER_SCAN = 256  # Their candidates are held in memory until the pass ends.


class Pass(NamedTuple):
    """The work of one pass."""

    finder: type[Finder]
    queries: SequenceBatch


# Runs passes, here or on an executor, and yields each one with its results, in order.
Runner: TypeAlias = Callable[[Iterable[Pass]], Iterator[tuple[Pass, TopHits]]]


def run_pass(plan: Plan, work: Pass, chunks: Iterable[TargetChunk], workers: Workers) -> TopHits:
    """Search the chunks of a database, or of one shard of it."""
    job, top = Job(plan.solver, workers), TopHits(plan, work.queries)
    frames = frames_of(plan, work.queries)
    # Frames that the finder cannot take are scanned for in the same pass over the database.
    is_accepted = work.finder.accepts(plan, frames)
    assigned = (ScanFinder, frames.take(~is_accepted)), (work.finder, frames.take(is_accepted))
    finders = [make(plan, job, its_frames) for make, its_frames in assigned if its_frames]
    top.stage_counts.update({f"{finder.name} frames": len(finder.frames) for finder in finders})
    for chunk in chunks:
        chunk.open_circles(job.solver.reach(int(frames.letters.lengths.max())))
        if chunk.is_first:  # The chunk counts toward its own E-values.
            top.residues += chunk.targets.residues
        if plan.warns_of_nucleotides and not plan.is_translated("target"):
            top.nucleotide_target = top.nucleotide_target or first_nucleotide(
                chunk.targets, "target"
            )
        top.too_long_side = top.too_long_side or too_long_side(frames, chunk)
        for finder in finders:
            _search_chunk(finder, chunk, Judge(plan, Extender(job, finder.frames, chunk), top))
        if chunk.is_last:  # Until now, this was the number of the chunk's first target.
            top.target_count += len(chunk.targets)
        del chunk  # so that it is freed before the next one is made
    return top


def _search_chunk(finder: Finder, chunk: TargetChunk, judge: Judge) -> None:
    for regions in finder.find(chunk, judge.top):
        judge.top.stage_counts[f"{finder.name} regions"] += len(regions)
        evaluate(regions, judge)


def run_cascade(
    plan: Plan, passes: Iterable[Pass], run: Runner, workers: Workers
) -> Iterator[TopHits]:
    """The results of each pass, with those of a scan for the queries that it left unsettled."""
    for work, top in run(passes):
        top.stage_counts["passes"] += 1
        if work.finder.is_prefilter:
            unsettled = unsettled_queries(plan, top)
            settled_letters = work.queries.residues - work.queries.take(unsettled).residues
            workers.count(plan.cells(settled_letters, top.residues))  # for the progress bar
            cuts = range(MAX_QUERIES_PER_SCAN, len(unsettled), MAX_QUERIES_PER_SCAN)
            groups = np.split(unsettled, cuts) if len(unsettled) else []
            scans = (Pass(ScanFinder, work.queries.take(rows)) for rows in groups)
            for rows, scanned in zip(groups, run_cascade(plan, scans, run, workers), strict=True):
                top.replace(rows, scanned)
        yield top
