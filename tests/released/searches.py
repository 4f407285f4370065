"""The searches whose results a release records."""

import random
from pathlib import Path

from released.objects import other_strand

import pairalign as pa

EXAMPLES = Path(pa.__file__).parent / "examples"
METHODS = "exact", "blast", "fasta"


def searches():
    """The queries, the database and the options of each search, by name."""
    # Only `random()` is promised to repeat on every Python.
    draw = random.Random(1).random

    def bases(length):
        return "".join("ACGT"[int(4 * draw())] for _ in range(length))

    def mutated(sequence, rate):
        return "".join(bases(int(3 * draw())) if draw() < rate else each for each in sequence)

    genome = {f"contig{k}": bases(length) for k, length in enumerate((6000, 900, 300, 40))}
    gene = genome["contig0"][2000:2300]
    genome["copies"] = bases(50) + mutated(gene, 0.05) + bases(80) + other_strand(gene[:200])
    reads = {"plus": mutated(gene, 0.03), "minus": other_strand(mutated(gene[40:190], 0.08))}
    query, proteins = EXAMPLES / "query.fasta", EXAMPLES / "proteins.fasta"
    protein = next(pa.read(query)).sequence[:90]
    codons = "GCTTGTGATGAATTTGGTCATATTAAACTGATGAATCCGCAGCGTTCTACCGTTTGGTAT"
    coding = "".join(codons[3 * "ACDEFGHIKLMNPQRSTVWY".index(each) :][:3] for each in protein)
    transcripts = {"forward": f"G{coding}", "backward": other_strand(mutated(coding, 0.02))}

    each_method = {
        "protein": (query, proteins, {"top": 25}),
        "nucleotide": (reads, genome, {}),
        "translated-query": (transcripts, proteins, {"translate": "query", "top": 4}),
        "translated-database": (protein, genome | transcripts, {"translate": "database", "top": 5}),
        "translated-both": (reads, genome, {"translate": "both", "top": 4}),
    }
    return {
        f"{name}-{method}": (queries, database, {"method": method, **options})
        for name, (queries, database, options) in each_method.items()
        for method in METHODS
    } | {
        "chance-hits": (protein[::-1], proteins, {}),
        "other-matrix": (protein, proteins, {"matrix": "PAM70", "gap_open": 11, "top": 5}),
        "infix": (reads, genome, {"mode": "infix", "max_evalue": None, "top": 2}),
    }


def rows(hits):
    names = "query_id target_id strand query_frame target_frame score query_start query_end"
    names += " target_start target_end bit_score evalue"
    return [[*(getattr(hit, name) for name in names.split()), hit.alignment.cigar] for hit in hits]
