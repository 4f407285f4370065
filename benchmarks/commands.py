"""The reader and the command line."""

import sys
import tempfile
from pathlib import Path

from Bio import SeqIO

import pairalign as pa
from benchmarks.data import Data
from benchmarks.processes import PAIRALIGN, best_runs, have, write_fasta
from benchmarks.timing import compare


def load(data: Data) -> None:
    wrapped = ["\n".join(p[k : k + 60] for k in range(0, len(p), 60)) for p in data.proteins]
    with tempfile.TemporaryDirectory() as scratch:
        for title, texts in (("one line each", data.proteins), ("lines of 60", wrapped)):
            path = write_fasta(Path(scratch, "proteins.fa"), texts)
            ours = {
                "Database.from_file": lambda path=path: [len(pa.Database.from_file(path))],
                "read": lambda path=path: [len(list(pa.read(path)))],
            }
            peer = {"Biopython SeqIO": lambda path=path: [len(list(SeqIO.parse(path, "fasta")))]}
            compare(f"load: the proteins as plain FASTA, {title}", ours, peer, rounds=15)


def start_up(data: Data) -> None:
    print("\nstart-up: pairalign align on two proteins")
    with tempfile.TemporaryDirectory() as scratch:
        pair = data.protein_pairs(1)[0]
        files = [write_fasta(Path(scratch, name), [pair[k]]) for k, name in enumerate("ab")]
        commands = {
            "numpy": [sys.executable, "-c", "import numpy"],
            "ours": [*PAIRALIGN, "align", *files],
        }
        numpy, ours = (
            run.seconds * 1000 for run in best_runs(commands, Path(scratch), 25).values()
        )
    print(f"  {ours:.0f} ms, which is {ours - numpy:.0f} ms more than importing numpy")


def needle(data: Data) -> None:
    print("\nneedle: one protein against 1,000, in the pair format, one thread, whole process")
    if not have("needle", "emboss"):
        return
    queries, targets = zip(*data.protein_pairs(1000), strict=True)
    with tempfile.TemporaryDirectory() as scratch:
        files = (
            write_fasta(Path(scratch, "a"), queries[:1]),
            write_fasta(Path(scratch, "b"), targets),
        )
        flags = "--preset", "needle", "--format", "pair", "--threads", 1, "-q"
        commands = {
            "needle": ["needle", *files, "-auto", "-stdout"],
            "ours": [*PAIRALIGN, "align", *files, *flags],
        }
        theirs, ours = best_runs(commands, Path(scratch), 5).values()
    scores = [
        [float(part.split()[0]) for part in r.output.split("# Score:")[1:]] for r in (ours, theirs)
    ]
    higher = sum(a > b for a, b in zip(*scores, strict=True))
    assert all(a >= b for a, b in zip(*scores, strict=True))
    print(
        f"  needle {theirs.seconds:.2f} s, pairalign {ours.seconds:.3f} s, "
        f"{theirs.seconds / ours.seconds:.1f}x"
    )
    print(f"  needle misses the optimum in {higher} pairs; the other scores are equal")


WORKLOADS = {"load": load, "start-up": start_up, "needle": needle}
