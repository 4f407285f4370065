"""The search call: checks its arguments, chooses the scoring, and feeds batches of queries."""

import itertools
import math
import numbers
from collections.abc import Generator, Iterator
from typing import Any, Unpack

from pairalign.aligner import Aligner
from pairalign.batch.workers import Workers
from pairalign.hit import Hit
from pairalign.homology.chunks import Chunks
from pairalign.homology.evalues import statistics_or_warning
from pairalign.homology.exact import ExactSearch
from pairalign.homology.shortlist import Limits
from pairalign.io import Record
from pairalign.model.molecules import Defaults, choose_scoring, strands_of
from pairalign.model.numbers import as_count, as_score
from pairalign.model.options import Options
from pairalign.named import SAMPLED_SEQUENCES, Named, batched, read_named, sample_of

METHODS = ("exact",)

_QUERIES_A_PASS = 512  # over a file; their shortlists are held until the pass ends
_CELLS_A_BATCH = 2e10  # in memory, for each thread: hits appear about every second


def search(
    queries: Any,
    database: Any,
    *,
    method: str = "exact",
    top: int | None = 500,
    max_evalue: float | None = 10,
    min_score: float | None = None,
    strand: str | None = None,
    molecule: str | None = None,
    threads: int = 1,
    progress: bool = False,
    mode: str = "local",
    **options: Unpack[Options],
) -> Iterator[Hit]:
    """Find each query's best targets: by query, then falling score, then database order.

    Args:
        queries: One sequence, a collection, or a `pathlib.Path` (a str is a sequence).
        database: A `Database`, any collection, or a path. A file is read in chunks, so it may be
            larger than memory.
        method: "exact" scores every target in full.
        top: The most hits for each query; None keeps all.
        max_evalue: The highest E-value to report; None for no limit.
        min_score: The lowest score to report.
        strand: For nucleotides, "both" (the default), "plus" or "minus".
        molecule: "protein" or "nucleotide"; detected by default. It sets the default scoring:
            BLOSUM62 with 12/1, or +2/-3 with 7/2.
        threads: How many to use.
        progress: Show a bar on standard error.
        mode, options: As for `Aligner`.
    """
    limits = check_limits(top, max_evalue, min_score)
    prepared = Search(queries, database, method, limits, strand, mode, options, Defaults(molecule))
    results = prepared.results(as_count("threads", threads, least=1), bool(progress))
    return (result for result in results if isinstance(result, Hit))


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


class Search:
    """A search that is checked and ready to run once."""

    def __init__(
        self,
        queries: Any,
        database: Any,
        method: str,
        limits: Limits,
        strand: str | None,
        mode: str,
        options: Options,
        defaults: Defaults,
    ) -> None:
        if method not in METHODS:
            raise ValueError(f"unknown method {method!r}: use one of {', '.join(METHODS)}")
        self._limits = limits
        self._queries = read_named(queries, "query")
        self._first = list(itertools.islice(self._queries, SAMPLED_SEQUENCES))
        self._chunks = Chunks(database)
        self.is_database_empty = self._chunks.is_empty
        samples = sample_of(self._first), self._chunks.sample
        self.molecule, scoring = choose_scoring(defaults, *samples, options)
        self._strands = strands_of(strand or "both", self.molecule)
        self.aligner = Aligner(mode, **scoring)
        self._statistics = statistics_or_warning(self.aligner, self.molecule)

    def results(self, threads: int, progress: bool | float) -> Generator[Hit | Record, None, None]:
        """The hits, and in its place each query that has none."""
        whole = self._chunks.whole
        with Workers(threads, progress) as workers:
            workers.expect(None)
            most_letters = math.inf
            if whole is not None:
                most_letters = _CELLS_A_BATCH * threads / (whole.residues + 1)
                if len(self._first) < SAMPLED_SEQUENCES:
                    letters = sum(len(query.letters) for query in self._first)
                    workers.expect(letters * len(self._strands) * whole.residues)
            most_queries = _QUERIES_A_PASS if self._chunks.can_repeat else math.inf
            method = ExactSearch(
                self.aligner, workers, self._statistics, self._limits, self._strands
            )
            queries = itertools.chain(self._first, self._queries)
            for batch in batched(
                queries, lambda query: len(query.letters), most_letters, most_queries
            ):
                yield from _with_misses(batch, method.hits(batch, self._chunks), workers)


def _with_misses(
    queries: list[Named], hits: Iterator[Hit], workers: Workers
) -> Iterator[Hit | Record]:
    hit = next(hits, None)
    for query in queries:
        workers.hide_bar()
        if hit is None or hit.query_index != query.position:
            yield Record(query.id, "", query.letters, query.quality)
        while hit is not None and hit.query_index == query.position:
            yield hit
            hit = next(hits, None)
