"""Beyond one affine alignment: local-hits and gap-costs."""

import random
import re
import sys
import tempfile
from pathlib import Path

from Bio import Align

import pairalign as pa
from benchmarks.data import Data, edit, random_bases
from benchmarks.processes import best_runs, have, run, write_fasta
from benchmarks.timing import compare, duration, race
from pairalign.model.gap_costs import LogGap, TwoPieceGap
from pairalign.model.options import GapFunction

_TOP_TEN = """
import sys, pairalign as pa
from pairalign.explore.local_hits import local_alignments
pair = [next(iter(pa.read(path))) for path in sys.argv[1:]]
for hit in local_alignments(*pair, top=10, match=5, mismatch=-4, gap_open=16, gap_extend=4):
    print("Score:", hit.score)
"""
# Each one's Debian package, and its flags for the same scoring with the fewest shuffles.
_PEERS = {
    "lalign36": ("fasta3", "-q -n -3 -k 1 -E 1000 -r +5/-4 -f -12 -g -4 -K 10"),
    "matcher": ("emboss", "-auto -stdout -gapopen 16 -gapextend 4 -alternatives 10"),
}


def _repeats(folder: Path, length: int) -> list[Path]:
    """Two sequences, each with four copies of one 500-base unit at 10% edits."""
    rng = random.Random(1)
    unit = random_bases(rng, 500)
    files = [folder / "query.fasta", folder / "target.fasta"]
    for file in files:
        parts = (random_bases(rng, length // 4 - 500) + edit(rng, unit, 0.1) for _ in range(4))
        write_fasta(file, ["".join(parts)])
    return files


def local_hits(_: Data) -> None:
    print("\nlocal-hits: the top 10 of a 10 kb pair with repeats, whole process", flush=True)
    ours = [sys.executable, "-c", _TOP_TEN]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = _repeats(folder, 10_000)
        commands = {"pairalign": [*ours, *files]}
        for program, (package, flags) in _PEERS.items():
            if have(program, package):
                commands[program] = [program, *flags.split(), *files]
        runs = best_runs(commands, folder, rounds=1)  # the peers take many seconds
        scores = {
            program: re.findall(r"(?:Score|Eggert score): (\d+)", result.output)[:10]
            for program, result in runs.items()
        }
        for program, (seconds, megabytes, _output) in runs.items():
            ratio = seconds / runs["pairalign"].seconds
            note = "" if scores[program] == scores["pairalign"] else "  (other scores)"
            print(f"  {program:44}{duration(seconds):>12}{megabytes:8.0f} MB{ratio:8.2f}x{note}")
        long = run([*ours, *_repeats(folder, 100_000)], folder)
        print(f"  {'pairalign, 100 kb':44}{duration(long.seconds):>12}{long.megabytes:8.0f} MB")


def _against_biopython(name: str, gap: GapFunction, query: str, target: str) -> None:
    peer = Align.PairwiseAligner(mode="global", match_score=2, mismatch_score=-3)
    scores = [0.0, *(-float(gap(k)) for k in range(1, max(len(query), len(target)) + 1))]
    peer.gap_score = lambda _, length: scores[length]  # a look-up is its fastest function
    compare(
        f"gap-costs: global alignment, 300 x 300, {name}",
        {"align": lambda: [round(pa.align(query, target, mode="global", gap=gap).score, 6)]},
        {"Biopython score": lambda: [round(peer.score(query, target), 6)]},
        rounds=3,
    )


def gap_costs(_: Data) -> None:
    rng = random.Random(1)
    query, target = random_bases(rng, 2000), random_bases(rng, 2000)
    _against_biopython("logarithmic", LogGap(7, 2), query[:300], target[:300])
    _against_biopython("frame shifts", lambda k: k + (9 if k % 3 else 3), query[:300], target[:300])
    print("\ngap-costs: global alignment, 2,000 x 2,000")
    for gap in (LogGap(7, 2), TwoPieceGap(6, 2, 25, 1)):
        work = {"": lambda gap=gap: [pa.align(query, target, mode="global", gap=gap).score]}
        print(f"  {gap!r:60}{duration(race(work, rounds=5)['']):>12}")


WORKLOADS = {"local-hits": local_hits, "gap-costs": gap_costs}
