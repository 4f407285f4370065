"""Whole searches beside blastp, and how they scale."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.data import Data, edit, random_bases
from benchmarks.processes import PAIRALIGN, Run, best_runs, have, run, write_fasta
from pairalign.homology.search import METHODS
from pairalign.model.molecules import reverse_complement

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
        index = ["makeblastdb", "-in", database, "-dbtype", "nucl"]
        subprocess.run(index, check=True, capture_output=True)
        blastn = ["blastn", "-task", "blastn", "-query", queries, "-db", database]
        ours = [*PAIRALIGN, "search", queries, database, *_FLAGS]
        commands = {
            "blastn": [*blastn, "-evalue", "1e-3", "-outfmt", 6],
            "pairalign blast": [*ours, "--method", "blast"],
            "pairalign fasta": [*ours, "--method", "fasta"],
        }
        runs = best_runs(commands, folder, 3) | {"pairalign exact": run(ours, folder)}
    _print_recall(runs, "blastn")


def search(data: Data) -> None:
    print("\nsearch: 50 queries, E <= 1e-3, with alignments, whole process")
    if not have("blastp", "ncbi-blast+"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        queries = write_fasta(folder / "queries.fa", data.queries[:50], "q")
        database = write_fasta(folder / "database.fa", data.proteins)
        index = ["makeblastdb", "-in", database, "-dbtype", "prot"]
        subprocess.run(index, check=True, capture_output=True)
        blastp = ["blastp", "-query", queries, "-db", database, "-comp_based_stats", 0]
        ours = [*PAIRALIGN, "search", queries, database, *_FLAGS]
        commands = {
            "blastp": [*blastp, "-evalue", "1e-3", "-outfmt", 6],
            **{f"pairalign {method}": [*ours, "--method", method] for method in METHODS},
        }
        if have("fasta36", "fasta3"):
            flags = "-q", "-T", 1, "-s", "BP62", "-E", "1e-3", "-m", 8
            commands["fasta36"] = ["fasta36", *flags, queries, database]
        runs = best_runs(commands, folder, 3)
    exact, theirs = hits_of(runs["pairalign exact"].output), hits_of(runs["blastp"].output)
    _print_recall(runs, "blastp")
    equal = [
        (row, theirs[key]) for key, row in exact.items() if row[2:10] == theirs.get(key, [])[2:10]
    ]
    # BLAST prints bit scores over 99.9 without decimals, and E-values under 1e-180 as 0.
    same_bits = sum(
        abs(float(a[11]) - float(b[11])) < (1.05 if "." not in b[11] else 0.15) for a, b in equal
    )
    evalues = [(max(float(a[10]), 1e-180), max(float(b[10]), 1e-180)) for a, b in equal]
    near = sum(0.5 <= ours / other <= 2 for ours, other in evalues)
    print(f"  {len(equal)} equal alignments: {same_bits} same bit score, {near} E-value within 2x")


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


WORKLOADS = {"search": search, "search-reads": search_reads, "scaling": scaling}
