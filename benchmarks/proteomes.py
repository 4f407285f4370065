"""Many proteins against a database, beside DIAMOND."""

import bisect
import collections
import random
import subprocess
import tempfile
from pathlib import Path

from benchmarks.data import Data, predicted_proteins
from benchmarks.processes import PAIRALIGN, best_runs, have, run, write_fasta
from benchmarks.searches import hits_of

_IDENTITY_BANDS = 25, 30, 40, 60


def _queries(count: int) -> list[str]:
    """Proteins of E. coli first, and then of other bacteria."""
    proteins: list[str] = []
    for genome in "MG1655-K12", "O395", "G27":
        if len(proteins) < count:
            own = predicted_proteins(f"{genome}.fasta.gz")
            proteins += random.Random(1).sample(own, len(own))
    return (proteins * 2)[:count]


def _ours(queries: Path, database: Path, method: str, threads: int = 1) -> list[object]:
    flags = "--evalue", "1e-3", "--format", "blast6", "--quiet", "--per-target", 1
    return [
        *PAIRALIGN,
        "search",
        queries,
        database,
        *flags,
        "--method",
        method,
        "--threads",
        threads,
    ]


def _diamond(queries: Path, database: Path, sensitivity: str) -> list[object]:
    """Its index is built here, so that is not timed."""
    index = database.with_suffix(".dmnd")
    if not index.exists():
        subprocess.run(
            ["diamond", "makedb", "--quiet", "--in", database, "--db", index], check=True
        )
    flags = "--threads", 1, "--quiet", "--evalue", "1e-3", "--max-target-seqs", 500
    return ["diamond", "blastp", f"--{sensitivity}", "--query", queries, "--db", index, *flags]


def _have_tools() -> bool:
    return have("diamond", "diamond-aligner") and have("prodigal", "prodigal")


def proteome(data: Data) -> None:
    print("\nproteome: 1,000 proteins of E. coli, E <= 1e-3, with alignments, whole process")
    if not _have_tools():
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = (
            write_fasta(folder / "q.fa", _queries(1000), "q"),
            write_fasta(folder / "db.fa", data.proteins),
        )
        quick = {
            "pairalign fast": _ours(*files, "fast"),
            "very-sensitive": _diamond(*files, "very-sensitive"),
        }
        slow = {
            "pairalign exact": _ours(*files, "exact"),
            "ultra-sensitive": _diamond(*files, "ultra-sensitive"),
        }
        runs = best_runs(quick, folder, 2) | best_runs(slow, folder, 1)
    exact = hits_of(runs["pairalign exact"].output)
    if any(
        exact.get(pair, row) != row for pair, row in hits_of(runs["pairalign fast"].output).items()
    ):
        raise AssertionError("a hit of the fast method is not that of the exact search")
    bands = {pair: bisect.bisect(_IDENTITY_BANDS, float(row[2])) for pair, row in exact.items()}
    totals = collections.Counter(bands.values())
    print(f"  recall of {len(exact)} hits: in all, and by identity, cut at {_IDENTITY_BANDS}")
    for name, result in runs.items():
        peer = runs["very-sensitive" if name in quick else "ultra-sensitive"]
        found = collections.Counter(
            bands[pair] for pair in hits_of(result.output).keys() & exact.keys()
        )
        by_band = "".join(f"{found[band] / totals[band]:7.1%}" for band in sorted(totals))
        speed = f"{result.seconds:6.2f} s{peer.seconds / result.seconds:6.2f}x"
        recall = f"{len(hits_of(result.output)):7} hits{found.total() / len(exact):7.1%}"
        print(f"  {name:16}{speed}{result.megabytes:5.0f} MB{recall};{by_band}")


def proteome_sweep(data: Data) -> None:
    print("\nproteome-sweep: the fast method beside diamond --very-sensitive, whole process")
    if not _have_tools():
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for count, copies in (10, 1), (100, 1), (1000, 1), (10_000, 1), (1000, 10):
            queries = write_fasta(folder / "q.fa", _queries(count), "q")
            # The further copies are reversed, so that they add letters and no relatives.
            proteins = data.proteins + [each[::-1] for each in data.proteins] * (copies - 1)
            database = write_fasta(folder / f"db{copies}.fa", proteins)
            one, two = (
                run(_ours(queries, database, "fast", threads), folder) for threads in (1, 2)
            )
            peer = run(_diamond(queries, database, "very-sensitive"), folder)
            print(
                f"  {count:6} against {len(proteins):6}{one.seconds:7.2f} s"
                f"{peer.seconds / one.seconds:6.2f}x diamond{one.megabytes:5.0f} MB;"
                f" two threads {one.seconds / two.seconds:.2f}x one,{two.megabytes:4.0f} MB"
            )


def self_search(_: Data) -> None:
    print("\nself-search: the proteome of S. aureus against itself, exact, whole process")
    if not have("prodigal", "prodigal"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder, proteins = Path(scratch), predicted_proteins("N315.fasta.gz")
        database = write_fasta(folder / "db.fa", proteins)
        backwards = write_fasta(folder / "q.fa", proteins[::-1])
        commands = {
            "the same file": _ours(database, database, "exact"),
            "in another order": _ours(backwards, database, "exact"),
        }
        for name, result in best_runs(commands, folder, 2).items():
            print(f"  {name:18}{result.seconds:6.2f} s{len(hits_of(result.output)):7} hits")


WORKLOADS = {"proteome": proteome, "proteome-sweep": proteome_sweep, "self-search": self_search}
