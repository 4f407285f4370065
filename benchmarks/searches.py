"""Whole searches beside blastp, and how they scale."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.data import Data
from benchmarks.processes import PAIRALIGN, best_runs, have, run, write_fasta

_FLAGS = ("--evalue", "1e-3", "--format", "blast6", "--threads", "1", "--quiet")


def hits_of(table: str) -> dict[tuple[str, str], list[str]]:
    """The best row for each query and target."""
    rows = [line.split("\t") for line in table.splitlines() if not line.startswith("#")]
    return {(row[0], row[1]): row for row in reversed(rows)}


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
        commands = {
            "blastp": [*blastp, "-evalue", "1e-3", "-outfmt", 6],
            "pairalign exact": [*PAIRALIGN, "search", queries, database, *_FLAGS],
        }
        runs = best_runs(commands, folder, 3)
    exact, theirs = hits_of(runs["pairalign exact"].output), hits_of(runs["blastp"].output)
    for name, result in runs.items():
        recall = len(hits_of(result.output).keys() & exact.keys()) / len(exact)
        ratio = runs["blastp"].seconds / result.seconds
        print(
            f"  {name:24}{result.seconds:8.2f} s{ratio:8.2f}x   recall {recall:.1%} of {len(exact)}"
        )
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


WORKLOADS = {"search": search, "scaling": scaling}
