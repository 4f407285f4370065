"""The public search call."""

from __future__ import annotations

from typing import Unpack

from pairalign.hit_stream import Hits
from pairalign.homology.chunks import DatabaseLike
from pairalign.homology.distributed.passes import Executor
from pairalign.homology.limits import DEFAULT_MAX_EVALUE, DEFAULT_TOP, Limits, Similarity
from pairalign.homology.planning import DEFAULT_COPIES_IN, Request
from pairalign.homology.run import Search
from pairalign.model.help import shows_options
from pairalign.model.numbers import as_count, as_switch
from pairalign.model.options import Options, ScoringRequest, given_options
from pairalign.model.user_warnings import SearchWarning, warn
from pairalign.sequences.sources import Source, read_batches

_SECONDS_WORTH_A_WARNING = 180


@shows_options
def search(
    queries: Source,
    database: DatabaseLike,
    *,
    method: str = "exact",
    top: int | None = DEFAULT_TOP,
    max_evalue: float | None = DEFAULT_MAX_EVALUE,
    min_score: float | None = None,
    min_identity: float | None = None,
    min_query_coverage: float | None = None,
    min_target_coverage: float | None = None,
    composition: bool = True,
    per_target: int | None = None,
    copies_in: str = DEFAULT_COPIES_IN,
    best_per_region: str | None = None,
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
) -> Hits:
    """Find each query's best targets: by query, then falling score, then database order.

    Args:
        queries: One sequence, a collection, or the `pathlib.Path` of a file or a list of them.
            A str is a sequence.
        database: A `Database`, any collection, a path, or a list of `pathlib.Path`. Files are read
            in chunks, so they may be larger than memory.
        method: "exact" scores every target in full. "fast" aligns exactly only the pairs that seeds
            choose, so it may miss a weak hit. "blast" and "fasta" are the classic heuristics.
        top: The most hits for each query, of those that pass the limits; None keeps all.
        max_evalue: The highest E-value to report; None for no limit.
        min_score: The lowest score to report.
        min_identity, min_query_coverage, min_target_coverage: Fractions from 0 to 1. Every copy is
            held to them before `per_target`, `best_per_region` and `top` apply. A high identity
            with a limit on coverage also makes the exact method much faster.
        composition: Whether E-values and bit scores allow for biased and repetitive sequence.
            Scores, alignments and the order of the hits do not depend on it.
        per_target: The most alignments with one target, strand and frame, or 0 for all. By
            default "blast" gives all it finds, and the others 1.
        copies_in: Whose letters those alignments may not share: the "target"'s, the "query"'s, or
            with "both", not those of both at once. The last two imply `per_target=0`.
        best_per_region: "query" or "target": keep only the best hit for each stretch of that
            sequence, over all its partners. It implies every copy along that sequence.
        circular: Whether the targets are circles. A hit across the origin then has a
            `target_end` beyond `target_length`.
        strand: Of a nucleotide query: "both" (the default), "plus" or "minus".
        translate: "query", "database" or "both", in six frames.
        genetic_code, database_genetic_code: The NCBI's numbers; the second follows the first.
        word_size, threshold, window, ungapped_drop, gapped_drop: Tune "blast" and "fasta".
        mask: Whether low-complexity regions are kept from seeding; by default in "blast" only.
        threads: How many to use, here and in each task of an executor.
        executor: A `concurrent.futures` executor or a Dask client, to share out the database.
        progress: Show a bar on standard error.
        mode: "local", "global", "semiglobal", "infix" or "extend". Only the first has E-values.
        **options: As for `Aligner`.

    Returns:
        The hits, each query's as soon as they are known. `.to_dict()` gives them all as columns.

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
    similarity = Similarity.checked(min_identity, min_query_coverage, min_target_coverage)
    request = Request(
        limits=Limits.checked(top, max_evalue, min_score, similarity),
        method=method,
        tuning=tuning,
        strand=strand,
        translate=translate,
        genetic_code=genetic_code,
        database_genetic_code=database_genetic_code,
        composition=composition,
        per_target=per_target,
        copies_in=copies_in,
        best_per_region=best_per_region,
        circular=circular,
    )
    scoring = ScoringRequest(mode, given_options(**options))
    prepared = Search.prepare(read_batches(queries, "query"), database, request, scoring, executor)
    threads, progress = as_count("threads", threads, least=1), as_switch("progress", progress)
    if notice := prepared.slow_search_notice(threads, _SECONDS_WORTH_A_WARNING):
        warn(notice, SearchWarning)
    return prepared.results(threads, progress, hits_only=True)
