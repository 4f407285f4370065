"""Stretches of two strains of S. aureus, under scorings beyond the usual one."""

import random
import tempfile
from pathlib import Path
from typing import Any

from pywfa import WavefrontAligner

import pairalign as pa
from benchmarks.data import Data, debian_file, edit, sequences
from benchmarks.pairs import our_cigars
from benchmarks.processes import PAIRALIGN, best_runs, have, run, write_fasta
from benchmarks.timing import Contender, compare, duration, race

_TWO_PIECE = pa.TwoPieceGap(6, 2, 25, 1)
# Chiaromonte, Yap and Miller 2002
_HOXD70 = [
    [91, -114, -31, -123],
    [-114, 100, -125, -31],
    [-31, -125, 100, -114],
    [-123, -31, -114, 91],
]
WIDE_SCORINGS: dict[str, dict[str, Any]] = {
    "+2/-3, 7/2": {"match": 2, "mismatch": -3, "gap_open": 7, "gap_extend": 2},
    "+5/-4, 10/0.1": {"match": 5, "mismatch": -4, "gap_open": 10, "gap_extend": 0.1},
    "HOXD70, 430/30": {"matrix": pa.Matrix("ACGT", _HOXD70), "gap_open": 430, "gap_extend": 30},
    "+1/-19, 42/3": {"match": 1, "mismatch": -19, "gap_open": 42, "gap_extend": 3},
}
TWO_PIECE_SCORING: dict[str, Any] = {"match": 2, "mismatch": -4, "gap": _TWO_PIECE}


def _genome(strain: str) -> str:
    return max(sequences(debian_file("ragout-examples", f"{strain}.fasta.gz")), key=len)


def _stretches(length: int, count: int) -> list[tuple[str, str]]:
    """Pairs that start and end with the same 32 bases, and have roughly the same length."""
    one, other, rng = _genome("COL"), _genome("N315"), random.Random(1)
    pairs: list[tuple[str, str]] = []
    while len(pairs) < count:
        at = rng.randrange(len(one) - length)
        query = one[at : at + length]
        start, end = other.find(query[:32]), other.find(query[-32:]) + 32
        if start >= 0 and abs(end - start - length) < length / 10:
            pairs.append((query, other[start:end]))
    return pairs


def _biwfa(pairs: list[tuple[str, str]]) -> Contender:
    """+2/-4 with both pieces, as penalties: each cost, plus the matches that it forgoes."""
    costs = {"gap_opening": 4, "gap_extension": 3, "gap_opening2": 24, "gap_extension2": 2}
    settings = {"span": "end-to-end", "heuristic": None, "memory_mode": "biwfa"}
    aligner = WavefrontAligner(distance="affine2p", match=0, mismatch=6, **costs, **settings)

    def score(query: str, target: str) -> float:
        aligner.wavefront_align(target, query)
        return sum(
            {0: 2 * length, 7: 2 * length, 8: -4 * length}.get(operation, -_TWO_PIECE(length))
            for operation, length in aligner.cigartuples
        )

    return lambda: [score(*pair) for pair in pairs]


def two_piece(_: Data) -> None:
    aligner = pa.Aligner("global", **TWO_PIECE_SCORING)
    for length, count in (1000, 200), (10_000, 20), (100_000, 3):
        pairs = _stretches(length, count)
        compare(
            f"two-piece: global with CIGAR, {length:,} bases of two strains",
            {"Aligner.align": our_cigars(aligner, pairs)},
            {"pywfa BiWFA": _biwfa(pairs)},
            calls=count,
            rounds=3,
        )
    with tempfile.TemporaryDirectory() as scratch:
        folder, query = Path(scratch), _genome("COL")[:1_000_000]
        sides = {"a.fa": query, "b.fa": edit(random.Random(1), query, 0.01)}
        files = [write_fasta(folder / name, [letters]) for name, letters in sides.items()]
        flags = "--mode", "global", "--match", 2, "--mismatch", -4, "--gap", "two-piece:6,2,25,1"
        result = run([*PAIRALIGN, "align", *files, *flags, "--format", "paf", "--quiet"], folder)
        print(f"  1 Mb at 1%, whole process: {result.seconds:.1f} s, {result.megabytes:.0f} MB")


def wide(_: Data) -> None:
    pairs = _stretches(30_000, 4)
    for mode in "global", "local":
        print(f"\nwide: {mode} with CIGAR, 30 kb of two strains")
        times = {
            name: race({name: our_cigars(pa.Aligner(mode, **scoring), pairs)}, 5)[name]
            for name, scoring in WIDE_SCORINGS.items()
        }
        for name, seconds in times.items():
            print(f"  {name:20}{duration(seconds / 4):>10}{times['+2/-3, 7/2'] / seconds:7.2f}x")


def places(_: Data) -> None:
    print("\nplaces: every place of 500 reads of 150 within 7 edits, in 5 Mb, whole process")
    if not have("razers3", "seqan-apps"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder, rng, genome = Path(scratch), random.Random(1), _genome("MG1655-K12")
        starts = (rng.randrange(len(genome) - 200) for _ in range(500))
        reads = [edit(rng, genome[at : at + 170], 0.02)[:150] for at in starts]
        files = write_fasta(folder / "reads.fa", reads, "q"), write_fasta(folder / "g.fa", [genome])
        flags = "--mode infix --match 0 --mismatch -1 --gap 1 --min-score -7 --per-target 0"
        ours = [
            *PAIRALIGN,
            "search",
            *files,
            *flags.split(),
            "--format",
            "paf",
            "--threads",
            1,
            "-q",
        ]
        table = folder / "out.razers"
        peer = ["razers3", "-i", 95.3, "-rr", 100, "-m", 1000, "-tc", 0, "-o", table, *files[::-1]]
        runs = best_runs({"pairalign": ours, "razers3": peer}, folder, 3)
        outputs = {"pairalign": runs["pairalign"].output, "razers3": table.read_text()}
    for name, result in runs.items():
        ratio, count = runs["razers3"].seconds / result.seconds, outputs[name].count("\n")
        print(f"  {name:12}{result.seconds:6.2f} s{ratio:6.2f}x{count:6} places")


WORKLOADS = {"two-piece": two_piece, "wide": wide, "places": places}
