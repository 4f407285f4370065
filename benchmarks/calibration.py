"""How often E-values mislead: counts of false and true hits, beside BLAST and SSEARCH."""

import functools
import random
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pairalign as pa
from benchmarks.data import Data, edit
from benchmarks.processes import PAIRALIGN, have, index_for_blast, run, write_fasta
from pairalign.arrays.spans import Spans
from pairalign.sequences.translation import six_frames

CORRECTED, PLAIN = "pairalign", "pairalign --no-composition"
BLAST, FASTA = "pairalign --method blast", "pairalign --method fasta"
BLASTN = "blastn -task blastn"
SIGNIFICANT = 1e-3

# The best E-value, up to 1, of each query and target, by their positions.
Evalues = dict[tuple[int, int], float]
# For each contender, how many queries it gets, from the start of a half; None is all of them.
Quotas = Mapping[str, int | None]


class Outcome(NamedTuple):
    contender: str
    half: str
    queries: int
    evalues: Evalues

    def count(self, limit: float, is_counted: Callable[[int, int], bool] = lambda *_: True) -> int:
        return sum(value <= limit and is_counted(*pair) for pair, value in self.evalues.items())

    def show(self, figures: str) -> None:
        print(f"  {self.half:9}{self.contender:28}{self.queries:6} queries: {figures}", flush=True)


def evalues_of(
    contender: str, queries: Sequence[str], targets: Sequence[str], translated: bool = False
) -> Evalues:
    """Run one search, on one thread. Every program gets BLOSUM62 with 11/1, or +2/-3 with 5/2."""
    program, *flags = words = contender.split()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        query = write_fasta(folder / "queries.fa", queries, "q")
        database = write_fasta(folder / "database.fa", targets)
        command: list[object]
        if program == "pairalign":
            command = [*PAIRALIGN, "search", query, database, *flags, "--evalue", 1, "--top", 0]
            command += ["--format", "blast6", "--threads", 1, "--quiet"]
            command += ["--translate", "query"] if translated else []
        elif program == "ssearch36":
            command = [program, "-q", "-p", "-T", 1, "-s", "BP62", "-E", 1, "-m", 8]
            command += [query, database]
        else:
            index_for_blast(database, "nucl" if program == "blastn" else "prot")
            command = [*words, "-query", query, "-db", database, "-evalue", 1, "-outfmt", 6]
            command += ["-max_target_seqs", len(targets)]
        rows = [line.split("\t") for line in run(command, folder).output.splitlines()]
    found = [((int(row[0][1:]), int(row[1][1:])), float(row[10])) for row in rows]
    return dict(sorted(found, reverse=True))


def outcomes(
    quotas: Quotas, half: str, queries: Sequence[str], targets: Sequence[str], **how: bool
) -> Iterator[Outcome]:
    for contender, quota in quotas.items():
        program, own = contender.split()[0], queries[:quota]
        if half == "tuning" and contender not in (CORRECTED, PLAIN):
            continue
        if program == "pairalign" or have(program, "ncbi-blast+, fasta3"):
            yield Outcome(contender, half, len(own), evalues_of(contender, own, targets, **how))


def _chance_hits(outcome: Outcome) -> str:
    strong, weak = (outcome.count(limit) / outcome.queries for limit in (SIGNIFICANT, 1))
    return f"{strong:7.3f} hits a query at E <= 0.001, {weak:6.2f} at E <= 1"


def reversed_proteins(data: Data) -> None:
    print("\ncalibration-reversed: reversed proteins, which have no relatives")
    quotas = {CORRECTED: None, PLAIN: 100, BLAST: 100, FASTA: 100, "blastp": 100, "ssearch36": 25}
    queries = [query[::-1] for query in data.queries]
    for half, own in ("tuning", queries[::2]), ("held out", queries[1::2]):
        for outcome in outcomes(quotas, half, own, data.proteins):
            outcome.show(_chance_hits(outcome))


def _relation(one: Sequence[str], other: Sequence[str]) -> bool | None:
    """True within a superfamily, and False between folds that are not thought to be related."""
    if one[:3] == other[:3]:
        return True
    folds = {f"{each[0]}.{each[1]}" for each in (one, other)}
    rossmann = {f"c.{fold}" for fold in (2, 3, 4, 5, 27, 28, 30, 31)}
    propellers = {f"b.{fold}" for fold in range(66, 71)}
    return None if len(folds) == 1 or folds <= rossmann or folds <= propellers else False


def _true_hits(judged: list[tuple[int, float, bool]], queries: int) -> int:
    """Of the first queries, at the E-value that lets in 0.1 false hits for each."""
    own = [(evalue, is_true) for query, evalue, is_true in judged if query < queries]
    false = sorted(evalue for evalue, is_true in own if not is_true)
    cut = false[queries // 10] if len(false) > queries // 10 else float("inf")
    return sum(is_true and evalue < cut for evalue, is_true in own)


def scop(data: Data) -> None:
    """SCOP is by Murzin, Brenner, Hubbard and Chothia, and the 40% subset is ASTRAL's."""
    print("\ncalibration-scop: protein domains whose structures tell which are related")
    if data.scop is None:
        print("  skipped: needs --scop, a FASTA file of SCOP40 with ids like d1vkya_/e.53.1.1")
        return
    records = list(pa.read(data.scop))
    domains = [record.sequence.upper() for record in records]
    labels = [record.id.split("/")[1].split(".") for record in records]
    order = random.Random(1).sample(range(len(domains)), len(domains))
    quotas = {PLAIN: None, CORRECTED: None, BLAST: 1000, FASTA: 1000}
    quotas |= {"blastp": 1000, "ssearch36": 500}
    for parity, half in enumerate(("tuning", "held out")):
        chosen = [domain for place, domain in enumerate(order) if place // 1000 % 2 == parity]
        queries, judged = [domains[domain] for domain in chosen], {}
        for outcome in outcomes(quotas, half, queries, domains):
            own = judged[outcome.contender] = [
                (query, evalue, is_true)
                for (query, target), evalue in outcome.evalues.items()
                if chosen[query] != target
                and (is_true := _relation(labels[chosen[query]], labels[target])) is not None
            ]
            false = sum(evalue <= 0.1 and not is_true for _, evalue, is_true in own)
            true, plain = (_true_hits(each, outcome.queries) for each in (own, judged[PLAIN]))
            outcome.show(
                f"{false / outcome.queries:.3f} false hits a query at E <= 0.1; "
                f"{true:5} true at 0.1 false a query, {true / plain:.3f} times the uncorrected"
            )


def _bases(rng: random.Random, length: int, at_share: float = 0.5) -> str:
    return "".join(rng.choices("ATCG", [at_share, at_share, 1 - at_share, 1 - at_share], k=length))


def _with_tail(rng: random.Random, length: int) -> str:
    return _bases(rng, length) + edit(rng, "A" * rng.randint(15, 100), 0.02)


def _with_microsatellite(rng: random.Random, length: int) -> str:
    unit = rng.choice(["CA", "GA", "AT", "CAG", "AAT", "GATA", "AAAG", "AAAAT", "TTAGGG"])
    repeat = edit(rng, (unit * 60)[: rng.randint(20, 120)], 0.04)
    return _bases(rng, length // 2) + repeat + _bases(rng, length // 2)


_KINDS_OF_DNA: dict[str, Callable[[random.Random, int], str]] = {
    "uniform": _bases,
    "80% AT": functools.partial(_bases, at_share=0.8),
    "90% AT": functools.partial(_bases, at_share=0.9),
    "poly-A tails": _with_tail,
    "microsatellites": _with_microsatellite,
}


def nucleotides(_: Data) -> None:
    print("\ncalibration-dna: unrelated queries of 300 bases against 500 targets of 1,000")
    print("  Relatives: 100 bases of a target, with 10% edits, half of them from its biased part.")
    quotas = dict.fromkeys([CORRECTED, PLAIN, BLAST, FASTA, BLASTN])
    for kind, draw in _KINDS_OF_DNA.items():
        print(f" {kind}")
        for seed, half in (1, "tuning"), (2, "held out"):
            rng = random.Random(seed)
            targets = [draw(rng, 1000) for _ in range(500)]
            unrelated = [draw(rng, 300) for _ in range(100)]
            starts = 100, 950 if draw is _with_tail else 450
            relatives = [edit(rng, targets[k][starts[k % 2] :][:100], 0.1) for k in range(100)]
            runs = (outcomes(quotas, half, queries, targets) for queries in (unrelated, relatives))
            for chance, true in zip(*runs, strict=True):
                kept = true.count(SIGNIFICANT, lambda query, target: query == target)
                chance.show(f"{_chance_hits(chance)}; {kept} of 100 relatives")


def translated(data: Data) -> None:
    print("\ncalibration-translated: genes made for reversed proteins, translated in six frames")
    codons = [a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"]
    letters = next(six_frames(Spans.of(["".join(codons).encode()]), 1).each()).decode()
    spellings: dict[str, list[str]] = {}
    for codon, letter in zip(codons, letters, strict=True):
        spellings.setdefault(letter, []).append(codon)
    rng = random.Random(1)
    genes = [
        "".join(rng.choice(spellings.get(letter, ["NNN"])) for letter in protein[::-1])
        for protein in data.queries[1:100:2]
    ]
    quotas = dict.fromkeys([CORRECTED, PLAIN, "blastx"])
    for outcome in outcomes(quotas, "held out", genes, data.proteins[::4], translated=True):
        outcome.show(_chance_hits(outcome))


def collagens(data: Data) -> None:
    print("\ncalibration-collagens: real relatives of biased composition, against the database")
    positions = [
        position
        for position, protein in enumerate(data.proteins)
        if re.search("(G..){40}", protein) and protein.count("P") > 0.1 * len(protein)
    ]
    queries = [data.proteins[position] for position in positions]
    quotas = dict.fromkeys([CORRECTED, PLAIN, BLAST, FASTA, "blastp"])
    for outcome in outcomes(quotas, "", queries, data.proteins):
        found = outcome.count(SIGNIFICANT, lambda q, t: t in positions and t != positions[q])
        others = outcome.count(SIGNIFICANT, lambda _, target: target not in positions)
        pairs = len(queries) * (len(queries) - 1)
        outcome.show(f"{found} of {pairs} pairs at E <= 0.001, and {others} other proteins")


WORKLOADS = {
    "calibration-reversed": reversed_proteins,
    "calibration-scop": scop,
    "calibration-dna": nucleotides,
    "calibration-translated": translated,
    "calibration-collagens": collagens,
}
