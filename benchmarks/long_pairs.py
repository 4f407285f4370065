"""Long pairs: mito and long, their other modes, and peak memory."""

import random
import sys
import tempfile
from pathlib import Path

from pywfa import WavefrontAligner

import pairalign as pa
from benchmarks.data import DNA, Data, edit, random_bases
from benchmarks.pairs import PARASAIL_DNA, our_cigars, parasail_cigars
from benchmarks.processes import run, write_fasta
from benchmarks.timing import Contender, compare, duration, race
from pairalign.aligner import solver_of


def _biwfa(query: str, target: str) -> Contender:
    """+2/-4 with 6/2, as the equivalent penalties: each cost, plus the matches that it forgoes."""
    aligner = WavefrontAligner(
        query,
        match=0,
        mismatch=6,
        gap_opening=4,
        gap_extension=3,
        span="end-to-end",
        heuristic=None,
        memory_mode="biwfa",
    )

    def align() -> list[int]:
        aligner.wavefront_align(target)
        total = 0
        for operation, length in aligner.cigartuples:  # BiWFA leaves its score unset
            total += {0: 2 * length, 7: 2 * length, 8: -4 * length}.get(operation, -4 - 2 * length)
        return [total]

    return align


def _global(title: str, query: str, target: str, rounds: int = 5) -> None:
    ours = {"Aligner.align": our_cigars(pa.Aligner("global", **DNA), [(query, target)])}
    compare(title, ours, {"pywfa BiWFA": _biwfa(query, target)}, rounds=rounds)


def _edited_pair(length: int, rate: float) -> tuple[str, str]:
    rng = random.Random(1)
    sequence = random_bases(rng, length)
    return sequence, edit(rng, sequence, rate)


def mito(data: Data) -> None:
    _global("mito: global with CIGAR, two mitochondrial genomes", *data.genomes)


def long(_: Data) -> None:
    for rate in (0.05, 0.01, 0.001):
        _global(
            f"long: global with CIGAR, 100 kb at {rate:.1%} edits", *_edited_pair(100_000, rate)
        )


def mito_modes(data: Data) -> None:
    pairs = [(data.genomes[0], data.genomes[1])]
    for mode, name in (("local", "sw"), ("semiglobal", "sg")):
        ours = {"Aligner.align": our_cigars(pa.Aligner(mode, **DNA), pairs)}
        peers = parasail_cigars(pairs, PARASAIL_DNA, name, ["striped_16", "scan_16", "scan_32"])
        compare(f"mito-modes: {mode} with CIGAR", ours, peers, rounds=3)


def hard(_: Data) -> None:
    print("\nhard: global with CIGAR, beside the striped kernel's score of the full table")
    rng = random.Random(1)
    base, similar = _edited_pair(50_000, 0.01)
    repeat = random_bases(rng, 171) * 300
    pairs = {
        "20 kb insertion": (base, similar[:20_000] + random_bases(rng, 20_000) + similar[20_000:]),
        "tandem repeats": (edit(rng, repeat, 0.03), edit(rng, repeat[:45_000], 0.03)),
        "500 against 1 Mb": (base[:500], random_bases(rng, 1_000_000)),
        "unrelated": (base, random_bases(rng, 50_000)),
    }
    whole, by_table = pa.Aligner("global", **DNA), pa.Aligner("global", **DNA)
    solver_of(by_table).engine.prefer("table")
    for name, pair in pairs.items():
        ours = race({"": our_cigars(whole, [pair])}, 3)[""]
        full = race({"": lambda pair=pair: [by_table.score(*pair)]}, 3)[""]
        print(f"  {name:24}{duration(ours):>10}, full table {duration(full):>8}{full / ours:8.1f}x")


_ALIGN_FILE = """
import sys, pairalign as pa
query, target = (record.sequence for record in pa.read(sys.argv[1]))
pa.align(query, target, mode=sys.argv[2], match=2, mismatch=-4, gap_open=6, gap_extend=2)
"""


def memory(_: Data) -> None:
    print("\nmemory: the whole process, with CIGAR")
    genome = random_bases(random.Random(2), 5_000_000)
    read = edit(random.Random(3), genome[3_000_000:3_000_150], 0.04)
    workloads = [
        ("1 Mb at 1% edits", "global", _edited_pair(1_000_000, 0.01)),
        ("1 Mb at 1% edits", "local", _edited_pair(1_000_000, 0.01)),
        ("100 kb at 5% edits", "local", _edited_pair(100_000, 0.05)),
        ("a read against 5 Mb", "local", (read, genome)),
        ("5 Mb against a read", "local", (genome, read)),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for name, mode, pair in workloads:
            file = write_fasta(Path(scratch, "pair.fa"), pair)
            result = run([sys.executable, "-c", _ALIGN_FILE, file, mode], Path(scratch))
            print(f"  {name + ', ' + mode:32}{result.seconds:8.2f} s{result.megabytes:8.0f} MB")


WORKLOADS = {
    "mito": mito,
    "long": long,
    "mito-modes": mito_modes,
    "hard": hard,
    "memory": memory,
}
