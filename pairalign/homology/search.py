"""The search call: checks its arguments, makes the plan, and feeds it batches of queries."""

from __future__ import annotations

import itertools
import math
import numbers
import warnings
from collections.abc import Generator, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Unpack

from pairalign.aligner import Aligner, solver_of
from pairalign.batch.named import (
    SAMPLED_SEQUENCES,
    Named,
    Source,
    batched,
    read_named,
    sample_of,
    tidied,
)
from pairalign.hit import Hit
from pairalign.hit_columns import HitColumns, HitStream
from pairalign.homology import near_matches
from pairalign.homology.chunks import Chunks, DatabaseLike
from pairalign.homology.distributed import Executor, SharedSearch
from pairalign.homology.evalues import statistics_or_warning
from pairalign.homology.notices import Notices
from pairalign.homology.passes import run_pass
from pairalign.homology.plan import Plan
from pairalign.homology.report import report
from pairalign.homology.scored import ScoredChunks
from pairalign.homology.seeding import check_seeding
from pairalign.homology.shortlist import Limits, Shortlists
from pairalign.homology.statistics.composition import Correction
from pairalign.model.help import shows_options
from pairalign.model.molecules import detect_molecule
from pairalign.model.numbers import as_count, as_flag, as_score
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.parallel.workers import Workers
from pairalign.sequences.strands import strands_of
from pairalign.sequences.translation import GENETIC_CODES

METHODS = ("exact", "blast", "fasta")
TRANSLATIONS = {
    None: (),
    "query": ("query",),
    "database": ("database",),
    "both": ("query", "database"),
}

_QUERIES_A_PASS = 256  # over a file; their shortlists are held until the pass ends
_CELLS_A_BATCH = 2e10  # in memory, for each thread: hits appear about every second
_SEEDED_LETTERS_A_PASS = {"protein": 60_000, "nucleotide": 400_000}


@shows_options
def search(
    queries: Source,
    database: DatabaseLike,
    *,
    method: str = "exact",
    top: int | None = 500,
    max_evalue: float | None = 10,
    min_score: float | None = None,
    composition: bool = True,
    per_target: int | None = None,
    circular: bool = False,
    strand: str | None = None,
    translate: str | None = None,
    genetic_code: int = 1,
    database_genetic_code: int | None = None,
    word_size: int | None = None,
    threshold: float | None = None,
    window: int | None = None,
    ungapped_drop: float | None = None,
    gapped_drop: float | None = None,
    mask: bool | None = None,
    threads: int = 1,
    executor: Executor | None = None,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> Iterator[Hit]:
    """Find each query's best targets: by query, then falling score, then database order.

    Args:
        queries: One sequence, a collection, or a `pathlib.Path` (a str is a sequence).
        database: A `Database`, any collection, a path, or a list of `pathlib.Path`. Files are read
            in chunks, so they may be larger than memory.
        method: "exact" scores every target in full. "blast" and "fasta" are heuristics.
        top: The most hits for each query, of those that pass the limits; None keeps all.
        max_evalue: The highest E-value to report; None for no limit.
        min_score: The lowest score to report.
        composition: Whether E-values and bit scores allow for biased and repetitive sequence.
            Scores, alignments and the order of the hits do not depend on it.
        per_target: The most alignments with one target, strand and frame, no two of which share
            a target letter; 0 keeps all. By default "blast" gives all it finds, and the others 1.
        circular: Whether the targets are circles. A hit across the origin then has a
            `target_end` beyond `target_length`.
        strand: Of a nucleotide query: "both" (the default), "plus" or "minus".
        translate: "query", "database" or "both", in six frames.
        genetic_code, database_genetic_code: The NCBI's numbers; the second follows the first.
        word_size, threshold, window, ungapped_drop, gapped_drop: Tune the heuristics.
        mask: Whether low-complexity regions are kept from seeding; by default in "blast" only.
        threads: How many to use, here and in each task of an executor.
        executor: A `concurrent.futures` executor or a Dask client, to share out the database.
        progress: Show a bar on standard error.
        mode: "local", "global", "semiglobal", "infix" or "extend". Only the first has E-values.
        **options: As for `Aligner`.

    Returns:
        The hits, each query's as soon as they are known.

    Raises:
        ValueError, TypeError: An argument is wrong, or the two sides are different molecules.
        OSError, FormatError: A file cannot be read.
        ConnectionError, BrokenExecutor: The executor lost its scheduler, or its workers died.

    >>> proteins = {"kinase": "MSDLGKYEIVRKLGEGAFGVVYKA", "other": "MWPHCNQ"}
    >>> [hit.target_id for hit in search("YEIVRKLGEGAFGVV", proteins, max_evalue=1e-3)]
    ['kinase']
    """
    tuning = {
        "word_size": word_size,
        "threshold": threshold,
        "window": window,
        "ungapped_drop": ungapped_drop,
        "gapped_drop": gapped_drop,
        "mask": mask,
    }
    limits = check_limits(top, max_evalue, min_score)
    codes = genetic_code, database_genetic_code
    request = Request(
        limits, method, tuning, strand, translate, *codes, composition, per_target, circular
    )
    scoring = ScoringRequest(mode, given_options(**options))
    prepared = Search(queries, database, request, scoring, executor)
    return prepared.results(as_count("threads", threads, least=1), bool(progress), hits_only=True)


def check_limits(top: int | None, max_evalue: float | None, min_score: float | None) -> Limits:
    """The limits, with infinities for those not given."""
    if max_evalue is not None and not isinstance(max_evalue, numbers.Real):
        raise TypeError(f"max_evalue must be a number or None, not {type(max_evalue).__name__}")
    if max_evalue is not None and not max_evalue >= 0:
        raise ValueError(f"max_evalue must be 0 or more, not {max_evalue}")
    return Limits(
        top=None if top is None else as_count("top", top, least=1),
        max_evalue=math.inf if max_evalue is None else float(max_evalue),
        min_score=-math.inf if min_score is None else as_score("min_score", min_score),
    )


class Request(NamedTuple):
    """How to search, as the user put it."""

    limits: Limits
    method: str = "exact"
    tuning: Mapping[str, Any] = MappingProxyType({})
    strand: str | None = None
    translate: str | None = None
    genetic_code: int = 1
    database_genetic_code: int | None = None
    composition: bool = True
    per_target: int | None = None
    circular: bool = False


class Search:
    """A search that is checked and ready to run once."""

    def __init__(
        self,
        queries: Source,
        database: DatabaseLike,
        request: Request,
        scoring: ScoringRequest,
        executor: Executor | None = None,
    ) -> None:
        if request.method not in METHODS:
            raise ValueError(f"unknown method {request.method!r}: use one of {', '.join(METHODS)}")
        self._shared = None if executor is None else SharedSearch(executor)
        self._queries = read_named(queries, "query")
        self._first = list(itertools.islice(self._queries, SAMPLED_SEQUENCES))
        self._chunks = self._shared.open(database) if self._shared else Chunks(database)
        self.is_database_empty = self._chunks.is_empty
        samples = {"query": sample_of(self._first), "database": self._chunks.sample}
        query_code, target_code = _check_translation(
            request, samples, scoring.options.get("molecule")
        )
        if request.translate:
            scoring = scoring._replace(options={**scoring.options, "molecule": "protein"})
        self.molecule, settings = scoring.settle(samples["query"], samples["database"])
        self.aligner = Aligner(**settings.keywords())
        strands = strands_of(
            request.strand or "both", "nucleotide" if query_code else self.molecule
        )
        seeding = check_seeding(request.method, self.aligner, self.molecule, request.tuning)
        if seeding and self.aligner.backend == "python":
            warnings.warn("the heuristics need the C extension: searching exactly", stacklevel=3)
            seeding = None
        statistics = statistics_or_warning(self.aligner, self.molecule)
        composition = as_flag("composition", request.composition)
        circular, per_target = as_flag("circular", request.circular), request.per_target
        if per_target is not None:
            per_target = as_count("per_target", per_target)
        if seeding and (circular or per_target is not None):
            seeding = seeding._replace(every_region=True)
        self._plan = Plan(
            self.aligner,
            self.molecule,
            statistics,
            request.limits,
            strands,
            seeding,
            query_code,
            target_code,
            Correction(self.aligner, self.molecule) if statistics and composition else None,
            per_target,
            circular,
        )
        if (circular or per_target not in (None, 1)) and not self._plan.can_have_copies:
            name = "circular" if circular else "per_target"
            raise ValueError(f"{name} needs local or infix mode, and no band")

    def results(self, threads: int, progress: bool | float, hits_only: bool = False) -> HitStream:
        """The hits, and unless `hits_only`, in its place each query that has none."""
        return HitStream(self._results(threads, progress, hits_only))

    def _results(
        self, threads: int, progress: bool | float, hits_only: bool
    ) -> Generator[HitColumns, None, None]:
        with Workers(threads, progress) as workers:
            workers.expect(self._cells())
            batches = self._batches(threads)
            if self._shared is None:
                passes = self._passes(batches, workers)
            else:
                passes = self._shared.passes(self._plan, batches, workers)
            notices = Notices(self._plan)
            for batch, shortlists in passes:
                workers.hide_bar()
                size = self._plan.database_size(shortlists.residues)
                notices.review(batch, shortlists, shortlists.best(size))
                yield from report(self._plan, batch, shortlists, hits_only)

    def _passes(
        self, batches: Iterator[list[Named]], workers: Workers
    ) -> Iterator[tuple[list[Named], Shortlists]]:
        chunks = ScoredChunks(self._plan, self._chunks)
        for batch in batches:
            run = near_matches.run_passes if self._tries_near_matches(batch) else run_pass
            yield batch, run(self._plan, batch, chunks, workers)

    def _tries_near_matches(self, queries: list[Named]) -> bool:
        if self._shared or not (self._chunks.can_repeat and queries):
            return False
        return near_matches.may_pay(self._plan, queries, self._chunks.first_residues)

    def _cells(self) -> float | None:
        """The cells that the whole search fills, for the progress bar; None if that is unknown."""
        plan, whole = self._plan, self._chunks.whole
        if whole is None or len(self._first) == SAMPLED_SEQUENCES:
            return None
        views = 1 if self._shared else len(plan.strands) * (2 if plan.target_code else 1)
        return sum(len(query.letters) for query in self._first) * views * whole.residues

    def _batches(self, threads: int) -> Iterator[list[Named]]:
        whole = self._chunks.whole
        most_letters, most_queries = math.inf, float(_QUERIES_A_PASS)
        if not self._chunks.can_repeat:
            most_queries = math.inf
        elif self._plan.seeding:
            most_letters = _SEEDED_LETTERS_A_PASS[self.molecule] * threads
            most_queries *= 16
        elif self._tries_near_matches(self._first):
            most_queries *= 16
        elif whole is not None and self._shared is None:
            most_letters = _CELLS_A_BATCH * threads / (whole.residues + 1)
        queries = tidied(
            itertools.chain(self._first, self._queries), solver_of(self.aligner).scheme
        )
        return batched(queries, lambda query: len(query.letters), most_letters, most_queries)


def _check_translation(
    request: Request, samples: dict[str, bytes], molecule: str | None
) -> tuple[int | None, int | None]:
    """The genetic code of each side that is translated."""
    if request.translate not in TRANSLATIONS:
        raise ValueError(f"unknown translate {request.translate!r}: use query, database or both")
    translated = TRANSLATIONS[request.translate]
    if translated and molecule not in (None, "protein"):
        raise ValueError("a translated search scores proteins, so molecule can only be 'protein'")
    other_code = request.database_genetic_code
    codes = {
        "query": request.genetic_code,
        "database": request.genetic_code if other_code is None else other_code,
    }
    for side, code in codes.items():
        if as_count("a genetic code", code) not in GENETIC_CODES:
            raise ValueError(
                f"unknown genetic code {code}: use one of {', '.join(map(str, GENETIC_CODES))}"
            )
        found = detect_molecule(samples[side]) if translated and molecule is None else None
        if found and (found == "nucleotide") != (side in translated):
            raise ValueError(
                f"the {side} looks like {found}, which does not suit translating "
                f"{request.translate!r}: "
                "to skip this check, pass molecule='protein' or --molecule protein"
            )
    query, database = (code if side in translated else None for side, code in codes.items())
    return query, database
