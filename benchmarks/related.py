"""Related sequences, where a proof spares most of the table: beside the heuristics, and pywfa."""

import random
import tempfile
from pathlib import Path

import mappy
from pywfa import WavefrontAligner

import pairalign as pa
from benchmarks.data import DNA, Data, edit, random_bases
from benchmarks.pairs import PARASAIL_DNA, our_cigars, parasail_scores
from benchmarks.processes import PAIRALIGN, best_runs, have, index_for_blast, write_fasta
from benchmarks.searches import hits_of
from benchmarks.timing import compare, duration, race
from pairalign.sequences.strands import reverse_complement


def virus(data: Data) -> None:
    rng, reference = random.Random(1), data.reference[:30_000]
    genomes = [
        edit(rng, reference[rng.randint(40, 60) : -rng.randint(40, 60)], 0.002) for _ in range(20)
    ]
    index = mappy.Aligner(seq=reference, preset="asm5")

    def spans_most(query_start: int, query_end: int) -> bool:
        return query_end - query_start > 0.99 * len(reference)

    def minimap2() -> list[bool]:
        hits = [next(index.map(genome)) for genome in genomes]
        return [bool(hit.cigar) and spans_most(hit.q_st, hit.q_en) for hit in hits]

    for mode in "local", "semiglobal", "infix":
        aligner = pa.Aligner(mode, **DNA)

        def ours(aligner: pa.Aligner = aligner) -> list[bool]:
            hits = [aligner.align(genome, reference) for genome in genomes]
            return [bool(hit.cigar) and spans_most(hit.query_start, hit.query_end) for hit in hits]

        title = f"virus: {mode} with CIGAR, 30 kb at 0.2% edits; mappy's index is not timed"
        compare(title, {"Aligner.align": ours}, {"mappy asm5": minimap2}, calls=len(genomes))


def contig(_: Data) -> None:
    print("\ncontig: with CIGAR, 100 kb at 1% edits")
    rng = random.Random(1)
    sequence = random_bases(rng, 100_000)
    pairs = [(sequence, edit(rng, sequence, 0.01))]
    modes = "global", "local", "semiglobal", "infix", "extend"
    times = dict.fromkeys(modes, float("inf"))
    for mode in modes * 5:
        times[mode] = min(
            times[mode], race({"": our_cigars(pa.Aligner(mode, **DNA), pairs)}, 1)[""]
        )
    for mode, seconds in times.items():
        print(f"  {mode:44}{duration(seconds):>12}{times['global'] / seconds:8.2f}x global")


def _pieces_of(rng: random.Random, genome: str, count: int, length: int, rate: float) -> list[str]:
    starts = [rng.randrange(len(genome) - length) for _ in range(count)]
    return [edit(rng, genome[start : start + length], rate) for start in starts]


def in_genome(_: Data) -> None:
    rng = random.Random(1)
    genome = random_bases(rng, 5_000_000)
    pairs = [(read, genome) for read in _pieces_of(rng, genome, 3, 150, 0.02)]
    ours = {"Aligner.align": our_cigars(pa.Aligner(**DNA), pairs)}
    title = "in-genome: a read of 150 at 2% edits in 5 Mb; parasail gives only the score"
    compare(title, ours, parasail_scores(pairs, PARASAIL_DNA), calls=len(pairs), rounds=2)


def best_hit(_: Data) -> None:
    rng = random.Random(1)
    genome = random_bases(rng, 5_000_000)
    for count, length, rate in (1000, 150, 0.02), (50, 1000, 0.05):
        print(f"\nbest-hit: --top 1, {count} of {length} at {rate:.0%} in 5 Mb, whole process")
        if not have("blastn", "ncbi-blast+"):
            return
        pieces = _pieces_of(rng, genome, count, length, rate)
        pieces[::2] = map(reverse_complement, pieces[::2])
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            queries = write_fasta(folder / "queries.fa", pieces, "q")
            database = write_fasta(folder / "genome.fa", [genome])
            index_for_blast(database, "nucl")
            flags = "--top", 1, "--format", "blast6", "--threads", 1, "--quiet"
            blastn = ["blastn", "-task", "blastn", "-query", queries, "-db", database]
            commands = {
                "pairalign exact": [*PAIRALIGN, "search", queries, database, *flags],
                "blastn": [*blastn, "-max_hsps", 1, "-evalue", "1e-3", "-outfmt", 6],
            }
            runs = best_runs(commands, folder, 3)
        for name, result in runs.items():
            ratio, found = runs["blastn"].seconds / result.seconds, len(hits_of(result.output))
            print(f"  {name:18}{result.seconds:8.2f} s{ratio:8.2f}x blastn, {found} placed")


def twins(data: Data) -> None:
    """Each base is edited with the same chance, so about half of the pairs are identical."""
    rng = random.Random(1)
    targets = _pieces_of(rng, data.reference, 4000, 150, 0)
    edits = [sum(rng.random() < 0.005 for _ in target) for target in targets]
    pairs = [(edit(rng, t, count / len(t)), t) for t, count in zip(targets, edits, strict=True)]
    # The penalties are those of +2/-4 with 6/2: each cost, plus the matches that it forgoes.
    penalties = {"match": 0, "mismatch": 6, "gap_opening": 4, "gap_extension": 3}
    peer = WavefrontAligner("A", span="end-to-end", heuristic=None, **penalties)

    def wfa() -> list[int]:
        scores = []
        for query, target in pairs:
            cost, _ = peer.wavefront_align(target, query), peer.cigarstring
            scores.append(len(query) + len(target) + cost)
        return scores

    ours = {"Aligner.align": our_cigars(pa.Aligner("global", **DNA), pairs)}
    title = "twins: global with CIGAR, 150 bases at 0.5% edits"
    compare(title, ours, {"pywfa": wfa}, calls=len(pairs), rounds=25)


WORKLOADS = {
    "virus": virus,
    "contig": contig,
    "in-genome": in_genome,
    "best-hit": best_hit,
    "twins": twins,
}
