"""Whole commands on many sequences, from file to file."""

import gzip
import random
import sys
import tempfile
from pathlib import Path

import mappy
import numpy as np

import pairalign as pa
from benchmarks.data import Data, edit, random_bases
from benchmarks.processes import PAIRALIGN, Run, best_runs, have, write_fasta
from benchmarks.timing import race

_MAPPY_LOOP = """
import sys, mappy
index = mappy.Aligner(sys.argv[2], preset="sr")
for name, letters, _ in mappy.fastx_read(sys.argv[1]):
    for hit in index.map(letters):
        print(name, len(letters), hit, sep="\\t")
"""


def amplicon(data: Data) -> None:
    print("\namplicon: 40,000 FASTQ reads of 250 at 1% against one reference, whole process")
    rng, reference = random.Random(1), data.reference[1000:1250]
    rates = np.random.default_rng(1).binomial(250, 0.01, 40_000) / 250
    reads = [edit(rng, reference, rate) for rate in rates]
    text = "".join(f"@r{k} 1:N:0\n{read}\n+\n{'F' * len(read)}\n" for k, read in enumerate(reads))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (plain := folder / "reads.fq").write_text(text)
        (packed := folder / "reads.fq.gz").write_bytes(gzip.compress(text.encode(), 1))
        target = write_fasta(folder / "reference.fa", [reference])

        def ours(source: Path, format: str, *flags: object) -> list[object]:
            flags = "--format", format, "--threads", 1, "--quiet", *flags
            return [*PAIRALIGN, "align", source, target, *flags]

        commands = {
            **{format: ours(plain, format) for format in ("sam", "paf", "tsv", "blast6")},
            "sam, both strands": ours(plain, "sam", "--strand", "both"),
            "sam, gzip in and out": ours(packed, "sam", "-o", folder / "out.sam.gz"),
        }
        runs = best_runs(commands, folder, 5)
    assert runs["paf"].output.count("\n") == len(reads)
    # The peer gets its reads in memory, and neither starts up nor writes.
    index = mappy.Aligner(seq=reference, preset="sr")
    peer = race({"mappy": lambda: [hit.mlen for read in reads for hit in index.map(read)]}, 3)
    _print_against_mappy({"mappy sr": Run(peer["mappy"], 0, ""), **runs})


def mapping(_: Data) -> None:
    print("\nmapping: the best place of 30,000 reads of 150 at 2% in 1 Mb, as SAM, whole process")
    rng = random.Random(1)
    genome = random_bases(rng, 1_000_000)
    starts = [rng.randrange(len(genome) - 150) for _ in range(30_000)]
    reads = [edit(rng, genome[at : at + 150], 0.02) for at in starts]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = write_fasta(folder / "reads.fa", reads), write_fasta(folder / "genome.fa", [genome])
        ours = [*PAIRALIGN, "search", *files, "--top", 1, "--format", "sam", "--quiet"]
        commands = {f"{count} thread": [*ours, "--threads", count] for count in (1, 2)}
        runs = best_runs(
            {"mappy sr": [sys.executable, "-c", _MAPPY_LOOP, *files], **commands}, folder, 3
        )
    assert runs["1 thread"].output.count("\tAS:i:") == len(reads)
    _print_against_mappy(runs)


def _print_against_mappy(runs: dict[str, Run]) -> None:
    for name, result in runs.items():
        ratio = runs["mappy sr"].seconds / result.seconds
        print(f"  {name:24}{result.seconds:8.2f} s{result.megabytes:6.0f} MB{ratio:8.2f}x mappy")


def paired(data: Data) -> None:
    print("\npaired: reads against their windows, as PAF, beside align_pairs on lists in memory")
    rng = random.Random(1)
    windows = [data.reference[at : at + 300] for at in range(0, 40_000, 4)]
    reads = [edit(rng, window[70:220], 0.04) for window in windows]
    aligner = pa.Aligner(molecule="nucleotide")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for copies in 20, 100:
            sides = reads * copies, windows * copies
            files = map(write_fasta, (folder / "a", folder / "b"), sides)
            command = [*PAIRALIGN, "align", *files, "--paired", "--format", "paf", "--quiet"]
            commands = {str(count): [*command, "--threads", count] for count in (1, 2)}
            one, two = best_runs(commands, folder, 2).values()
            assert one.output == two.output
            own = race({"": lambda sides=sides: [len(aligner.align_pairs(*sides))]}, 2)[""]
            pairs = one.output.count("\n")
            print(
                f"  {pairs:>9,} pairs{one.seconds:7.2f} s{one.megabytes:5.0f} MB, "
                f"{own / one.seconds:.2f}x align_pairs; two threads "
                f"{one.seconds / two.seconds:.2f}x one, {two.megabytes:.0f} MB"
            )


def family(data: Data) -> None:
    print("\nfamily: identities of 150 genes of 1.4 kb, each 2-20% from one, whole process")
    if not have("vsearch", "vsearch"):
        return
    rng = random.Random(1)
    genes = [edit(rng, data.reference[:1400], rng.uniform(0.02, 0.2)) for _ in range(150)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        path = write_fasta(folder / "genes.fa", genes)
        ours = [*PAIRALIGN, "all-vs-all", path, "--value", "identity", "--threads", 1, "--quiet"]
        fields = "--userfields", "query+target+id1", "--userout", "-"
        peer = ["vsearch", "--allpairs_global", path, "--acceptall", "--threads", 1, "--quiet"]
        commands = {mode: [*ours, "--mode", mode] for mode in ("global", "semiglobal")}
        runs = best_runs({"vsearch": [*peer, *fields], **commands}, folder, 3)
    theirs = runs.pop("vsearch")
    assert theirs.output.count("\n") == 150 * 149 // 2
    print(f"  {'vsearch':24}{theirs.seconds:8.2f} s")
    for mode, result in runs.items():
        print(f"  {mode:24}{result.seconds:8.2f} s{theirs.seconds / result.seconds:8.2f}x vsearch")


WORKLOADS = {"amplicon": amplicon, "mapping": mapping, "paired": paired, "family": family}
