"""Whole searches beside blastp and DIAMOND, and how they scale."""

import math
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pairalign as pa
from benchmarks.data import Data, edit, random_bases
from benchmarks.processes import PAIRALIGN, Run, best_runs, have, index_for_blast, run, write_fasta
from pairalign.sequences.strands import reverse_complement

_FLAGS = ("--evalue", "1e-3", "--format", "blast6", "--threads", "1", "--quiet")


def hits_of(table: str) -> dict[tuple[str, str], list[str]]:
    """The best row for each query and target."""
    rows = [line.split("\t") for line in table.splitlines() if not line.startswith("#")]
    return {(row[0], row[1]): row for row in reversed(rows)}


def _print_recall(runs: dict[str, Run], peer: str) -> None:
    exact = hits_of(runs["pairalign exact"].output).keys()
    for name, result in runs.items():
        recall = len(hits_of(result.output).keys() & exact) / len(exact)
        figures = f"{result.seconds:8.2f} s{runs[peer].seconds / result.seconds:8.2f}x {peer}"
        print(f"  {name:18}{figures}, recall {recall:.1%} of {len(exact)}")


def search_reads(_: Data) -> None:
    print("\nsearch-reads: 1,000 reads at 2-20% edits against 5 Mb of random DNA, whole process")
    if not have("blastn", "ncbi-blast+"):
        return
    rng = random.Random(1)
    genome = random_bases(rng, 5_000_000)
    starts = [rng.randrange(len(genome) - 150) for _ in range(1000)]
    reads = [edit(rng, genome[at : at + 150], rng.uniform(0.02, 0.2)) for at in starts]
    reads[::2] = map(reverse_complement, reads[::2])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        queries = write_fasta(folder / "reads.fa", reads, "q")
        database = write_fasta(folder / "genome.fa", [genome])
        index_for_blast(database, "nucl")
        blastn = ["blastn", "-task", "blastn", "-query", queries, "-db", database]
        ours = [*PAIRALIGN, "search", queries, database, *_FLAGS]
        commands = {
            "blastn": [*blastn, "-evalue", "1e-3", "-outfmt", 6],
            "pairalign blast": [*ours, "--method", "blast"],
            "pairalign fasta": [*ours, "--method", "fasta"],
        }
        runs = best_runs(commands, folder, 3) | {"pairalign exact": run(ours, folder)}
    _print_recall(runs, "blastn")


def _protein_commands(
    data: Data, folder: Path, proteins: list[str], evalue: str = "1e-3"
) -> dict[str, list[object]]:
    """Everyone has the defaults, and so corrects E-values for composition."""
    queries = write_fasta(folder / "queries.fa", proteins, "q")
    database = write_fasta(folder / "database.fa", data.proteins)
    index_for_blast(database, "prot")
    ours = [*PAIRALIGN, "search", queries, database, *_FLAGS, "--evalue", evalue]
    flags = "-q", "-T", 1, "-s", "BP62", "-E", evalue, "-m", 8
    return {
        "blastp": ["blastp", "-query", queries, "-db", database, "-evalue", evalue, "-outfmt", 6],
        **{
            f"pairalign {method}": [*ours, "--method", method]
            for method in ("exact", "blast", "fasta")
        },
        "fasta36": ["fasta36", *flags, queries, database],
    }


def search(data: Data) -> None:
    for evalue in "1e-3", "10":
        print(f"\nsearch: 150 queries, E <= {evalue}, with alignments, whole process")
        if have("blastp", "ncbi-blast+"):
            with tempfile.TemporaryDirectory() as scratch:
                commands = _protein_commands(data, Path(scratch), data.queries[:150], evalue)
                del commands["fasta36"], commands["pairalign fasta"]
                _print_recall(best_runs(commands, Path(scratch), 2), "blastp")


def seeded(data: Data) -> None:
    """The heuristic's defaults were chosen on the first 150 queries, so the next 150 test them."""
    for first in 0, 150:
        print(f"\nseeded: queries {first + 1} to {first + 150}, E <= 1e-3, whole process")
        if not (have("makeblastdb", "ncbi-blast+") and have("diamond", "diamond-aligner")):
            return
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            ours = _protein_commands(data, folder, data.queries[first : first + 150])
            index = ["diamond", "makedb", "--in", folder / "database.fa", "--db", folder / "index"]
            subprocess.run(index, check=True, capture_output=True)
            diamond = ["diamond", "blastp", "--very-sensitive", "--threads", 1, "--quiet"]
            diamond += ["--query", folder / "queries.fa", "--db", folder / "index"]
            commands = {
                "diamond": [*diamond, "--evalue", "1e-3", "--max-target-seqs", 500],
                "pairalign blast": ours["pairalign blast"],
                "--threshold 13": [*ours["pairalign blast"], "--threshold", 13],
            }
            runs = best_runs(commands, folder, 2)
            runs["pairalign exact"] = run(ours["pairalign exact"], folder)
        _print_recall(runs, "diamond")


def search_fasta(data: Data) -> None:
    print("\nsearch-fasta: 50 queries, E <= 1e-3, with alignments, whole process")
    if have("makeblastdb", "ncbi-blast+") and have("fasta36", "fasta3"):
        with tempfile.TemporaryDirectory() as scratch:
            commands = _protein_commands(data, Path(scratch), data.queries[:50])
            del commands["blastp"], commands["pairalign blast"]
            _print_recall(best_runs(commands, Path(scratch), 2), "fasta36")


def copies(_: Data) -> None:
    print("\ncopies: an exact search of 5 Mb for every copy, and for the best; copies at 2% edits")
    rng = random.Random(1)
    background = random_bases(rng, 5_000_000)
    for length, count, spacer in (1500, 7, 9000), (1500, 50, 0), (150, 100, 0), (150, 1000, 0):
        gene = random_bases(rng, length)
        array = "".join(edit(rng, gene, 0.02) + random_bases(rng, spacer) for _ in range(count))
        genome = background[:1_000_000] + array + background[1_000_000 + len(array) :]
        best = {0: math.inf, 1: math.inf}
        for per_target in [*best] * 5:
            start = time.perf_counter()
            hits = list(pa.search(gene, [genome], per_target=per_target, top=None))
            best[per_target] = min(best[per_target], time.perf_counter() - start)
            assert sum(hit.evalue < 1e-20 for hit in hits) == (per_target or count)
        name = f"{count} copies of {length}, {'apart' if spacer else 'in tandem'}"
        print(f"  {name:34}{best[0]:8.2f} s{best[1]:8.2f} s{best[0] / best[1]:8.2f} times as long")


_DATABASE_BYTES = """
import ctypes, pickle, sys, pairalign as pa
class Heap(ctypes.Structure):
    _fields_ = [(f"field{k}", ctypes.c_size_t) for k in range(10)]
heap = ctypes.CDLL(None).mallinfo2
heap.restype = Heap
used = lambda: heap().field4 + heap().field7  # mapped and allocated
proteins = [record.sequence for record in pa.read(sys.argv[1])]
aligner, before = pa.Aligner(matrix="BLOSUM62"), used()
database = pa.Database(proteins)
aligner.scan("MKV", database)
print((used() - before) / database.residues)
"""


def scaling(data: Data) -> None:
    print("\nscaling: 10 queries against a file, and against ten times that file")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        queries = write_fasta(folder / "queries.fa", data.queries[:10], "q")
        files = {f"{n}x": write_fasta(folder / f"{n}.fa", data.proteins * n) for n in (1, 10)}
        commands = {
            name: [*PAIRALIGN, "search", queries, file, *_FLAGS] for name, file in files.items()
        }
        runs = best_runs(commands, folder, 2)
        size = run([sys.executable, "-c", _DATABASE_BYTES, files["1x"]], folder).output
    for name, result in runs.items():
        ratio = result.seconds / runs["1x"].seconds
        print(f"  {name:6}{result.seconds:8.2f} s ({ratio:.1f}x){result.megabytes:8.0f} MB")
    print(f"  a Database, once scanned, holds {float(size):.2f} bytes a residue")


WORKLOADS = {
    "search": search,
    "seeded": seeded,
    "search-fasta": search_fasta,
    "copies": copies,
    "search-reads": search_reads,
    "scaling": scaling,
}
