"""Many sequences in one call: scan, scan-global, reads, and their side figures."""

import multiprocessing
import random
import statistics
import time
from typing import Any

import parasail
import pyopal

import pairalign as pa
from benchmarks.data import DNA, PROTEIN, Data, edit
from benchmarks.pairs import PARASAIL_DNA, parasail_cigars
from benchmarks.timing import Contender, compare, race

QUERY_LENGTHS = (50, 150, 375, 1000, 3000)


def _query_near(data: Data, length: int) -> str:
    return min(data.queries, key=lambda query: abs(len(query) - length))


def _pyopal(query: str, database: Any, algorithm: str) -> dict[str, Contender]:
    aligner = pyopal.Aligner("BLOSUM62", gap_open=12, gap_extend=1)

    def contender(overflow: str) -> Contender:
        options = {"mode": "score", "algorithm": algorithm, "overflow": overflow}
        return lambda: (result.score for result in aligner.align(query, database, **options))

    return {f"pyopal {overflow}": contender(overflow) for overflow in ("buckets", "simple")}


def _parasail(query: str, targets: list[str], kernel: str, width: str) -> dict[str, Contender]:
    create = getattr(parasail, f"profile_create_{width}")
    function = getattr(parasail, f"{kernel}_profile_{width}")

    def run() -> list[int]:
        profile = create(query, parasail.blosum62)
        return [function(profile, target, 12, 1).score for target in targets]

    return {f"parasail {kernel}_profile_{width}": run}


def _by_length(data: Data) -> list[str]:
    """pyopal is fastest on a sorted database, so everyone gets one."""
    return sorted(data.proteins, key=len, reverse=True)


def scan(data: Data) -> None:
    targets = _by_length(data)
    database, theirs, aligner = (
        pa.Database(targets),
        pyopal.Database(targets),
        pa.Aligner(**PROTEIN),
    )
    ratios = []
    for query in (_query_near(data, length) for length in QUERY_LENGTHS):
        peers = _pyopal(query, theirs, "sw") | _parasail(query, targets, "sw_striped", "sat")
        ratios.append(
            compare(
                f"scan: local scores, query of {len(query)}",
                {"Aligner.scan": lambda query=query: aligner.scan(query, database)},
                peers,
                cells=len(query) * database.residues,
                rounds=5 if len(query) < 500 else 3,
            )
        )
    print(f"\nscan: geometric mean {statistics.geometric_mean(ratios):.2f}x")


def scan_global(data: Data) -> None:
    targets, query = _by_length(data), _query_near(data, 375)
    database, aligner = pa.Database(targets), pa.Aligner("global", **PROTEIN)
    compare(
        f"scan-global: global scores, query of {len(query)}",
        {"Aligner.scan": lambda: aligner.scan(query, database)},
        _pyopal(query, pyopal.Database(targets), "nw") | _parasail(query, targets, "nw_scan", "16"),
        cells=len(query) * database.residues,
    )


def reads(data: Data) -> None:
    rng = random.Random(1)
    starts = [rng.randrange(len(data.reference) - 300) for _ in range(4000)]
    windows = [data.reference[start : start + 300] for start in starts]
    offsets = [rng.randrange(150) for _ in windows]
    queries = [edit(rng, w[at : at + 150], 0.04) for w, at in zip(windows, offsets, strict=True)]
    aligner = pa.Aligner(**DNA)

    def ours() -> Any:
        found = aligner.align_pairs(queries, windows)
        return (found.cigars, found.scores)[1]

    pairs = list(zip(queries, windows, strict=True))
    peers = parasail_cigars(pairs, PARASAIL_DNA, kernels=["striped_16", "scan_16"])
    title = "reads: local with CIGAR, 150 bases in windows of 300"
    compare(title, {"Aligner.align_pairs": ours}, peers, calls=len(pairs), rounds=15)


def _scan_repeatedly(query: str, database: pa.Database, barrier: Any, seconds: Any) -> None:
    aligner = pa.Aligner(**PROTEIN)
    for _ in range(9):
        barrier.wait()
        start = time.perf_counter()
        aligner.scan(query, database)
        barrier.wait()
        seconds.value = min(seconds.value, time.perf_counter() - start)


def threads(data: Data) -> None:
    query, database = _query_near(data, 375), pa.Database(data.proteins)
    aligner = pa.Aligner(**PROTEIN)
    runs = {
        f"pairalign {count}": lambda count=count: aligner.scan(query, database, threads=count)
        for count in (1, 2)
    }
    one, two = race(runs, 9).values()
    seconds, barrier = multiprocessing.Value("d", 1e9), multiprocessing.Barrier(2)
    arguments = query, database, barrier, seconds
    processes = [multiprocessing.Process(target=_scan_repeatedly, args=arguments) for _ in "ab"]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    print(f"\nthreads: scan, query of {len(query)}")
    print(f"  two threads {one / two:.2f}x of one; two processes {2 * one / seconds.value:.2f}x")


def backends(data: Data) -> None:
    query, pairs = _query_near(data, 375), data.protein_pairs(200)
    print("\nbackends: GCUPS of each by itself")
    for backend in pa.backends():
        share = {"scalar": 100, "python": 20_000}.get(backend, 1)
        database, some = pa.Database(data.proteins[::share]), pairs[::share]
        local, whole = (
            pa.Aligner(mode, backend=backend, **PROTEIN) for mode in ("local", "global")
        )
        scanned, paired = len(query) * database.residues, sum(len(q) * len(t) for q, t in some)
        workloads = {
            "scan": (scanned, lambda a=local, d=database: a.scan(query, d)),
            "scan-global": (scanned, lambda a=whole, d=database: a.scan(query, d)),
            "pair": (paired, lambda a=local, p=some: [a.score(q, t) for q, t in p]),
            "trace": (paired, lambda a=local, p=some: [a.align(q, t).score for q, t in p]),
        }
        speeds = [
            f"{name} {cells / race({name: run}, 3)[name] / 1e9:<8.3g}"
            for name, (cells, run) in workloads.items()
        ]
        print(f"  {backend:8}{'  '.join(speeds)}", flush=True)


def peptides(data: Data) -> None:
    rng = random.Random(1)
    sources = rng.choices([protein for protein in data.proteins if len(protein) > 50], k=5000)
    pieces = [source[20 : 20 + rng.randint(10, 25)] for source in sources]
    aligner, theirs = pa.Aligner(**PROTEIN), pyopal.Database(pieces)
    opal = pyopal.Aligner("BLOSUM62", gap_open=12, gap_extend=1)

    def half_by_pyopal() -> list[int]:
        rows = (opal.align(piece, theirs, start=k) for k, piece in enumerate(pieces))
        return [[result.score for result in row][-1] for row in rows]

    compare(
        "peptides: all against all, 5,000 of 10-25 letters (pyopal fills half the table)",
        {"Aligner.all_vs_all": lambda: aligner.all_vs_all(pieces)[:, -1]},
        {"pyopal": half_by_pyopal},
        rounds=3,
    )


WORKLOADS = {
    "scan": scan,
    "scan-global": scan_global,
    "reads": reads,
    "threads": threads,
    "backends": backends,
    "peptides": peptides,
}
